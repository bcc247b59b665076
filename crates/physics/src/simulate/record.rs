//! Gathers the periods into a plan.

use heatwatt_network::case::FORMAT;
use heatwatt_network::plan::Plan;
use heatwatt_network::{FlowOwner, Network, NodeOwner};
use indexmap::IndexMap;

use super::dispatch::Outputs;
use super::grid::GridState;
use super::{HeatState, some_names};
use crate::Measure;

pub(super) struct Record<'a> {
    network: &'a Network,
    plan: Plan,
}

fn table<'a, T: Default>(ids: impl Iterator<Item = &'a String>) -> IndexMap<String, T> {
    ids.map(|id| (id.clone(), T::default())).collect()
}

fn extend<T>(table: &mut IndexMap<String, T>, values: &[f64], column: impl Fn(&mut T) -> &mut Vec<f64>) {
    for (row, &value) in table.values_mut().zip(values) {
        column(row).push(value);
    }
}

impl<'a> Record<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut plan = Plan::default();
        (plan.format, plan.method) = (FORMAT, "simulate".to_owned());
        (plan.case, plan.time) = (network.case().name.clone(), network.stamps().to_vec());
        (plan.physics, plan.initial) = (network.physics(), network.case().initial.clone());
        if let Some(heat) = network.case().heat.as_ref().filter(|heat| heat.dynamics.is_some()) {
            plan.ambient_c = (0..network.periods()).map(|t| network.at(&heat.ambient_c, t)).collect();
        }
        plan.units = table(network.units().iter().map(|item| &item.id));
        plan.buses = table(network.buses().iter().map(|item| &item.id));
        plan.lines = table(network.lines().iter().map(|item| &item.id));
        plan.nodes = table(network.nodes().iter().map(|item| &item.id));
        plan.pipes = table(network.pipes().iter().map(|item| &item.id));
        plan.consumers = table(network.consumers().iter().map(|item| &item.id));
        plan.plants = table(network.plants().iter().map(|item| &item.id));
        Self { network, plan }
    }

    pub fn add_grid(&mut self, state: &GridState) {
        extend(&mut self.plan.buses, &state.angles_rad, |bus| &mut bus.angle_rad);
        extend(&mut self.plan.lines, &state.flows_mw, |line| &mut line.flow_mw);
    }

    pub fn add_units(&mut self, outputs: &[Outputs]) {
        for ((unit, row), now) in self.network.units().iter().zip(self.plan.units.values_mut()).zip(outputs) {
            row.p_mw.extend(unit.bus.map(|_| now.power_mw));
            row.h_mw.extend(unit.plant.map(|_| now.heat_mw));
            row.on.extend(unit.commitment.as_ref().map(|_| now.is_on));
            row.level_mwh.extend(unit.store.map(|_| now.level_mwh));
        }
    }

    pub fn add_heat(&mut self, state: &HeatState) {
        let (network, plan) = (self.network, &mut self.plan);
        for (node, &value) in network.circuit().nodes.iter().zip(&state.temperatures_c) {
            match node.owner {
                NodeOwner::Node(id) => plan.nodes[id.index()].temp_c.push(value),
                NodeOwner::Supply(id) => plan.nodes[id.index()].supply_c.push(value),
                NodeOwner::Return(id) => plan.nodes[id.index()].return_c.push(value),
                NodeOwner::Consumer(id) => plan.consumers[id.index()].return_c.push(value),
                NodeOwner::Plant(id) => plan.plants[id.index()].supply_c.push(value),
                NodeOwner::Intake(id) => plan.plants[id.index()].return_c.push(value),
                other => unreachable!("no plan array for {other:?}"),
            }
        }
        for (flow, &value) in network.circuit().flows.iter().zip(&state.flows_kg_s) {
            match flow.owner {
                FlowOwner::Pipe(id) => plan.pipes[id.index()].flow_kg_s.push(value),
                FlowOwner::Consumer(id) => plan.consumers[id.index()].flow_kg_s.push(value),
                FlowOwner::Plant(id) => plan.plants[id.index()].flow_kg_s.push(value),
                FlowOwner::Intake(id) => {
                    plan.plants[id.index()].flow_kg_s.last_mut().into_iter().for_each(|flow| *flow -= value);
                }
                other => unreachable!("no plan array for {other:?}"),
            }
        }
        extend(&mut plan.plants, &state.plant_heat_mw, |plant| &mut plant.heat_mw);
        extend(&mut plan.nodes, &state.dp_bar, |node| &mut node.dp_bar);
        extend(&mut plan.pipes, &state.drop_bar, |pipe| &mut pipe.drop_bar);
        for (i, (row, &pump_mw)) in plan.plants.values_mut().zip(&state.pump_mw).enumerate() {
            row.head_bar.push(state.dp_bar[network.plant_nodes()[i].index()]);
            row.pump_mw.extend(network.pump_buses()[i].map(|_| pump_mw));
        }
    }

    pub fn finish(mut self) -> Plan {
        let backwards =
            (self.plan.pipes.iter().zip(&self.network.circuit().flows)).filter(|((_, row), flow)| {
                !flow.reversible && row.flow_kg_s.iter().any(|&m| m < -Measure::Flow.tolerance())
            });
        let backwards = some_names(backwards.map(|((id, _), _)| id.as_str()));
        if !backwards.is_empty() {
            self.plan.notes.push(format!(
                "water runs backwards in one-way pipes ({backwards}); if it may, give them `reversible = true`"
            ));
        }
        self.plan
    }
}
