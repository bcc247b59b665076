//! The kinds of branching, one file each.

mod choices;
mod ranges;
mod switches;

use heatwatt_relax::tree::Branching;

use crate::bounds::BranchingScores;

/// Every kind, in the order in which their splits are tried. A new one is registered here.
pub(super) fn kinds(scores: &BranchingScores) -> Vec<Box<dyn Branching + '_>> {
    vec![Box::new(switches::Switches), Box::new(choices::Choices), Box::new(ranges::Ranges(scores))]
}
