//! The whole horizon: cut into blocks, solved in parallel, and bounded.

use std::ops::Range;

use heatwatt_model::{Errors, Snapshot, Span, tied_blocks};
use heatwatt_network::plan::Iteration;
use rayon::prelude::*;

use crate::block::{Block, Trouble};
use crate::job::Job;
use crate::local::Effort;
use crate::{Method, SolveError, certify, explain, global, rolling};

/// A solved horizon, before its audit.
pub(crate) struct Outcome {
    pub snapshots: Vec<Snapshot>,
    /// Minus infinity if none is proven.
    pub bound: f64,
    pub trace: Vec<Iteration>,
    pub notes: Vec<String>,
}

pub(crate) fn solve(job: &Job<'_>) -> Result<Outcome, SolveError> {
    let ranges = tied_blocks(job.network);
    if let Some(windows) =
        job.options.rolling.filter(|rolling| ranges.iter().any(|block| block.len() > rolling.window))
    {
        return rolling::solve(job, windows);
    }
    let mut blocks = solve_blocks(job, &ranges)?;
    let mut trace = trace(&blocks);
    let mut notes = notes(
        job,
        blocks.iter().filter_map(|block| Some((block.span.periods.clone(), block.note.as_deref()?))),
    );
    let bound = match job.options.method {
        _ if job.relaxation.is_some() => blocks.iter().map(|block| block.bound).sum(),
        Method::Certified | Method::Global => {
            let mut parts = certify::blocks(job, &mut blocks);
            if job.options.method == Method::Global {
                global::close_gap(job, &mut blocks, &mut parts, &mut trace, &mut notes);
            }
            certify::total(&blocks, &parts)
        }
        _ => f64::NEG_INFINITY,
    };
    Ok(Outcome {
        snapshots: blocks.into_iter().flat_map(|block| block.snapshots).collect(),
        bound,
        trace,
        notes,
    })
}

fn solve_blocks(job: &Job<'_>, ranges: &[Range<usize>]) -> Result<Vec<Block>, SolveError> {
    let stage = job.stage("planning");
    let solve = |periods: &Range<usize>| {
        let span = Span::new(periods.clone());
        let block = Block::solve(job, &span, job.share_of_time(stage.remaining() / periods.len()));
        stage.advance(periods.len());
        block.map_err(|trouble| (span, trouble))
    };
    let mut results: Vec<_> = ranges.par_iter().with_max_len(1).map(solve).collect();
    // One infeasible block settles the case, so the others are not searched at length.
    for effort in [Effort::Brief, Effort::Full] {
        if results.iter().any(|result| matches!(result, Err((_, Trouble::Infeasible)))) {
            break;
        }
        let branch =
            |(span, trouble)| Block::branch(job, &span, trouble, effort).map_err(|trouble| (span, trouble));
        results = results.into_par_iter().with_max_len(1).map(|result| result.or_else(branch)).collect();
    }
    let troubles: Vec<(Span, Trouble)> =
        results.iter().filter_map(|result| result.as_ref().err().cloned()).collect();
    if troubles.is_empty() {
        Ok(results.into_iter().flatten().collect())
    } else {
        Err(explain::failure(job, &troubles))
    }
}

/// The blocks' iterations added up. A block that has finished stays at its last.
fn trace(blocks: &[Block]) -> Vec<Iteration> {
    let longest = blocks.iter().map(|block| block.trace.len()).max().unwrap_or(0);
    let iteration = |n: usize| {
        let latest = || blocks.iter().filter_map(|block| block.trace.get(n).or(block.trace.last()));
        let running = || blocks.iter().filter_map(|block| block.trace.get(n));
        let mut iteration = Iteration::default();
        iteration.iteration = n + 1;
        iteration.cost = latest().map(|step| step.cost).sum();
        iteration.lower_bound =
            Some(blocks.iter().map(|block| block.bound).sum()).filter(|bound: &f64| bound.is_finite());
        iteration.epsilon = running().find_map(|step| step.epsilon);
        iteration.bilinear_error = Some(latest().map(|step| step.errors).sum::<Errors>().into());
        iteration.recoveries = running().filter(|step| step.recovered).count();
        iteration
    };
    (0..longest).map(iteration).collect()
}

/// One note for each distinct remark, naming the periods that it is about.
pub(crate) fn notes<'a>(
    job: &Job<'_>,
    remarks: impl Iterator<Item = (Range<usize>, &'a str)>,
) -> Vec<String> {
    let mut groups: Vec<(&str, Vec<Range<usize>>)> = Vec::new();
    for (periods, remark) in remarks {
        match groups.iter_mut().find(|group| group.0 == remark) {
            Some(group) => group.1.push(periods),
            None => groups.push((remark, vec![periods])),
        }
    }
    groups
        .iter()
        .map(|(remark, ranges)| format!("{}: {remark}", explain::periods(job.network, ranges)))
        .collect()
}
