//! Branching on an either-or choice: one box for each side.

use heatwatt_model::{Disjunction, Model, Side};
use heatwatt_relax::tree::{Branching, Node, Split};

/// A choice is broken if a second side uses this share of its range.
const BROKEN: f64 = 1e-6;

/// The choices that the relaxed point breaks most.
pub(super) struct Choices;

impl Branching for Choices {
    fn splits(&self, model: &Model<'_>, node: &Node, most: usize) -> Vec<Split> {
        let share = |side: &Side| {
            let open = side.vars().filter(|&var| node.bounds[var].hi > 0.0);
            let used =
                |var| node.relaxed.as_ref().map_or(1.0, |point| point.value(var) / node.bounds[var].hi);
            open.map(used).fold(0.0, f64::max)
        };
        let second_share = |choice: &Disjunction| {
            let first = choice.best(share);
            let others = choice.sides.iter().enumerate().filter(|&(k, _)| k != first);
            others.map(|(_, side)| share(side)).fold(0.0, f64::max)
        };
        let mut broken: Vec<_> =
            model.disjunctions().iter().map(|choice| (second_share(choice), choice)).collect();
        broken.retain(|entry| entry.0 > BROKEN);
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        let split = |choice: &Disjunction| {
            let only = |side| {
                let mut part = node.bounds.clone();
                part.close(choice.all_but(side));
                part
            };
            (0..choice.sides.len()).rev().map(only).collect()
        };
        broken.into_iter().take(most).map(|(_, choice)| split(choice)).collect()
    }
}
