//! A network in circuit layout. It has no pressure law, so its flows are set and its temperatures follow.

use heatwatt_network::case::Heat;
use heatwatt_network::{Fault, Faults, Network, Place};

use super::dispatch::Dispatch;
use super::dynamics::Dynamics;
use super::operation::{Operation, PlantOutput};
use super::{HeatNetwork, HeatState};
use crate::series::Values;
use crate::sparse::Matrix;
use crate::transport::Duty;
use crate::{Measure, STILL_KG_S, W_PER_MW, period_name};

pub(super) struct SetFlows<'a> {
    network: &'a Network,
    heat: &'a Heat,
    operation: &'a Operation<'a>,
    flows: Vec<Values<'a>>,
    balances: Matrix<1>,
    dynamics: Option<Dynamics<'a>>,
}

impl<'a> SetFlows<'a> {
    pub fn new(network: &'a Network, heat: &'a Heat, operation: &'a Operation<'a>) -> Result<Self, Faults> {
        let (mut faults, mut flows) = (Vec::new(), Vec::new());
        for (i, pipe) in heat.pipe.iter().enumerate() {
            match operation.pipe_flows[i].or(pipe.flow_nominal_kg_s.map(Values::Constant)) {
                Some(flow) => flows.push(flow),
                None => faults.push(Fault::error(
                    Place::item("pipes", i, &pipe.id),
                    "in circuit layout every pipe needs a flow",
                    "set its `flow_kg_s`, or give it a `flow_nominal_kg_s` in the case",
                )),
            }
        }
        for (i, control) in operation.plants.iter().enumerate() {
            let place = Place::item("plants", i, &heat.plant[i].id);
            if control.output.is_some() && operation.slack == Some(i) {
                faults.push(super::slack_is_set(place));
            } else if control.output.is_none() && control.supply_c.is_none() {
                faults.push(super::no_supply_temperature(place));
            }
        }
        if !heat.plant.is_empty() && operation.plants.iter().all(|control| control.output.is_some()) {
            let remedy = "leave the heat of one plant unset, so that it holds its `supply_c`";
            faults.push(Fault::error(Place::table("plants"), "every plant's heat is set", remedy));
        }
        let edges = network.pipe_ends().iter().map(|(from, to)| (from.index(), to.index()));
        let balances = Matrix::new(heat.node.len(), edges);
        let plant_at =
            |node: usize| network.circuit().nodes[node].plant.map(|id| operation.plants[id.index()]);
        let dynamics =
            Dynamics::of(network, |node| plant_at(node).is_some_and(|plant| plant.output.is_some()));
        if faults.is_empty() {
            Ok(Self { network, heat, operation, flows, balances, dynamics })
        } else {
            Err(faults.into())
        }
    }

    /// The mass flow through each node.
    fn throughputs(&self, t: usize, flows: &[f64]) -> Result<Vec<f64>, Faults> {
        let (mut leaving, mut arriving) = (vec![0.0; self.heat.node.len()], vec![0.0; self.heat.node.len()]);
        for ((from, to), flow) in self.network.pipe_ends().iter().zip(flows) {
            leaving[from.index()] += flow;
            arriving[to.index()] += flow;
        }
        let uneven =
            (0..leaving.len()).find(|&i| (leaving[i] - arriving[i]).abs() > Measure::Flow.tolerance());
        let Some(i) = uneven else { return Ok(leaving) };
        let (id, when) = (&self.heat.node[i].id, period_name(self.network, t));
        let problem =
            format!("in {when}, {:.4} kg/s reach node \"{id}\" and {:.4} leave it", arriving[i], leaving[i]);
        Err(Fault::error(Place::table("pipes"), problem, "set flows that balance at every node").into())
    }

    /// Each arc's ends, and the MW that it delivers for each K of its inlet above ambient.
    fn carriers<'s>(&'s self, flows: &'s [f64]) -> impl Iterator<Item = (usize, usize, f64)> + 's {
        let arcs = self.network.circuit().arcs.iter().zip(flows);
        arcs.filter(|&(_, &flow)| flow > STILL_KG_S).map(|(arc, flow)| {
            let w_per_k = self.heat.specific_heat_j_per_kg_k * flow;
            (
                arc.tail.index(),
                arc.head.index(),
                w_per_k * (-arc.conductance_w_per_k / w_per_k).exp() / W_PER_MW,
            )
        })
    }

    /// By node: the consumers' load, and what is done to the water there.
    fn duties(&self, t: usize) -> (Vec<f64>, Vec<Duty>) {
        let (network, mut loads) = (self.network, vec![0.0; self.heat.node.len()]);
        for (consumer, node) in self.heat.consumer.iter().zip(network.consumer_nodes()) {
            loads[node.index()] += network.at(&consumer.load_mw, t);
        }
        let mut duties: Vec<_> = loads.iter().map(|&load| Duty::Load(load)).collect();
        for (control, node) in self.operation.plants.iter().zip(network.plant_nodes()) {
            let load = loads[node.index()];
            duties[node.index()] = match (control.output, control.supply_c) {
                (Some(PlantOutput::Heat(mw)), _) => Duty::Load(load - mw.at(t)),
                (Some(PlantOutput::LoadShare(share)), _) => {
                    Duty::Load(load - share.at(t) * loads.iter().sum::<f64>())
                }
                (_, supply_c) => supply_c.map_or(Duty::Load(load), |supply| Duty::Hold(supply.at(t))),
            };
        }
        (loads, duties)
    }

    /// By node: its temperature, and the heat that the water gains there.
    fn steady(
        &mut self,
        t: usize,
        [flows_kg_s, through]: [&[f64]; 2],
        duties: &[Duty],
    ) -> Result<[Vec<f64>; 2], Faults> {
        let (network, ambient) = (self.network, self.network.at(&self.heat.ambient_c, t));
        let mw_per_k = |node: usize| self.heat.specific_heat_j_per_kg_k * through[node] / W_PER_MW;
        let mut held: Vec<_> = through.iter().map(|&flow| (flow <= STILL_KG_S).then_some(0.0)).collect();
        let mut values = vec![[0.0]; through.len()];
        for (node, duty) in duties.iter().enumerate() {
            match *duty {
                Duty::Load(mw) => values[node] = [-mw],
                Duty::Hold(celsius) | Duty::Mean(celsius) => held[node] = Some(celsius - ambient),
            }
        }
        let carriers: Vec<_> = self.carriers(flows_kg_s).collect();
        self.balances.clear();
        for (node, held) in held.iter().enumerate() {
            self.balances.add((node, 0), (node, 0), if held.is_some() { 1.0 } else { mw_per_k(node) });
            values[node] = [held.unwrap_or(values[node][0])];
        }
        for &(from, to, mw_per_k) in carriers.iter().filter(|carrier| held[carrier.1].is_none()) {
            self.balances.add((to, 0), (from, 0), -mw_per_k);
        }
        self.balances.factor();
        self.balances.solve(&mut values);
        let excess = values.into_flattened();
        if excess.iter().any(|value| !value.is_finite()) {
            let problem = format!(
                "in {}, water circles without loss and past no plant that holds its temperature",
                period_name(network, t)
            );
            return Err(Fault::error(
                Place::table("plants"),
                problem,
                "leave the heat of a plant on that circle unset",
            )
            .into());
        }
        let mut gained: Vec<f64> = (0..excess.len()).map(|node| mw_per_k(node) * excess[node]).collect();
        for (from, to, mw_per_k) in carriers {
            gained[to] -= mw_per_k * excess[from];
        }
        Ok([excess.iter().map(|excess| ambient + excess).collect(), gained])
    }
}

/// As [`SetFlows::steady`], for water that takes time.
fn flowing(
    dynamics: &mut Dynamics<'_>,
    ambient_c: f64,
    flows_kg_s: &[f64],
    duties: &[Duty],
) -> [Vec<f64>; 2] {
    let period = &mut dynamics.water.period;
    period.flows_kg_s.copy_from_slice(flows_kg_s);
    period.duties.copy_from_slice(duties);
    period.ambient_c = ambient_c;
    if !dynamics.is_filled() {
        dynamics.fill();
    }
    dynamics.water.sweep();
    dynamics.advance();
    let (water, nodes) = (&dynamics.water, 0..duties.len());
    let celsius = |node: usize| if let Duty::Hold(set) = duties[node] { set } else { water.mean_c(node) };
    [nodes.clone().map(celsius).collect(), nodes.map(|node| water.gained_mw(node)).collect()]
}

impl<'a> HeatNetwork<'a> for SetFlows<'a> {
    fn settle(&mut self, t: usize, _: &Dispatch<'_>) -> Result<HeatState, Faults> {
        let flows_kg_s: Vec<f64> = self.flows.iter().map(|flow| flow.at(t)).collect();
        let (through, (loads, duties)) = (self.throughputs(t, &flows_kg_s)?, self.duties(t));
        let [temperatures_c, gained_mw] = match &mut self.dynamics {
            Some(dynamics) => {
                flowing(dynamics, self.network.at(&self.heat.ambient_c, t), &flows_kg_s, &duties)
            }
            None => self.steady(t, [&flows_kg_s, &through], &duties)?,
        };
        let nodes = self.network.plant_nodes().iter().map(|node| node.index());
        let plant_heat_mw = nodes.map(|node| loads[node] + gained_mw[node]).collect();
        Ok(HeatState { temperatures_c, flows_kg_s, plant_heat_mw, ..HeatState::default() })
    }

    fn dynamics(&mut self) -> Option<&mut Dynamics<'a>> {
        self.dynamics.as_mut()
    }

    fn notes(&self) -> Vec<String> {
        vec![
            "in circuit layout each pipe carries its set or nominal flow, and the temperatures follow"
                .to_owned(),
        ]
    }
}
