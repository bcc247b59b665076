//! Lower bounds for exact plans, one period at a time.
//!
//! The rows that tie a block's periods together are replaced by the prices that the plan puts on
//! them. At any prices the periods' optima add up to a lower bound on the block, and at the plan's
//! own prices little is lost. So the work grows linearly with the horizon, and runs in parallel.

use std::ops::Range;

use heatwatt_model::{Entry, Model, Span};

use heatwatt_solver::Solution;
use rayon::prelude::*;

use crate::block::Block;
use crate::global::root_bound;
use crate::job::Job;
use crate::proof;

/// One period of a block, with its ties priced.
pub(crate) struct Part {
    pub span: Span,
    /// The plan's cost in it, the priced ties included.
    pub cost: f64,
    pub bound: f64,
}

/// The prices on the states at the two ends of a run of periods; none at an end of the block.
#[derive(Default)]
pub(crate) struct Seams {
    pub entry: Option<Vec<f64>>,
    pub exit: Option<Vec<f64>>,
}

/// One period of `run`, with the ties to its neighbours priced by a solution of `whole`.
pub(crate) fn priced_span(
    whole: &Model<'_>,
    block: (&Span, &Solution),
    period: usize,
    run: Range<usize>,
    seams: &Seams,
) -> Span {
    let prices = |period| whole.state_prices(period, block.1);
    let mut span = Span::new(period..period + 1);
    let entry = if period == run.start { seams.entry.clone() } else { Some(prices(period)) };
    span.entry = entry.map_or_else(|| block.0.entry.clone(), Entry::Priced);
    span.exit_prices = if period + 1 == run.end { seams.exit.clone() } else { Some(prices(period + 1)) };
    span
}

impl Part {
    pub fn of_period(
        job: &Job<'_>,
        whole: &Model<'_>,
        block: &Block,
        period: usize,
        run: Range<usize>,
        seams: &Seams,
    ) -> Self {
        let span = priced_span(whole, (&block.span, &block.solution), period, run, seams);
        let model = job.blueprint.model(&span);
        let cost = model.program().cost_at(&model.part_of(whole, &block.solution.values));
        Self { bound: root_bound(job, &model, None, cost), span, cost }
    }
}

/// The parts of each block.
pub(crate) fn blocks(job: &Job<'_>, blocks: &mut [Block]) -> Vec<Vec<Part>> {
    let stage = job.stage("proving");
    let parts_of = |block: &mut Block| {
        let (span, cost) = (block.span.clone(), block.cost);
        if span.periods.len() == 1 || block.is_proven() {
            let bound = if block.bound > f64::NEG_INFINITY {
                block.bound
            } else {
                root_bound(job, &job.blueprint.model(&span), block.root.take(), cost)
            };
            stage.advance(span.periods.len());
            return vec![Part { span, cost, bound }];
        }
        let whole = job.blueprint.model(&span);
        let part = |period| {
            let part = Part::of_period(job, &whole, block, period, span.periods.clone(), &Seams::default());
            stage.advance(1);
            part
        };
        span.periods.clone().into_par_iter().with_max_len(1).map(part).collect()
    };
    blocks.par_iter_mut().with_max_len(1).map(parts_of).collect()
}

/// The bound on the whole horizon.
pub(crate) fn total(blocks: &[Block], parts: &[Vec<Part>]) -> f64 {
    let of_block = |(block, parts): (&Block, &Vec<Part>)| {
        block.bound.max(proof::sum(parts.iter().map(|part| part.bound)))
    };
    proof::sum(blocks.iter().zip(parts).map(of_block))
}
