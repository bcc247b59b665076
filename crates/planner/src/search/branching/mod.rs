//! The kinds of branching, one file each.

mod choices;
mod ranges;

use heatwatt_relax::tree::Branching;

use crate::bounds::BranchingScores;

/// Every kind, in the order in which their splits are tried. A new one is registered here.
pub(super) fn kinds(scores: &BranchingScores) -> Vec<Box<dyn Branching + '_>> {
    vec![Box::new(choices::Choices), Box::new(ranges::Ranges(scores))]
}
