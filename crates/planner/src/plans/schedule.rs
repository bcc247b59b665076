//! Which units are on when: good points of the dispatch, and cuts from the exact heat network to steer them.

use heatwatt_relax::propagate;
use heatwatt_solver::Solution;

use super::Local;
use crate::data::{Cut, Dispatch, Job, Offer, Slice};

/// The share of a period's load by which a point may lie outside the exact heat network.
const OUTSIDE: f64 = 2e-5;
/// A slice decides this many periods, and looks this many further.
const DECIDED: usize = 14;
const AHEAD: usize = 10;
/// It is searched with this much work, or to this share of its cost.
const WORK: f64 = 1.5e7;
const GAP: f64 = 5e-4;

/// Tangents of the exact heat network, where a point lies outside it. They prove nothing, as it is not convex.
pub(crate) fn local_cuts(job: &Job<'_>, point: (&Dispatch<'_>, &[f64])) -> Vec<Cut> {
    let periods: Vec<usize> = point.0.model.periods().collect();
    Offer::judge_each(job, point, &periods, OUTSIDE, |offer| {
        let root = propagate(&offer.model, offer.model.bounds())?;
        let local = Local::new(job, &offer.model, &root);
        let found = local.first_point()?;
        let found = if found.cost > offer.allowed { local.improve(found) } else { found };
        offer.cut(&found.solution, found.cost)
    })
}

/// A point of the dispatch with whole switches, by relax-and-fix: slice by slice, with what follows priced as in `relaxed`.
///
/// A slice that has no point takes in more of those before it. None if that leads back to the start and finds none.
pub(crate) fn schedule(job: &Job<'_>, dispatch: &Dispatch<'_>, relaxed: &Solution) -> Option<Vec<f64>> {
    let (all, mut values) = (dispatch.model.periods(), relaxed.values.clone());
    let gap_per_period = GAP * dispatch.problem.program.cost_at(&values).abs().max(1.0) / all.len() as f64;
    let (mut start, mut back) = (all.start, 0);
    while start < all.end {
        let is_last = job.trusts_search() || start + DECIDED + AHEAD + AHEAD / 2 > all.end;
        let periods = start.saturating_sub(back).max(all.start)..if is_last {
            all.end
        } else {
            start + DECIDED + AHEAD
        };
        let slice = Slice::new(dispatch, periods.clone(), &relaxed.duals, Some(&values));
        let work = WORK * (periods.len() as f64 / (DECIDED + AHEAD) as f64).max(1.0).powi(2);
        match job.search(&slice.problem, gap_per_period * periods.len() as f64, work, f64::INFINITY).values {
            Some(found) => {
                slice.vars.iter().zip(found).for_each(|(var, value)| values[var.index()] = value);
                dispatch
                    .problem
                    .binaries
                    .iter()
                    .for_each(|var| values[var.index()] = values[var.index()].round());
                (start, back) = (if is_last { all.end } else { start + DECIDED }, 0);
            }
            None if periods.start == all.start || job.must_stop() => return None,
            None => back = (3 * back).max(DECIDED),
        }
    }
    Some(values)
}
