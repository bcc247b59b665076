//! What a plan costs, makes, loses and emits over its horizon.

use heatwatt_network::case::Commitment;
use heatwatt_network::plan::Plan;
use heatwatt_network::{Faults, Network, Unit, UnitKind};

use crate::Measure;
use crate::schedule::{SAME_H, Schedule, Switch};
use crate::series::Values;
use crate::view::{View, begun};

/// A plan added up.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// The cost of all units, plus `unserved_cost`.
    pub cost: f64,
    /// The same, period by period.
    pub period_cost: Vec<f64>,
    /// By unit, in the order of [`Network::units`].
    pub units: Vec<UnitTotals>,
    /// By kind of unit, for the kinds that the case has.
    pub kinds: Vec<KindTotals>,
    /// The CO2 emitted.
    pub co2_t: f64,
    /// The part of the units' cost that pays for CO2.
    pub co2_cost: f64,
    /// The consumers' demand, served or not.
    pub heat_demand_mwh: f64,
    /// The heat that enters the network: what units make, less what tanks take.
    pub heat_supplied_mwh: f64,
    /// The heat supplied that reaches no consumer.
    pub heat_loss_mwh: f64,
    /// The same as a rate, period by period.
    pub period_heat_loss_mw: Vec<f64>,
    /// The demand at the buses, served or not, with shunts and without pumps.
    pub power_demand_mwh: f64,
    /// What the plants' pumps draw.
    pub pump_mwh: f64,
    /// Heat demand left unserved.
    pub unserved_heat_mwh: f64,
    /// Power demand left unserved.
    pub unserved_power_mwh: f64,
    /// The cost of both.
    pub unserved_cost: f64,
}

/// One unit over the horizon.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UnitTotals {
    /// Its name.
    pub id: String,
    /// The table that it comes from.
    pub kind: UnitKind,
    /// Its cost, with CO2, starts and stops.
    pub cost: f64,
    /// The power that it feeds in, less what it draws.
    pub power_mwh: f64,
    /// The heat that it feeds in, less what it draws.
    pub heat_mwh: f64,
    /// The CO2 that it emits.
    pub co2_t: f64,
    /// How often it starts; 0 without a commitment.
    pub starts: usize,
    /// The hours for which it is on. Without a commitment, those in which it has an output.
    pub running_h: f64,
    /// The part of its cost that pays for starts and stops.
    pub start_stop_cost: f64,
}

/// All units of one kind over the horizon.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct KindTotals {
    /// The kind.
    pub kind: UnitKind,
    /// How many units it has.
    pub units: usize,
    /// Their cost, with CO2, starts and stops.
    pub cost: f64,
    /// The power that they feed in, less what they draw.
    pub power_mwh: f64,
    /// The heat that they feed in, less what they draw.
    pub heat_mwh: f64,
    /// The CO2 that they emit.
    pub co2_t: f64,
}

/// Adds a plan up, feasible or not, from its schedules and the case's prices.
///
/// # Errors
/// The plan does not fit the case: an item or an array is missing, unknown or of the wrong length.
pub fn totals(network: &Network, plan: &Plan) -> Result<Totals, Faults> {
    View::new(&*begun(network, plan)?, plan).map(|view| Totals::of(&view))
}

/// A unit's cost per hour as a function of its outputs.
pub(crate) struct Tariff<'a> {
    unit: &'a Unit,
    /// The constant, and the factors on P and H.
    linear: [Values<'a>; 3],
    /// Tonnes per MWh of P and of H.
    emissions: [Values<'a>; 2],
    co2_price: Values<'a>,
}

impl<'a> Tariff<'a> {
    pub fn new(network: &'a Network, unit: &'a Unit) -> Self {
        let values = |series| Values::of(network, series);
        Self {
            unit,
            linear: [&unit.cost.constant, &unit.cost.p, &unit.cost.h].map(values),
            emissions: [&unit.co2_t_per_mwh.p, &unit.co2_t_per_mwh.h].map(values),
            co2_price: Values::or_zero(network, network.case().prices.co2_per_t.as_ref()),
        }
    }

    fn co2_t_per_h(&self, t: usize, p: f64, h: f64) -> f64 {
        self.emissions[0].at(t) * p + self.emissions[1].at(t) * h
    }

    pub fn per_h(&self, t: usize, p: f64, h: f64) -> f64 {
        let cost = &self.unit.cost;
        let linear = self.linear[0].at(t) + self.linear[1].at(t) * p + self.linear[2].at(t) * h;
        let quadratic = cost.pp * p * p + cost.hh * h * h + cost.ph * p * h;
        let piecewise = cost.segments().map(|(slope, base)| base + slope * p).reduce(f64::max);
        linear + quadratic + piecewise.unwrap_or(0.0) + self.co2_price.at(t) * self.co2_t_per_h(t, p, h)
    }
}

impl Totals {
    pub(crate) fn of(view: &View<'_>) -> Self {
        let (network, step) = (view.network, view.network.step_hours());
        let zeros = vec![0.0; network.periods()];
        let mut sum = Self { period_cost: zeros.clone(), period_heat_loss_mw: zeros, ..Self::default() };
        for schedule in &view.units {
            sum.add_unit(network, schedule);
        }
        for (_, heat) in &view.heat_without_units {
            for (t, loss) in sum.period_heat_loss_mw.iter_mut().enumerate() {
                *loss += heat.at(t);
                sum.heat_supplied_mwh += step * heat.at(t);
            }
        }
        sum.add_consumers(view);
        sum.add_buses(view);
        for plant in 0..network.plants().len() {
            sum.pump_mwh += step * (0..network.periods()).map(|t| view.pump_mw(plant, t)).sum::<f64>();
        }
        sum.kinds = UnitKind::ALL.iter().filter_map(|&kind| KindTotals::of(kind, &sum.units)).collect();
        sum.cost = sum.period_cost.iter().sum();
        sum.heat_loss_mwh = step * sum.period_heat_loss_mw.iter().sum::<f64>();
        sum
    }

    fn add_unit(&mut self, network: &Network, schedule: &Schedule<'_>) {
        let (unit, step) = (schedule.unit, network.step_hours());
        let (tariff, mut own) = (Tariff::new(network, unit), UnitTotals::new(unit));
        for t in 0..network.periods() {
            let (p, h) = (schedule.rated_mw(t), schedule.heat.at(t));
            own.power_mwh += step * schedule.power.at(t);
            own.heat_mwh += step * h;
            self.period_heat_loss_mw[t] += h;
            if !schedule.is_on(t) {
                continue;
            }
            let (cost, co2_t) = (step * tariff.per_h(t, p, h), step * tariff.co2_t_per_h(t, p, h));
            let is_running = unit.commitment.is_some() || p.abs().max(h.abs()) > Measure::Power.tolerance();
            own.running_h += if is_running { step } else { 0.0 };
            own.cost += cost;
            own.co2_t += co2_t;
            self.co2_cost += co2_t * tariff.co2_price.at(t);
            self.period_cost[t] += cost;
        }
        self.add_switches(network, schedule, &mut own);
        self.co2_t += own.co2_t;
        self.heat_supplied_mwh += own.heat_mwh;
        self.units.push(own);
    }

    fn add_switches(&mut self, network: &Network, schedule: &Schedule<'_>, own: &mut UnitTotals) {
        let Some(rules) = &schedule.unit.commitment else { return };
        for (t, switch) in schedule.switches(network.step_hours()).into_iter().enumerate() {
            let Some(switch) = switch else { continue };
            let cost = switch_cost(network, rules, switch, t);
            own.starts += usize::from(switch.is_start);
            own.start_stop_cost += cost;
            own.cost += cost;
            self.period_cost[t] += cost;
        }
    }

    fn add_consumers(&mut self, view: &View<'_>) {
        let (network, step) = (view.network, view.network.step_hours());
        let price = Values::or_zero(network, network.case().prices.unserved_heat_per_mwh.as_ref());
        for (consumer, &unserved) in network.consumers().iter().zip(&view.unserved_heat) {
            let load = Values::of(network, &consumer.load_mw);
            for (t, loss) in self.period_heat_loss_mw.iter_mut().enumerate() {
                self.heat_demand_mwh += step * load.at(t);
                *loss -= load.at(t) - unserved.at(t);
            }
            self.unserved_heat_mwh += self.charge_for(unserved, price, step);
        }
    }

    fn add_buses(&mut self, view: &View<'_>) {
        let (network, step) = (view.network, view.network.step_hours());
        let price = Values::or_zero(network, network.case().prices.unserved_power_per_mwh.as_ref());
        for (bus, &unserved) in network.buses().iter().zip(&view.unserved_power) {
            let load = Values::of(network, &bus.load_mw);
            let demand: f64 = (0..network.periods()).map(|t| load.at(t) + bus.shunt_mw).sum();
            self.power_demand_mwh += step * demand;
            self.unserved_power_mwh += self.charge_for(unserved, price, step);
        }
    }

    /// Adds the cost of unserved demand, and returns its energy.
    fn charge_for(&mut self, unserved: Values<'_>, price: Values<'_>, step: f64) -> f64 {
        let mut energy = 0.0;
        for (t, cost) in self.period_cost.iter_mut().enumerate() {
            let mwh = step * unserved.at(t);
            energy += mwh;
            *cost += mwh * price.at(t);
            self.unserved_cost += mwh * price.at(t);
        }
        energy
    }
}

/// What a start or a stop in a period costs.
fn switch_cost(network: &Network, rules: &Commitment, switch: Switch, t: usize) -> f64 {
    if !switch.is_start {
        return network.at(&rules.stop_cost, t);
    }
    let coldest = rules.cold_starts.iter().rfind(|[off_h, _]| switch.after_h >= off_h - SAME_H);
    coldest.map_or_else(|| network.at(&rules.start_cost, t), |[_, cost]| *cost)
}

impl UnitTotals {
    fn new(unit: &Unit) -> Self {
        let (id, kind) = (unit.id.clone(), unit.kind);
        Self {
            id,
            kind,
            cost: 0.0,
            power_mwh: 0.0,
            heat_mwh: 0.0,
            co2_t: 0.0,
            starts: 0,
            running_h: 0.0,
            start_stop_cost: 0.0,
        }
    }
}

impl KindTotals {
    fn of(kind: UnitKind, units: &[UnitTotals]) -> Option<Self> {
        let own = || units.iter().filter(|unit| unit.kind == kind);
        let sum = |pick: fn(&UnitTotals) -> f64| own().map(pick).sum();
        own().next().map(|_| Self {
            kind,
            units: own().count(),
            cost: sum(|unit| unit.cost),
            power_mwh: sum(|unit| unit.power_mwh),
            heat_mwh: sum(|unit| unit.heat_mwh),
            co2_t: sum(|unit| unit.co2_t),
        })
    }
}
