//! Proven lower bounds on a box. They need the cost of a plan, but nothing of how plans are found.

pub(crate) mod benders;
mod bounder;
pub(crate) mod certify;
mod loop_flow;
mod merit;
mod precedent;
mod scores;
mod tighten;
pub(crate) mod water;

pub(crate) use bounder::Bounder;
pub(crate) use loop_flow::loop_flow_factor;
pub(crate) use precedent::Precedent;
pub(crate) use scores::BranchingScores;
pub(crate) use tighten::Tightening;
