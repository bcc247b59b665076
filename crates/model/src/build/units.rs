//! The units: their costs (13) and limits (14).

use heatwatt_network::{Output, Unit};
use heatwatt_solver::{Interval, Var};

use super::Builder;
use crate::model::UnitVars;
use crate::outputs::output_range;
use crate::{ChoiceKind, Disjunction, Item, LabelKind};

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
            if let (Some(power), Some(heat)) = (power, heat) {
                self.operating_region(item, unit, power, heat);
            }
            self.unit_cost(item, unit, &vars);
            self.store(item, unit, &mut vars);
            self.now.units.push(vars);
        }
    }

    /// (14b), with opposite edges as one row; and a heat pump's draw.
    fn operating_region(&mut self, item: Item, unit: &Unit, power: Var, heat: Var) {
        let mut rows: Vec<([f64; 2], Interval)> = Vec::new();
        for &[a, b, d] in &unit.region {
            match rows.iter_mut().find(|([e, f], _)| (a + e).abs() + (b + f).abs() < 1e-14) {
                Some((_, range)) if (range.hi + d).abs() <= 1e-12 * (1.0 + d.abs()) => range.lo = range.hi,
                Some((_, range)) => range.lo = range.lo.max(-d),
                None => rows.push(([a, b], Interval::at_most(d))),
            }
        }
        for ([a, b], range) in rows {
            self.row(LabelKind::Region, item, [(power, a), (heat, b)], range);
        }
        if let Some(cop) = &unit.cop {
            self.row(LabelKind::Cop, item, [(power, self.at(cop)), (heat, 1.0)], Interval::ZERO);
        }
    }

    /// (13), with the price of CO2.
    fn unit_cost(&mut self, item: Item, unit: &Unit, vars: &UnitVars) {
        let (cost, co2, step) = (&unit.cost, &unit.co2_t_per_mwh, self.network.step_hours());
        let co2_price = self.network.case().prices.co2_per_t.as_ref().map_or(0.0, |price| self.at(price));
        self.model.program.add_constant_cost(step * self.at(&cost.constant));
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
        if let Some(power) = vars.power.filter(|_| cost.piecewise.len() > 1) {
            self.piecewise_cost(item, unit, power);
        }
    }

    /// A variable above every segment, which the optimum presses down onto the highest.
    fn piecewise_cost(&mut self, item: Item, unit: &Unit, power: Var) {
        let (var, range) = (self.var(LabelKind::Cost, item, Interval::ALL), self.model.program.bounds(power));
        let mut reach = Interval::point(f64::NEG_INFINITY);
        for (slope, at_zero) in unit.cost.segments() {
            self.row(
                LabelKind::CostSegment,
                item,
                [(var, 1.0), (power, -slope)],
                Interval::at_least(at_zero),
            );
            let line = range * slope + Interval::point(at_zero);
            reach = Interval::new(reach.lo.max(line.lo), reach.hi.max(line.hi));
        }
        self.model.program.imply(var, reach.widen(1e-9 * reach.magnitude()));
        self.charge(var, 1.0);
    }

    /// A store's level, and its two ways. [`Builder::links`] joins the periods up.
    fn store(&mut self, item: Item, unit: &Unit, vars: &mut UnitVars) {
        let (Some(store), Some(output)) = (unit.store, vars.power.or(vars.heat)) else { return };
        vars.level = Some(self.var(LabelKind::Level, item, Interval::new(0.0, store.capacity_mwh)));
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
