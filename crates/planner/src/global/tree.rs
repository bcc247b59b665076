//! Spatial branch-and-bound on one model.

use heatwatt_model::{Bounds, Model};
use heatwatt_solver::{Interval, Solution};

use super::blame::Blame;
use super::node::{Bounder, Node};
use crate::local::{Found, Local};
use crate::proof::{CONTRADICTED, contradicts};

/// How many ways of splitting a box are solved before one is chosen.
const TRIED_SPLITS: usize = 3;

pub(super) struct Tree {
    /// The cost of the best point known, and that point if the search found it.
    pub cost: f64,
    pub found: Option<Found>,
    /// Open boxes, the one of least bound last.
    open: Vec<Node>,
    /// The least bound of what has been set aside.
    closed: f64,
    /// The bound from before the search.
    known: f64,
    blame: Option<Blame>,
    steps: usize,
}

impl Tree {
    /// A search on a model that has a point of this cost and this bound. Either may be infinite.
    pub fn new(cost: f64, bound: f64) -> Self {
        Self {
            cost,
            found: None,
            open: Vec::new(),
            closed: f64::INFINITY,
            known: bound,
            blame: None,
            steps: 0,
        }
    }

    pub fn bound(&self) -> f64 {
        let searched = if self.steps == 0 {
            f64::NEG_INFINITY
        } else {
            self.open.last().map_or(self.closed, |node| node.bound.min(self.closed))
        };
        let bound = searched.max(self.known);
        if contradicts(self.cost, bound) { CONTRADICTED } else { bound.min(self.cost) }
    }

    /// Whether there is a box left that could raise the bound to within `tolerance` of the cost.
    pub fn has_work(&self, tolerance: f64) -> bool {
        self.cost - self.bound() > tolerance
            && (self.steps == 0 || self.open.last().is_some_and(|node| self.cost - node.bound > tolerance))
    }

    /// Works once on the box of least bound: tightens it, or splits it.
    pub fn step(&mut self, local: Local<'_>, tolerance: f64) {
        // Only points that beat the best by more than the tolerance are sought, which tightens far more.
        let ceiling = self.cost - 0.95 * tolerance;
        let slack = if ceiling.is_finite() { 0.02 * tolerance } else { 0.0 };
        let bounder = Bounder { job: local.job, model: local.model, ceiling, slack };
        self.closed = self.closed.min(ceiling);
        self.steps += 1;
        let children = match self.open.pop() {
            None => vec![bounder.evaluate_propagated(local.root.clone(), self.known)],
            Some(node) => self.expand(bounder, node),
        };
        for child in children.into_iter().flatten() {
            let place = self.open.partition_point(|node| node.bound >= child.bound);
            self.open.insert(place, child);
        }
        if self.steps <= 8 || self.steps.is_multiple_of(4) || self.cost.is_infinite() {
            self.seek_point(local);
        }
    }

    fn expand(&mut self, bounder: Bounder<'_>, node: Node) -> Vec<Option<Node>> {
        let nothing = Solution::new(heatwatt_solver::Status::Failed, Vec::new(), Vec::new());
        let blame = self
            .blame
            .get_or_insert_with(|| Blame::new(bounder.model, node.relaxed.as_ref().unwrap_or(&nothing)));
        if node.worth_tightening
            && bounder.ceiling.is_finite()
            && !blame.for_widths(bounder.model, &node.bounds).is_empty()
        {
            return vec![bounder.tighten(node, blame)];
        }
        let gain = |child: &Option<Node>| {
            child.as_ref().map_or(bounder.ceiling, |child| child.bound).min(f64::MAX)
                - node.bound.max(-f64::MAX)
        };
        let mut best: Option<(f64, [Option<Node>; 2])> = None;
        for halves in splits(bounder.model, &node, blame) {
            let children = halves.map(|half| bounder.evaluate(half, node.bound));
            let gains = [gain(&children[0]), gain(&children[1])];
            let (score, settled) =
                (gains[0].min(gains[1]) + 0.2 * gains[0].max(gains[1]), children.iter().any(Option::is_none));
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, children));
            }
            if settled || bounder.job.must_stop() {
                break;
            }
        }
        if best.is_none() {
            self.closed = self.closed.min(node.bound);
        }
        best.map_or(Vec::new(), |best| best.1.into())
    }

    /// Solves locally from the relaxed point of the most promising box.
    fn seek_point(&mut self, local: Local<'_>) {
        let Some(relaxed) = self.open.last().and_then(|node| node.relaxed.as_ref()) else { return };
        let cutoff = if self.steps == 1 { f64::INFINITY } else { self.cost };
        let Some(found) = local.point_near(&relaxed.values, cutoff) else { return };
        let is_better = found.cost < self.cost - 1e-9 * found.cost.abs();
        if is_better || self.steps == 1 {
            self.blame = Some(Blame::new(local.model, &found.solution));
        }
        if is_better {
            let found = if local.model.periods().len() == 1 { local.improve(found) } else { found };
            self.cost = found.cost;
            self.found = Some(found);
        }
    }
}

/// The most promising ways to cut a box in two: on broken either-or choices, else on the variables most to blame.
fn splits(model: &Model<'_>, node: &Node, blame: &Blame) -> Vec<[Bounds; 2]> {
    let values = node.relaxed.as_ref().map(|relaxed| &relaxed.values[..]);
    let share = |side: &[heatwatt_solver::Var]| {
        let open = side.iter().filter(|&&var| node.bounds[var].hi > 0.0);
        open.map(|&var| values.map_or(1.0, |values| values[var.index()] / node.bounds[var].hi))
            .fold(0.0, f64::max)
    };
    let mut broken: Vec<_> = model
        .choices()
        .iter()
        .map(|choice| (share(&choice.sides[0]).min(share(&choice.sides[1])), choice))
        .collect();
    broken.retain(|entry| entry.0 > 1e-6);
    broken.sort_by(|a, b| b.0.total_cmp(&a.0));
    let by_choice = broken.into_iter().take(TRIED_SPLITS - 1).map(|(_, choice)| {
        choice.sides.each_ref().map(|side| {
            let mut half = node.bounds.clone();
            half.close(side.iter().copied());
            half
        })
    });
    let vars = values.map_or_else(
        || blame.for_widths(model, &node.bounds),
        |values| blame.for_misses(model, &node.bounds, values),
    );
    let by_range = vars.into_iter().map(|var| {
        let range = node.bounds[var];
        let at = range
            .widen(-0.1 * range.width())
            .clamp(values.map_or(range.middle(), |values| values[var.index()]));
        [Interval::at_most(at), Interval::at_least(at)].map(|side| {
            let mut half = node.bounds.clone();
            half[var] = range.intersect(side);
            half
        })
    });
    by_choice.chain(by_range).take(TRIED_SPLITS).collect()
}
