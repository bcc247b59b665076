//! A network in twin layout: consumers and plants draw the flows that their settings need, and the
//! pressure law shares those among the pipes.

mod newton;
mod parts;
mod pipes;
mod terminal;
mod transit;
mod water;

use heatwatt_network::case::Heat;
use heatwatt_network::{Fault, Faults, Network, NodeOwner, Place};

use super::dispatch::Dispatch;
use super::dynamics::Dynamics;
use super::operation::{ConsumerControl, Operation, PlantOutput};
use super::{HeatNetwork, HeatState, some_names};
use crate::friction::pump_mw_per_kg_s_bar;
use crate::series::Values;
use crate::sites::{Site, sites};
use crate::{NO_LOAD_MW, STILL_KG_S, W_PER_MW, period_name};
use newton::Newton;
use parts::Parts;
use pipes::Pipes;
use terminal::{Aim, Role, Terminal};
use transit::Transit;
use water::Water;

pub(super) struct Twin<'a> {
    network: &'a Network,
    heat: &'a Heat,
    operation: &'a Operation<'a>,
    parts: Parts,
    loads: Vec<Values<'a>>,
    consumers: Vec<ConsumerControl<'a>>,
    supplies_c: Vec<Values<'a>>,
    sites: Vec<Site>,
    water: Water<'a>,
    newton: Newton,
}

impl<'a> Twin<'a> {
    pub fn new(network: &'a Network, heat: &'a Heat, operation: &'a Operation<'a>) -> Result<Self, Faults> {
        let parts = Parts::new(network, operation)?;
        let pipes = Pipes::new(network, operation, &parts)?;
        let coldest =
            network.circuit().nodes.iter().filter(|node| matches!(node.owner, NodeOwner::Consumer(_)));
        let consumers = (operation.consumers.iter().zip(coldest))
            .map(|(set, node)| set.unwrap_or(ConsumerControl::Return(Values::limits_c(network, node)[0])))
            .collect();
        Ok(Self {
            loads: heat.consumer.iter().map(|consumer| Values::of(network, &consumer.load_mw)).collect(),
            supplies_c: operation.plants.iter().filter_map(|plant| plant.supply_c).collect(),
            newton: Newton::new(&pipes),
            water: Water::new(pipes, heat, Transit::of(network, heat)),
            sites: sites(network),
            network,
            heat,
            operation,
            parts,
            consumers,
        })
    }

    /// Heat as the mass flow times the change in temperature that carries it.
    fn duty(&self, mw: f64) -> f64 {
        if mw.abs() > NO_LOAD_MW { mw * W_PER_MW / self.heat.specific_heat_j_per_kg_k } else { 0.0 }
    }

    fn consumer(&self, i: usize, t: usize, ambient_c: f64) -> Result<Terminal, Faults> {
        let (consumer, node) = (&self.heat.consumer[i], self.network.consumer_nodes()[i].index());
        let (duty, least) = (self.duty(self.loads[i].at(t)), consumer.flow_min_kg_s.unwrap_or(0.0));
        let aim = match self.consumers[i] {
            ConsumerControl::Flow(flow) => Aim::Flow(flow.at(t)),
            ConsumerControl::Drop(drop) => Aim::Flow((duty.abs() / drop.at(t)).max(least)),
            ConsumerControl::Return(_) if duty <= 0.0 => Aim::Flow(least),
            ConsumerControl::Return(back) => {
                let (back_c, supply_c) = (back.at(t), self.supply_around(node, t));
                if back_c >= supply_c {
                    let when = period_name(self.network, t);
                    let problem = format!(
                        "in {when} it is to return {back_c} °C, but the slack plant supplies {supply_c} °C"
                    );
                    let remedy = "lower its `return_c`, set its `drop_k`, or raise `supply_c`";
                    return Err(
                        Fault::error(Place::item("consumers", i, &consumer.id), problem, remedy).into()
                    );
                }
                Aim::Outlet { excess_k: back_c - ambient_c, least, guess: duty / (supply_c - back_c) }
            }
        };
        Ok(Terminal::new(node, Role::Consumer, duty, aim))
    }

    /// What the slack plant of a node's part supplies.
    fn supply_around(&self, node: usize, t: usize) -> f64 {
        self.parts.slack_of(node).map_or(f64::INFINITY, |slack| self.supplies_c[slack].at(t))
    }

    fn plant(&self, i: usize, t: usize, ambient_c: f64, load_mw: f64, units: &Dispatch<'_>) -> Terminal {
        /// A usual difference of supply and return, to start from.
        const SPREAD_K: f64 = 45.0;
        let (node, excess_k) = (self.network.plant_nodes()[i].index(), self.supplies_c[i].at(t) - ambient_c);
        let terminal = |duty, aim| Terminal::new(node, Role::Plant { excess_k }, duty, aim);
        let duty = self.duty(match self.operation.plants[i].output {
            None if self.parts.slack_of(node) == Some(i) => return terminal(0.0, Aim::Slack),
            Some(PlantOutput::Flow(flow)) => return terminal(0.0, Aim::Flow(flow.at(t))),
            Some(PlantOutput::Heat(heat)) => heat.at(t),
            Some(PlantOutput::LoadShare(share)) => share.at(t) * load_mw,
            None => units.nearest_heat_mw(i, self.parts.shares[i] * load_mw),
        });
        // A reversible plant whose tanks take more than its units make draws water as a consumer does.
        if let Some(intake) = self.sites[i].intake.filter(|_| duty < 0.0) {
            let (back_c, _) = self.network.limits_c(&self.network.circuit().nodes[intake.node], t);
            let aim = Aim::Outlet { excess_k: back_c - ambient_c, least: 0.0, guess: -duty / SPREAD_K };
            return Terminal::new(node, Role::Consumer, -duty, aim);
        }
        terminal(
            duty,
            if duty > 0.0 {
                Aim::Outlet { excess_k, least: 0.0, guess: duty / SPREAD_K }
            } else {
                Aim::Flow(0.0)
            },
        )
    }

    /// The consumers, then the plants.
    fn terminals(&self, t: usize, ambient_c: f64, units: &Dispatch<'_>) -> Result<Vec<Terminal>, Faults> {
        let mut part_load_mw = vec![0.0; self.parts.roots.len()];
        for (load, node) in self.loads.iter().zip(self.network.consumer_nodes()) {
            part_load_mw[self.parts.of_node[node.index()]] += load.at(t);
        }
        let plants = self.network.plant_nodes().iter().enumerate().map(|(i, node)| {
            Ok(self.plant(i, t, ambient_c, part_load_mw[self.parts.of_node[node.index()]], units))
        });
        (0..self.loads.len()).map(|i| self.consumer(i, t, ambient_c)).chain(plants).collect()
    }

    fn plant_heat_mw(&self) -> impl Iterator<Item = f64> {
        self.water.terminals[self.loads.len()..].iter().map(|plant| {
            let rise_k = self.water.outlet_k(plant) - self.water.inlet_k(plant);
            self.heat.specific_heat_j_per_kg_k * plant.flow * rise_k / W_PER_MW
        })
    }

    fn check_slacks(&self, t: usize) -> Result<(), Faults> {
        let plants = &self.water.terminals[self.loads.len()..];
        let Some(i) = plants.iter().position(|plant| plant.flow < -STILL_KG_S) else { return Ok(()) };
        let (when, surplus) = (period_name(self.network, t), -plants[i].flow);
        Err(Fault::error(
            Place::item("plants", i, &self.heat.plant[i].id),
            format!("in {when} this slack plant would run backwards: the others send {surplus:.3} kg/s more than the consumers take"),
            "lower the other plants' output, or set it as a `load_share`, which follows the load",
        )
        .into())
    }

    fn unsettled(&self, t: usize) -> Faults {
        let worst = self.water.worst();
        let sought = if self.water.transit.is_some() { "flow" } else { "steady state" };
        let place = match worst.checked_sub(self.loads.len()) {
            None => Place::item("consumers", worst, &self.heat.consumer[worst].id),
            Some(i) => Place::item("plants", i, &self.heat.plant[i].id),
        };
        let problem =
            format!("in {} no {sought} was found that meets its setting", period_name(self.network, t));
        let remedy = "keep every plant's `supply_c` above the return temperatures, or set flows or drops in place of temperatures";
        Fault::error(place, problem, remedy).into()
    }

    /// Each part's level is its slack plant's set head, or the least that meets every lower limit.
    fn add_pressures(&self, t: usize, state: &mut HeatState) {
        let (network, Some(fluid)) = (self.network, self.network.hydraulics()) else { return };
        (state.drop_bar, state.dp_bar) = self.water.pipes.pressures();
        let mut heads = vec![0.0_f64; self.parts.roots.len()];
        let consumers = (self.heat.consumer.iter().zip(network.consumer_nodes()))
            .map(|(consumer, node)| (node.index(), consumer.dp_min_bar.unwrap_or(fluid.dp_min_bar)));
        for (node, least) in (0..state.dp_bar.len()).map(|node| (node, 0.0)).chain(consumers) {
            let head = &mut heads[self.parts.of_node[node]];
            *head = head.max(least - state.dp_bar[node]);
        }
        for (node, dp) in state.dp_bar.iter_mut().enumerate() {
            let set = self.parts.slack_of(node).and_then(|slack| self.operation.plants[slack].head_bar);
            *dp += set.map_or(heads[self.parts.of_node[node]], |head| head.at(t));
        }
        let plants = self.heat.plant.iter().zip(&self.water.terminals[self.loads.len()..]);
        state.pump_mw.extend(plants.map(|(plant, own)| {
            let per_kg_s_bar = plant.pump.as_ref().map_or(0.0, |pump| pump_mw_per_kg_s_bar(pump, fluid));
            if own.role == Role::Consumer { 0.0 } else { own.flow * state.dp_bar[own.node] * per_kg_s_bar }
        }));
    }

    fn find_flows(&mut self, t: usize, terminals: Vec<Terminal>) -> Result<(), Faults> {
        if self.newton.settle(&mut self.water, terminals) { Ok(()) } else { Err(self.unsettled(t)) }
    }

    /// Finds the flows that meet the settings on average over a period, and moves the water by them.
    fn move_water(&mut self, t: usize, ambient_c: f64, terminals: Vec<Terminal>) -> Result<(), Faults> {
        self.dynamics().into_iter().for_each(|own| own.water.period.ambient_c = ambient_c);
        if self.dynamics().is_some_and(|own| !own.is_filled()) {
            self.find_flows(t, terminals.clone())?;
            self.drive();
            self.dynamics().into_iter().for_each(Dynamics::fill);
            self.newton.expect_plug_flow();
        }
        self.find_flows(t, terminals)?;
        self.water.trim();
        self.drive();
        if let Some(dynamics) = self.dynamics() {
            dynamics.water.sweep();
            dynamics.advance();
        }
        Ok(())
    }

    fn drive(&mut self) {
        let Water { transit, pipes, terminals, .. } = &mut self.water;
        transit.iter_mut().for_each(|transit| transit.drive(&pipes.flows, terminals));
    }

    fn state(&self, t: usize, ambient_c: f64) -> HeatState {
        let (water, circuit) = (&self.water, self.network.circuit());
        let outlets = water.terminals.iter().map(|terminal| water.outlet_k(terminal));
        let excess = water.excess_k.iter().flatten().copied().chain(outlets);
        let drawn = water.terminals.iter().map(|terminal| terminal.flow.max(0.0));
        let mut state = HeatState {
            temperatures_c: excess.map(|excess| ambient_c + excess).collect(),
            flows_kg_s: water.pipes.flows.iter().copied().chain(drawn).collect(),
            plant_heat_mw: self.plant_heat_mw().collect(),
            ..HeatState::default()
        };
        state.temperatures_c.resize(circuit.nodes.len(), ambient_c);
        state.flows_kg_s.resize(circuit.flows.len(), 0.0);
        for (i, (own, site)) in water.terminals[self.loads.len()..].iter().zip(&self.sites).enumerate() {
            if let Some(intake) = site.intake.filter(|_| own.role == Role::Consumer) {
                state.flows_kg_s.swap(water.pipes.flows.len() + self.loads.len() + i, intake.flow);
                state.temperatures_c[intake.node] = state.temperatures_c[site.node];
                state.temperatures_c[site.node] = self.supplies_c[i].at(t);
            }
        }
        self.add_pressures(t, &mut state);
        state
    }
}

impl<'a> HeatNetwork<'a> for Twin<'a> {
    fn settle(&mut self, t: usize, units: &Dispatch<'_>) -> Result<HeatState, Faults> {
        let ambient_c = self.network.at(&self.heat.ambient_c, t);
        let terminals = self.terminals(t, ambient_c, units)?;
        self.water.pipes.hold(self.operation.pipe_flows.iter().map(|set| set.map(|flow| flow.at(t))));
        match self.water.transit {
            Some(_) => self.move_water(t, ambient_c, terminals)?,
            None => self.find_flows(t, terminals)?,
        }
        self.check_slacks(t)?;
        Ok(self.state(t, ambient_c))
    }

    fn dynamics(&mut self) -> Option<&mut Dynamics<'a>> {
        self.water.transit.as_mut().map(|transit| &mut transit.dynamics)
    }

    fn notes(&self) -> Vec<String> {
        let is_slack = |i: usize| self.parts.slack_of(self.network.plant_nodes()[i].index()) == Some(i);
        let names = |keep: &dyn Fn(usize) -> bool| {
            let plants = self.heat.plant.iter().enumerate();
            some_names(plants.filter(|&(i, _)| keep(i)).map(|(_, plant)| plant.id.as_str()))
        };
        let mut notes = vec![format!("slack plant: {}", names(&is_slack))];
        let unset = names(&|i| !is_slack(i) && self.operation.plants[i].output.is_none());
        if !unset.is_empty() {
            notes.push(format!("plants without a set output ({unset}) cover a share of the load by their size, as far as their units allow"));
        }
        if self.operation.consumers.iter().any(Option::is_none) {
            notes.push("consumers without a setting cool their water to their `return_min_c`".to_owned());
        }
        if self.network.hydraulics().is_none() && self.water.pipes.has_loops() {
            notes.push("the case has no `[heat.hydraulics]`, so flows in loops assume its default water and roughness".to_owned());
        }
        notes
    }
}
