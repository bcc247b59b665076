//! The whole horizon: as blocks or as rolling windows, and the reasons where it has no plan.

mod blocks;
pub(crate) mod explain;
mod outcome;
mod rolling;
pub(crate) mod water;

pub(crate) use outcome::Outcome;

use crate::SolveError;
use crate::data::Job;

pub(crate) fn solve(job: &Job<'_>) -> Result<Outcome, SolveError> {
    if job.network.dynamics().is_some() {
        return water::solve(job);
    }
    let ranges = job.blueprint.tied_blocks();
    match job.options.rolling.filter(|rolling| ranges.iter().any(|block| block.len() > rolling.window)) {
        Some(windows) => Ok(rolling::outcome(job, rolling::windows(job, windows, None)?)),
        None => blocks::solve(job, &ranges),
    }
}
