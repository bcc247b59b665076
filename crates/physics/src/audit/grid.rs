//! The grid: DC flows, their limits, and the balance of each bus.

use super::ledger::{Ledger, Rule, outside, tolerance_at};
use crate::Measure::{Angle, Power};
use crate::series::Values;
use crate::view::View;

/// What is fed in at each bus, less what leaves it, bus by bus and then period by period.
struct Surplus {
    periods: usize,
    mw: Vec<f64>,
}

impl Surplus {
    fn add(&mut self, bus: usize, mw: impl Fn(usize) -> f64) {
        for (t, sum) in self.mw[bus * self.periods..][..self.periods].iter_mut().enumerate() {
            *sum += mw(t);
        }
    }
}

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let (network, periods) = (view.network, view.network.periods());
    let mut surplus = Surplus { periods, mw: vec![0.0; network.buses().len() * periods] };
    for (unit, schedule) in network.units().iter().zip(&view.units) {
        if let Some(bus) = unit.bus {
            surplus.add(bus.index(), |t| schedule.power.at(t));
        }
    }
    for (plant, bus) in network.pump_buses().iter().enumerate() {
        if let Some(bus) = bus {
            surplus.add(bus.index(), |t| -view.pump_mw(plant, t));
        }
    }
    lines(view, &mut surplus, ledger);
    let priced = network.case().prices.unserved_power_per_mwh.is_some();
    for (i, bus) in network.buses().iter().enumerate() {
        let item = ("bus", bus.id.as_str());
        let (load, unserved) = (Values::of(network, &bus.load_mw), view.unserved_power[i]);
        ledger.check_unserved(Power, item, [unserved, load], priced);
        ledger.check(Rule::limit(Angle, "angle"), item, |t| outside(view.angles[i][t], f64::MIN, f64::MAX));
        ledger.check_within(Rule::equation(Power, "power balance"), item, |t| {
            (
                surplus.mw[i * periods + t] + unserved.at(t) - load.at(t) - bus.shunt_mw,
                tolerance_at(load.at(t)),
            )
        });
    }
}

fn lines<'a>(view: &View<'a>, surplus: &mut Surplus, ledger: &mut Ledger<'a>) {
    let network = view.network;
    let Some(power) = &network.case().power else { return };
    for ((line, (from, to)), stated) in power.line.iter().zip(network.line_ends()).zip(&view.line_flows) {
        let item = ("line", line.id.as_str());
        let spread = |t: usize| view.angles[from.index()][t] - view.angles[to.index()][t];
        let flow = |t| power.base_mva * (spread(t) - line.shift_deg.to_radians()) / line.reactance_pu;
        ledger.check(Rule::against(Power, "flow", "what the angles give"), item, |t| stated[t] - flow(t));
        if let Some(most) = line.limit_mw {
            ledger.check(Rule::limit(Power, "flow"), item, |t| outside(flow(t).abs(), 0.0, most));
        }
        let low = line.angle_min_deg.map_or(f64::MIN, f64::to_radians);
        let high = line.angle_max_deg.map_or(f64::MAX, f64::to_radians);
        ledger.check(Rule::limit(Angle, "angle difference"), item, |t| outside(spread(t), low, high));
        surplus.add(from.index(), |t| -flow(t));
        surplus.add(to.index(), flow);
    }
}
