//! The water that an earlier plan leaves in the pipes.

use heatwatt_network::state::PipeWater;
use heatwatt_network::{CircuitNode, Fault, Flow, FlowOwner, NodeOwner, Place};

use super::earlier::Earlier;
use crate::transport::{Circulation, Duty, Horizon, Origin, Period};
use crate::view::one_way;
use crate::{S_PER_H, W_PER_MW};

/// By pipe; empty if the plan lacks a part of the heat network.
pub(super) fn after(earlier: &Earlier<'_>) -> Result<Vec<PipeWater>, Fault> {
    let (network, circuit, elapsed) = (earlier.network, earlier.network.circuit(), earlier.moment.elapsed);
    let flows: Result<Option<Vec<_>>, _> = circuit.flows.iter().map(|flow| flows(earlier, flow)).collect();
    let means: Result<Option<Vec<_>>, _> = circuit.nodes.iter().map(|node| means(earlier, node)).collect();
    let (Some(flows), Some(means), Some(heat)) = (flows?, means?, &network.case().heat) else {
        return Ok(Vec::new());
    };
    let ambient_c = earlier.checked(Place::default, "ambient_c", &earlier.plan.ambient_c)?;
    let drive = |t: usize, period: &mut Period| {
        period.flows_kg_s.iter_mut().zip(&flows).for_each(|(flow, values)| *flow = values[t]);
        for (i, (duty, node)) in period.duties.iter_mut().zip(&circuit.nodes).enumerate() {
            *duty = match node.owner {
                _ if node.plant.is_some() => Duty::Hold(means[i][t]),
                NodeOwner::Intake(_) => Duty::Hold(means[i][t]),
                NodeOwner::Consumer(id) => {
                    let drop_k = means[network.consumer_nodes()[id.index()].index()][t] - means[i][t];
                    let flow_kg_s = flows[network.pipes().len() + id.index()][t];
                    Duty::Load(heat.specific_heat_j_per_kg_k * flow_kg_s * drop_k / W_PER_MW)
                }
                _ if node.consumers.is_empty() => Duty::Load(0.0),
                _ => Duty::Mean(means[i][t]),
            };
        }
        period.ambient_c = ambient_c.map_or_else(|| network.at(&heat.ambient_c, 0), |values| values[t]);
        period.seconds = S_PER_H * earlier.moment.step_hours;
    };
    let given = Origin::water_in(network, &earlier.plan.initial);
    let origin = Origin::of(network, &given);
    let periods = if matches!(origin, Origin::Cyclic) { earlier.periods } else { elapsed.max(1) };
    let mut kept = Vec::new();
    let horizon = Horizon { periods, origin, drive: &drive, still_c: None };
    horizon.follow(&mut Circulation::new(network, |_| false), &mut |boundary, water| {
        if boundary == elapsed {
            kept = water.water();
        }
    });
    Ok(kept)
}

fn flows(earlier: &Earlier<'_>, flow: &Flow) -> Result<Option<Vec<f64>>, Fault> {
    const KEY: &str = "flow_kg_s";
    let (network, plan) = (earlier.network, earlier.plan);
    let of_plant = |plant: usize, way: f64| {
        let found = earlier
            .column(("plants", &plan.plants), (&network.plants()[plant].id, KEY), |row| &row.flow_kg_s)?;
        Ok(found.map(|values| one_way(values, way)))
    };
    let found = match flow.owner {
        FlowOwner::Pipe(id) => {
            earlier.column(("pipes", &plan.pipes), (&network.pipes()[id.index()].id, KEY), |row| {
                &row.flow_kg_s
            })?
        }
        FlowOwner::Consumer(id) => {
            let id = &network.consumers()[id.index()].id;
            earlier.column(("consumers", &plan.consumers), (id, KEY), |row| &row.flow_kg_s)?
        }
        FlowOwner::Plant(id) => return of_plant(id.index(), 1.0),
        FlowOwner::Intake(id) => return of_plant(id.index(), -1.0),
        _ => None,
    };
    Ok(found.map(<[f64]>::to_vec))
}

fn means<'a>(earlier: &Earlier<'a>, node: &CircuitNode) -> Result<Option<&'a [f64]>, Fault> {
    let (network, plan) = (earlier.network, earlier.plan);
    let (nodes, name) = (("nodes", &plan.nodes), |node: usize| network.nodes()[node].id.as_str());
    match node.owner {
        NodeOwner::Node(id) => earlier.column(nodes, (name(id.index()), "temp_c"), |row| &row.temp_c),
        NodeOwner::Supply(id) => earlier.column(nodes, (name(id.index()), "supply_c"), |row| &row.supply_c),
        NodeOwner::Return(id) => earlier.column(nodes, (name(id.index()), "return_c"), |row| &row.return_c),
        NodeOwner::Consumer(id) => {
            let id = &network.consumers()[id.index()].id;
            earlier.column(("consumers", &plan.consumers), (id, "return_c"), |row| &row.return_c)
        }
        NodeOwner::Plant(id) => earlier.supply_c(id.index()),
        NodeOwner::Intake(id) => {
            let name = &network.plants()[id.index()].id;
            let found = earlier.column(("plants", &plan.plants), (name, "return_c"), |row| &row.return_c)?;
            // A plant that could not yet reverse took no water, so any temperature does.
            Ok(found.or(earlier.supply_c(id.index())?))
        }
        _ => Ok(None),
    }
}
