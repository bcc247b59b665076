//! The interface to solvers of convex programs.

use std::time::Instant;

use crate::{Budget, Mixed, Program, Row, Searched, Var};

/// How a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Optimal to the requested tolerance.
    Optimal,
    /// Optimal to a reduced accuracy only.
    Inaccurate,
    /// The duals prove that the optimum is above the [`Goal::cutoff`].
    CutOff,
    /// The solver holds that there is no feasible point. Its duals are the certificate.
    Infeasible,
    /// The solver holds that the cost has no lower limit.
    Unbounded,
    /// It ran into its limit on iterations or time.
    Stopped,
    /// Numerical trouble, or a program that it cannot take.
    Failed,
}

/// What the caller needs from a solve. A solver may do better.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// The relative accuracy of the cost and the rows.
    pub tolerance: f64,
    /// The solve may stop once the optimum is proven to be above this.
    pub cutoff: f64,
    /// If positive, only a bound is wanted: the solve may stop at a roughly feasible point, once its
    /// bound is within this amount of the optimum, or within 1.5 % of its distance to the cutoff.
    pub slack: f64,
    /// When the solve must end, with [`Status::Stopped`] if it has not finished.
    pub deadline: Option<Instant>,
}

impl Default for Goal {
    fn default() -> Self {
        Self { tolerance: 1e-9, cutoff: f64::INFINITY, slack: 0.0, deadline: None }
    }
}

impl Goal {
    /// The seconds until the deadline: 0 after it, and infinite without one.
    pub fn seconds_left(&self) -> f64 {
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        self.deadline.map_or(f64::INFINITY, left)
    }

    /// The slack, widened while a bound is still far below the cutoff: a small share of that distance hardly matters.
    pub(crate) fn slack_at(&self, bound: f64) -> f64 {
        if self.slack > 0.0 && self.cutoff.is_finite() {
            self.slack.max(0.015 * (self.cutoff - bound))
        } else {
            self.slack
        }
    }
}

/// A solver's last point.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// One value per variable, or none.
    pub values: Vec<f64>,
    /// For each row, the rise in cost as its range moves up by one; or none.
    pub duals: Vec<f64>,
    /// The iterations taken.
    pub iterations: usize,
}

impl Solution {
    /// A solution, for an adapter to return.
    pub fn new(status: Status, values: Vec<f64>, duals: Vec<f64>) -> Self {
        Self { status, values, duals, iterations: 0 }
    }

    pub(crate) fn without_point(status: Status) -> Self {
        Self::new(status, Vec::new(), Vec::new())
    }

    /// Whether the point is optimal, at full or reduced accuracy.
    pub fn is_solved(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Inaccurate)
    }

    /// A variable's value.
    pub fn value(&self, var: Var) -> f64 {
        self.values[var.index()]
    }

    /// A row's dual.
    pub fn dual(&self, row: Row) -> f64 {
        self.duals[row.index()]
    }
}

/// A solver of convex programs. It is called from several threads at once.
pub trait Solver: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str;

    /// Solves a program. The same input must give the same output, unless a deadline cuts the solve short.
    fn solve(&self, program: &Program, goal: &Goal) -> Solution;

    /// Solves a program, given the solution of one that is much like it, such as its parent in a search.
    ///
    /// The model's own variables and rows are the same in both; those that a relaxation added may differ, in number too.
    /// By default the start is ignored.
    fn solve_from(&self, program: &Program, goal: &Goal, _start: &Solution) -> Solution {
        self.solve(program, goal)
    }

    /// Solves a program with whole-numbered variables by a search of the solver's own, whose bound nothing can check.
    /// By default it has none, and heatwatt's branch-and-cut does the work.
    #[doc(hidden)]
    fn solve_mixed(&self, _problem: &Mixed, _budget: &Budget<'_>) -> Option<Searched> {
        None
    }
}
