//! Branch-and-bound on one model, with local solves for its incumbent.

use heatwatt_relax::tree::{Branching, Tree};
use heatwatt_solver::{Solution, Status};

use super::branching;
use crate::bounds::{Bounder, BranchingScores, Tightening};
use crate::data::LocalOptimum;
use crate::data::proof::{CONTRADICTED, contradicts};
use crate::plans::Local;

/// How many ways of splitting a box are solved before one is chosen.
const TRIED_SPLITS: usize = 3;

pub(super) struct Search {
    /// The cost of the best point known, and that point if the search found it.
    pub cost: f64,
    pub found: Option<LocalOptimum>,
    pub steps: usize,
    /// None before the first step.
    tree: Option<Tree>,
    /// The bound from before the search.
    known: f64,
    scores: Option<BranchingScores>,
}

impl Search {
    /// A search on a model that has a point of this cost and this bound. Either may be infinite.
    pub fn new(cost: f64, bound: f64) -> Self {
        Self { cost, found: None, steps: 0, tree: None, known: bound, scores: None }
    }

    pub fn bound(&self) -> f64 {
        let bound = self.tree.as_ref().map_or(self.known, |tree| tree.bound().max(self.known));
        if contradicts(self.cost, bound) { CONTRADICTED } else { bound.min(self.cost) }
    }

    /// Whether there is a box left that could raise the bound to within `tolerance` of the cost.
    pub fn has_work(&self, tolerance: f64) -> bool {
        let is_open = |tree: &Tree| tree.best().is_some_and(|node| self.cost - node.bound > tolerance);
        self.cost - self.bound() > tolerance && self.tree.as_ref().is_none_or(is_open)
    }

    /// Works once on the box of least bound: tightens it, or splits it.
    pub fn step(&mut self, local: Local<'_>, tolerance: f64) {
        // Only points that beat the best by more than the tolerance are sought, which tightens far more.
        let ceiling = self.cost - 0.95 * tolerance;
        let slack = if ceiling.is_finite() { 0.02 * tolerance } else { 0.0 };
        let bounder = Bounder { job: local.job, model: local.model, ceiling, slack };
        self.steps += 1;
        if let Some(tree) = &mut self.tree {
            let nothing = Solution::new(Status::Failed, Vec::new(), Vec::new());
            let relaxed = tree.best().and_then(|node| node.relaxed.as_ref()).unwrap_or(&nothing);
            let scores = &*self.scores.get_or_insert_with(|| BranchingScores::new(local.model, relaxed));
            let kinds = branching::kinds(scores);
            let kinds: Vec<&dyn Branching> = kinds.iter().map(Box::as_ref).collect();
            tree.step(local.model, &Tightening(bounder, scores), &kinds, TRIED_SPLITS);
        } else {
            self.tree =
                Some(Tree::new(bounder.evaluate_propagated(local.root.clone(), self.known, None), ceiling));
        }
        if self.steps <= 8 || self.steps.is_multiple_of(4) || self.cost.is_infinite() {
            self.seek_point(local);
        }
    }

    /// Solves locally from the relaxed point of the most promising box.
    fn seek_point(&mut self, local: Local<'_>) {
        let Some(relaxed) = self.tree.as_ref().and_then(|tree| tree.best()?.relaxed.as_ref()) else { return };
        let cutoff = if self.steps == 1 { f64::INFINITY } else { self.cost };
        let Some(found) = local.point_near(&relaxed.values, cutoff) else { return };
        let is_better = found.cost < self.cost - 1e-9 * found.cost.abs();
        if is_better || self.steps == 1 {
            self.scores = Some(BranchingScores::new(local.model, &found.solution));
        }
        if is_better {
            let found = if local.model.periods().len() == 1 { local.improve(found) } else { found };
            self.cost = found.cost;
            self.found = Some(found);
        }
    }
}
