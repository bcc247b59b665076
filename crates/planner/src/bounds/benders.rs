//! Lower bounds where units are switched: proven cuts from each period's relaxed heat network, and a search on the rest.

use std::ops::Range;

use heatwatt_model::Model;
use heatwatt_network::Regulation;
use heatwatt_relax::{Failure, Relaxation, Strengthened, propagate};
use heatwatt_solver::{Goal, Interval, Solution, Status, Var};
use rayon::prelude::*;

use crate::Method;
use crate::data::proof::{self, CONTRADICTED};
use crate::data::{Cut, Dispatch, Job, Offer, Slice, lone_period};

/// The share of a period's load by which a point may lie outside the relaxed heat network.
const OUTSIDE: f64 = 4e-4;
const MOST_ROUNDS: usize = 12;
/// A round of cuts that raises the cost by less than this share is the last.
const LEAST_GAIN: f64 = 2e-3;
/// A slice has about this many periods, and is searched with this much work, or to this share of its cost.
const SLICE: usize = 24;
const WORK: f64 = 2e7;
const GAP: f64 = 2e-4;

/// The cuts that a point of the dispatch breaks in these periods.
pub(crate) fn proven_cuts(job: &Job<'_>, point: (&Dispatch<'_>, &[f64]), periods: &[usize]) -> Vec<Cut> {
    let share =
        if job.options.method == Method::Global { OUTSIDE.min(0.1 * job.options.gap) } else { OUTSIDE };
    Offer::judge_each(job, point, periods, share, |offer| {
        let mut goal = Goal::default();
        goal.slack = 0.3 * offer.tolerance;
        let bounds = propagate(&offer.model, offer.model.bounds())?;
        let program = Strengthened.relax(&offer.model, &bounds);
        let solution = job.solver.solve(&program, &goal);
        offer.cut(&solution, program.proven_bound(&solution).bound())
    })
}

/// Cuts that take no solve: each plant makes what its water can carry, and all together the load and the losses.
fn first_cuts(job: &Job<'_>, period: usize) -> Vec<Cut> {
    let model = lone_period(job, period);
    let Some(bounds) = propagate(&model, model.bounds()) else { return Vec::new() };
    let (program, arcs, c) = (model.program_on(&bounds), model.arcs(), model.blueprint().specific_heat());
    let (mut sums, mut all) = (Vec::new(), (Vec::new(), Interval::ZERO));
    for junction in model.junctions() {
        let (own, others): (Vec<Var>, Vec<Var>) =
            junction.sources.iter().partition(|&&var| model.is_dispatched(var));
        let given = Interval::point(junction.load_mw) - others.iter().map(|&var| bounds[var]).sum();
        let inflows = || junction.inflows.iter().map(|&i| &arcs[i]);
        let lost: Interval = inflows().filter_map(|arc| Some(program.domain(arc.loss?))).sum();
        let warmed = inflows()
            .map(|arc| bounds[arc.flow] * (bounds[junction.temperature] - bounds[arc.temperature]) * c);
        all = ([all.0, own.clone()].concat(), all.1 + given + lost);
        sums.extend((!own.is_empty()).then(|| (own, given + lost + warmed.sum())));
    }
    let sides = |(vars, range): (Vec<Var>, Interval)| {
        // Nominal flows balance only to their rounding.
        let range = range.widen(
            1e-9 * range.magnitude() + if job.options.regulation == Regulation::Quality { 1e-4 } else { 0.0 },
        );
        [(-1.0, range.lo), (1.0, -range.hi)].map(|(slope, constant)| Cut {
            period,
            slopes: vars.iter().map(|var| (var.index(), slope)).collect(),
            constant,
        })
    };
    sums.into_iter().chain([all]).flat_map(sides).filter(|cut| cut.constant.is_finite()).collect()
}

/// Solves the dispatch with its switches free between 0 and 1, and adds cuts to it and to `cuts` while that pays.
pub(crate) fn relax(
    job: &Job<'_>,
    dispatch: &mut Dispatch<'_>,
    cuts: &mut Vec<Cut>,
) -> Result<(Solution, f64), Failure> {
    let mut periods: Vec<usize> = dispatch.model.periods().collect();
    let (mut found, mut before) =
        (periods.par_iter().flat_map_iter(|&t| first_cuts(job, t)).collect::<Vec<Cut>>(), f64::MIN);
    for round in 0.. {
        found.iter().for_each(|cut| dispatch.add_cut(cut));
        cuts.append(&mut found);
        let (relaxed, bound) = dispatch.relaxed(job)?;
        let gain = bound - std::mem::replace(&mut before, bound);
        if round < MOST_ROUNDS && gain > LEAST_GAIN * before.abs() {
            found = proven_cuts(job, (dispatch, &relaxed.values), &periods);
            periods = found.iter().map(|cut| cut.period).collect();
        }
        if found.is_empty() && !job.must_stop() {
            return Ok((relaxed, bound));
        } else if job.must_stop() {
            break;
        }
    }
    Err(Failure::Unsolved(Status::Stopped))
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
    let (relaxed, bound) = match dispatch.relaxed(job) {
        Ok(relaxed) => relaxed,
        Err(Failure::Infeasible) => return CONTRADICTED,
        Err(_) => return f64::NEG_INFINITY,
    };
    let slices = slices(job, model.periods());
    let gap = GAP * bound.abs().clamp(1.0, f64::MAX) / slices.len() as f64;
    let work = WORK * (model.periods().len() as f64 / (SLICE * slices.len()) as f64).max(1.0).powi(2);
    let search = |periods: &Range<usize>| {
        let slice = Slice::new(&dispatch, periods.clone(), &relaxed.duals, None);
        let bound = job.search(&slice.problem, gap, work, f64::INFINITY).bound;
        if bound.is_finite() { bound - 1e-11 * bound.abs() } else { bound }
    };
    proof::sum(slices.par_iter().with_max_len(1).map(search).collect::<Vec<f64>>()).max(bound)
}
