//! The flows of plain heat exchangers, which other components set for them.

use std::collections::HashMap;

use super::parts::{LinkKind, Parts};
use crate::import::sketch::{Consumer, Values};

pub(super) fn set(parts: &mut Parts) {
    from_flow_controls(parts);
    from_pumps(parts);
}

fn lacks_flow(consumer: &Consumer) -> bool {
    consumer.flow_kg_s.is_none() && consumer.drop_k.is_none() && consumer.return_c.is_none()
}

/// A flow control is in series with an exchanger if nothing else touches a junction that they share.
fn from_flow_controls(parts: &mut Parts) {
    let pipes = parts.pipes.iter().map(|(pipe, _)| [pipe.from, pipe.to]);
    let links = parts.links.iter().map(|link| link.ends);
    let exchangers = parts.exchangers.iter().map(|(consumer, outlet)| [consumer.node, *outlet]);
    let mut touches = vec![0; parts.junctions.len()];
    pipes.chain(links).chain(exchangers).flatten().for_each(|junction| touches[junction] += 1);
    let mut controlled = HashMap::new();
    for link in &parts.links {
        if let LinkKind::Flow(flow) = link.kind {
            controlled.extend(link.ends.iter().filter(|&&end| touches[end] == 2).map(|&end| (end, flow)));
        }
    }
    for (consumer, outlet) in parts.exchangers.iter_mut().filter(|(consumer, _)| lacks_flow(consumer)) {
        let flow = controlled.get(&consumer.node).or(controlled.get(outlet));
        consumer.flow_kg_s = flow.map(|&flow| flow.into());
    }
}

/// Where the pumps set the whole flow, the remaining exchangers share what is left of it by their loads.
fn from_pumps(parts: &mut Parts) {
    let value = |values: &Option<Values>| values.as_ref().map_or(0.0, Values::most);
    let consumers = || parts.exchangers.iter().map(|(consumer, _)| consumer);
    let taken: f64 = consumers().map(|consumer| value(&consumer.flow_kg_s)).sum();
    let spare = parts.pumped_kg_s.iter().sum::<f64>() - taken;
    let without_flow = consumers().filter(|consumer| consumer.flow_kg_s.is_none());
    let load: f64 = without_flow.map(|consumer| value(&consumer.load_mw)).sum();
    if parts.pumped_kg_s.len() == parts.pumps.len() && spare > 0.0 && load > 0.0 {
        for (consumer, _) in parts.exchangers.iter_mut().filter(|(consumer, _)| lacks_flow(consumer)) {
            consumer.flow_kg_s = Some((spare * value(&consumer.load_mw) / load).into());
        }
    }
}
