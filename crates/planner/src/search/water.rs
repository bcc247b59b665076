//! A plan under plug flow begins as a steady one, which settles what is on, what is shut and which way the water runs.

use std::ops::Range;

use heatwatt_model::Span;
use heatwatt_network::Network;
use heatwatt_network::case::Case;
use rayon::prelude::*;

use super::block::{BlockSearch, Effort};
use crate::data::{Block, BlockFailure, Job, Water};
use crate::plans::water::{Stretch, follow, stays_warm};

/// A pipe that is kept warm carries at least this many times its k = υL/c.
const WARM: f64 = 3.0;
/// What unserved heat costs in a steady start that cannot serve it all.
const SHORTAGE_PER_MWH: f64 = 1e3;

/// The case without its dynamics, and with a change.
pub(crate) fn steady_network(network: &Network, change: impl FnOnce(&mut Case)) -> Option<Network> {
    let mut case = network.case().clone();
    case.heat.as_mut()?.dynamics = None;
    case.initial.pipes.clear();
    change(&mut case);
    Network::new(case).ok()
}

/// Fails as infeasible if the steady state is, which proves nothing of water that takes time.
pub(crate) fn plan(
    job: &Job<'_>,
    steady: &Job<'_>,
    stretch: Stretch<'_>,
) -> Result<(Block, Water), BlockFailure> {
    let from = |change: &dyn Fn(&mut Case)| {
        let network = steady_network(job.network, change)?;
        let other = job.on(&network);
        follow(job, stretch, &other, &steady_blocks(&other, stretch.span).ok()?)
    };
    let blocks = match steady_blocks(steady, stretch.span) {
        Ok(blocks) => blocks,
        // Heat that is sent ahead may serve a peak that no steady state does.
        Err(failure) => {
            return from(&|case| case.prices.unserved_heat_per_mwh = Some(SHORTAGE_PER_MWH.into()))
                .ok_or(failure);
        }
    };
    let is_still = |pipe: usize| {
        blocks.iter().flat_map(|block| &block.snapshots).map(move |own| own.flows_kg_s()[pipe].abs() < 1e-10)
    };
    let reopened = Vec::from_iter(
        (0..job.network.pipes().len())
            .filter(|&i| is_still(i).any(|still| still) && !is_still(i).all(|still| still)),
    );
    // A pipe that stands still cools, and sends its cold water on when it opens again.
    let kept_warm = |case: &mut Case| {
        for heat in case.heat.iter_mut() {
            for &i in &reopened {
                let pipe = &mut heat.pipe[i];
                let least = WARM * pipe.length_m * pipe.loss_w_per_m_k / heat.specific_heat_j_per_kg_k;
                pipe.flow_min_kg_s = Some(least.min(0.5 * pipe.flow_max_kg_s.unwrap_or(least)));
            }
        }
    };
    let kept_shut = |case: &mut Case| {
        case.heat
            .iter_mut()
            .for_each(|heat| reopened.iter().for_each(|&i| heat.pipe[i].flow_max_kg_s = Some(0.0)))
    };
    let as_it_is = || follow(job, stretch, steady, &blocks);
    let found = match reopened.is_empty() {
        true => as_it_is(),
        false if stays_warm(job, stretch, &blocks) => {
            as_it_is().or_else(|| from(&kept_warm)).or_else(|| from(&kept_shut))
        }
        false => from(&kept_warm).or_else(as_it_is).or_else(|| from(&kept_shut)),
    };
    found.ok_or_else(|| {
        const NONE: &str = "no plan held in its replay under plug flow; look for pipes that stand still and cool, or widen the limits on temperatures and flows";
        if job.must_stop() { BlockFailure::Stopped } else { BlockFailure::Failed(NONE.into()) }
    })
}

fn steady_blocks(steady: &Job<'_>, span: &Span) -> Result<Vec<Block>, BlockFailure> {
    let within = |block: Range<usize>| block.start.max(span.periods.start)..block.end.min(span.periods.end);
    let ranges: Vec<_> = steady
        .blueprint
        .tied_blocks()
        .into_iter()
        .map(within)
        .filter(|periods| !periods.is_empty())
        .collect();
    let solve = |periods: &Range<usize>| {
        let mut own = Span::new(periods.clone());
        if periods.start == span.periods.start {
            own.entry = span.entry.clone();
        }
        BlockSearch::begin(steady, &own, None, None).go_on(Effort::Brief).result()
    };
    ranges.par_iter().with_max_len(1).map(solve).collect::<Vec<_>>().into_iter().collect()
}
