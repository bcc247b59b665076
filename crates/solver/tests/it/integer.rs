//! Branch-and-cut, held against trying every value of the binaries.

use heatwatt_solver::{Budget, Goal, Interval, Mixed, Native, Solver, Status, Var, branch_and_cut};
use proptest::prelude::*;

/// Each unit's least and greatest output and its three costs; and rows on the outputs and the switches.
type Recipe = (Vec<[f64; 5]>, Vec<(Vec<i8>, f64)>);

fn recipes() -> impl Strategy<Value = Recipe> {
    let units = prop::collection::vec(prop::array::uniform5(0.0..1.0), 2..7);
    (units, prop::collection::vec((prop::collection::vec(-3..6_i8, 12), -0.2..0.9), 1..5))
}

fn problem((units, rows): &Recipe) -> Mixed {
    let (mut mixed, mut vars) = (Mixed::default(), Vec::<Var>::new());
    for &[low, more, fixed, rate, square] in units {
        let (program, high) = (&mut mixed.program, low + more + 0.1);
        let [on, output] = [1.0, high].map(|most| program.add_var(Interval::new(0.0, most)));
        program.add_row(output - low * on, Interval::at_least(0.0));
        program.add_row(output - high * on, Interval::at_most(0.0));
        program.add_cost(on, 10.0 * fixed);
        program.add_cost(output, 20.0 * rate - 5.0);
        program.add_quadratic_cost(output, output, (10.0 * square - 5.0).max(0.0));
        mixed.binaries.push(on);
        mixed.gates.insert(output, on);
        vars.extend([on, output]);
    }
    for (weights, share) in rows {
        let least = share * units.len() as f64 * 2.0 + 0.123;
        mixed.program.add_row(
            vars.iter().zip(weights).map(|(&var, &weight)| (var, f64::from(weight))),
            Interval::at_least(least),
        );
    }
    mixed
}

fn by_enumeration(mixed: &Mixed) -> f64 {
    let cost = |pattern: usize| {
        let mut program = mixed.program.clone();
        for (k, &on) in mixed.binaries.iter().enumerate() {
            program.set_bounds(on, Interval::point((pattern >> k & 1) as f64));
        }
        mixed
            .gates
            .iter()
            .for_each(|(&var, &on)| program.set_bounds(var, program.bounds(var) * program.bounds(on).hi));
        let solution = Native.solve(&program, &Goal::default());
        if solution.status == Status::Optimal { program.cost_at(&solution.values) } else { f64::INFINITY }
    };
    (0..1 << mixed.binaries.len()).map(cost).fold(f64::INFINITY, f64::min)
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 400,
        rng_seed: prop::test_runner::RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_search_finds_and_proves_the_optimum(recipe in recipes()) {
        let (mixed, mut budget) = (problem(&recipe), Budget::default());
        budget.gap = 1e-5;
        let (best, found) = (by_enumeration(&mixed), branch_and_cut(&mixed, &budget));
        let cost = found.values.map_or(f64::INFINITY, |values| mixed.program.cost_at(&values));
        prop_assert!(found.bound <= best + 1e-6 && found.bound >= best - 1e-4, "{} is not {best}", found.bound);
        prop_assert!(cost == best || (cost - best).abs() <= 1e-4, "{cost} is not {best}");
    }

    #[test]
    fn a_search_that_is_cut_short_still_gives_a_bound(recipe in recipes(), work in 0.0..400.0) {
        let (mixed, mut budget) = (problem(&recipe), Budget::default());
        (budget.work, budget.work_for_a_point) = (work, work);
        prop_assert!(branch_and_cut(&mixed, &budget).bound <= by_enumeration(&mixed) + 1e-6);
    }
}
