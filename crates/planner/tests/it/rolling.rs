//! The rolling horizon, and resuming it.

use std::sync::Mutex;

use heatwatt_network::case::Case;
use heatwatt_planner::{Method, Observer, Options, Rolling, SolveError, Window, solve};

use crate::random::Recipe;
use crate::support::{
    assert_near, at_most, attempt, example, lossless, network, plan, plan_with, resampled, using,
};

fn rolling(window: usize, overlap: usize) -> Options {
    let mut options = Options::default();
    options.rolling = Some(Rolling::new(window, overlap));
    options
}

fn half_a_day() -> Case {
    resampled(&example("barry-island-week"), 0..12, 1.0)
}

/// Keeps finished windows as JSON, and cancels once it has `enough`.
struct Journal {
    windows: Mutex<Vec<String>>,
    enough: usize,
}

impl Journal {
    fn new(windows: Vec<String>, enough: usize) -> Self {
        Self { windows: Mutex::new(windows), enough }
    }

    fn windows(&self) -> Vec<String> {
        self.windows.lock().unwrap().clone()
    }
}

impl Observer for Journal {
    fn cancelled(&self) -> bool {
        self.windows.lock().unwrap().len() >= self.enough
    }

    fn finished_windows(&self) -> Vec<Window> {
        self.windows().iter().map(|text| serde_json::from_str(text).unwrap()).collect()
    }

    fn window_finished(&self, window: &Window) {
        self.windows.lock().unwrap().push(serde_json::to_string(window).unwrap());
    }
}

#[test]
fn a_short_sighted_plan_costs_more_and_its_bound_still_holds() {
    // Only a window that sees the last hour from the first fills the tank at 10 and not at 30.
    let case = lossless(
        &[1.0; 4],
        "boiler = [{ id = 'boiler', plant = 'works', h_max_mw = 9, cost.h = [10, 30, 30, 90] }]
        [[heat_storage]]
        id = 'tank'
        plant = 'works'
        capacity_mwh = 5
        initial_mwh = 0
        charge_max_mw = 9
        discharge_max_mw = 9",
    );
    for (window, overlap, cost) in [(1, 0, 160.0), (2, 0, 80.0), (3, 2, 60.0), (4, 0, 40.0), (9, 3, 40.0)] {
        let plan = plan_with(&case, &rolling(window, overlap));
        assert!(plan.feasible);
        assert_near(plan.cost, cost, 1e-5);
        assert!(at_most(plan.lower_bound.unwrap(), 40.0), "{window}: {:?}", plan.lower_bound);
    }
}

#[test]
fn levels_and_ramps_carry_over_the_seams_of_a_real_network() {
    let (whole, rolled) = (plan(&half_a_day()), plan_with(&half_a_day(), &rolling(6, 3)));
    assert!(rolled.feasible);
    assert!(rolled.lower_bound.unwrap() <= whole.cost && whole.lower_bound.unwrap() <= rolled.cost);
}

#[test]
fn the_bound_of_the_windows_holds_for_the_whole_horizon() {
    let mut rolled = 0;
    for seed in 700..740 {
        let case =
            Recipe { tied: true, periods: 5, nodes: 3, strained: false, ..Recipe::new(seed) }.sample().case;
        let whole = plan(&case);
        for options in [rolling(2, 0), rolling(3, 1)] {
            match attempt(&case, &options) {
                Ok(plan) => {
                    assert!(plan.feasible && at_most(plan.lower_bound.unwrap(), whole.cost), "{seed}");
                    assert!(at_most(whole.lower_bound.unwrap(), plan.cost), "{seed}");
                    rolled += 1;
                }
                // A window may leave a unit too high to ramp down in time. That proves nothing of the case.
                Err(error) => assert!(matches!(error, SolveError::NoPlan(_)), "{seed}: {error}"),
            }
        }
    }
    assert!(rolled >= 72, "{rolled}");
}

#[test]
fn a_relaxation_in_windows_claims_no_bound_above_the_optimum() {
    let mut options = rolling(4, 0);
    options.method = Method::McCormick;
    let whole = plan_with(&half_a_day(), &using(Method::McCormick));
    assert!(plan_with(&half_a_day(), &options).lower_bound.is_none_or(|bound| at_most(bound, whole.cost)));
}

#[test]
fn an_interrupted_run_resumes_to_the_identical_plan() {
    let (network, options) = (network(&half_a_day()), rolling(6, 3));
    let unbroken = Journal::new(Vec::new(), usize::MAX);
    let expected = solve(&network, &options, &unbroken).unwrap();
    assert_eq!(unbroken.windows().len(), 3);
    for enough in [1, 2] {
        let first = Journal::new(Vec::new(), enough);
        assert!(matches!(solve(&network, &options, &first), Err(SolveError::NoPlan(_))));
        assert_eq!(first.windows().len(), enough);
        let second = Journal::new(first.windows(), usize::MAX);
        assert!(solve(&network, &options, &second).unwrap() == expected);
        assert!(second.windows() == unbroken.windows());
    }
}

#[test]
fn windows_of_another_case_are_refused() {
    let journal = Journal::new(Vec::new(), 1);
    solve(&network(&half_a_day()), &rolling(6, 3), &journal).unwrap_err();
    let mut other = half_a_day();
    other.heat_pump.clear();
    let result = solve(&network(&other), &rolling(6, 3), &Journal::new(journal.windows(), usize::MAX));
    assert!(matches!(result, Err(SolveError::Options(_))), "{result:?}");
}

#[test]
fn a_window_no_longer_than_its_overlap_is_refused() {
    for options in [rolling(3, 3), rolling(0, 0)] {
        assert!(matches!(attempt(&half_a_day(), &options), Err(SolveError::Options(_))));
    }
}
