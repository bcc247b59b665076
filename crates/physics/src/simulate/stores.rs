//! What a store does over the horizon: what is set, or else what keeps its level within its limits.

use heatwatt_network::{Network, Store, Unit};

use crate::series::Values;

/// By period.
#[derive(Debug, Clone, Default)]
pub(super) struct StoreRun {
    pub outputs_mw: Vec<f64>,
    pub levels_mwh: Vec<f64>,
}

struct Keeper<'a> {
    network: &'a Network,
    unit: &'a Unit,
    store: Store,
    /// The share of its level that it keeps over a period.
    kept: f64,
}

impl StoreRun {
    pub fn new(network: &Network, unit: &Unit, store: Store, set_mw: Option<Values<'_>>) -> Self {
        let keeper =
            Keeper { network, unit, store, kept: (1.0 - store.loss_per_h).powf(network.step_hours()) };
        set_mw.map_or_else(|| keeper.unset(), |set_mw| keeper.set(set_mw))
    }
}

impl Keeper<'_> {
    /// `output_mw` is given the period and the level before it.
    fn run(&self, mut level_mwh: f64, output_mw: impl Fn(usize, f64) -> f64) -> StoreRun {
        let (store, mut run) = (self.store, StoreRun::default());
        for t in 0..self.network.periods() {
            let out = output_mw(t, level_mwh);
            let taken =
                if out > 0.0 { out / store.discharge_efficiency } else { out * store.charge_efficiency };
            level_mwh = level_mwh * self.kept - self.network.step_hours() * taken;
            run.outputs_mw.push(out);
            run.levels_mwh.push(level_mwh);
        }
        run
    }

    fn least_mwh(&self, t: usize) -> f64 {
        self.network.at(&self.unit.min_level_mwh, t)
    }

    /// The least and the greatest output.
    fn range_mw(&self, t: usize) -> [f64; 2] {
        let range = self.unit.power_mw.as_ref().or(self.unit.heat_mw.as_ref());
        let range = range.filter(|_| self.network.is_available(self.unit, t));
        range.map_or([0.0; 2], |(low, high)| [low, high].map(|mw| self.network.at(mw, t)))
    }

    /// A cyclic store begins where its losses balance its outputs, or without losses as low as it may.
    fn set(&self, set_mw: Values<'_>) -> StoreRun {
        let run = |level_mwh| self.run(level_mwh, |t, _| set_mw.at(t));
        if !self.store.cyclic {
            return run(self.store.initial_mwh);
        }
        let (from_empty, lost) = (run(0.0).levels_mwh, 1.0 - self.kept.powf(self.network.periods() as f64));
        let lacking = from_empty.iter().enumerate().map(|(t, level)| self.least_mwh(t) - level);
        run(if lost > 0.0 { from_empty[from_empty.len() - 1] / lost } else { lacking.fold(0.0, f64::max) })
    }

    /// It keeps its level, and rises evenly to a higher final one. A cyclic store stays at its highest `min_mwh`.
    /// A tank that no unit can charge takes only what its limits ask for.
    fn unset(&self) -> StoreRun {
        let (store, periods, step) = (self.store, self.network.periods(), self.network.step_hours());
        let highest_mwh = (0..periods).map(|t| self.least_mwh(t)).fold(0.0, f64::max);
        let [first, last] =
            if store.cyclic { [highest_mwh; 2] } else { [store.initial_mwh, store.final_mwh] };
        let needed_mwh = self.needed_mwh(first, last);
        let is_remote = self.unit.plant.is_some()
            && self
                .network
                .units()
                .iter()
                .all(|other| other.plant != self.unit.plant || other.store.is_some());
        self.run(first, |t, level_mwh| {
            let held_mwh = match (store.cyclic, is_remote) {
                (true, _) => 0.0,
                (false, true) => level_mwh * self.kept,
                (false, false) => level_mwh,
            };
            let gain_mw =
                (needed_mwh[t].max(held_mwh).min(store.capacity_mwh) - level_mwh * self.kept) / step;
            let out = if gain_mw > 0.0 {
                -gain_mw / store.charge_efficiency
            } else {
                0.0 - gain_mw * store.discharge_efficiency
            };
            let [low, high] = self.range_mw(t);
            out.max(low).min(high)
        })
    }

    /// The level at each period's end that is on its way to `last_mwh`, and from which every later limit is in reach.
    fn needed_mwh(&self, first_mwh: f64, last_mwh: f64) -> Vec<f64> {
        let (periods, mut ahead_mwh) = (self.network.periods(), last_mwh);
        let mut needed = vec![0.0; periods];
        for (t, needed) in needed.iter_mut().enumerate().rev() {
            let firm_mwh = ahead_mwh.max(self.least_mwh(t));
            let to_rise_mwh = (last_mwh - first_mwh).max(0.0) * (periods - 1 - t) as f64 / periods as f64;
            *needed = firm_mwh.max(last_mwh - to_rise_mwh);
            let charged_mwh = -self.range_mw(t)[0] * self.store.charge_efficiency * self.network.step_hours();
            ahead_mwh = (firm_mwh - charged_mwh) / self.kept;
        }
        needed
    }
}
