//! The whole horizon: as blocks or as rolling windows, and the reasons where it has no plan.

mod blocks;
pub(crate) mod explain;
mod outcome;
mod rolling;

pub(crate) use outcome::Outcome;

use crate::SolveError;
use crate::data::Job;

pub(crate) fn solve(job: &Job<'_>) -> Result<Outcome, SolveError> {
    let ranges = job.blueprint.tied_blocks();
    match job.options.rolling.filter(|rolling| ranges.iter().any(|block| block.len() > rolling.window)) {
        Some(windows) => rolling::solve(job, windows),
        None => blocks::solve(job, &ranges),
    }
}
