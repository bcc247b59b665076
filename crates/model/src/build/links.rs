//! The rows that join periods: storage balances and ramp limits.

use heatwatt_network::{Store, Unit};
use heatwatt_solver::{Interval, Row, Var};

use super::{Builder, output_range};
use crate::model::UnitVars;
use crate::{Entry, Item, Span};

impl Builder<'_> {
    pub(super) fn links(&mut self, span: &Span) {
        for (i, unit) in self.network.units().iter().enumerate() {
            self.period = span.periods.start;
            let mut before = self.entry(i, unit, &span.entry);
            self.model.entries.push(before);
            for (k, period) in span.periods.clone().enumerate() {
                self.period = period;
                let vars = self.model.periods[k].units[i];
                self.model.periods[k].units[i].link = before.and_then(|before| match unit.store {
                    Some(store) => self.storage_balance(i, &store, &vars, before),
                    None => self.ramp_limit(i, unit, &vars, before),
                });
                before = vars.state;
            }
            match (before, &span.exit_prices, unit.store) {
                (Some(state), Some(prices), _) => self.model.program.add_cost(state, prices[i]),
                (Some(level), None, Some(store)) => {
                    self.model.program.set_bounds(level, Interval::new(store.initial_mwh, store.capacity_mwh))
                }
                _ => {}
            }
        }
    }

    /// The variable of the unit's state before the first period, if that matters.
    fn entry(&mut self, i: usize, unit: &Unit, entry: &Entry) -> Option<Var> {
        let range = match (entry, unit.store, unit.ramp) {
            (_, None, None) => return None,
            (Entry::Known(state), ..) => Interval::point(state[i]),
            (Entry::Initial, Some(store), _) => Interval::point(store.initial_mwh),
            (Entry::Initial, _, Some(ramp)) => Interval::point(ramp.initial_mw.filter(|_| self.period == 0)?),
            (Entry::Priced(_), Some(store), _) => Interval::new(0.0, store.capacity_mwh),
            (Entry::Priced(_), _, Some(ramp)) => {
                output_range(self.network, unit, ramp.output, self.period.checked_sub(1)?)
            }
        };
        let var = self.var("before", Item::Unit(i), range);
        if let Entry::Priced(prices) = entry {
            self.model.program.add_cost(var, -prices[i]);
        }
        Some(var)
    }

    fn storage_balance(
        &mut self,
        i: usize,
        store: &Store,
        vars: &UnitVars,
        before: Var,
    ) -> Option<(Row, f64)> {
        let step = self.network.step_hours();
        let kept = (1.0 - store.loss_per_h).powf(step);
        let drawn = match vars.split {
            Some([charge, discharge]) => {
                (step / store.discharge_efficiency) * discharge - (step * store.charge_efficiency) * charge
            }
            None => step * vars.power.or(vars.heat)?,
        };
        Some((self.row("storage", Item::Unit(i), drawn + vars.level? - kept * before, Interval::ZERO), -kept))
    }

    fn ramp_limit(&mut self, i: usize, unit: &Unit, vars: &UnitVars, before: Var) -> Option<(Row, f64)> {
        let most = unit.ramp?.mw_per_h * self.network.step_hours();
        Some((self.row("ramp", Item::Unit(i), vars.state? - before, Interval::ZERO.widen(most)), -1.0))
    }
}
