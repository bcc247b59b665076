//! What must hold for any numbers, names and regions.

use heatwatt_formats::{case_to_toml, parse_case, parse_plan, plan_to_json};
use heatwatt_network::Network;
use heatwatt_network::case::{Case, Series};
use heatwatt_network::plan::Plan;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn case() -> Case {
    parse_case(include_str!("data/every-table.toml"), ".".as_ref()).unwrap().case().clone()
}

/// Twice the signed area of a triangle.
fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Whether `point` is in a triangle of the corners, which may be flat.
fn is_in_hull(corners: &[[f64; 2]], point: [f64; 2]) -> bool {
    let covers = |[a, b, c]: [[f64; 2]; 3]| {
        let turns = [turn(a, b, point), turn(b, c, point), turn(c, a, point)];
        let is_between = |k: usize| (a[k].min(b[k]).min(c[k])..=a[k].max(b[k]).max(c[k])).contains(&point[k]);
        is_between(0) && is_between(1) && (turns.iter().all(|&t| t >= 0.0) || turns.iter().all(|&t| t <= 0.0))
    };
    corners.iter().any(|&a| corners.iter().any(|&b| corners.iter().any(|&c| covers([a, b, c]))))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_plan_reads_back_to_the_bit(bits: u64) {
        let mut plan = Plan::default();
        (plan.format, plan.cost) = (1, f64::from_bits(bits));
        prop_assume!(plan.cost.is_finite());
        prop_assert_eq!(parse_plan(&plan_to_json(&plan)).unwrap().cost.to_bits(), bits);
    }

    #[test]
    fn a_case_reads_back_with_any_names(name in "[ -~\t\n\x7f\x01äß水]{0,8}", value in -1e3..1e3f64) {
        let mut case = case();
        let id = format!("{name}!");
        case.profiles.insert(name.clone(), vec![value, 1e-300]);
        case.market[0].cost.p = Series::profile(&name, value);
        case.heat.as_mut().unwrap().pipe[0].id.clone_from(&id);
        (case.boiler[0].id, case.name) = (id, name);
        let read = parse_case(&case_to_toml(&case), ".".as_ref()).unwrap();
        prop_assert_eq!(read.case(), &case);
    }

    /// On a small grid, corners often repeat or lie on one line.
    #[test]
    fn an_accepted_region_is_the_hull_of_its_corners(corners in prop::collection::vec([0..4u8, 0..4u8], 1..6)) {
        let corners: Vec<[f64; 2]> = corners.into_iter().map(|corner| corner.map(f64::from)).collect();
        let mut case = case();
        case.chp[0].corners.clone_from(&corners);
        let Ok(network) = Network::new(case) else { return Ok(()) };
        let engine = network.units().iter().find(|unit| unit.id == "engine").unwrap();
        for k in 0..100 {
            let [p, h] = [k / 10, k % 10].map(|step| f64::from(step) / 2.0 - 0.5);
            let is_inside = engine.region.iter().all(|[a, b, d]| a * p + b * h <= d + 1e-9);
            prop_assert_eq!(is_inside, is_in_hull(&corners, [p, h]), "P = {}, H = {}", p, h);
        }
    }
}
