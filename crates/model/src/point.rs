//! A plan read as a point of the model: the reverse of a snapshot.

use heatwatt_network::plan::Plan;
use heatwatt_network::{FlowOwner, NodeId, NodeOwner};
use heatwatt_solver::Var;

use crate::{Item, Model};

impl Model<'_> {
    /// Writes what a plan of the same network has into a point: outputs, levels, angles, flows, temperatures and pressures.
    ///
    /// The rest of the point is kept, as is the temperature of still water. The plan need not keep to the limits.
    pub fn read_plan(&self, plan: &Plan, values: &mut [f64]) {
        for period in self.periods() {
            self.read_period(plan, period, values);
        }
        self.definitions
            .iter()
            .for_each(|relation| values[relation.value.index()] = relation.evaluate(values));
    }

    fn read_period(&self, plan: &Plan, period: usize, values: &mut [f64]) {
        let (now, topology, circuit) =
            (self.period(period), &self.blueprint.topology, self.blueprint.network.circuit());
        let mut set = |var: Option<Var>, series: &[f64], convert: &dyn Fn(f64) -> f64| {
            if let (Some(var), Some(&value)) = (var, series.get(period)) {
                values[var.index()] = convert(value);
            }
        };
        let (same, ambient_c) = (|value| value, self.blueprint.ambient_c(period));
        for (vars, unit) in now.units.iter().zip(plan.units.values()) {
            set(vars.power, &unit.p_mw, &same);
            set(vars.heat, &unit.h_mw, &same);
            set(vars.delivered, &unit.p_mw, &same);
            set(vars.level, &unit.level_mwh, &same);
        }
        now.angles
            .iter()
            .zip(plan.buses.values())
            .for_each(|(&var, bus)| set(Some(var), &bus.angle_rad, &same));
        for (i, (&var, node)) in now.pressures.iter().zip(plan.nodes.values()).enumerate() {
            let is_own = self.var_labels[var.index()].item == Item::Node(NodeId::new(i));
            set(is_own.then_some(var), &node.dp_bar, &same);
        }
        for (flow, ways) in circuit.flows.iter().zip(&topology.ways) {
            let series = match flow.owner {
                FlowOwner::Pipe(id) => &plan.pipes[id.index()].flow_kg_s,
                FlowOwner::Consumer(id) => &plan.consumers[id.index()].flow_kg_s,
                FlowOwner::Plant(id) | FlowOwner::Intake(id) => &plan.plants[id.index()].flow_kg_s,
                _ => continue,
            };
            let way = if matches!(flow.owner, FlowOwner::Intake(_)) { -1.0 } else { 1.0 };
            for &(stream, sign) in ways {
                set(Some(now.streams[stream]), series, &|flow| (way * sign * flow).max(0.0));
            }
        }
        for (vertex, junction) in topology.vertices.iter().zip(&self.junctions[now.junctions.clone()]) {
            let series = match circuit.nodes[vertex.node.index()].owner {
                NodeOwner::Node(id) => &plan.nodes[id.index()].temp_c,
                NodeOwner::Supply(id) => &plan.nodes[id.index()].supply_c,
                NodeOwner::Return(id) => &plan.nodes[id.index()].return_c,
                NodeOwner::Consumer(id) => &plan.consumers[id.index()].return_c,
                NodeOwner::Plant(id) => &plan.plants[id.index()].supply_c,
                _ => continue,
            };
            if junction.outflows.iter().any(|&arc| values[self.arcs[arc].flow.index()] > 0.0) {
                values[junction.temperature.index()] = series[period] - ambient_c;
            }
        }
    }
}
