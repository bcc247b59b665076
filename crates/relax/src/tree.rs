//! Best-first branch-and-bound, into which ways of bounding and of branching are plugged.
//!
//! It is shared by heatwatt's own crates, and is no part of their promise to other programs.

use heatwatt_model::{Bounds, Model};
use heatwatt_solver::{Interval, Solution, Var};

/// A box of the search.
pub struct Node {
    pub bounds: Bounds,
    /// No point in the box costs less.
    pub bound: f64,
    /// The optimum of its relaxation, unless the solver failed.
    pub relaxed: Option<Solution>,
    /// Whether a round of bound tightening is likely to pay.
    pub worth_tightening: bool,
}

/// Boxes that together hold every point of a node.
pub type Split = Vec<Bounds>;

/// A box cut in two where a variable has this value.
pub fn halves(bounds: &Bounds, var: Var, at: f64) -> Split {
    let half = |side| {
        let mut half = bounds.clone();
        half[var] = half[var].intersect(side);
        half
    };
    [Interval::at_most(at), Interval::at_least(at)].map(half).into()
}

/// How boxes get their bounds.
pub trait Bounding {
    /// Only points that cost no more than this are sought.
    fn ceiling(&self) -> f64 {
        f64::INFINITY
    }

    /// Bounds a part of `parent`. None proves that it has no point under the ceiling.
    fn evaluate(&self, bounds: Bounds, parent: &Node) -> Option<Node>;

    /// Narrows a node in place of splitting it, or gives it back.
    fn tighten(&self, node: Node) -> Result<Option<Node>, Node> {
        Err(node)
    }

    /// Whether to make do with the splits that have been tried.
    fn must_stop(&self) -> bool {
        false
    }
}

/// A kind of branching.
pub trait Branching {
    /// At most `most` ways to split a node, the most promising first.
    fn splits(&self, model: &Model<'_>, node: &Node, most: usize) -> Vec<Split>;
}

/// The open boxes of a search.
pub struct Tree {
    /// The one of least bound is last.
    open: Vec<Node>,
    /// The least bound of what has been set aside.
    closed: f64,
}

impl Tree {
    /// From the root node, which is none if it has no point under the ceiling.
    pub fn new(root: Option<Node>, ceiling: f64) -> Self {
        Self { open: Vec::from_iter(root), closed: ceiling }
    }

    /// The open box of least bound.
    pub fn best(&self) -> Option<&Node> {
        self.open.last()
    }

    /// No point of the model costs less. Infinite if it is proven to have none.
    pub fn bound(&self) -> f64 {
        self.best().map_or(self.closed, |node| node.bound.min(self.closed))
    }

    /// Works once on the best box: tightens it, or splits it in the best of the first `tries` ways on offer.
    pub fn step(
        &mut self,
        model: &Model<'_>,
        bounding: &dyn Bounding,
        kinds: &[&dyn Branching],
        tries: usize,
    ) {
        let Some(node) = self.open.pop() else { return };
        self.closed = self.closed.min(bounding.ceiling());
        let children = match bounding.tighten(node) {
            Ok(tightened) => vec![tightened],
            Err(node) => {
                let mut splits = Vec::new();
                for (k, kind) in kinds.iter().enumerate() {
                    // Each kind leaves a try to those after it.
                    let kept = usize::from(k + 1 < kinds.len() && tries > 1);
                    splits.extend(kind.splits(model, &node, (tries - splits.len()).saturating_sub(kept)));
                }
                strongest(bounding, &node, splits).unwrap_or_else(|| {
                    self.closed = self.closed.min(node.bound);
                    Vec::new()
                })
            }
        };
        for child in children.into_iter().flatten() {
            let place = self.open.partition_point(|node| node.bound >= child.bound);
            self.open.insert(place, child);
        }
    }
}

/// Strong branching: the children of the split that raises the bound most, by its worst child and a fifth of its best.
fn strongest(bounding: &dyn Bounding, node: &Node, splits: Vec<Split>) -> Option<Vec<Option<Node>>> {
    let gain = |child: &Option<Node>| {
        child.as_ref().map_or(bounding.ceiling(), |child| child.bound).min(f64::MAX)
            - node.bound.max(-f64::MAX)
    };
    let mut best: Option<(f64, Vec<Option<Node>>)> = None;
    for split in splits {
        let children: Vec<_> = split.into_iter().map(|part| bounding.evaluate(part, node)).collect();
        let gains = || children.iter().map(gain);
        let score = gains().fold(f64::INFINITY, f64::min) + 0.2 * gains().fold(f64::NEG_INFINITY, f64::max);
        let prunes = children.iter().any(Option::is_none);
        if best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, children));
        }
        if prunes || bounding.must_stop() {
            break;
        }
    }
    best.map(|best| best.1)
}
