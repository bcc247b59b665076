//! Differential pressures: friction, valves, limits at consumers and plants, and pumps.

use heatwatt_network::case::Hydraulics;

use super::ledger::{Item, Ledger, Rule, outside};
use crate::Measure::{Power, Pressure};
use crate::STILL_KG_S;
use crate::friction::Friction;
use crate::view::View;

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let network = view.network;
    let Some(water) = network.hydraulics() else { return };
    pipes(view, water, ledger);
    let limit = Rule::limit(Pressure, "differential pressure");
    for (node, dp) in network.nodes().iter().zip(&view.pressures) {
        ledger.check(limit, ("node", &node.id), |t| outside(dp[t], 0.0, f64::MAX));
    }
    for (consumer, node) in network.consumers().iter().zip(network.consumer_nodes()) {
        let (dp, least) = (view.pressures[node.index()], consumer.dp_min_bar.unwrap_or(water.dp_min_bar));
        ledger.check(limit, ("consumer", &consumer.id), |t| outside(dp[t], least, f64::MAX));
    }
    for (i, (plant, node)) in network.plants().iter().zip(network.plant_nodes()).enumerate() {
        let (item, dp) = (("plant", plant.id.as_str()), view.pressures[node.index()]);
        let most = plant.head_max_bar.or(water.head_max_bar).unwrap_or(f64::MAX);
        ledger.check(Rule::limit(Pressure, "head"), item, |t| outside(dp[t], f64::MIN, most));
        let head = Rule::against(Pressure, "head_bar", "its node's differential pressure");
        stated(ledger, head, item, view.heads[i], |t| dp[t]);
        let pump = Rule::against(Power, "pump_mw", "what its flow and head need");
        stated(ledger, pump, item, view.pumps[i], |t| view.pump_mw(i, t));
    }
}

fn pipes<'a>(view: &View<'a>, water: &Hydraulics, ledger: &mut Ledger<'a>) {
    let network = view.network;
    let mut drops = Vec::with_capacity(network.periods());
    for (i, (pipe, (from, to))) in network.pipes().iter().zip(network.pipe_ends()).enumerate() {
        let (item, flows, friction) =
            (("pipe", pipe.id.as_str()), &*view.flows[i], Friction::new(pipe, water));
        drops.clear();
        drops.extend(flows.iter().map(|&flow| friction.drop_bar(flow)));
        let rule = Rule::against(Pressure, "drop_bar", "the friction of its flow");
        stated(ledger, rule, item, view.drops[i], |t| drops[t]);
        let reversible = network.circuit().flows[i].reversible;
        let rule = Rule::against(Pressure, "the fall of differential pressure", "the friction of its flow");
        ledger.check(rule, item, |t| {
            let fall = view.pressures[from.index()][t] - view.pressures[to.index()][t];
            let way = if reversible && flows[t] < 0.0 { -1.0 } else { 1.0 };
            let throttled = way * (fall - 2.0 * drops[t]);
            match pipe.valve {
                true if reversible && flows[t].abs() <= STILL_KG_S => 0.0,
                true => outside(throttled, 0.0, f64::MAX),
                false => throttled,
            }
        });
    }
}

/// An array that follows from the others must be right if the plan has it.
fn stated<'a>(
    ledger: &mut Ledger<'a>,
    rule: Rule,
    item: Item<'a>,
    values: &[f64],
    truth: impl Fn(usize) -> f64,
) {
    if !values.is_empty() {
        ledger.check(rule, item, |t| values[t] - truth(t));
    }
}
