//! The rows of the relaxations.

use heatwatt_relax::{McCormick, Relaxation, RemoveBilinear, Strengthened, cuts};
use heatwatt_solver::{Interval, Program, Row};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::holds::assert_holds;
use crate::points::for_each_trial;

/// A row that the point misses by more than this share of its terms.
fn broken_row(program: &Program, point: &[f64], tolerance: f64) -> Option<Row> {
    program.rows().find(|&row| {
        let size: f64 =
            program.terms(row).iter().map(|&(var, weight)| (weight * point[var.index()]).abs()).sum();
        !program
            .range(row)
            .widen(tolerance * size.max(1.0))
            .covers(Interval::point(program.activity(row, point)))
    })
}

/// The envelope of `product = 0.5 · flow · factor`, with the variables in that order.
fn envelope(flows: Interval, factors: Interval) -> Program {
    let mut program = Program::default();
    let [product, flow, factor] = [Interval::ALL, flows, factors].map(|range| program.add_var(range));
    cuts::envelope(&mut program, &[product], 0.5, &[flow], flows, factor);
    program
}

/// A range that may be a single number, and a number in it.
fn range_and_value(starts: std::ops::Range<f64>) -> impl Strategy<Value = (Interval, f64)> {
    let (width, share) = (prop_oneof![Just(0.0), 0.0..100.0], prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]);
    (starts, width, share).prop_map(|(lo, width, share)| (Interval::new(lo, lo + width), lo + share * width))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_envelope_holds_every_true_product(
        (flows, flow) in range_and_value(0.0..50.0),
        (factors, factor) in range_and_value(-30.0..80.0),
    ) {
        let point = [0.5 * flow * factor, flow, factor];
        prop_assert_eq!(broken_row(&envelope(flows, factors), &point, 1e-12), None);
    }

    #[test]
    fn an_envelope_holds_nothing_else_on_the_edge_of_its_box(
        (flows, _) in range_and_value(0.0..50.0),
        (factors, factor) in range_and_value(-30.0..80.0),
    ) {
        for (flow, error) in [(flows.lo, 1e-3), (flows.lo, -1e-3), (flows.hi, 1e-3), (flows.hi, -1e-3)] {
            let point = [0.5 * flow * factor + error, flow, factor];
            prop_assert!(broken_row(&envelope(flows, factors), &point, 1e-12).is_some());
        }
    }
}

#[test]
fn every_relaxation_holds_every_true_point_in_its_box() {
    for_each_trial(0..120, |trial| {
        for relaxation in [&RemoveBilinear as &dyn Relaxation, &McCormick, &Strengthened] {
            let program = relaxation.relax(trial.model, &trial.bounds);
            let name = format!("{}, {}", trial.name, relaxation.name());
            assert_holds(&name, trial.model, &program, trial.point, 1e-8);
        }
    });
}

#[test]
fn the_cuts_hold_the_loss_at_a_trickle_and_below_ambient() {
    // An arc's own rows involve only its flow and temperature, so any pair of them is a true point.
    for_each_trial(120..130, |trial| {
        let model = trial.model;
        for arc in model.arcs().iter().filter(|arc| arc.loss.is_some()) {
            for (flows, temperatures) in [(0.0, 1e-3), (0.0, 0.3), (0.02, 40.0), (0.0, 1e6), (5.0, 5.001)]
                .into_iter()
                .flat_map(|flows| [(-20.0, -5.0), (-15.0, 60.0), (30.0, 90.0)].map(|other| (flows, other)))
            {
                let mut bounds = model.bounds();
                bounds[arc.flow] = Interval::new(flows.0, flows.1);
                bounds[arc.temperature] = Interval::new(temperatures.0, temperatures.1);
                let mut program = model.program_on(&bounds).without_rows();
                cuts::loss(&mut program, model, arc);
                let mut point = trial.point.to_vec();
                for (a, b) in
                    [0.0, 1e-6, 0.01, 0.5, 1.0].into_iter().flat_map(|a| [(a, 0.0), (a, 0.3), (a, 1.0)])
                {
                    point[arc.flow.index()] = flows.0 + a * (flows.1 - flows.0);
                    point[arc.temperature.index()] = temperatures.0 + b * (temperatures.1 - temperatures.0);
                    for relation in model
                        .definitions()
                        .iter()
                        .filter(|r| r.argument == arc.flow || Some(r.value) == arc.loss)
                    {
                        point[relation.value.index()] = relation.evaluate(&point);
                    }
                    assert_eq!(
                        broken_row(&program, &point, 1e-13),
                        None,
                        "{}: {flows:?}, {temperatures:?}",
                        trial.name
                    );
                }
            }
        }
    });
}
