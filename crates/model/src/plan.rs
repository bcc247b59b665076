//! Snapshots put together as a plan.

use heatwatt_network::case::{FORMAT, Series};
use heatwatt_network::plan::Plan;
use heatwatt_network::{DisjointSets, FlowOwner, Network, NodeOwner};
use heatwatt_solver::Curve;

use crate::law::{pump_mw_per_bar_kg_s, susceptance};
use crate::snapshot::STILL_KG_S;
use crate::{Blueprint, Errors, Law, Snapshot};

/// Plans whose bilinear errors are all below this do not list them pipe by pipe.
const EXACT: f64 = 1e-9;

/// The schedules and prices of a plan, from one snapshot per period. Its cost and verdict are left to fill in.
pub fn assemble_plan(blueprint: &Blueprint<'_>, snapshots: &[Snapshot]) -> Plan {
    let network = blueprint.network;
    let mut plan = Plan::default();
    plan.format = FORMAT;
    plan.case.clone_from(&network.case().name);
    plan.time = network.stamps().to_vec();
    (plan.regulation, plan.losses) = (blueprint.regulation, blueprint.losses);
    (plan.physics, plan.initial) = (network.physics(), network.case().initial.clone());
    if network.dynamics().is_some() {
        plan.ambient_c = (0..snapshots.len()).map(|period| blueprint.ambient_c(period)).collect();
    }
    plan.bilinear_error = snapshots.iter().map(|snapshot| snapshot.errors).sum::<Errors>().into();
    let writer = Writer { network, snapshots };
    writer.units(&mut plan);
    writer.grid(&mut plan);
    writer.circuit(&mut plan);
    writer.outage_prices(&mut plan);
    writer.hydraulics(blueprint, &mut plan);
    plan
}

struct Writer<'a> {
    network: &'a Network,
    snapshots: &'a [Snapshot],
}

impl Writer<'_> {
    fn series(&self, value: impl Fn(&Snapshot) -> f64) -> Vec<f64> {
        self.snapshots.iter().map(value).collect()
    }

    fn series_if(&self, present: bool, value: impl Fn(&Snapshot) -> f64) -> Vec<f64> {
        if present { self.series(value) } else { Vec::new() }
    }

    /// One more MWh never costs more than leaving it unserved.
    fn prices(&self, ceiling: Option<&Series>, dual: impl Fn(&Snapshot) -> f64) -> Vec<f64> {
        let capped = |(t, snapshot)| {
            dual(snapshot).min(ceiling.map_or(f64::INFINITY, |price| self.network.at(price, t)))
        };
        self.snapshots.iter().enumerate().map(capped).collect()
    }

    fn units(&self, plan: &mut Plan) {
        for (i, unit) in self.network.units().iter().enumerate() {
            let entry = plan.units.entry(unit.id.clone()).or_default();
            entry.p_mw = self.series_if(unit.bus.is_some(), |s| s.units[i][0]);
            entry.h_mw = self.series_if(unit.plant.is_some(), |s| s.units[i][1]);
            entry.level_mwh = self.series_if(unit.store.is_some(), |s| s.units[i][2]);
            entry.on = self.snapshots.iter().filter(|_| unit.commitment.is_some()).map(|s| s.on[i]).collect();
        }
    }

    fn grid(&self, plan: &mut Plan) {
        let network = self.network;
        let ceiling = network.case().prices.unserved_power_per_mwh.as_ref();
        for (i, (bus, reference)) in network.buses().iter().zip(network.reference_buses()).enumerate() {
            let entry = plan.buses.entry(bus.id.clone()).or_default();
            entry.angle_rad = self.series(|s| s.angles[i]);
            entry.price = self.prices(ceiling, |s| s.power_prices[i]);
            entry.energy_price = self.prices(ceiling, |s| s.power_prices[reference.index()]);
            entry.congestion_price =
                entry.price.iter().zip(&entry.energy_price).map(|(price, energy)| price - energy).collect();
            entry.unserved_mw = self.series_if(ceiling.is_some(), |s| s.unserved_power[i]);
        }
        for (line, (from, to)) in network.lines().iter().zip(network.line_ends()) {
            let (weight, shift) = (susceptance(network, line), line.shift_deg.to_radians());
            plan.lines.entry(line.id.clone()).or_default().flow_mw =
                self.series(|s| weight * (s.angles[from.index()] - s.angles[to.index()] - shift));
        }
    }

    fn circuit(&self, plan: &mut Plan) {
        let network = self.network;
        plan.nodes.extend(network.nodes().iter().map(|node| (node.id.clone(), Default::default())));
        plan.pipes.extend(network.pipes().iter().map(|pipe| (pipe.id.clone(), Default::default())));
        plan.consumers
            .extend(network.consumers().iter().map(|consumer| (consumer.id.clone(), Default::default())));
        plan.plants.extend(network.plants().iter().map(|plant| (plant.id.clone(), Default::default())));
        let ceiling = network.case().prices.unserved_heat_per_mwh.as_ref();
        for (i, node) in network.circuit().nodes.iter().enumerate() {
            let temperatures = self.series(|s| s.temperatures[i]);
            match node.owner {
                NodeOwner::Node(id) => plan.nodes[id.index()].temp_c = temperatures,
                NodeOwner::Supply(id) => plan.nodes[id.index()].supply_c = temperatures,
                NodeOwner::Return(id) => plan.nodes[id.index()].return_c = temperatures,
                NodeOwner::Consumer(id) => plan.consumers[id.index()].return_c = temperatures,
                NodeOwner::Plant(id) => plan.plants[id.index()].supply_c = temperatures,
                NodeOwner::Intake(id) => plan.plants[id.index()].return_c = temperatures,
                _ => {}
            }
            for id in &node.consumers {
                let consumer = &mut plan.consumers[id.index()];
                consumer.price = self.prices(ceiling, |s| s.heat_prices[i]);
                consumer.unserved_mw = self.series_if(ceiling.is_some(), |s| s.unserved_heat[id.index()]);
            }
            if let Some(id) = node.plant {
                plan.plants[id.index()].price = self.series(|s| s.heat_prices[i]);
            }
        }
        for (i, flow) in network.circuit().flows.iter().enumerate() {
            let flows = self.series(|s| s.flows[i]);
            match flow.owner {
                FlowOwner::Pipe(id) => plan.pipes[id.index()].flow_kg_s = flows,
                FlowOwner::Consumer(id) => plan.consumers[id.index()].flow_kg_s = flows,
                FlowOwner::Plant(id) => plan.plants[id.index()].flow_kg_s = flows,
                FlowOwner::Intake(id) => {
                    plan.plants[id.index()]
                        .flow_kg_s
                        .iter_mut()
                        .zip(flows)
                        .for_each(|(net, back)| *net -= back);
                }
                _ => {}
            }
        }
        for (i, pipe) in plan.pipes.values_mut().enumerate() {
            pipe.bilinear_error = self.series_if(plan.bilinear_error.max > EXACT, |s| s.pipe_errors[i]);
        }
    }

    /// Where demand goes unserved, so does one more MWh of it. The multipliers do not say so where no water
    /// moves, which in a full outage is a whole network.
    fn outage_prices(&self, plan: &mut Plan) {
        let network = self.network;
        let Some(ceiling) = &network.case().prices.unserved_heat_per_mwh else { return };
        let mut sets = DisjointSets::default();
        let pipes = network.pipes().iter().zip(network.pipe_ends());
        for (_, (from, to)) in pipes.filter(|(pipe, _)| pipe.flow_max_kg_s != Some(0.0)) {
            sets.join(from.index(), to.index());
        }
        let parts = Vec::from_iter((0..network.nodes().len()).map(|node| sets.root(node)));
        for (t, snapshot) in self.snapshots.iter().enumerate() {
            let is_short = |i: usize| {
                snapshot.unserved_heat[i] > (1e-3 * network.at(&network.consumers()[i].load_mw, t)).max(1e-9)
            };
            let mut is_out = vec![false; parts.len()];
            for (i, node) in network.consumer_nodes().iter().enumerate() {
                is_out[parts[node.index()]] |= is_short(i);
            }
            let flows = plan
                .pipes
                .values()
                .map(|pipe| &pipe.flow_kg_s)
                .zip(network.pipe_ends().iter().map(|ends| &ends.0));
            let flows =
                flows.chain(plan.plants.values().map(|plant| &plant.flow_kg_s).zip(network.plant_nodes()));
            for (flow, node) in flows {
                is_out[parts[node.index()]] &= flow.get(t).is_none_or(|flow| flow.abs() <= STILL_KG_S);
            }
            let price = network.at(ceiling, t);
            for (i, (consumer, node)) in plan.consumers.values_mut().zip(network.consumer_nodes()).enumerate()
            {
                if is_short(i) || is_out[parts[node.index()]] {
                    consumer.price[t] = price;
                }
            }
            for (plant, node) in plan.plants.values_mut().zip(network.plant_nodes()) {
                if is_out[parts[node.index()]] {
                    plant.price[t] = price;
                }
            }
        }
    }

    fn hydraulics(&self, blueprint: &Blueprint<'_>, plan: &mut Plan) {
        let Some(water) = self.network.hydraulics() else { return };
        plan.nodes
            .values_mut()
            .enumerate()
            .for_each(|(i, node)| node.dp_bar = self.series(|s| s.pressures[i]));
        for (pipe, &friction) in plan.pipes.values_mut().zip(&blueprint.frictions) {
            pipe.drop_bar =
                pipe.flow_kg_s.iter().map(|flow| 0.5 * Law::Friction(friction).at(*flow)[0]).collect();
        }
        for ((entry, plant), node) in
            plan.plants.values_mut().zip(self.network.plants()).zip(self.network.plant_nodes())
        {
            entry.head_bar = self.series(|s| s.pressures[node.index()]);
            if let Some(pump) = &plant.pump {
                let rate = pump_mw_per_bar_kg_s(water, pump);
                entry.pump_mw = entry
                    .flow_kg_s
                    .iter()
                    .zip(&entry.head_bar)
                    .map(|(flow, head)| rate * flow.max(0.0) * head)
                    .collect();
            }
        }
    }
}
