//! Infeasibility that no limit is to blame for: heat has no source, or a consumer is meant to be one.

use heatwatt_model::{Blueprint, Form, Span};
use heatwatt_network::case::Layout;
use heatwatt_network::{Losses, Network};

use super::limit::listed;
use super::when::Prover;
use crate::data::Job;

/// If consumers have a load and no unit that makes heat is connected to them.
pub(super) fn none(network: &Network, span: &Span) -> Option<String> {
    if network.case().prices.unserved_heat_per_mwh.is_some() {
        return None;
    }
    let (is_fed, mut names) = (fed_nodes(network), Vec::new());
    for (consumer, node) in network.consumers().iter().zip(network.consumer_nodes()) {
        if !is_fed[node.index()] && span.periods.clone().any(|t| network.at(&consumer.load_mw, t) > 0.0) {
            names.push(format!("consumer {}", consumer.id));
        }
    }
    (!names.is_empty()).then(|| {
        format!("no unit makes heat for {}; add a boiler, a chp or a heat_pump to a plant", listed(&names))
    })
}

/// Whether pipes, in whichever direction, join each node to a unit that makes heat or to a negative load.
fn fed_nodes(network: &Network) -> Vec<bool> {
    let mut neighbours = vec![Vec::new(); network.nodes().len()];
    for (from, to) in network.pipe_ends() {
        neighbours[from.index()].push(*to);
        neighbours[to.index()].push(*from);
    }
    let makers = network.units().iter().filter(|unit| unit.store.is_none());
    let mut stack =
        Vec::from_iter(makers.filter_map(|unit| Some(network.plant_nodes()[unit.plant?.index()])));
    for (consumer, &node) in network.consumers().iter().zip(network.consumer_nodes()) {
        stack.extend((0..network.periods()).any(|t| network.at(&consumer.load_mw, t) < 0.0).then_some(node));
    }
    let mut is_fed = vec![false; neighbours.len()];
    while let Some(node) = stack.pop() {
        is_fed[node.index()] = true;
        stack.append(&mut neighbours[node.index()]);
    }
    is_fed
}

/// If twin consumers have negative loads, and the proof of infeasibility fails without them.
pub(super) fn negative_loads(job: &Job<'_>, span: &Span) -> Option<String> {
    let network = job.network;
    let is_negative = |load| span.periods.clone().any(|t| network.at(load, t) < 0.0);
    let feeders = network.consumers().iter().filter(|consumer| is_negative(&consumer.load_mw));
    let names = Vec::from_iter(feeders.map(|consumer| format!("consumer {}", consumer.id)));
    if names.is_empty() {
        return None;
    }
    let mut case = network.case().clone();
    for consumer in &mut case.heat.as_mut().filter(|heat| heat.layout == Layout::Twin)?.consumer {
        let loads = (0..network.periods()).map(|t| network.at(&consumer.load_mw, t).max(0.0));
        consumer.load_mw = Vec::from_iter(loads).into();
    }
    let without = Network::new(case).ok()?;
    let exact = Blueprint::new(&without, job.options.regulation, Losses::Exact, Form::Reduced);
    (!Prover { job, exact }.disproves(span)).then(|| {
        format!(
            "load_mw is negative at {}, but a consumer cannot feed the supply side; use a plant with a unit \
             for that heat",
            listed(&names)
        )
    })
}
