//! Solvers as a job uses them: one with another as its fallback, and held to its time limit.

use std::sync::Arc;
use std::time::Instant;

use heatwatt_solver::{Budget, Goal, Mixed, Program, Searched, Solution, Solver, Status};

/// A tenth of what the audit allows on a balance: this share of all demand, within these limits in MW.
const BALANCED_SHARE: f64 = 1e-6;
const BALANCED: [f64; 2] = [1e-7, 1e-5];

/// The greatest miss of an equation, in its own unit.
///
/// Solvers measure it against the row's largest weight, which at a bus with a very short line hides real power.
fn imbalance(program: &Program, solution: &Solution) -> f64 {
    let equations = program.rows().filter(|&row| program.range(row).is_point());
    equations
        .map(|row| (program.activity(row, &solution.values) - program.range(row).lo).abs())
        .fold(0.0, f64::max)
}

pub(crate) fn is_balanced(program: &Program, solution: &Solution) -> bool {
    let targets = program.rows().map(|row| program.range(row)).filter(|range| range.is_point());
    let demand: f64 = targets.map(|range| range.lo.abs()).sum();
    imbalance(program, solution) <= (BALANCED_SHARE * demand).clamp(BALANCED[0], BALANCED[1])
}

/// One solver, and another for the programs that it cannot finish.
pub(crate) struct WithFallback<A, B>(pub A, pub B);

impl<A: Solver, B: Solver> Solver for WithFallback<A, B> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        self.finish(program, goal, self.0.solve(program, goal))
    }

    fn solve_from(&self, program: &Program, goal: &Goal, start: &Solution) -> Solution {
        self.finish(program, goal, self.0.solve_from(program, goal, start))
    }
}

impl<A: Solver, B: Solver> WithFallback<A, B> {
    fn finish(&self, program: &Program, goal: &Goal, first: Solution) -> Solution {
        let is_finished =
            |solution: &Solution| solution.status == Status::Optimal && is_balanced(program, solution);
        if matches!(first.status, Status::CutOff | Status::Infeasible)
            || (first.is_solved() && goal.slack > 0.0)
            || is_finished(&first)
            || goal.seconds_left() == 0.0
        {
            return first;
        }
        let second = self.1.solve(program, goal);
        let is_closer = || second.is_solved() && imbalance(program, &second) < imbalance(program, &first);
        if !first.is_solved() || is_finished(&second) || (!is_balanced(program, &first) && is_closer()) {
            second
        } else {
            first
        }
    }
}

/// A solver whose every solve ends by a deadline.
pub(crate) struct Timed(pub Arc<dyn Solver>, pub Instant);

impl Solver for Timed {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        self.in_time(goal, |goal| self.0.solve(program, goal))
    }

    fn solve_from(&self, program: &Program, goal: &Goal, start: &Solution) -> Solution {
        self.in_time(goal, |goal| self.0.solve_from(program, goal, start))
    }

    fn solve_mixed(&self, problem: &Mixed, budget: &Budget<'_>) -> Option<Searched> {
        let mut budget = *budget;
        budget.seconds = 0.7 * self.1.saturating_duration_since(Instant::now()).as_secs_f64();
        self.0.solve_mixed(problem, &budget)
    }
}

impl Timed {
    fn in_time(&self, goal: &Goal, solve: impl FnOnce(&Goal) -> Solution) -> Solution {
        let mut goal = *goal;
        goal.deadline = Some(self.1);
        if goal.seconds_left() == 0.0 {
            Solution::new(Status::Stopped, Vec::new(), Vec::new())
        } else {
            solve(&goal)
        }
    }
}
