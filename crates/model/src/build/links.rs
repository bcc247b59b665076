//! The rows that join periods: storage balances and ramp limits.

use heatwatt_network::{PlantId, Store};
use heatwatt_solver::{Expr, Interval, Var};

use super::Builder;
use crate::link::Link;
use crate::model::UnitVars;
use crate::outputs::output_range;
use crate::{Entry, Item, LabelKind, Span, Switch};

impl Builder<'_> {
    pub(super) fn links(&mut self, span: &Span) {
        let links = &self.model.blueprint.links;
        self.period = span.periods.start;
        for (slot, link) in links.iter().enumerate() {
            let entry = link.and_then(|link| self.entry(slot, link, &span.entry));
            self.model.entries.push(entry);
        }
        for (slot, &link) in links.iter().enumerate() {
            let mut before = self.model.entries[slot];
            for (k, period) in span.periods.clone().enumerate() {
                self.period = period;
                let state = link.and_then(|link| self.link(link, before));
                self.model.periods[k].links.push(state);
                before = state;
            }
            match (before, &span.exit_prices, link) {
                (Some(state), Some(prices), _) => self.model.program.add_cost(state, prices[slot]),
                (Some(state), None, Some(link)) => self.close(link, state, span),
                _ => {}
            }
        }
    }

    /// The variable of a link before the first period.
    pub(super) fn entry_of(&self, link: Link) -> Option<Var> {
        self.model.entries[self.model.blueprint.links.iter().position(|&other| other == Some(link))?]
    }

    /// A unit's variables in one of the model's periods.
    pub(super) fn unit_in(&self, unit: usize, period: usize) -> UnitVars {
        self.model.period(period).units[unit]
    }

    /// A row that takes in the state of the period before.
    pub(super) fn tie(
        &mut self,
        kind: LabelKind,
        item: Item,
        terms: impl IntoIterator<Item = (Var, f64)>,
        range: Interval,
    ) {
        let row = self.row(kind, item, terms, range);
        self.model.periods[self.period - self.model.first_period].ties.push(row);
    }

    /// The variable of a link's state before the first period, if that matters.
    fn entry(&mut self, slot: usize, link: Link, entry: &Entry) -> Option<Var> {
        let units = self.network.units();
        let range = match (entry, link) {
            (_, Link::Timer(unit)) => {
                self.model.hours_before[unit] = match entry {
                    Entry::Known(state) => Some(state[slot]),
                    Entry::Initial if self.period == 0 => units[unit].commitment.as_ref()?.initial_h,
                    _ => None,
                };
                return None;
            }
            (Entry::Known(state), _) => Interval::point(state[slot]),
            (Entry::Initial, Link::Origin(unit)) => return self.entry_of(Link::Level(unit)),
            (Entry::Initial, _) => self.initial(link)?,
            (Entry::Priced(_), _) => self.any_state(link)?,
        };
        let item = match link {
            Link::Supply(plant) => Item::Plant(plant),
            Link::Level(i) | Link::Origin(i) | Link::Output(i) | Link::On(i) | Link::Timer(i) => {
                Item::Unit(i)
            }
        };
        let var = self.var(LabelKind::Before, item, range);
        if let Entry::Priced(prices) = entry {
            self.model.program.add_cost(var, -prices[slot]);
            self.model
                .switches
                .extend(matches!(link, Link::On(_)).then(|| Switch { on: var, gated: Vec::new() }));
        }
        Some(var)
    }

    /// What the case says of a link. But for a store's level, that holds only before its first period.
    fn initial(&self, link: Link) -> Option<Interval> {
        let (units, initial) = (self.network.units(), &self.network.case().initial);
        let value = match link {
            Link::Level(unit) if units[unit].store?.cyclic => return self.any_state(link),
            Link::Level(unit) => units[unit].store?.initial_mwh,
            _ if self.period > 0 => return None,
            Link::Output(unit) => units[unit].initial_mw?,
            Link::On(unit) => f64::from(units[unit].commitment.as_ref()?.initial_h? > 0.0),
            Link::Supply(plant) => {
                initial.supply_c.get(&self.network.plants()[plant.index()].id)?
                    - self.model.blueprint.ambient_c(0)
            }
            Link::Origin(_) | Link::Timer(_) => return None,
        };
        Some(Interval::point(value))
    }

    /// All that a link can be at the end of the period before.
    fn any_state(&self, link: Link) -> Option<Interval> {
        let (units, blueprint) = (self.network.units(), self.model.blueprint);
        Some(match (link, self.period.checked_sub(1)) {
            (Link::Level(unit), Some(before)) => Interval::new(
                self.network.at(&units[unit].min_level_mwh, before),
                units[unit].store?.capacity_mwh,
            ),
            (Link::Level(unit) | Link::Origin(unit), _) => {
                Interval::new(0.0, units[unit].store?.capacity_mwh)
            }
            (Link::Output(unit), before) => {
                output_range(self.network, &units[unit], units[unit].main_output(), before?)
            }
            (Link::On(unit), before) => {
                Interval::new(0.0, f64::from(self.network.is_available(&units[unit], before?)))
            }
            (Link::Supply(plant), before) => {
                let (low, high) = blueprint.held_c[plant.index()][before?];
                Interval::new(low, high) - Interval::point(blueprint.ambient_c(before?))
            }
            (Link::Timer(_), _) => return None,
        })
    }

    /// Adds the rows that take in the state `before`, and returns the link's state in this period.
    fn link(&mut self, link: Link, before: Option<Var>) -> Option<Var> {
        let units = self.network.units();
        match link {
            Link::Level(unit) => self.storage_balance(unit, &units[unit].store?, before?),
            Link::Origin(unit) => {
                let origin = self.unit_in(unit, self.period).origin?;
                self.tie(LabelKind::Origin, Item::Unit(unit), origin - before?, Interval::ZERO);
                Some(origin)
            }
            Link::Output(unit) => {
                let output = self.unit_in(unit, self.period).output(units[unit].main_output())?;
                match before {
                    Some(before) if units[unit].commitment.is_some() => {
                        self.switched_ramp(unit, output, before)
                    }
                    Some(before) => self.ramp_limit(unit, output - before),
                    None => {}
                }
                Some(output)
            }
            Link::On(unit) => self.commitment(unit, before),
            Link::Timer(_) => None,
            Link::Supply(plant) => {
                let supply = self.model.period(self.period).supplies[plant.index()]?;
                before.iter().for_each(|&before| {
                    self.supply_ramp(plant, supply - before, [self.period.saturating_sub(1), self.period])
                });
                Some(supply)
            }
        }
    }

    /// The rule on a link's state after the last period, where no price takes its place.
    fn close(&mut self, link: Link, state: Var, span: &Span) {
        match link {
            Link::Level(unit) => {
                match (self.unit_in(unit, self.period).origin, self.network.units()[unit].store) {
                    (Some(origin), _) => {
                        _ = self.row(LabelKind::Origin, Item::Unit(unit), state - origin, Interval::ZERO)
                    }
                    (None, store) => self
                        .model
                        .restrict(state, Interval::at_least(store.map_or(0.0, |store| store.final_mwh))),
                }
            }
            Link::Supply(plant)
                if self.network.is_water_cyclic() && span.periods == (0..self.network.periods()) =>
            {
                if let Some(first) =
                    self.model.period(0).supplies[plant.index()].filter(|&first| first != state)
                {
                    self.supply_ramp(plant, first - state, [self.period, 0]);
                }
            }
            _ => {}
        }
    }

    fn storage_balance(&mut self, unit: usize, store: &Store, before: Var) -> Option<Var> {
        let (step, vars) = (self.network.step_hours(), self.unit_in(unit, self.period));
        let kept = (1.0 - store.loss_per_h).powf(step);
        let drawn = match vars.split {
            Some([charge, discharge]) => {
                (step / store.discharge_efficiency) * discharge - (step * store.charge_efficiency) * charge
            }
            None => step * vars.power.or(vars.heat)?,
        };
        self.tie(LabelKind::Storage, Item::Unit(unit), drawn + vars.level? - kept * before, Interval::ZERO);
        vars.level
    }

    /// It holds unless the unit is out in one of the two periods.
    fn ramp_limit(&mut self, unit: usize, change: Expr) {
        let own = &self.network.units()[unit];
        let is_on =
            [self.period.saturating_sub(1), self.period].iter().all(|&t| self.network.is_available(own, t));
        if let Some(ramp) = own.ramp.filter(|_| is_on) {
            let most = ramp.mw_per_h * self.network.step_hours();
            self.tie(LabelKind::Ramp, Item::Unit(unit), change, Interval::ZERO.widen(most));
        }
    }

    /// Each of the two temperatures counts from the ambient of its own period.
    fn supply_ramp(&mut self, plant: PlantId, change: Expr, [before, after]: [usize; 2]) {
        let (blueprint, own) = (self.model.blueprint, &self.network.plants()[plant.index()]);
        let most = own.supply_ramp_k_per_h.unwrap_or(f64::INFINITY) * self.network.step_hours();
        let range = Interval::point(blueprint.ambient_c(before) - blueprint.ambient_c(after)).widen(most);
        self.tie(LabelKind::SupplyRamp, Item::Plant(plant), change, range);
    }
}
