//! Lower bounds for exact plans, one period at a time.
//!
//! The rows that tie a block's periods together are replaced by the prices that the plan puts on
//! them. At any prices the periods' optima add up to a lower bound on the block, and at the plan's
//! own prices little is lost. So the work grows linearly with the horizon, and runs in parallel.

use std::ops::Range;

use heatwatt_model::{Bounds, ChoiceKind, Model, Span};
use heatwatt_relax::propagate;
use heatwatt_solver::{Solution, Status};

use super::{Bounder, benders};
use crate::data::proof::{self, CONTRADICTED, highest_bound};
use crate::data::{Block, BoundaryPrices, Job, in_runs, priced_span};

/// The share of the cost that a certificate gives away for its solve to end sooner.
const SLACK: f64 = 1e-6;
/// How often a certificate is solved again on a box that its own duals have narrowed.
const MOST_RESOLVES: usize = 4;

/// Where a store is stuck, its price may be anything, and the periods' bounds are then far too low. So a block with a gap
/// as wide as this is also bounded whole, if it has no more variables than this.
const WIDE: f64 = 0.1;
const SMALL_BLOCK: usize = 20_000;

/// One period of a block, with its links priced.
pub(crate) struct Part {
    pub span: Span,
    /// The plan's cost in it, the priced links included.
    pub cost: f64,
    pub bound: f64,
}

impl Part {
    pub fn of_period(
        job: &Job<'_>,
        whole: &Model<'_>,
        block: &Block,
        period: usize,
        run: Range<usize>,
        boundary: &BoundaryPrices,
        duals: &mut Vec<f64>,
    ) -> Self {
        let span = priced_span(whole, (&block.span, &block.solution), period, run, boundary);
        let model = job.blueprint.model(&span);
        let values = model.part_of(whole, &block.solution.values);
        Self {
            cost: model.program().cost_at(&values),
            bound: root_bound(job, &model, None, values, duals),
            span,
        }
    }
}

/// The parts of each block.
pub(crate) fn blocks(job: &Job<'_>, blocks: &mut [Block]) -> Vec<Vec<Part>> {
    let stage = job.stage("proving");
    let parts_of = |block: &mut Block, duals: &mut Vec<f64>| {
        let (span, cost) = (block.span.clone(), block.cost);
        if let Some(decomposed) = block.decomposed.take().filter(|_| !block.is_proven()) {
            block.bound = block.bound.max(benders::bound(job, &job.blueprint.model(&span), &decomposed.cuts));
            stage.advance(span.periods.len());
            return vec![Part { span, cost, bound: block.bound }];
        }
        if span.periods.len() == 1 || block.is_proven() {
            let bound = if block.bound > f64::NEG_INFINITY {
                block.bound
            } else {
                root_bound(
                    job,
                    &job.blueprint.model(&span),
                    block.root.take(),
                    block.solution.values.clone(),
                    duals,
                )
            };
            stage.advance(span.periods.len());
            return vec![Part { span, cost, bound }];
        }
        let whole = job.blueprint.model(&span);
        let part = |period: &mut usize, duals: &mut Vec<f64>| {
            let part = Part::of_period(
                job,
                &whole,
                block,
                *period,
                span.periods.clone(),
                &BoundaryPrices::default(),
                duals,
            );
            stage.advance(1);
            part
        };
        let parts: Vec<Part> = in_runs(&mut Vec::from_iter(span.periods.clone()), part);
        let gap = proof::relative_gap(cost, proof::sum(parts.iter().map(|part| part.bound)));
        if gap > WIDE && whole.program().vars().len() <= SMALL_BLOCK {
            block.bound = block.bound.max(root_bound(
                job,
                &whole,
                block.root.take(),
                block.solution.values.clone(),
                &mut Vec::new(),
            ));
        }
        parts
    };
    in_runs(blocks, parts_of)
}

/// The bound on the whole horizon.
pub(crate) fn total(blocks: &[Block], parts: &[Vec<Part>]) -> f64 {
    let of_block = |(block, parts): (&Block, &Vec<Part>)| {
        block.bound.max(proof::sum(parts.iter().map(|part| part.bound)))
    };
    proof::sum(blocks.iter().zip(parts).map(of_block))
}

/// The certificate for a model that has this point: the bound of its strengthened relaxation. The solve starts from the
/// point, and from the `duals` of the certificate before, which it replaces by its own.
///
/// While demand may go unserved no flow has a useful lower limit. The price of doing so limits how
/// much a cheaper plan can leave, so the relaxation is then solved again on that narrower box.
fn root_bound(
    job: &Job<'_>,
    model: &Model<'_>,
    propagated: Option<Bounds>,
    point: Vec<f64>,
    duals: &mut Vec<f64>,
) -> f64 {
    let cost = model.program().cost_at(&point);
    let start = Solution::new(Status::Optimal, point, std::mem::take(duals));
    let bounder = Bounder { job, model, ceiling: highest_bound(cost), slack: SLACK * cost.abs() };
    let shortfall = |bounds: &Bounds| model.unserved().map(|var| bounds[var].width()).sum::<f64>();
    // The known point lies under the ceiling, so no step may rule all such points out.
    let prove = || {
        let (mut bounds, mut bound) =
            (propagated.or_else(|| propagate(model, model.bounds()))?, f64::NEG_INFINITY);
        if model.disjunctions_of(ChoiceKind::Direction).any(|choice| choice.is_open(&bounds)) {
            bounds = bounder.by_merit_order(bounds)?;
        }
        for _ in (0..=MOST_RESOLVES).take_while(|_| !job.must_stop()) {
            let before = shortfall(&bounds);
            let node = bounder.evaluate_propagated(bounds, bound, Some(&start))?;
            *duals = node.relaxed.map(|relaxed| relaxed.duals).unwrap_or_default();
            bound = node.bound;
            if shortfall(&node.bounds) >= 0.5 * before {
                break;
            }
            bounds = propagate(model, node.bounds)?;
        }
        Some(bound)
    };
    if job.must_stop() { f64::NEG_INFINITY } else { prove().unwrap_or(CONTRADICTED) }
}
