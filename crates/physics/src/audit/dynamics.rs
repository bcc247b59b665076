//! Where water takes time, a plan must hold in the replay.

use super::ledger::{Ledger, Rule, outside};
use crate::Measure::{Heat, Storage, Temperature};
use crate::transport::{Course, Origin, transport};
use crate::view::View;
use crate::{Replay, STILL_KG_S};

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let network = view.network;
    if network.dynamics().is_none() {
        return;
    }
    let course = Course::seen_in(view);
    outlets(view, &course, ledger);
    let replay = Replay::new(view, &course, false);
    let mw = replay.percent_mw();
    let mwh = mw * network.periods() as f64 * network.step_hours();
    let heat = ("heat", "");
    ledger.check_once(
        Rule::equation(Heat, "in the replay, the plants' heat in an average period"),
        (heat, None),
        [replay.heat_mean_percent * mw, Replay::HEAT_MEAN_PERCENT * mw],
    );
    ledger.check_once(
        Rule::equation(Heat, "in the replay, the plants' heat"),
        (heat, Some(replay.heat_worst_period)),
        [replay.heat_worst_percent * mw, Replay::HEAT_WORST_PERCENT * mw],
    );
    ledger.check_once(
        Rule::against(Storage, "in the replay, the plants' total heat", "the plan's"),
        (heat, None),
        [replay.energy_percent * mwh, Replay::ENERGY_PERCENT * mwh],
    );
    ledger.check_once(
        Rule::against(Storage, "in the replay, the heat left in the pipes", "what they began with"),
        (heat, None),
        [-replay.drained_percent.max(0.0) * mwh, Replay::ENERGY_PERCENT * mwh],
    );
    if let Some((consumer, t)) = replay.below_limit_at {
        ledger.check_once(
            Rule::against(Temperature, "in the replay, the water that reaches it", "its node's limit"),
            (("consumer", &network.consumers()[consumer.index()].id), Some(t)),
            [-replay.below_limit_k, Replay::BELOW_LIMIT_K],
        );
    }
}

/// The limits on pipes' outlets, which only a circuit has.
fn outlets<'a>(view: &View<'a>, course: &Course, ledger: &mut Ledger<'a>) {
    let network = view.network;
    let arcs = network.circuit().arcs.iter().enumerate();
    let limited: Vec<_> = arcs.filter(|(_, arc)| arc.outlet_min_c.or(arc.outlet_max_c).is_some()).collect();
    if limited.is_empty() {
        return;
    }
    let given = Origin::water_in(network, &network.case().initial);
    let water = transport(network, course, Origin::of(network, &given), None);
    for (i, arc) in limited {
        let (low, high) = (arc.outlet_min_c.unwrap_or(f64::MIN), arc.outlet_max_c.unwrap_or(f64::MAX));
        let (flows, item) =
            (&course.flows_kg_s[arc.flow.index()], ("pipe", &*network.pipes()[arc.flow.index()].id));
        let rule = Rule::limit(Temperature, "in the replay, outlet temperature");
        let miss = |t: usize| outside(water.outlets_c[i][t], low, high);
        let running = (0..flows.len()).filter(|&t| flows[t] > STILL_KG_S);
        if let Some(t) = running.max_by(|&a, &b| miss(a).abs().total_cmp(&miss(b).abs())) {
            ledger.check_once(rule, (item, Some(t)), [miss(t), Replay::BELOW_LIMIT_K]);
        }
    }
}
