//! Two solvers as one, and the measure of accuracy that chooses between them.

use heatwatt_solver::{Goal, Program, Solution, Solver, Status};

/// A tenth of what the audit allows on a balance, in MW or kg/s.
const BALANCED: f64 = 1e-5;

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
    imbalance(program, solution) <= BALANCED
}

/// One solver, and another for the programs that it cannot finish.
pub(crate) struct Backed<A, B>(pub A, pub B);

impl<A: Solver, B: Solver> Solver for Backed<A, B> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        let is_finished =
            |solution: &Solution| solution.status == Status::Optimal && is_balanced(program, solution);
        let first = self.0.solve(program, goal);
        if matches!(first.status, Status::CutOff | Status::Infeasible)
            || (first.is_solved() && goal.slack > 0.0)
            || is_finished(&first)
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
