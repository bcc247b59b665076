//! Lower bounds for exact plans, one period at a time.
//!
//! The rows that tie a block's periods together are replaced by the prices that the plan puts on
//! them. At any prices the periods' optima add up to a lower bound on the block, and at the plan's
//! own prices little is lost. So the work grows linearly with the horizon, and runs in parallel.

use std::ops::Range;

use heatwatt_model::{Bounds, ChoiceKind, Model, Span};
use heatwatt_relax::propagate;
use heatwatt_solver::{Solution, Status};

use super::{Bounder, Precedent, benders};
use crate::data::proof::{self, CONTRADICTED, highest_bound};
use crate::data::{Block, BoundaryPrices, Job, from_neighbours, priced_span};

/// The share of the cost that a certificate gives away for its solve to end sooner.
const SLACK: f64 = 1e-6;
/// How often a certificate is solved again on a box that its own duals have narrowed.
const MOST_RESOLVES: usize = 4;

/// Where a store is stuck, its price may be anything, and the periods' bounds are then far too low. So a block with a gap
/// as wide as this is also bounded whole, if it has no more variables than this.
const WIDE: f64 = 0.1;
const SMALL_BLOCK: usize = 20_000;

/// The gap from which a period is worth a second try.
const FAR: f64 = 5e-3;

/// One period of a block, with its links priced.
pub(crate) struct Part {
    pub span: Span,
    /// The plan's cost in it, the priced links included.
    pub cost: f64,
    pub bound: f64,
    /// The relaxation's point, where a period stands alone and its gap suggests that there is a cheaper plan.
    pub relaxed: Option<Vec<f64>>,
}

impl Part {
    /// A block of one period.
    fn of_block(job: &Job<'_>, block: &mut Block, precedent: &mut Precedent) -> Self {
        let (model, cost) = (job.blueprint.model(&block.span), block.cost);
        let bound = root_bound(job, &model, block.root.take(), &block.solution, precedent);
        // Where pipes may turn, a wide gap is the bound's doing.
        let is_far = proof::relative_gap(cost, bound) > FAR && model.disjunctions().is_empty();
        let relaxed = precedent.point().filter(|_| is_far && bound.is_finite()).map(<[f64]>::to_vec);
        Self { span: block.span.clone(), cost, bound, relaxed }
    }

    pub fn of_period(
        job: &Job<'_>,
        whole: &Model<'_>,
        block: &Block,
        period: usize,
        run: Range<usize>,
        boundary: &BoundaryPrices,
        precedent: &mut Precedent,
    ) -> Self {
        let span = priced_span(whole, (&block.span, &block.solution), period, run, boundary);
        let model = job.blueprint.model(&span);
        let values = model.part_of(whole, &block.solution.values);
        let plan = Solution::new(Status::Optimal, values, model.balance_duals(whole, &block.solution));
        Self {
            cost: model.program().cost_at(&plan.values),
            bound: root_bound(job, &model, None, &plan, precedent),
            relaxed: None,
            span,
        }
    }
}

/// The parts of each block.
pub(crate) fn blocks(job: &Job<'_>, blocks: &mut [Block]) -> Vec<Vec<Part>> {
    let stage = job.stage("proving");
    let parts_of = |block: &mut Block, precedent: &mut Precedent| {
        let (span, cost) = (block.span.clone(), block.cost);
        if let Some(decomposed) = block.decomposed.take().filter(|_| !block.is_proven()) {
            block.bound = block.bound.max(benders::bound(job, &job.blueprint.model(&span), &decomposed.cuts));
            stage.advance(span.periods.len());
            return vec![Part { span, cost, bound: block.bound, relaxed: None }];
        }
        if span.periods.len() == 1 || block.is_proven() {
            let part = if block.bound > f64::NEG_INFINITY {
                Part { span, cost, bound: block.bound, relaxed: None }
            } else {
                Part::of_block(job, block, precedent)
            };
            stage.advance(block.span.periods.len());
            return vec![part];
        }
        let whole = job.blueprint.model(&span);
        let part = |period: &mut usize, precedent: &mut Precedent| {
            let part = Part::of_period(
                job,
                &whole,
                block,
                *period,
                span.periods.clone(),
                &BoundaryPrices::default(),
                precedent,
            );
            stage.advance(1);
            part
        };
        let parts: Vec<Part> = from_neighbours(
            &mut Vec::from_iter(span.periods.clone()),
            |&period| block.heats_mw(period),
            part,
        );
        let gap = proof::relative_gap(cost, proof::sum(parts.iter().map(|part| part.bound)));
        if gap > WIDE && whole.program().vars().len() <= SMALL_BLOCK {
            block.bound = block.bound.max(root_bound(
                job,
                &whole,
                block.root.take(),
                &block.solution,
                &mut Precedent::default(),
            ));
        }
        parts
    };
    from_neighbours(blocks, |block| block.heats_mw(block.span.periods.start), parts_of)
}

/// The bound on the whole horizon.
pub(crate) fn total(blocks: &[Block], parts: &[Vec<Part>]) -> f64 {
    let of_block = |(block, parts): (&Block, &Vec<Part>)| {
        block.bound.max(proof::sum(parts.iter().map(|part| part.bound)))
    };
    proof::sum(blocks.iter().zip(parts).map(of_block))
}

/// The certificate for a model that has this plan: the bound of its strengthened relaxation. The solve starts from the
/// plan and the `precedent`, which it replaces by its own.
///
/// While demand may go unserved no flow has a useful lower limit. The price of doing so limits how
/// much a cheaper plan can leave, so the relaxation is then solved again on that narrower box.
fn root_bound(
    job: &Job<'_>,
    model: &Model<'_>,
    propagated: Option<Bounds>,
    plan: &Solution,
    precedent: &mut Precedent,
) -> f64 {
    let cost = model.program().cost_at(&plan.values);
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
            let program = bounder.program(&bounds);
            let start = precedent.start(model, plan, &program);
            let node = bounder.evaluate_program(&program, bounds, bound, start.as_ref())?;
            if let Some(relaxed) = node.relaxed {
                *precedent = Precedent::new(model, plan, &program, relaxed);
            }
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
