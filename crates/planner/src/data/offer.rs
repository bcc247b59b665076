//! What a point of a [`Dispatch`] offers one period's heat network, and how far that is from what it can take.

use heatwatt_model::Model;
use heatwatt_solver::{Row, Solution, Var};
use rayon::prelude::*;

use super::{Cut, Dispatch, Job, lone_period};

/// Missing the offer costs this many times as much as leaving demand unserved.
const MISS_PRICE: f64 = 10.0;

pub(crate) struct Offer<'a> {
    /// The heat network alone, which pays for each MW that it is off the offer.
    pub model: Model<'a>,
    period: usize,
    /// The variables of each offered sum, its value, and the row that holds it.
    targets: Vec<(Vec<Var>, f64, Row)>,
    /// A cost up to this is one that the dispatch has allowed for.
    pub allowed: f64,
    pub tolerance: f64,
}

impl<'a> Offer<'a> {
    /// A miss of up to this `share` of the period's load passes.
    fn new(job: &'a Job<'a>, dispatch: &Dispatch<'_>, values: &[f64], period: usize, share: f64) -> Self {
        let (mut model, network) = (lone_period(job, period), job.network);
        let unserved = network.case().prices.unserved_heat_per_mwh.as_ref();
        let worth = unserved.map_or(0.0, |price| network.at(price, period) * network.step_hours());
        let mut targets = Vec::new();
        for group in model.isolate_heat_network() {
            let theirs =
                || group.iter().filter_map(|var| dispatch.var(dispatch.model.vars_in(period)[var.index()]));
            let range = theirs().map(|var| dispatch.problem.program.bounds(var)).sum();
            let value = theirs().map(|var| values[var.index()]).sum();
            let row = model.add_target(group[0], range, value, (MISS_PRICE * worth).max(1.0));
            targets.push((group, value, row));
        }
        let load_mw: f64 = model.junctions().iter().map(|junction| junction.load_mw.abs()).sum();
        let tolerance = (share * load_mw + 1e-7) * worth.max(1.0);
        Self { model, period, targets, allowed: dispatch.network_cost(period, values) + tolerance, tolerance }
    }

    /// The tangent of the heat network's cost, from a solution that puts it at `cost`. None if the dispatch has allowed for that.
    ///
    /// A bound that duals prove is linear in the rows' right-hand sides, so with a proven cost the cut is proven too.
    pub fn cut(&self, solution: &Solution, cost: f64) -> Option<Cut> {
        let targets = Some(&self.targets).filter(|_| cost > self.allowed && cost.is_finite())?;
        let at_offer = || targets.iter().map(|(_, value, row)| value * solution.dual(*row));
        let constant =
            cost - at_offer().sum::<f64>() - 1e-11 * (cost + at_offer().map(f64::abs).sum::<f64>());
        let slopes = targets
            .iter()
            .flat_map(|(group, _, row)| group.iter().map(|var| (var.index(), solution.dual(*row))));
        constant.is_finite().then(|| Cut { period: self.period, slopes: slopes.collect(), constant })
    }

    /// What `judge` makes of a point's offer in each of these periods, in parallel.
    pub fn judge_each<T: Send>(
        job: &'a Job<'a>,
        (dispatch, values): (&Dispatch<'_>, &[f64]),
        periods: &[usize],
        share: f64,
        judge: impl Fn(Self) -> Option<T> + Sync,
    ) -> Vec<T> {
        let of_period = |&period: &usize| judge(Self::new(job, dispatch, values, period, share));
        let is_needed = |_: &&usize| job.network.case().heat.is_some() && !job.must_stop();
        periods.par_iter().with_max_len(1).filter(is_needed).filter_map(of_period).collect()
    }
}
