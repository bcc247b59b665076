//! How far a replay is from its plan.

use heatwatt_network::{ConsumerId, Network};

use super::Replay;
use crate::NO_LOAD_MW;
use crate::series::Values;
use crate::transport::{Circulation, Course};
use crate::view::View;

/// Misses of heat are shares of the plants' mean output, or of a kilowatt if that is more.
const LEAST_OUTPUT_MW: f64 = 1e-3;

/// The water that reaches the consumers.
pub(super) struct Observed<'a> {
    network: &'a Network,
    /// By consumer, then period; none while it is still.
    supply_c: Vec<Vec<Option<f64>>>,
}

impl<'a> Observed<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, supply_c: vec![vec![None; network.periods()]; network.consumers().len()] }
    }

    pub fn add(&mut self, t: usize, water: &Circulation<'_>) {
        for (means, node) in self.supply_c.iter_mut().zip(self.network.consumer_nodes()) {
            means[t] = water.is_fed(node.index()).then(|| water.mean_c(node.index()));
        }
    }
}

/// A value that is not a number is as far off as can be.
fn or_infinite(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value }
}

impl Replay {
    pub(super) fn compare_supply(&mut self, view: &View<'_>, course: &Course, seen: &Observed<'_>) {
        let (network, mut squares, mut weights) = (view.network, 0.0, 0.0);
        for (i, node) in network.consumer_nodes().iter().map(|node| node.index()).enumerate() {
            let [least_c, _] = Values::limits_c(network, &network.circuit().nodes[node]);
            for (t, (&load, found_c)) in course.loads_mw[i].iter().zip(&seen.supply_c[i]).enumerate() {
                let Some(found_c) = found_c.filter(|_| load > NO_LOAD_MW) else { continue };
                let off_k = or_infinite((found_c - view.temperatures[node][t]).abs());
                let (below_k, at) = (or_infinite(least_c.at(t) - found_c), Some((ConsumerId::new(i), t)));
                (squares, weights) = (squares + load * off_k * off_k, weights + load);
                if off_k > self.supply_worst_k {
                    (self.supply_worst_k, self.supply_worst_at) = (off_k, at);
                }
                if below_k > self.below_limit_k {
                    (self.below_limit_k, self.below_limit_at) = (below_k, at);
                }
            }
        }
        self.supply_rms_k = if weights > 0.0 { (squares / weights).sqrt() } else { 0.0 };
    }

    pub(super) fn compare_heat(&mut self, view: &View<'_>, is_cyclic: bool) {
        let (periods, planned) = (view.network.periods(), planned_mw(view));
        let mean = |table: &[Vec<f64>]| table.iter().flatten().sum::<f64>() / periods as f64;
        self.mean_output_mw = mean(&planned);
        let per_mw = 1.0 / self.percent_mw();
        for t in 0..periods {
            let off_mw: f64 = self.plant_heat_mw.iter().zip(&planned).map(|(a, b)| (a[t] - b[t]).abs()).sum();
            let percent = or_infinite(per_mw * off_mw);
            self.heat_mean_percent += percent / periods as f64;
            if percent > self.heat_worst_percent {
                (self.heat_worst_percent, self.heat_worst_period) = (percent, t);
            }
        }
        self.energy_percent = or_infinite(per_mw * (mean(&self.plant_heat_mw) - self.mean_output_mw));
        if !is_cyclic {
            let stored_mwh = |at: usize| self.supply_stored_mwh[at] + self.return_stored_mwh[at];
            let drained_mw =
                (stored_mwh(0) - stored_mwh(periods)) / (periods as f64 * view.network.step_hours());
            self.drained_percent = or_infinite(per_mw * drained_mw);
        }
    }

    /// The heat that one per cent stands for.
    pub(crate) fn percent_mw(&self) -> f64 {
        0.01 * self.mean_output_mw.abs().max(LEAST_OUTPUT_MW)
    }
}

/// By plant, then period.
fn planned_mw(view: &View<'_>) -> Vec<Vec<f64>> {
    let mut planned = vec![vec![0.0; view.network.periods()]; view.sites.len()];
    let of_units = view.units.iter().filter_map(|own| Some((own.unit.plant?.index(), own.heat)));
    for (plant, heat) in of_units.chain(view.heat_without_units.iter().copied()) {
        planned[plant].iter_mut().enumerate().for_each(|(t, sum)| *sum += heat.at(t));
    }
    planned
}
