//! A horizon in which water takes time: as one block, or window by window, and its bound.

use heatwatt_model::{Snapshot, Span};

use super::outcome::Outcome;
use super::{blocks, explain, rolling};
use crate::bounds::water::{Chunk, bound};
use crate::data::{BlockFailure, BoundaryPrices, Job};
use crate::plans::water::Stretch;
use crate::search::water::{plan, steady_network};
use crate::{Method, SolveError, Window};

/// A plan holds only within the replay's tolerances, and so may cost this share less than a bound.
const TOLERATED: f64 = 3e-3;

pub(super) fn solve(job: &Job<'_>) -> Result<Outcome, SolveError> {
    let network = steady_network(job.network, |_| ())
        .ok_or(SolveError::NoPlan("the case has no steady form".into()))?;
    let (steady, periods) = (job.on(&network), job.network.periods());
    let whole = [Chunk { span: Span::new(0..periods), prices: [0.0; 2] }];
    let Some(windows) = job.options.rolling.filter(|rolling| rolling.window < periods) else {
        let stage = job.stage("planning");
        let stretch = Stretch { span: &whole[0].span, before: None, keep: periods };
        let (block, _) = plan(job, &steady, stretch).map_err(|cause| failure(job, &steady, &whole, cause))?;
        stage.advance(periods);
        let notes = (job.options.method == Method::Global).then(|| {
            "the gap is that of the certified method: no search narrows it where water takes time".to_owned()
        });
        let bound = proven(job, &whole, block.cost);
        return Ok(Outcome {
            snapshots: block.snapshots,
            bound,
            trace: Vec::new(),
            notes: Vec::from_iter(notes),
        });
    };
    if job.network.is_water_cyclic() {
        let problem = "cyclic water cannot be planned window by window: drop the window, or `cyclic` from heat.dynamics";
        return Err(SolveError::Options(problem.into()));
    }
    let windows = rolling::windows(job, windows, Some(&steady))?;
    let bound = proven(job, &chunks(job, &windows), f64::INFINITY);
    Ok(Outcome { bound, ..rolling::outcome(job, windows) })
}

fn proven(job: &Job<'_>, chunks: &[Chunk], cost: f64) -> f64 {
    if job.options.method == Method::Local || job.must_stop() {
        return f64::NEG_INFINITY;
    }
    job.stage("proving");
    bound(job, chunks, cost)
}

/// A lower bound stays one when it is lowered to the cost of a plan that leans on the tolerances.
pub(crate) fn bound_beside(cost: f64, bound: f64) -> f64 {
    if bound - cost <= TOLERATED * cost.abs().max(1.0) { bound.min(cost) } else { bound }
}

/// The windows' own periods, with the plan's prices between them.
fn chunks(job: &Job<'_>, windows: &[Window]) -> Vec<Chunk> {
    let sites = || job.network.circuit().nodes.iter().enumerate().filter(|(_, node)| node.plant.is_some());
    let price = |snapshot: &Snapshot| {
        sites().map(|(i, _)| snapshot.heat_prices()[i]).sum::<f64>() / sites().count().max(1) as f64
    };
    let before = |k: usize| price(&windows[k % windows.len()].snapshots[0]).max(0.0);
    let chunk = |(k, window): (usize, &Window)| {
        let boundary = BoundaryPrices {
            entry: k.checked_sub(1).map(|k| windows[k].state_prices.clone()),
            exit: (k + 1 < windows.len()).then(|| window.state_prices.clone()),
        };
        Chunk {
            span: boundary.span(window.start..window.start + window.snapshots.len()),
            prices: [before(k), before(k + 1)],
        }
    };
    windows.iter().enumerate().map(chunk).collect()
}

/// Only the bound can prove that there is no plan. The steady state says why.
fn failure(job: &Job<'_>, steady: &Job<'_>, whole: &[Chunk; 1], cause: BlockFailure) -> SolveError {
    let is_proven = cause != BlockFailure::Stopped && bound(job, whole, f64::INFINITY) == f64::INFINITY;
    let reasons = match (cause == BlockFailure::Infeasible).then(|| blocks::solve(steady, &steady.blueprint.tied_blocks())) {
        Some(Err(SolveError::Infeasible(reasons))) => reasons,
        _ if is_proven => vec!["each period has a steady state, but the water that the pipes begin with cannot keep the limits, or cannot be made up by the end".into()],
        Some(Err(error)) => return error,
        _ => return explain::failure(job, &[(whole[0].span.clone(), cause)]),
    };
    if is_proven {
        return SolveError::Infeasible(reasons);
    }
    SolveError::NoPlan(format!(
        "there is no steady plan to begin from, and the heat in the pipes did not make up for that\n  {}",
        reasons.join("\n  ")
    ))
}
