//! What the planner offers to its callers.

mod circling;
mod compare;
mod export;
mod lifting;
mod solve;
mod verdict;

pub use compare::compare;
pub use export::export_lp;
pub use solve::solve;
