//! What the other floors work on: the job, a block's result, a point.

mod baseline;
mod block;
mod control;
mod decomposition;
mod dispatch;
mod error;
mod job;
mod neighbours;
mod offer;
mod options;
mod point;
pub(crate) mod proof;
mod slice;
mod solvers;
mod words;

pub(crate) use block::{Block, BlockFailure, Decomposed};
pub(crate) use control::Water;
pub use control::{Observer, Progress, Window};
pub(crate) use decomposition::{BoundaryPrices, lone_period, priced_span};
pub(crate) use dispatch::{Cut, Dispatch};
pub use error::SolveError;
pub(crate) use job::Job;
pub(crate) use neighbours::from_neighbours;
pub(crate) use offer::Offer;
pub use options::{Method, Options, Rolling};
pub(crate) use point::{LocalOptimum, is_cheaper, middle, overlapping_charges};
pub(crate) use slice::Slice;
pub(crate) use solvers::is_balanced;
pub(crate) use words::periods_in_words;
