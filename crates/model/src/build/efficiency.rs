//! Heat pumps and CHP units whose efficiency follows their plant's supply temperature.

use heatwatt_network::Unit;
use heatwatt_solver::{Curve, Interval, Var};

use super::Builder;
use crate::{Item, LabelKind, Law};

const ZERO_C_IN_K: f64 = 273.15;

impl Builder<'_> {
    pub(super) fn efficiencies(&mut self) {
        for (i, unit) in self.network.units().iter().enumerate() {
            if unit.follows_temperature() && self.network.is_available(unit, self.period) {
                self.efficiency(i, unit);
            }
        }
    }

    /// The power that a unit draws or loses for each MW of heat: its value at ambient, and a law for the rest.
    fn power_per_heat(&self, unit: &Unit) -> Option<(f64, Law)> {
        let ambient_c = self.model.blueprint.ambient_c(self.period);
        if let Some(loss) = unit.power_loss {
            return Some((loss.per_k * (ambient_c - loss.rated_supply_c), Law::Line(loss.per_k)));
        }
        let (carnot, ambient_k) = (unit.carnot.as_ref()?, ambient_c + ZERO_C_IN_K);
        let source_k = (self.at(&carnot.source_c) + ZERO_C_IN_K) / carnot.share;
        Some((1.0 / carnot.share - source_k / ambient_k, Law::Lift { source_k, ambient_k }))
    }

    /// What the bus gets is P, if the unit makes any, less H times that power per heat.
    fn efficiency(&mut self, i: usize, unit: &Unit) -> Option<()> {
        let (item, vars) = (Item::Unit(i), self.now.units[i]);
        let (power, heat, supply) = (vars.power?, vars.heat?, self.now.supplies[unit.plant?.index()]?);
        let ((at_ambient, law), range) = (self.power_per_heat(unit)?, self.model.program.bounds(supply));
        let rates = Interval::new(law.at(range.lo)[0], law.at(range.hi)[0]) + Interval::point(at_ambient);
        let lost = rates * self.model.program.bounds(heat);
        let (mut terms, mut gated) =
            (vec![(heat, if range.is_point() { rates.lo } else { at_ambient })], Vec::new());
        if !range.is_point() {
            let derating = self.define(LabelKind::Derating, item, Some(heat), law, supply);
            self.model.deratings.push(derating);
            terms.push((derating.value, 1.0));
            gated.push(derating.value);
        }
        let (kind, fed, reach) = if unit.carnot.is_some() {
            (LabelKind::Cop, power, -lost)
        } else {
            let delivered = self.var(LabelKind::Delivered, item, Interval::ALL);
            self.now.units[i].delivered = Some(delivered);
            terms.push((power, -1.0));
            gated.push(delivered);
            (LabelKind::Delivered, delivered, self.model.program.bounds(power) - lost)
        };
        self.model.program.imply(fed, reach.widen(1e-9 * reach.magnitude()));
        self.row(kind, item, terms.into_iter().chain([(fed, 1.0)]), Interval::ZERO);
        self.gate(vars.on()?, gated)
    }

    fn gate(&mut self, on: Var, vars: Vec<Var>) -> Option<()> {
        self.model.switches.iter_mut().rfind(|switch| switch.on == on)?.gated.extend(vars);
        Some(())
    }
}
