//! The flows of plain heat exchangers, which other components set for them.

use std::collections::HashMap;

use super::fluid::Fluid;
use super::parts::{LinkKind, Parts};
use crate::import::notes::{Notes, listing};
use crate::import::sketch::{Consumer, Values};

/// A flow control is in series with an exchanger if nothing else touches a junction that they share.
pub(super) fn from_flow_controls(parts: &mut Parts) {
    let pipes = parts.pipes.iter().map(|(pipe, _)| [pipe.from, pipe.to]);
    let links = parts.links.iter().map(|link| link.ends);
    let exchangers = parts.exchangers.iter().chain(&parts.heaters).map(|exchanger| exchanger.ends);
    let pumps = parts.pumps.iter().map(|pump| [pump.inlet, pump.outlet]);
    let mut touches = vec![0; parts.junctions.len()];
    pipes.chain(links).chain(exchangers).chain(pumps).flatten().for_each(|junction| touches[junction] += 1);
    let mut controlled = HashMap::new();
    for link in &parts.links {
        if let LinkKind::Flow(flow) = link.kind {
            controlled.extend(link.ends.iter().filter(|&&end| touches[end] == 2).map(|&end| (end, flow)));
        }
    }
    for exchanger in
        parts.exchangers.iter_mut().chain(&mut parts.heaters).filter(|exchanger| !exchanger.is_directed)
    {
        exchanger.flow_kg_s = exchanger.ends.iter().find_map(|end| controlled.get(end)).copied();
    }
}

/// Without a control, pressures share the water out, as the stored results show.
pub(super) fn from_results(parts: &mut Parts, fluid: &Fluid, notes: &mut Notes) {
    let mut named = Vec::new();
    for exchanger in
        parts.exchangers.iter_mut().filter(|other| !other.is_directed && other.flow_kg_s.is_none())
    {
        let stored = exchanger
            .stored
            .filter(|stored| exchanger.heat_w.is_some_and(|heat_w| stored.gives_up(heat_w, fluid)));
        exchanger.flow_kg_s = stored.map(|stored| stored.flow_kg_s);
        named.extend(stored.map(|_| &exchanger.id));
    }
    notes
        .assume(listing("Exchangers without a flow control have their flows from the file's results", named));
}

/// Where the pumps set the whole flow, the remaining exchangers share what is left of it by their loads.
pub(super) fn from_pumps(parts: &Parts, consumers: &mut [Consumer], notes: &mut Notes) {
    let Some(pumped) = parts.pumps.iter().map(|pump| pump.flow_kg_s).sum::<Option<f64>>() else { return };
    let value = |values: &Option<Values>| values.as_ref().map_or(0.0, Values::most);
    let spare = pumped - consumers.iter().map(|consumer| value(&consumer.flow_kg_s)).sum::<f64>();
    let without_flow = consumers.iter().filter(|consumer| consumer.flow_kg_s.is_none());
    let load: f64 = without_flow.map(|consumer| value(&consumer.load_mw)).sum();
    let lacks_flow = |consumer: &&mut Consumer| {
        consumer.flow_kg_s.is_none() && consumer.drop_k.is_none() && consumer.return_c.is_none()
    };
    let mut named = Vec::new();
    for consumer in consumers.iter_mut().filter(lacks_flow).filter(|_| spare > 0.0 && load > 0.0) {
        consumer.flow_kg_s = Some((spare * value(&consumer.load_mw) / load).into());
        named.push(&consumer.id);
    }
    if named.len() > 1 {
        notes
            .assume(listing("Exchangers without a flow control share the pumps' flow by their loads", named));
    }
}
