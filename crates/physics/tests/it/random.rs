//! Random meshed networks, at loads from full to none.

use std::fmt::Write;

use heatwatt_network::Network;
use heatwatt_physics::transport::{Course, Origin, transport};
use heatwatt_physics::{Settings, audit, replay, simulate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::network;

const SCALES: [f64; 5] = [1.0, 0.05, 0.0, 1e-3, 0.5];

#[derive(Debug, Clone)]
struct Link {
    ends: [prop::sample::Index; 2],
    length_m: f64,
    diameter_m: f64,
    loss: f64,
}

#[derive(Debug, Clone)]
struct Town {
    /// Each adds a node, with its load and its return temperature.
    streets: Vec<(Link, f64, f64)>,
    ties: Vec<Link>,
    /// Beside the slack: the node, the supply temperature and the share of the load.
    plants: Vec<(prop::sample::Index, f64, f64)>,
}

fn link() -> impl Strategy<Value = Link> {
    let loss = prop_oneof![1 => Just(0.0), 9 => 0.1..0.6];
    (any::<[prop::sample::Index; 2]>(), 1.0..800.0, 0.03..0.4, loss)
        .prop_map(|(ends, length_m, diameter_m, loss)| Link { ends, length_m, diameter_m, loss })
}

fn town() -> impl Strategy<Value = Town> {
    use prop::collection::vec;
    let street = (link(), prop_oneof![Just(0.0), 0.005..0.5], 25.0..55.0);
    (vec(street, 1..30), vec(link(), 0..8), vec((any::<prop::sample::Index>(), 65.0..110.0, 0.0..0.3), 0..4))
        .prop_map(|(streets, ties, plants)| Town { streets, ties, plants })
}

impl Town {
    fn network(&self, turned: bool) -> Network {
        let count = self.streets.len() + 1;
        let mut text =
            format!("format = 1\nname = 'random'\nhorizon.periods = 5\nprofiles.load = {SCALES:?}\n");
        text += "[heat]\nambient_c = 8.0\nreversible = true\nhydraulics.dp_min_bar = 0.5\n";
        text += "supply_min_c = 0.0\nsupply_max_c = 120.0\nreturn_min_c = 0.0\nreturn_max_c = 120.0\n";
        let streets =
            self.streets.iter().enumerate().map(|(i, (link, ..))| (link.ends[0].index(i + 1), i + 1, link));
        let ties = self.ties.iter().map(|link| (link.ends[0].index(count), link.ends[1].index(count), link));
        for (i, (a, b, link)) in streets.chain(ties).filter(|(a, b, _)| a != b).enumerate() {
            let ((from, to), Link { length_m, diameter_m, loss, .. }) =
                (if turned { (b, a) } else { (a, b) }, link);
            writeln!(text, "[[heat.pipe]]\nid = 'p{i}'\nfrom = 'n{from}'\nto = 'n{to}'\nflow_max_kg_s = 1e4")
                .unwrap();
            writeln!(text, "length_m = {length_m}\ndiameter_m = {diameter_m}\nloss_w_per_m_k = {loss}")
                .unwrap();
        }
        for i in 0..count {
            writeln!(text, "[[heat.node]]\nid = 'n{i}'").unwrap();
        }
        for (i, (_, load, _)) in self.streets.iter().enumerate() {
            writeln!(text, "[[heat.consumer]]\nid = 'c{i}'\nnode = 'n{}'\nflow_max_kg_s = 1e4", i + 1)
                .unwrap();
            writeln!(text, "load_mw = {{ profile = 'load', scale = {load} }}").unwrap();
        }
        let others = self.plants.iter().map(|(node, supply_c, _)| (node.index(count), *supply_c));
        for (i, (node, supply_c)) in [(0, 80.0)].into_iter().chain(others).enumerate() {
            writeln!(
                text,
                "[[heat.plant]]\nid = 's{i}'\nnode = 'n{node}'\nsupply_c = {supply_c}\nflow_max_kg_s = 1e4"
            )
            .unwrap();
            writeln!(text, "[[boiler]]\nid = 'b{i}'\nplant = 's{i}'\nh_max_mw = 100.0\ncost.h = 30.0")
                .unwrap();
        }
        network(&text)
    }

    fn dynamic(&self) -> Network {
        let mut case = self.network(false).case().clone();
        let heat = case.heat.as_mut().unwrap();
        heat.dynamics = Some(Default::default());
        heat.ambient_c = vec![8.0, 2.0, -5.0, 12.0, 8.0].into();
        Network::new(case).unwrap()
    }

    fn settings(&self) -> Settings {
        let returns = self
            .streets
            .iter()
            .enumerate()
            .map(|(i, street)| format!("consumers.c{i}.return_c = {}\n", street.2));
        let shares = self
            .plants
            .iter()
            .enumerate()
            .map(|(i, plant)| format!("plants.s{}.load_share = {}\n", i + 1, plant.2));
        toml::from_str(&returns.chain(shares).collect::<String>()).unwrap()
    }
}

fn config() -> ProptestConfig {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { 64 };
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_state_meets_its_settings_and_passes_the_audit(town in town()) {
        let network = town.network(false);
        let plan = simulate(&network, &town.settings()).map_err(|faults| TestCaseError::fail(faults.to_string()))?;
        prop_assert_eq!(audit(&network, &plan).unwrap().misses, []);
        let peak_mw: f64 = town.streets.iter().map(|street| street.1).sum();
        for (t, scale) in SCALES.into_iter().enumerate() {
            for ((_, load, return_c), row) in town.streets.iter().zip(plan.consumers.values()) {
                prop_assert!(load * scale == 0.0 || (row.return_c[t] - return_c).abs() < 1e-3);
            }
            for ((.., share), row) in town.plants.iter().zip(plan.plants.values().skip(1)) {
                prop_assert!((row.heat_mw[t] - share * scale * peak_mw).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn constant_inputs_keep_the_steady_state(town in town()) {
        let network = town.network(false);
        let plan = simulate(&network, &town.settings()).unwrap();
        let mut course = Course::of(&network, &plan).unwrap();
        for values in course.flows_kg_s.iter_mut().chain(&mut course.loads_mw) {
            *values = vec![values[1]; SCALES.len()];
        }
        for origin in [Origin::Steady, Origin::Cyclic] {
            let found = transport(&network, &course, origin, None);
            let (supply, back) = (plan.nodes.values().map(|node| &node.supply_c), plan.nodes.values().map(|node| &node.return_c));
            for (steady, found) in supply.chain(back).zip(&found.temperatures_c) {
                prop_assert!(found.iter().all(|celsius| (celsius - steady[1]).abs() < 1e-4), "{steady:?} {found:?}");
            }
            for (steady, found) in plan.plants.values().zip(&found.plant_heat_mw) {
                prop_assert!(found.iter().all(|mw| (mw - steady.heat_mw[1]).abs() < 1e-6));
            }
        }
    }

    /// The flows are those of the lossy town, among them reversed and still ones, and then the pipes lose nothing.
    #[test]
    fn energy_is_conserved(town in town(), swing_k in -30.0..30.0) {
        let lossy = town.network(false);
        let mut course = Course::of(&lossy, &simulate(&lossy, &town.settings()).unwrap()).unwrap();
        course.supply_c.iter_mut().enumerate().for_each(|(i, supply_c)| supply_c[i % 2] += swing_k);
        let mut case = town.dynamic().case().clone();
        case.heat.iter_mut().flat_map(|heat| &mut heat.pipe).for_each(|pipe| pipe.loss_w_per_m_k = 0.0);
        let found = transport(&Network::new(case).unwrap(), &course, Origin::Steady, Some(3));
        let sum = |table: &[Vec<f64>], k: usize| table.iter().map(|row| row[k]).sum::<f64>();
        for k in 0..SCALES.len() {
            let stored_mwh = sum(&found.stored_mwh, k + 1) - sum(&found.stored_mwh, k);
            let left_mwh = sum(&found.plant_heat_mw, k) - sum(&course.loads_mw, k) - stored_mwh;
            prop_assert!(left_mwh.abs() < 1e-6, "{left_mwh} MWh in period {k}");
        }
        let slugs = || found.water.iter().flat_map(|water| [&water.supply, &water.back]);
        let handed_mwh = slugs().flatten().map(|[kg, celsius]| 4182.0 * kg * celsius / 3.6e9).sum::<f64>();
        prop_assert!((handed_mwh - sum(&found.stored_mwh, 3)).abs() < 1e-8);
        prop_assert!(slugs().all(|slugs| (1..=50).contains(&slugs.len())));
    }

    #[test]
    fn consumers_regulate_their_flow_under_plug_flow(town in town()) {
        let network = town.dynamic();
        let plan = simulate(&network, &town.settings()).map_err(|faults| TestCaseError::fail(faults.to_string()))?;
        for (t, scale) in SCALES.into_iter().enumerate() {
            for ((_, load, return_c), row) in town.streets.iter().zip(plan.consumers.values()) {
                prop_assert!(load * scale == 0.0 || (row.return_c[t] - return_c).abs() < 1e-3);
            }
        }
        let replay = replay(&network, &plan).unwrap().unwrap();
        prop_assert!(replay.supply_rms_k < 0.05 && replay.heat_mean_percent < 0.2, "{} K, {} %", replay.supply_rms_k, replay.heat_mean_percent);
    }

    #[test]
    fn the_way_that_pipes_are_drawn_does_not_matter(town in town()) {
        let [drawn, turned] = [false, true].map(|turned| simulate(&town.network(turned), &town.settings()).unwrap());
        for (a, b) in drawn.pipes.values().zip(turned.pipes.values()) {
            prop_assert!(a.flow_kg_s.iter().zip(&b.flow_kg_s).all(|(a, b)| (a + b).abs() < 1e-4), "{a:?} {b:?}");
        }
    }
}
