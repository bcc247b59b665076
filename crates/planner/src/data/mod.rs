//! What the other floors work on: the job, a block's result, a point.

mod baseline;
mod block;
mod control;
mod decomposition;
mod error;
mod job;
mod options;
mod point;
pub(crate) mod proof;
mod solvers;
mod words;

pub(crate) use block::{Block, BlockFailure};
pub use control::{Observer, Progress, Window};
pub(crate) use decomposition::{BoundaryPrices, priced_span};
pub use error::SolveError;
pub(crate) use job::Job;
pub use options::{Method, Options, Rolling};
pub(crate) use point::{LocalOptimum, middle, overlapping_charges};
pub(crate) use solvers::is_balanced;
pub(crate) use words::periods_in_words;
