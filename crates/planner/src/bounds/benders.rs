//! Lower bounds where units are switched: proven cuts from each period's relaxed heat network, and a search on the rest.

use std::ops::Range;

use heatwatt_model::Model;
use heatwatt_relax::{Attempt, Failure, Relaxation, Relaxed, Strengthened, attempt, propagate};
use heatwatt_solver::{Goal, Status};
use rayon::prelude::*;

use crate::Method;
use crate::data::proof::{self, CONTRADICTED};
use crate::data::{Cut, Dispatch, Job, Offer, Slice};

/// The share of a period's load by which a point may lie outside the relaxed heat network.
const OUTSIDE: f64 = 2e-4;
const MOST_ROUNDS: usize = 12;
/// A slice has about this many periods, and is searched with this much work, or to this share of its cost.
const SLICE: usize = 24;
const WORK: f64 = 1e7;
const GAP: f64 = 2e-4;

/// The cuts that a point of the dispatch breaks in these periods.
pub(crate) fn proven_cuts(job: &Job<'_>, point: (&Dispatch<'_>, &[f64]), periods: &[usize]) -> Vec<Cut> {
    let share =
        if job.options.method == Method::Global { OUTSIDE.min(0.1 * job.options.gap) } else { OUTSIDE };
    Offer::judge_each(job, point, periods, share, |offer| {
        let mut goal = Goal::default();
        goal.slack = 0.1 * offer.tolerance;
        let bounds = propagate(&offer.model, offer.model.bounds())?;
        match attempt(job.solver.as_ref(), &Strengthened.relax(&offer.model, &bounds), &goal) {
            Attempt::Solved(solution, proof) | Attempt::Unsolved(solution, proof) => {
                offer.cut(&solution, proof.bound())
            }
            _ => None,
        }
    })
}

/// Solves the dispatch with its switches free between 0 and 1, and adds cuts to it and to `cuts` until none is broken.
pub(crate) fn relax(
    job: &Job<'_>,
    dispatch: &mut Dispatch<'_>,
    cuts: &mut Vec<Cut>,
) -> Result<Relaxed, Failure> {
    let all: Vec<usize> = dispatch.model.periods().collect();
    let (mut periods, mut rounds) = (all.clone(), 0);
    loop {
        let relaxed = Relaxed::of(&dispatch.problem.program, job.solver.as_ref())?;
        let found = proven_cuts(job, (dispatch, &relaxed.solution.values), &periods);
        rounds += 1;
        if job.must_stop() {
            return Err(Failure::Unsolved(Status::Stopped));
        } else if found.is_empty() || rounds > MOST_ROUNDS {
            return Ok(relaxed);
        }
        found.iter().for_each(|cut| dispatch.add_cut(cut));
        // The first cuts move the point in every period; later ones, mostly in their own.
        periods = if rounds < 2 { all.clone() } else { found.iter().map(|cut| cut.period).collect() };
        cuts.extend(found);
    }
}

fn slices(job: &Job<'_>, periods: Range<usize>) -> Vec<Range<usize>> {
    let count = if job.trusts_search() { 1 } else { ((periods.len() + SLICE / 3) / SLICE).max(1) };
    let edge = |k: usize| periods.start + k * periods.len() / count;
    (0..count).map(|k| edge(k)..edge(k + 1)).collect()
}

/// A bound on a model that has a point, from proven cuts.
pub(crate) fn bound(job: &Job<'_>, model: &Model<'_>, cuts: &[Cut]) -> f64 {
    let mut dispatch = Dispatch::new(model);
    cuts.iter().for_each(|cut| dispatch.add_cut(cut));
    let relaxed = match Relaxed::of(&dispatch.problem.program, job.solver.as_ref()) {
        Ok(relaxed) => relaxed,
        Err(Failure::Infeasible) => return CONTRADICTED,
        Err(_) => return f64::NEG_INFINITY,
    };
    let slices = slices(job, model.periods());
    let gap = GAP * relaxed.lower_bound.abs().clamp(1.0, f64::MAX) / slices.len() as f64;
    let work = WORK * (model.periods().len() as f64 / (SLICE * slices.len()) as f64).max(1.0).powi(2);
    let search = |periods: &Range<usize>| {
        let slice = Slice::new(&dispatch, periods.clone(), &relaxed.solution.duals, None);
        let bound = job.search(&slice.problem, gap, work, f64::INFINITY).bound;
        if bound.is_finite() { bound - 1e-11 * bound.abs() } else { bound }
    };
    proof::sum(slices.par_iter().with_max_len(1).map(search).collect::<Vec<f64>>()).max(relaxed.lower_bound)
}
