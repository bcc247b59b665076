//! The rows that join periods: storage balances and ramp limits.

use heatwatt_network::{Output, Store};
use heatwatt_solver::{Interval, Row, Var};

use super::Builder;
use crate::link::Link;
use crate::model::{LinkVars, UnitVars};
use crate::outputs::output_range;
use crate::{Entry, Item, LabelKind, Span};

impl Builder<'_> {
    pub(super) fn links(&mut self, span: &Span) {
        for (slot, link) in self.model.blueprint.links.iter().enumerate() {
            self.period = span.periods.start;
            let mut before = link.and_then(|(unit, link)| self.entry(slot, unit, link, &span.entry));
            self.model.entries.push(before);
            for (k, period) in span.periods.clone().enumerate() {
                self.period = period;
                let vars = link.and_then(|(unit, link)| {
                    self.link(unit, link, self.model.periods[k].units[unit], before)
                });
                self.model.periods[k].links.push(vars);
                before = vars.map(|vars| vars.state);
            }
            match (before, &span.exit_prices, link) {
                (Some(state), Some(prices), _) => self.model.program.add_cost(state, prices[slot]),
                (Some(level), None, Some((_, Link::Level(store)))) => {
                    self.model.program.set_bounds(level, Interval::new(store.initial_mwh, store.capacity_mwh))
                }
                _ => {}
            }
        }
    }

    /// The variable of a link's state before the first period, if that matters.
    fn entry(&mut self, slot: usize, unit: usize, link: Link, entry: &Entry) -> Option<Var> {
        let range = match (entry, link) {
            (Entry::Known(state), _) => Interval::point(state[slot]),
            (Entry::Initial, Link::Level(store)) => Interval::point(store.initial_mwh),
            (Entry::Initial, Link::Output(ramp)) => {
                Interval::point(ramp.initial_mw.filter(|_| self.period == 0)?)
            }
            (Entry::Priced(_), Link::Level(store)) => Interval::new(0.0, store.capacity_mwh),
            (Entry::Priced(_), Link::Output(ramp)) => output_range(
                self.network,
                &self.network.units()[unit],
                ramp.output,
                self.period.checked_sub(1)?,
            ),
        };
        let var = self.var(LabelKind::Before, Item::Unit(unit), range);
        if let Entry::Priced(prices) = entry {
            self.model.program.add_cost(var, -prices[slot]);
        }
        Some(var)
    }

    /// A link's state in this period, and the row that takes in the state `before`.
    fn link(&mut self, unit: usize, link: Link, vars: UnitVars, before: Option<Var>) -> Option<LinkVars> {
        Some(match link {
            Link::Level(store) => {
                let row = before.and_then(|before| self.storage_balance(unit, &store, &vars, before));
                LinkVars { state: vars.level?, row }
            }
            Link::Output(ramp) => {
                let state = if ramp.output == Output::Power { vars.power } else { vars.heat }?;
                LinkVars {
                    state,
                    row: before.map(|before| self.ramp_limit(unit, ramp.mw_per_h, state, before)),
                }
            }
        })
    }

    fn storage_balance(
        &mut self,
        unit: usize,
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
        let balance = drawn + vars.level? - kept * before;
        Some((self.row(LabelKind::Storage, Item::Unit(unit), balance, Interval::ZERO), -kept))
    }

    fn ramp_limit(&mut self, unit: usize, mw_per_h: f64, output: Var, before: Var) -> (Row, f64) {
        let most = mw_per_h * self.network.step_hours();
        (self.row(LabelKind::Ramp, Item::Unit(unit), output - before, Interval::ZERO.widen(most)), -1.0)
    }
}
