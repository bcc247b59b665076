//! How far a plan is from its replay.

use heatwatt_physics::Replay;

use super::replayed::{HOLDS, Replayed, STILL_KG_S};
use super::rows::Rows;

/// The share of the audit's tolerances within which a plan counts as exact.
const EXACT: f64 = 0.1;

/// Each as a share of what the audit allows.
#[derive(Debug, Default)]
pub(super) struct Errors {
    heat_mean: f64,
    heat_worst: f64,
    energy: f64,
    drained: f64,
    /// How far water is beyond a limit that is watched, and how far what reaches a consumer is from the plan's.
    cold: f64,
    supply: f64,
}

impl Errors {
    pub fn of(rows: &Rows<'_>, plan: &Replayed) -> Self {
        let (network, count) = (rows.model.blueprint().network(), plan.snapshots.len());
        let (mut errors, mut made_mw, mut net_mw) = (Self::default(), 0.0, 0.0);
        for (k, snapshot) in plan.snapshots.iter().enumerate() {
            let mut missed: Vec<f64> = plan.water.plant_heat_mw.iter().map(|heat| heat[k]).collect();
            for (i, plant) in
                network.units().iter().enumerate().filter_map(|(i, unit)| Some((i, unit.plant?)))
            {
                missed[plant.index()] -= snapshot.heat_mw(i);
                made_mw += snapshot.heat_mw(i);
            }
            let size: f64 = missed.iter().map(|mw| mw.abs()).sum();
            (errors.heat_mean, errors.heat_worst) = (errors.heat_mean + size, errors.heat_worst.max(size));
            net_mw += missed.iter().sum::<f64>();
            for (node, _) in network
                .consumer_nodes()
                .iter()
                .zip(&plan.course.loads_mw)
                .filter(|(_, loads)| loads[k] > 1e-6)
            {
                let celsius = plan.water.temperatures_c[node.index()][k];
                let (low, _) =
                    network.limits_c(&network.circuit().nodes[node.index()], plan.course.periods.start + k);
                errors.cold = errors.cold.max((low - celsius) / Replay::BELOW_LIMIT_K);
                errors.supply = errors
                    .supply
                    .max((snapshot.temperatures_c()[node.index()] - celsius).abs() / Replay::BELOW_LIMIT_K);
            }
        }
        for (arc, outlets_c) in network.circuit().arcs.iter().zip(&plan.water.outlets_c) {
            let running = outlets_c
                .iter()
                .zip(&plan.course.flows_kg_s[arc.flow.index()])
                .filter(|(_, flow)| **flow > STILL_KG_S);
            let beyond = |celsius: f64| {
                arc.outlet_min_c
                    .map_or(0.0, |low| low - celsius)
                    .max(arc.outlet_max_c.map_or(0.0, |high| celsius - high))
            };
            errors.cold = running
                .map(|(&celsius, _)| beyond(celsius) / Replay::BELOW_LIMIT_K)
                .fold(errors.cold, f64::max);
        }
        let inner = plan
            .inner_nodes(rows.model.blueprint())
            .into_iter()
            .map(|(.., miss_k)| miss_k / Replay::BELOW_LIMIT_K);
        errors.cold = inner.fold(errors.cold, f64::max);
        let percent = 100.0 / made_mw.abs().max(1e-9);
        errors.heat_mean *= percent / Replay::HEAT_MEAN_PERCENT;
        errors.heat_worst *= percent * count as f64 / Replay::HEAT_WORST_PERCENT;
        errors.energy = net_mw.abs() * percent / Replay::ENERGY_PERCENT;
        if rows.ends_the_horizon() {
            errors.drained =
                rows.lacking_mwh(plan).max(0.0) / network.step_hours() * percent / Replay::ENERGY_PERCENT;
        }
        errors
    }

    fn audited(&self) -> f64 {
        [self.heat_mean, self.heat_worst, self.energy, self.drained, self.cold]
            .into_iter()
            .fold(0.0, f64::max)
    }

    pub fn hold(&self) -> bool {
        self.audited() <= HOLDS
    }

    /// Up to 1 for a plan that counts as exact.
    pub fn size(&self) -> f64 {
        self.audited().max(0.25 * self.supply) / EXACT
    }
}
