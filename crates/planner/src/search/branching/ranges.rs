//! Spatial branching: a variable's range is cut at the relaxed point, or a tenth away from its end.

use heatwatt_model::Model;
use heatwatt_relax::tree::{Branching, Node, Split, halves};

use crate::bounds::BranchingScores;

/// The variables with the highest scores.
pub(super) struct Ranges<'a>(pub &'a BranchingScores);

impl Branching for Ranges<'_> {
    fn splits(&self, model: &Model<'_>, node: &Node, most: usize) -> Vec<Split> {
        let vars = match &node.relaxed {
            Some(point) => self.0.for_misses(model, &node.bounds, &point.values),
            None => self.0.for_widths(model, &node.bounds),
        };
        let split = |var| {
            let range = node.bounds[var];
            let value = node.relaxed.as_ref().map_or(range.middle(), |point| point.value(var));
            halves(&node.bounds, var, range.widen(-0.1 * range.width()).clamp(value))
        };
        vars.into_iter().take(most).map(split).collect()
    }
}
