//! A lower bound under plug flow: each pipe is a tank, whose level is tied to what has lately entered it.
//!
//! It holds for every operation that keeps the temperature limits at every instant. Within a period the flow is constant,
//! so the model's balances hold for the means, whatever fronts pass.

mod ranges;
mod tanks;

use heatwatt_model::{Bounds, Model, Span};
use heatwatt_relax::{Attempt, Relaxation, Strengthened, attempt, propagate, propagate_within};
use heatwatt_solver::{Goal, Interval};
use rayon::prelude::*;

use crate::data::{Job, proof};
use ranges::Ranges;

/// What a plan says of such a bound.
pub(crate) const BASIS: &str = "plug flow in which the temperature limits hold at every instant";
/// Narrower temperatures give narrower flows, and those narrower temperatures again.
const ROUNDS: usize = 2;

/// Some periods, and the prices of the pipes' heat before and after them. The horizon's two ends have the same one, from 0 up.
pub(crate) struct Chunk {
    pub span: Span,
    pub prices: [f64; 2],
}

/// From chunks that divide the horizon. Infinite if there is proof that no operation keeps the limits.
pub(crate) fn bound(job: &Job<'_>, chunks: &[Chunk], cost: f64) -> f64 {
    let mut ranges = Ranges::widest(job);
    let boxed = |chunk: &Chunk, ranges: &Ranges| {
        let model = job.blueprint.model(&chunk.span);
        let bounds = narrowed(&model, ranges)?;
        Some((model, bounds))
    };
    for _ in 0..ROUNDS {
        let seen = chunks
            .par_iter()
            .map(|chunk| boxed(chunk, &ranges).map(|(model, bounds)| Ranges::seen_in(&model, &bounds)));
        let Some(seen) = seen.collect::<Option<Vec<_>>>() else { return f64::INFINITY };
        ranges = Ranges::from_seen(job, &seen);
    }
    let of_chunk = |chunk: &Chunk| {
        let Some((model, bounds)) = boxed(chunk, &ranges) else { return f64::INFINITY };
        let (mut program, mut goal) = (Strengthened.relax(&model, &bounds), Goal::default());
        tanks::add(&mut program, &model, &ranges, chunk.prices);
        if chunks.len() == 1 && cost.is_finite() {
            (goal.cutoff, goal.slack) = (cost + 0.01 * cost.abs().max(1.0), 1e-4 * cost.abs());
        }
        match attempt(job.solver.as_ref(), &program, &goal) {
            Attempt::Solved(_, proof) | Attempt::Unsolved(_, proof) => proof.bound(),
            Attempt::Infeasible => f64::INFINITY,
            _ => f64::NEG_INFINITY,
        }
    };
    proof::sum(chunks.par_iter().with_max_len(1).map(of_chunk).collect::<Vec<f64>>())
}

/// The model's box, with each outlet within what its pipe can hold.
fn narrowed(model: &Model<'_>, ranges: &Ranges) -> Option<Bounds> {
    let root = propagate(model, model.bounds())?;
    let mut cut = root.clone();
    for period in model.periods() {
        let ambient = Interval::point(model.blueprint().ambient_c(period));
        for (transit, held_c) in model.transits(period).iter().zip(&ranges.held_c) {
            let both = cut[transit.outlet].intersect(*held_c - ambient);
            if both.is_empty() {
                cut.close([model.arcs()[transit.arc].flow])
            } else {
                cut[transit.outlet] = both
            }
        }
    }
    propagate_within(model, &root, &cut)
}
