//! Units: output limits, regions, heat pumps, ramps and stores.

use heatwatt_network::{Network, Output, Ramp, Store, Unit};

use super::Measure::{Heat, Power, Storage};
use super::ledger::{Item, Ledger, Rule, outside};
use crate::series::Values;
use crate::view::{Schedule, View};

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let network = view.network;
    for (unit, schedule) in network.units().iter().zip(&view.units) {
        let item = (unit.kind.name(), unit.id.as_str());
        outputs(network, unit, schedule, item, ledger);
        if let Some(limit) = unit.ramp {
            let output = if limit.output == Output::Heat { schedule.heat } else { schedule.power };
            ramp(network, limit, output, item, ledger);
        }
        if let Some(own) = unit.store {
            let output = if unit.plant.is_some() { schedule.heat } else { schedule.power };
            store(network, own, [output, schedule.level], item, ledger);
        }
    }
}

fn outputs<'a>(
    network: &Network,
    unit: &Unit,
    schedule: &Schedule<'_>,
    item: Item<'a>,
    ledger: &mut Ledger<'a>,
) {
    let &Schedule { power, heat, .. } = schedule;
    let ranges = [
        (Rule::limit(Power, "power output"), &unit.power_mw, power),
        (Rule::limit(Heat, "heat output"), &unit.heat_mw, heat),
    ];
    for (rule, range, output) in ranges {
        if let Some((low, high)) = range {
            let (low, high) = (Values::of(network, low), Values::of(network, high));
            ledger.check(rule, item, |t| outside(output.at(t), low.at(t), high.at(t)));
        }
    }
    if !unit.region.is_empty() {
        ledger.check(Rule::against(Power, "operating point", "an edge of its region"), item, |t| {
            let (p, h) = (power.at(t), heat.at(t));
            let beyond = unit.region.iter().map(|[a, b, d]| a * p + b * h - d).fold(0.0, f64::max);
            if (p + h).is_finite() { beyond } else { f64::NAN }
        });
    }
    if let Some(cop) = &unit.cop {
        let cop = Values::of(network, cop);
        let rule = Rule::equation(Power, "the power drawn for its heat");
        ledger.check(rule, item, |t| power.at(t) + heat.at(t) / cop.at(t));
    }
}

fn ramp<'a>(network: &Network, limit: Ramp, output: Values<'_>, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let most = limit.mw_per_h * network.step_hours();
    ledger.check(Rule::against(Power, "change of output", "its ramp limit"), item, |t| {
        let before = if t > 0 { Some(output.at(t - 1)) } else { limit.initial_mw };
        before.map_or(0.0, |before| outside((output.at(t) - before).abs(), 0.0, most))
    });
}

fn store<'a>(
    network: &Network,
    store: Store,
    [output, level]: [Values<'_>; 2],
    item: Item<'a>,
    ledger: &mut Ledger<'a>,
) {
    let step = network.step_hours();
    let kept = (1.0 - store.loss_per_h).powf(step);
    ledger.check(Rule::limit(Storage, "level"), item, |t| outside(level.at(t), 0.0, store.capacity_mwh));
    ledger.check(Rule::against(Storage, "final level", "the initial level"), item, |t| {
        if t + 1 == network.periods() { outside(level.at(t), store.initial_mwh, f64::INFINITY) } else { 0.0 }
    });
    ledger.check(Rule::equation(Storage, "energy balance"), item, |t| {
        let before = if t > 0 { level.at(t - 1) } else { store.initial_mwh };
        let out = output.at(t);
        let taken = if out > 0.0 { out / store.discharge_efficiency } else { out * store.charge_efficiency };
        before * kept - step * taken - level.at(t)
    });
}
