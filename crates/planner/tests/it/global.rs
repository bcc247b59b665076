//! Closing the gap, and stopping on the way.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use heatwatt_network::Regulation;
use heatwatt_planner::solver::{Goal, Native, Program, Solution};
use heatwatt_planner::{Method, Observer, Options, Progress, SolveError, Solver, solve};

use crate::random::Recipe;
use crate::support::{
    assert_near, at_most, attempt, exact, example, network, plan, plan_with, resampled, using,
};

fn down_to(gap: f64) -> Options {
    let mut options = using(Method::Global);
    options.gap = gap;
    options
}

/// Cancels after some rounds of the search.
struct Impatient {
    rounds: usize,
    seen: AtomicUsize,
}

impl Observer for Impatient {
    fn progress(&self, progress: Progress) {
        self.seen.fetch_add(usize::from(progress.gap.is_some()), Ordering::Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.seen.load(Ordering::Relaxed) >= self.rounds
    }
}

#[test]
fn the_small_system_is_proven_to_a_millionth() {
    // IPOPT and SCIP both find 58459.4544.
    let plan = plan_with(&example("bus6-node8"), &down_to(1e-6));
    assert!(plan.feasible && plan.gap.unwrap() <= 1e-6, "{:?}", plan.gap);
    assert_near(plan.cost, 58459.4544, 1e-6);
    assert!(plan.lower_bound.unwrap() <= 58459.45445);
    assert!(plan.trace.is_sorted_by(|a, b| a.lower_bound <= b.lower_bound && a.cost >= b.cost));
}

#[test]
fn a_real_network_is_proven_to_a_thousandth() {
    let case = resampled(&example("barry-island-day"), [3, 13], 1.0);
    let (certified, global) = (plan(&case), plan_with(&case, &down_to(1e-3)));
    assert!(certified.gap.unwrap() > 1e-3, "the search has nothing to do");
    assert!(global.feasible && global.gap.unwrap() <= 1e-3, "{:?}", global.gap);
    assert!(at_most(global.cost, certified.cost) && global.lower_bound.unwrap() <= certified.cost);
}

#[test]
fn cancelling_keeps_the_best_plan_and_bound_so_far() {
    let network = network(&resampled(&example("barry-island-day"), [3, 13], 1.0));
    let [early, late] = [1, 3].map(|rounds| {
        solve(&network, &down_to(1e-8), &Impatient { rounds, seen: AtomicUsize::new(0) }).unwrap()
    });
    for plan in [&early, &late] {
        assert!(plan.feasible && plan.gap.unwrap() > 1e-8);
        assert!(plan.notes.iter().any(|note| note.contains("interrupted")), "{:?}", plan.notes);
    }
    assert!(early.lower_bound < late.lower_bound && late.lower_bound.unwrap() <= early.cost);
}

#[test]
fn a_time_limit_ends_a_search_that_would_take_hours() {
    let mut options = down_to(0.0);
    options.time_limit = Some(Duration::from_secs(2));
    // How far it gets depends on the machine. Either way it must end, and say why.
    let said = match attempt(&resampled(&example("barry-island-hydraulic"), [3, 13], 1.0), &options) {
        Ok(plan) => {
            assert!(plan.feasible);
            plan.notes.concat()
        }
        Err(error) => error.to_string(),
    };
    assert!(said.contains("time limit"), "{said}");
}

#[test]
fn stopping_at_once_is_no_plan_and_not_infeasible() {
    let case = example("bus6-node8");
    for &method in Method::ALL {
        let mut options = using(method);
        let cancelled = solve(&network(&case), &options, &Impatient { rounds: 0, seen: AtomicUsize::new(0) });
        assert!(
            matches!(&cancelled, Err(SolveError::NoPlan(why)) if why.contains("interrupted")),
            "{method}"
        );
        options.time_limit = Some(Duration::ZERO);
        let late = attempt(&case, &options);
        assert!(matches!(&late, Err(SolveError::NoPlan(why)) if why.contains("time limit")), "{method}");
    }
}

#[test]
fn the_search_never_passes_the_plan_of_a_narrower_mode() {
    let mut closed = 0;
    for seed in 600..630 {
        let sample = Recipe { nodes: 2, periods: 2, strained: false, ..Recipe::new(seed) }.sample();
        let options = exact(Method::Global, Regulation::QualityQuantity);
        let global = solve(&sample.network(), &options, &Impatient { rounds: 15, seen: AtomicUsize::new(0) });
        let global = global.unwrap_or_else(|error| panic!("{seed}: {error}"));
        assert!(global.feasible, "{seed}");
        for &regulation in &sample.feasible_under {
            let point = plan_with(&sample.case, &exact(Method::Local, regulation));
            assert!(at_most(global.lower_bound.unwrap(), point.cost), "{seed}, {regulation}");
        }
        closed += usize::from(global.gap.unwrap() <= 1e-4);
    }
    assert!(closed >= 20, "{closed}");
}

/// Counts the starts that it is given.
#[derive(Default)]
struct Warm(AtomicUsize);

impl Solver for Warm {
    fn name(&self) -> &str {
        "warm"
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        Native.solve(program, goal)
    }

    fn solve_from(&self, program: &Program, goal: &Goal, start: &Solution) -> Solution {
        assert!(!start.values.is_empty());
        self.0.fetch_add(1, Ordering::Relaxed);
        self.solve(program, goal)
    }
}

#[test]
fn a_search_offers_the_solver_each_parent_s_solution() {
    let case = resampled(&example("barry-island-day"), [3, 13], 1.0);
    for mut options in [down_to(1e-5), using(Method::Piecewise)] {
        let solver = Arc::new(Warm::default());
        options.solver = Some(solver.clone());
        plan_with(&case, &options);
        assert!(solver.0.load(Ordering::Relaxed) > 0, "{}", options.method);
    }
}
