//! Plans and bounds together: a block's first plan, and branch-and-bound towards a better one.

mod block;
mod branching;
mod commitment;
mod gap;
mod incumbent;
mod relaxed;
pub(crate) mod water;

pub(crate) use block::{BlockSearch, Effort, second_try};
pub(crate) use gap::close_gap;
