//! Units: output limits, regions, heat pumps, ramps and stores.

use heatwatt_network::{Network, Ramp, Store, Unit};

use super::ledger::{Item, Ledger, Rule, outside};
use crate::Measure::{Heat, Power, Storage};
use crate::schedule::{Schedule, carnot_cop};
use crate::series::Values;
use crate::view::View;

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let network = view.network;
    for own in &view.units {
        let item = (own.unit.kind.name(), own.unit.id.as_str());
        outputs(network, own, item, ledger);
        heat_pump(network, own, item, ledger);
        if let Some(limit) = own.unit.ramp {
            ramp(network, limit, own, item, ledger);
        }
        if let Some(limits) = own.unit.store {
            store(network, limits, own, item, ledger);
        }
    }
}

fn outputs<'a>(network: &Network, own: &Schedule<'_>, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let unit = own.unit;
    let while_on = |t: usize, miss: f64| if own.is_on(t) { miss } else { 0.0 };
    let ranges = [
        (Rule::limit(Power, "power output"), &unit.power_mw, own.power),
        (Rule::limit(Heat, "heat output"), &unit.heat_mw, own.heat),
    ];
    for (rule, range, output) in ranges {
        if let Some((low, high)) = range {
            let (low, high) = (Values::of(network, low), Values::of(network, high));
            ledger.check(rule, item, |t| while_on(t, outside(output.at(t), low.at(t), high.at(t))));
        }
    }
    if !unit.region.is_empty() {
        ledger.check(Rule::against(Power, "operating point", "an edge of its region"), item, |t| {
            while_on(t, beyond_region(unit, [own.rated_mw(t), own.heat.at(t)]))
        });
    }
    if unit.available.is_some() || unit.commitment.is_some() {
        ledger.check(Rule::against(Power, "output", "zero, though it is off or out"), item, |t| {
            if own.is_on(t) { 0.0 } else { own.rated_mw(t).hypot(own.heat.at(t)) }
        });
    }
}

/// How far a point `[P, H]` is outside a unit's region.
fn beyond_region(unit: &Unit, point @ [p, h]: [f64; 2]) -> f64 {
    if !(p + h).is_finite() {
        return f64::NAN;
    }
    if unit.pieces.is_empty() {
        return unit.region.iter().map(|[a, b, d]| a * p + b * h - d).fold(0.0, f64::max);
    }
    let edges = || unit.corners.iter().zip(unit.corners.iter().cycle().skip(1));
    // A ray from a point inside crosses an odd number of edges.
    let crossed = edges()
        .filter(|(a, b)| (a[1] > h) != (b[1] > h) && a[0] + (b[0] - a[0]) * (h - a[1]) / (b[1] - a[1]) > p);
    if crossed.count() % 2 == 1 {
        return 0.0;
    }
    edges().map(|(&a, &b)| distance_to_edge(point, a, b)).fold(f64::INFINITY, f64::min)
}

fn distance_to_edge(point: [f64; 2], from: [f64; 2], to: [f64; 2]) -> f64 {
    let [offset, edge] = [point, to].map(|end| [end[0] - from[0], end[1] - from[1]]);
    let along = (offset[0] * edge[0] + offset[1] * edge[1]) / (edge[0] * edge[0] + edge[1] * edge[1]);
    let along = if along > 0.0 { along.min(1.0) } else { 0.0 };
    (offset[0] - along * edge[0]).hypot(offset[1] - along * edge[1])
}

fn heat_pump<'a>(network: &Network, own: &Schedule<'_>, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let mut check = |cop: &dyn Fn(usize) -> f64| {
        ledger.check(Rule::equation(Power, "the power drawn for its heat"), item, |t| {
            if own.is_on(t) { own.power.at(t) + own.heat.at(t) / cop(t) } else { 0.0 }
        });
    };
    if let Some(cop) = &own.unit.cop {
        let cop = Values::of(network, cop);
        check(&|t| cop.at(t));
    } else if let Some(law) = &own.unit.carnot {
        let source_c = Values::of(network, &law.source_c);
        check(&|t| carnot_cop(law.share, source_c.at(t), own.supply_c.at(t)));
    }
}

fn ramp<'a>(network: &Network, limit: Ramp, own: &Schedule<'_>, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let most = limit.mw_per_h * network.step_hours();
    ledger.check(Rule::against(Power, "change of output", "its ramp limit"), item, |t| {
        let before = own.main_before_mw(t).filter(|_| own.is_on(t) && own.was_on(t));
        before.map_or(0.0, |before| outside((own.main_mw(t) - before).abs(), 0.0, most))
    });
}

fn store<'a>(network: &Network, store: Store, own: &Schedule<'_>, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let (step, last, level) = (network.step_hours(), network.periods() - 1, own.level);
    let (kept, least) = ((1.0 - store.loss_per_h).powf(step), Values::of(network, &own.unit.min_level_mwh));
    ledger.check(Rule::limit(Storage, "level"), item, |t| {
        outside(level.at(t), least.at(t), store.capacity_mwh)
    });
    if !store.cyclic {
        let bound =
            if store.final_mwh == store.initial_mwh { "the initial level" } else { "the least at the end" };
        ledger.check(Rule::against(Storage, "final level", bound), item, |t| {
            if t == last { outside(level.at(t), store.final_mwh, f64::INFINITY) } else { 0.0 }
        });
    }
    let initial_mwh = if store.cyclic { level.at(last) } else { store.initial_mwh };
    ledger.check(Rule::equation(Storage, "energy balance"), item, |t| {
        let before = if t > 0 { level.at(t - 1) } else { initial_mwh };
        let out = own.main_mw(t);
        let taken = if out > 0.0 { out / store.discharge_efficiency } else { out * store.charge_efficiency };
        before * kept - step * taken - level.at(t)
    });
}
