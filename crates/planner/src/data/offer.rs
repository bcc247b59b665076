//! What a point of a [`Dispatch`] offers one period's heat network, and how far that is from what it can take.

use heatwatt_model::{Entry, Model, Span};
use heatwatt_solver::{Row, Solution};
use rayon::prelude::*;

use super::{Cut, Dispatch, Job};

/// Missing the offer costs this many times as much as leaving demand unserved.
const MISS_PRICE: f64 = 10.0;

pub(crate) struct Offer<'a> {
    /// The heat network alone, which pays for each MW that it is off the offer.
    pub model: Model<'a>,
    period: usize,
    /// Each offered variable's position and value, and the row that holds it.
    targets: Vec<(usize, f64, Row)>,
    /// A cost up to this is one that the dispatch has allowed for.
    pub allowed: f64,
    pub tolerance: f64,
}

impl<'a> Offer<'a> {
    /// A miss of up to this `share` of the period's load passes.
    fn new(job: &'a Job<'a>, dispatch: &Dispatch<'_>, values: &[f64], period: usize, share: f64) -> Self {
        let (mut span, free) = (Span::new(period..period + 1), vec![0.0; job.blueprint.state_size()]);
        (span.entry, span.exit_prices) = (Entry::Priced(free.clone()), Some(free));
        let (mut model, network) = (job.blueprint.model(&span), job.network);
        let theirs = |position: usize| dispatch.var(dispatch.model.vars_in(period)[position]);
        let shared =
            model.isolate_heat_network().into_iter().filter_map(|var| Some((var, theirs(var.index())?)));
        let (ranges, offered): (Vec<_>, Vec<_>) = shared
            .map(|(var, own)| {
                ((var, dispatch.problem.program.bounds(own)), (var.index(), values[own.index()]))
            })
            .unzip();
        let unserved = network.case().prices.unserved_heat_per_mwh.as_ref();
        let worth = unserved.map_or(0.0, |price| network.at(price, period) * network.step_hours());
        let rows = model.add_targets(&ranges, (MISS_PRICE * worth).max(1.0));
        let targets: Vec<_> =
            offered.into_iter().zip(rows).map(|((position, value), row)| (position, value, row)).collect();
        targets.iter().for_each(|&(_, value, row)| model.aim(row, value));
        let load_mw: f64 = model.junctions().iter().map(|junction| junction.load_mw.abs()).sum();
        let tolerance = (share * load_mw + 1e-7) * worth.max(1.0);
        Self { model, period, targets, allowed: dispatch.network_cost(period, values) + tolerance, tolerance }
    }

    /// The tangent of the heat network's cost, from a solution that puts it at `cost`. None if the dispatch has allowed for that.
    ///
    /// A bound that duals prove is linear in the rows' right-hand sides, so with a proven cost the cut is proven too.
    pub fn cut(&self, solution: &Solution, cost: f64) -> Option<Cut> {
        let terms = self.targets.iter().filter(|_| cost > self.allowed && cost.is_finite());
        let slopes: Vec<_> =
            terms.map(|&(position, value, row)| (position, value, solution.dual(row))).collect();
        let at_offer =
            |size: fn(f64) -> f64| slopes.iter().map(|&(_, value, slope)| size(value * slope)).sum::<f64>();
        let constant = cost - at_offer(|term| term) - 1e-11 * (cost + at_offer(f64::abs));
        let slopes = slopes.into_iter().map(|(position, _, slope)| (position, slope)).collect();
        (cost > self.allowed && constant.is_finite()).then_some(Cut { period: self.period, slopes, constant })
    }

    /// What `judge` makes of a point's offer in each of these periods, in parallel.
    pub fn judge_each<T: Send>(
        job: &'a Job<'a>,
        (dispatch, values): (&Dispatch<'_>, &[f64]),
        periods: &[usize],
        share: f64,
        judge: impl Fn(&Self) -> Option<T> + Sync,
    ) -> Vec<T> {
        let of_period = |&period: &usize| judge(&Self::new(job, dispatch, values, period, share));
        let is_needed = |_: &&usize| job.network.case().heat.is_some() && !job.must_stop();
        periods.par_iter().with_max_len(1).filter(is_needed).filter_map(of_period).collect()
    }
}
