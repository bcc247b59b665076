//! On and off: outages, must-run, minimum times, the limits at starts and stops, and the reserve.

use heatwatt_network::UnitKind;
use heatwatt_network::case::Commitment;

use super::ledger::{Item, Ledger, Rule, outside};
use crate::Measure::{Power, Time};
use crate::schedule::Schedule;
use crate::series::Values;
use crate::view::View;

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    for schedule in &view.units {
        if let Some(rules) = &schedule.unit.commitment {
            let item = (schedule.unit.kind.name(), schedule.unit.id.as_str());
            states(view, schedule, rules, item, ledger);
            switches(view, schedule, rules, item, ledger);
        }
    }
    reserve(view, ledger);
}

fn states<'a>(
    view: &View<'_>,
    own: &Schedule<'_>,
    rules: &Commitment,
    item: Item<'a>,
    ledger: &mut Ledger<'a>,
) {
    let (step, must_run) = (view.network.step_hours(), Values::of(view.network, &rules.must_run));
    ledger.check(Rule::against(Time, "time on", "what its outage allows"), item, |t| {
        if own.is_on(t) && !own.is_available(t) { step } else { 0.0 }
    });
    ledger.check(Rule::against(Time, "time on", "what its must_run asks for"), item, |t| {
        if !own.is_on(t) && own.is_available(t) && must_run.at(t) != 0.0 { -step } else { 0.0 }
    });
}

fn switches<'a>(
    view: &View<'_>,
    own: &Schedule<'_>,
    rules: &Commitment,
    item: Item<'a>,
    ledger: &mut Ledger<'a>,
) {
    let switches = own.switches(view.network.step_hours());
    let start = |t: usize| switches[t].filter(|switch| switch.is_start);
    // An outage ends a run whatever its rules say.
    let stop = |t: usize| switches[t].filter(|switch| !switch.is_start && own.is_available(t));
    ledger.check(Rule::against(Time, "the pause before this start", "its min_down_h"), item, |t| {
        start(t).map_or(0.0, |switch| (switch.after_h - rules.min_down_h).min(0.0))
    });
    ledger.check(Rule::against(Time, "the run before this stop", "its min_up_h"), item, |t| {
        stop(t).map_or(0.0, |switch| (switch.after_h - rules.min_up_h).min(0.0))
    });
    let above = |mw: Option<f64>, most: Option<f64>| {
        mw.zip(most).map_or(0.0, |(mw, most)| outside(mw, f64::MIN, most))
    };
    ledger.check(Rule::against(Power, "output at this start", "its start_mw"), item, |t| {
        above(start(t).map(|_| own.main_mw(t)), rules.start_mw)
    });
    ledger.check(Rule::against(Power, "output before this stop", "its stop_mw"), item, |t| {
        above(stop(t).and_then(|_| own.main_before_mw(t)), rules.stop_mw)
    });
}

fn reserve<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let network = view.network;
    let Some(needed) = network.case().power.as_ref().and_then(|power| power.reserve_mw.as_ref()) else {
        return;
    };
    let mut headroom = vec![0.0; network.periods()];
    for own in view.units.iter().filter(|own| own.unit.kind == UnitKind::Thermal) {
        let most = Values::or_zero(network, own.unit.power_mw.as_ref().map(|range| &range.1));
        for (t, sum) in headroom.iter_mut().enumerate().filter(|&(t, _)| own.is_on(t)) {
            *sum += most.at(t) - own.power.at(t);
        }
    }
    let needed = Values::of(network, needed);
    ledger.check(Rule::against(Power, "the thermal units' headroom", "reserve_mw"), ("power", ""), |t| {
        outside(headroom[t], needed.at(t), f64::MAX)
    });
}
