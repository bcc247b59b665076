//! The units: their costs (13) and limits (14).

use heatwatt_network::{Output, Unit, UnitKind};
use heatwatt_solver::{Interval, Var};

use super::Builder;
use crate::model::UnitVars;
use crate::outputs::{output_range, running_range};
use crate::{ChoiceKind, Disjunction, Item, LabelKind, Switch};

impl Builder<'_> {
    pub(super) fn units(&mut self) {
        let network = self.network;
        let loads = network
            .buses()
            .iter()
            .map(|bus| &bus.load_mw)
            .chain(network.consumers().iter().map(|c| &c.load_mw));
        let demand: f64 = loads.map(|load| self.at(load).abs()).sum();
        for (i, unit) in network.units().iter().enumerate() {
            let item = Item::Unit(i);
            let mut output = |kind, output| {
                let var = self.var(kind, item, output_range(network, unit, output, self.period));
                self.model.program.set_typical(var, 10.0 * demand.max(0.1));
                var
            };
            let power = unit.bus.map(|_| output(LabelKind::Power, Output::Power));
            let heat = unit.plant.map(|_| output(LabelKind::Heat, Output::Heat));
            let mut vars = UnitVars { power, heat, ..UnitVars::default() };
            self.switching(item, unit, &mut vars);
            let mut gated = Vec::from_iter(power.into_iter().chain(heat));
            if network.is_available(unit, self.period) {
                self.operating_region(item, unit, &vars);
                gated.extend(self.unit_cost(item, unit, &vars));
            }
            self.model.switches.extend(vars.on().map(|on| Switch { on, gated }));
            self.store(item, unit, &mut vars);
            self.now.units.push(vars);
        }
        self.reserve();
    }

    /// A row whose range holds while `on` is 1, and shrinks to zero with it: the convex hull of on and off.
    pub(super) fn switched_rows(
        &mut self,
        [low, high]: [LabelKind; 2],
        item: Item,
        terms: &[(Var, f64)],
        range: Interval,
        on: Option<Var>,
    ) {
        let terms = || terms.iter().copied();
        match on {
            None => _ = self.row(high, item, terms(), range),
            Some(on) if range.is_point() => {
                _ = self.row(low, item, terms().chain([(on, -range.lo)]), Interval::ZERO)
            }
            Some(on) => {
                let sides =
                    [(low, range.lo, Interval::at_least(0.0)), (high, range.hi, Interval::at_most(0.0))];
                for (kind, limit, side) in sides.into_iter().filter(|side| side.1.is_finite()) {
                    self.row(kind, item, terms().chain([(on, -limit)]), side);
                }
            }
        }
    }

    /// The thermal units that are on keep this far below their greatest outputs.
    fn reserve(&mut self) {
        let network = self.network;
        let wanted = network.case().power.as_ref().and_then(|power| power.reserve_mw.as_ref());
        let Some(mut short) = wanted.map(|reserve| self.at(reserve)).filter(|&reserve| reserve > 0.0) else {
            return;
        };
        let mut terms = Vec::new();
        for (unit, vars) in network.units().iter().zip(&self.now.units) {
            if unit.kind == UnitKind::Thermal && network.is_available(unit, self.period) {
                let most = running_range(network, unit, Output::Power, self.period).hi;
                terms.extend(
                    vars.power.map(|power| (power, -1.0)).into_iter().chain(vars.on().map(|on| (on, most))),
                );
                short -= if vars.on().is_some() { 0.0 } else { most };
            }
        }
        self.row(LabelKind::Reserve, Item::System, terms, Interval::at_least(short));
    }

    /// (13), with the price of CO2. Returns the variable of its piecewise part.
    fn unit_cost(&mut self, item: Item, unit: &Unit, vars: &UnitVars) -> Option<Var> {
        let (cost, co2, step) = (&unit.cost, &unit.co2_t_per_mwh, self.network.step_hours());
        let co2_price = self.network.case().prices.co2_per_t.as_ref().map_or(0.0, |price| self.at(price));
        match vars.on() {
            Some(on) => self.charge(on, self.at(&cost.constant)),
            None => self.model.program.add_constant_cost(step * self.at(&cost.constant)),
        }
        for (var, rate, tonnes) in [(vars.power, &cost.p, &co2.p), (vars.heat, &cost.h, &co2.h)] {
            if let Some(var) = var {
                self.charge(var, self.at(rate) + co2_price * self.at(tonnes));
            }
        }
        for (a, b, weight) in [
            (vars.power, vars.power, cost.pp),
            (vars.heat, vars.heat, cost.hh),
            (vars.power, vars.heat, cost.ph),
        ] {
            if let (Some(a), Some(b)) = (a, b) {
                self.model.program.add_quadratic_cost(a, b, step * weight);
            }
        }
        let power = vars.power.filter(|_| cost.piecewise.len() > 1)?;
        Some(self.piecewise_cost(item, unit, power, vars.on()))
    }

    /// A variable above every segment, which the optimum presses down onto the highest.
    fn piecewise_cost(&mut self, item: Item, unit: &Unit, power: Var, on: Option<Var>) -> Var {
        let (var, range) = (self.var(LabelKind::Cost, item, Interval::ALL), self.model.program.bounds(power));
        let mut reach = Interval::point(f64::NEG_INFINITY);
        for (slope, at_zero) in unit.cost.segments() {
            let terms = [(var, 1.0), (power, -slope)];
            self.switched_rows([LabelKind::CostSegment; 2], item, &terms, Interval::at_least(at_zero), on);
            let line = range * slope + Interval::point(at_zero);
            reach = Interval::new(reach.lo.max(line.lo), reach.hi.max(line.hi));
        }
        let reach = if on.is_some() { reach.hull(Interval::ZERO) } else { reach };
        self.model.program.imply(var, reach.widen(1e-9 * reach.magnitude()));
        self.charge(var, 1.0);
        var
    }

    /// A store's level, and its two ways. [`Builder::links`] joins the periods up.
    fn store(&mut self, item: Item, unit: &Unit, vars: &mut UnitVars) {
        let (Some(store), Some(output)) = (unit.store, vars.power.or(vars.heat)) else { return };
        let least = self.at(&unit.min_level_mwh);
        vars.level = Some(self.var(LabelKind::Level, item, Interval::new(least, store.capacity_mwh)));
        if store.cyclic {
            vars.origin = Some(self.var(LabelKind::Origin, item, Interval::new(0.0, store.capacity_mwh)));
        }
        if store.charge_efficiency * store.discharge_efficiency < 1.0 {
            let range = self.model.program.bounds(output);
            let charge = self.var(LabelKind::Charge, item, Interval::new(0.0, -range.lo));
            let discharge = self.var(LabelKind::Discharge, item, Interval::new(0.0, range.hi));
            self.row(LabelKind::NetOutput, item, output + charge - discharge, Interval::ZERO);
            self.model.disjunctions.push(Disjunction::new(ChoiceKind::Charging, [charge, discharge]));
            vars.split = Some([charge, discharge]);
        }
    }
}
