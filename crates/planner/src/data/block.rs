//! A block of tied periods, solved.

use heatwatt_model::{Bounds, Model, Snapshot, Span};
use heatwatt_relax::Step;
use heatwatt_solver::Solution;

use super::Cut;

pub(crate) struct Block {
    pub span: Span,
    pub solution: Solution,
    pub cost: f64,
    /// A proven lower bound on the block's cost; minus infinity if there is none yet.
    pub bound: f64,
    /// The model's bounds, propagated, if they are at hand.
    pub root: Option<Bounds>,
    /// Whether it has yet to be held against the simulated operation.
    pub awaits_baseline: bool,
    pub decomposed: Option<Decomposed>,
    pub snapshots: Vec<Snapshot>,
    pub trace: Vec<Step>,
    pub note: Option<String>,
}

/// What the search of a block with switches leaves for its bound.
pub(crate) struct Decomposed {
    /// They are proven.
    pub cuts: Vec<Cut>,
    /// The optimum with the switches free between 0 and 1, in the model's terms. Its duals price the links.
    pub relaxed: Solution,
}

/// Why a block has no solution.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum BlockFailure {
    /// Its model is proven to have no point.
    Infeasible,
    /// The time ran out, or the caller cancelled.
    Stopped,
    /// Anything else, which proves nothing.
    Failed(String),
}

impl Block {
    pub fn new(model: &Model<'_>, span: &Span, solution: Solution, bound: f64) -> Self {
        let snapshots = span.periods.clone().map(|period| model.snapshot(period, &solution)).collect();
        let cost = model.program().cost_at(&solution.values);
        Self {
            span: span.clone(),
            solution,
            cost,
            bound,
            root: None,
            awaits_baseline: false,
            decomposed: None,
            snapshots,
            trace: Vec::new(),
            note: None,
        }
    }

    /// Each unit's heat in a period. Periods that are alike in this have much the same relaxation.
    pub fn heats_mw(&self, period: usize) -> Vec<f64> {
        self.snapshots[period - self.span.periods.start].heats_mw()
    }

    /// Whether its bound already meets its cost, as in a convex problem.
    pub fn is_proven(&self) -> bool {
        self.cost - self.bound <= 1e-7 * self.cost.abs().max(1.0)
    }
}
