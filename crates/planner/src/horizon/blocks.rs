//! The blocks of a horizon, solved in parallel and bounded.

use std::ops::Range;

use heatwatt_model::{Errors, Span};
use heatwatt_network::plan::Iteration;
use rayon::prelude::*;

use super::explain;
use super::outcome::{Outcome, notes};
use crate::bounds::certify::{self, Part};
use crate::data::{Block, Job, from_neighbours, is_cheaper};
use crate::plans::Lead;
use crate::search::{BlockSearch, Effort, close_gap, second_try};
use crate::{Method, SolveError};

pub(super) fn solve(job: &Job<'_>, ranges: &[Range<usize>]) -> Result<Outcome, SolveError> {
    let mut blocks = solve_blocks(job, ranges)?;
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
                close_gap(job, &mut blocks, &mut parts, &mut trace, &mut notes);
            } else {
                try_again(job, &mut blocks, &parts);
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
    let begin = |periods: &mut Range<usize>, lead: &mut Lead| {
        let until = job.share_of_time(stage.remaining() / periods.len());
        let search = BlockSearch::begin(job, &Span::new(periods.clone()), until, Some(lead));
        stage.advance(periods.len());
        search
    };
    // The simulated operation is worked out beside the first periods.
    let (mut searches, _) = rayon::join(
        || from_neighbours(&mut ranges.to_vec(), |periods| vec![job.heat_load_mw(periods.start)], begin),
        || job.relaxation.is_none().then(|| job.baseline()),
    );
    // One infeasible block settles the case, so the others are not searched at length.
    for effort in [Effort::Brief, Effort::Full] {
        if !searches.iter().any(BlockSearch::is_infeasible) {
            searches = searches.into_par_iter().with_max_len(1).map(|search| search.go_on(effort)).collect();
        }
    }
    let (mut blocks, mut failures) = (Vec::new(), Vec::new());
    for (periods, search) in ranges.iter().zip(searches) {
        match search.result() {
            Ok(block) => blocks.push(block),
            Err(failure) => failures.push((Span::new(periods.clone()), failure)),
        }
    }
    if !failures.is_empty() {
        return Err(explain::failure(job, &failures));
    }
    blocks.par_iter_mut().filter(|block| block.awaits_baseline).for_each(|block| beat_baseline(job, block));
    Ok(blocks)
}

/// Gives each period that is far from its bound a second try.
fn try_again(job: &Job<'_>, blocks: &mut [Block], parts: &[Vec<Part>]) {
    blocks.par_iter_mut().zip(parts).with_max_len(1).for_each(|(block, parts)| {
        if let [Part { relaxed: Some(relaxed), .. }] = &parts[..]
            && let Some(better) = second_try(job, block, relaxed)
        {
            *block = better;
        }
    });
}

/// Searches a block again, with the simulated operation at hand, if that is cheaper.
fn beat_baseline(job: &Job<'_>, block: &mut Block) {
    let simulated = job.baseline().and_then(|baseline| baseline.cost_in(block.span.periods.clone()));
    if simulated.is_some_and(|cost| is_cheaper(cost, block.cost))
        && let Ok(again) = BlockSearch::begin(job, &block.span, None, None).result()
        && again.cost < block.cost
    {
        *block = again;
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
