//! A block solved by a relaxation.

use std::time::Instant;

use heatwatt_model::{Model, Span};
use heatwatt_relax::{Context, Failure, Relaxation, Relaxed};
use heatwatt_solver::Interval;

use crate::data::Job;
use crate::data::overlapping_charges;
use crate::data::{Block, BlockFailure};

pub(super) fn solve(
    job: &Job<'_>,
    relaxation: &dyn Relaxation,
    span: &Span,
    until: Option<Instant>,
) -> Result<Block, BlockFailure> {
    let mut model = job.blueprint.model(span);
    let stop = || job.must_stop() || until.is_some_and(|until| Instant::now() >= until);
    let mut context = Context::new(job.solver.as_ref());
    context.stop = &stop;
    let mut relaxed = relaxation.solve(&model, &context).map_err(|failure| match failure {
        Failure::Infeasible => BlockFailure::Infeasible,
        _ if job.must_stop() => BlockFailure::Stopped,
        Failure::Unsolved(status) => {
            BlockFailure::Failed(format!("{} ended with the status {status:?}", job.solver.name()))
        }
        _ => BlockFailure::Failed(format!("{} failed", relaxation.name())),
    })?;
    let bound = relaxed.lower_bound;
    while let Some(next) = separate_stores(&mut model, relaxation, &context, &relaxed) {
        relaxed = next;
    }
    Ok(Block {
        trace: relaxed.trace,
        note: relaxed.note,
        ..Block::new(&model, span, relaxed.solution, bound)
    })
}

/// Where a battery charges and discharges at once, forbids the lesser and solves again.
fn separate_stores(
    model: &mut Model<'_>,
    relaxation: &dyn Relaxation,
    context: &Context<'_>,
    relaxed: &Relaxed,
) -> Option<Relaxed> {
    let lesser = overlapping_charges(model, &relaxed.solution.values);
    lesser.iter().for_each(|&var| model.restrict(var, Interval::ZERO));
    if lesser.is_empty() { None } else { relaxation.solve(model, context).ok() }
}
