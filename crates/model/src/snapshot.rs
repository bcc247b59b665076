//! A point of the model, read back in the terms of the case.

use std::collections::VecDeque;

use heatwatt_network::plan::BilinearError;
use heatwatt_network::{DisjointSets, FlowOwner, Network};
use heatwatt_solver::{Curve, Row, Solution, Var};
use serde::{Deserialize, Serialize};

use crate::skeleton::Run;
use crate::{Arc, Law, Model};

/// Arcs that carry less heat than this have no relative error to speak of.
const NO_HEAT_MW: f64 = 1e-6;
/// Junctions with less outflow than this are still.
pub(crate) const STILL_KG_S: f64 = 1e-8;

/// Bilinear errors |H − c·m·τ| / H, in a form that adds up over periods.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Errors {
    sum: f64,
    count: usize,
    max: f64,
}

impl Errors {
    /// The greatest error.
    pub fn max(&self) -> f64 {
        self.max
    }
}

impl std::iter::Sum for Errors {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            sum: a.sum + b.sum,
            count: a.count + b.count,
            max: a.max.max(b.max),
        })
    }
}

impl From<Errors> for BilinearError {
    fn from(errors: Errors) -> Self {
        let mut error = Self::default();
        (error.mean, error.max) = (errors.sum / errors.count.max(1) as f64, errors.max);
        error
    }
}

/// One period of a plan. Each vector follows a table of the case or of the circuit, or is empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    /// Each unit's power, heat and level.
    pub(crate) units: Vec<[f64; 3]>,
    /// Whether each unit is on; empty if none is switched.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) on: Vec<bool>,
    pub(crate) angles: Vec<f64>,
    pub(crate) power_prices: Vec<f64>,
    pub(crate) unserved_power: Vec<f64>,
    pub(crate) flows: Vec<f64>,
    pub(crate) temperatures: Vec<f64>,
    pub(crate) heat_prices: Vec<f64>,
    pub(crate) unserved_heat: Vec<f64>,
    pub(crate) pressures: Vec<f64>,
    pub(crate) pipe_errors: Vec<f64>,
    pub(crate) errors: Errors,
}

impl Snapshot {
    /// Whether it has the shape of a period of this network.
    pub fn fits(&self, network: &Network) -> bool {
        let (circuit, prices, buses) = (network.circuit(), &network.case().prices, network.buses().len());
        let only_if = |present: bool, count: usize| if present { count } else { 0 };
        let lengths = [
            (&self.angles, buses),
            (&self.power_prices, buses),
            (&self.unserved_power, only_if(prices.unserved_power_per_mwh.is_some(), buses)),
            (&self.flows, circuit.flows.len()),
            (&self.temperatures, circuit.nodes.len()),
            (&self.heat_prices, circuit.nodes.len()),
            (&self.unserved_heat, only_if(prices.unserved_heat_per_mwh.is_some(), network.consumers().len())),
            (&self.pressures, only_if(network.hydraulics().is_some(), network.nodes().len())),
            (&self.pipe_errors, network.pipes().len()),
        ];
        let is_switched = network.units().iter().any(|unit| unit.commitment.is_some());
        self.units.len() == network.units().len()
            && self.on.len() == only_if(is_switched, self.units.len())
            && lengths.iter().all(|(values, length)| values.len() == *length)
    }
}

impl Snapshot {
    /// Each unit's heat.
    #[doc(hidden)]
    pub fn heats_mw(&self) -> Vec<f64> {
        self.units.iter().map(|&[_, heat, _]| heat).collect()
    }
}

impl Model<'_> {
    /// The bilinear errors of a point.
    pub fn errors(&self, values: &[f64]) -> Errors {
        self.arcs.iter().map(|arc| self.error(arc, values)).sum()
    }

    fn error(&self, arc: &Arc, values: &[f64]) -> Errors {
        let [heat, flow, temperature] = [arc.heat, arc.flow, arc.temperature].map(|var| values[var.index()]);
        if heat.abs() <= NO_HEAT_MW {
            return Errors::default();
        }
        let error = (1.0 - self.blueprint.specific_heat() * flow * temperature / heat).abs();
        Errors { sum: error, count: 1, max: error }
    }

    /// One period of a solution of this model, or of a relaxation of it.
    pub fn snapshot(&self, period: usize, solution: &Solution) -> Snapshot {
        let (now, topology, network) =
            (self.period(period), &self.blueprint.topology, self.blueprint.network);
        let value = |var: Var| solution.value(var) + 0.0;
        let values = |vars: &[Var]| vars.iter().map(|&var| value(var)).collect::<Vec<f64>>();
        let price =
            |row: Row| solution.duals.get(row.index()).map_or(0.0, |dual| dual / network.step_hours() + 0.0);
        let junctions = &self.junctions[now.junctions.clone()];
        let outflows = junctions
            .iter()
            .map(|junction| junction.outflows.iter().map(|&i| value(self.arcs[i].flow)).sum::<f64>());
        let moving: Vec<bool> = outflows.map(|outflow| outflow > STILL_KG_S).collect();
        let ambient = self.blueprint.ambient_c(period);
        let heat_prices = self.fill_still_prices(
            junctions.iter().map(|junction| price(junction.balance)).collect(),
            moving.clone(),
        );
        let mut pipe_errors = vec![0.0_f64; network.pipes().len()];
        for (edge, arc) in topology.edges.iter().zip(&self.arcs[now.arcs.clone()]) {
            let flow = network.circuit().arcs[edge.arc].flow;
            if let FlowOwner::Pipe(pipe) = network.circuit().flows[flow.index()].owner {
                pipe_errors[pipe.index()] =
                    pipe_errors[pipe.index()].max(self.error(arc, &solution.values).max);
            }
        }
        let is_switched = now.units.iter().any(|unit| unit.switching.is_some());
        let mut snapshot = Snapshot {
            units: now
                .units
                .iter()
                .map(|unit| {
                    [unit.delivered.or(unit.power), unit.heat, unit.level].map(|var| var.map_or(0.0, value))
                })
                .collect(),
            on: now
                .units
                .iter()
                .filter(|_| is_switched)
                .map(|unit| unit.on().is_some_and(|on| value(on) > 0.5))
                .collect(),
            angles: values(&now.angles),
            power_prices: now.bus_balances.iter().map(|&row| price(row)).collect(),
            unserved_power: values(&now.unserved_power),
            flows: topology
                .ways
                .iter()
                .map(|ways| {
                    ways.iter().fold(0.0, |sum, &(stream, sign)| sum + sign * value(now.streams[stream]))
                })
                .collect(),
            temperatures: topology
                .vertex_of
                .iter()
                .map(|&i| ambient + if moving[i] { value(junctions[i].temperature) } else { 0.0 })
                .collect(),
            heat_prices: topology.vertex_of.iter().map(|&i| heat_prices[i]).collect(),
            unserved_heat: values(&now.unserved_heat),
            pressures: self.lowest_pressures(&now.pressures, values(&now.pressures)),
            pipe_errors,
            errors: self.arcs[now.arcs.clone()].iter().map(|arc| self.error(arc, &solution.values)).sum(),
        };
        for (vertex, junction) in
            topology.vertices.iter().zip(junctions).filter(|(_, junction)| junction.is_held)
        {
            snapshot.temperatures[vertex.node.index()] = ambient + value(junction.temperature);
        }
        topology.skeleton.runs.iter().for_each(|run| self.fill_run(run, ambient, &mut snapshot));
        snapshot
    }

    /// Works out the nodes inside a run from its ends and its flow.
    fn fill_run(&self, run: &Run, ambient_c: f64, snapshot: &mut Snapshot) {
        let (network, last) = (self.blueprint.network, run.pipes.len());
        let flow = snapshot.flows[run.lead()] * run.pipes[0].1;
        let conductances: Vec<f64> = run.conductances(network).collect();
        let w_per_k = 1e6 * self.blueprint.specific_heat() * flow.abs();
        for (side, is_along) in [(0, flow > 0.0), (network.nodes().len(), flow < 0.0)] {
            let mut excess =
                snapshot.temperatures[side + run.nodes[if is_along { 0 } else { last }]] - ambient_c;
            for k in 1..last {
                let (pipe, node) = if is_along { (k - 1, k) } else { (last - k, last - k) };
                excess = if flow.abs() > STILL_KG_S {
                    excess * (-conductances[pipe] / w_per_k).exp()
                } else {
                    0.0
                };
                snapshot.temperatures[side + run.nodes[node]] = ambient_c + excess;
            }
        }
        for (k, (pipe, _)) in run.pipes.iter().enumerate() {
            snapshot.pipe_errors[pipe.index()] = snapshot.pipe_errors[run.lead()];
            if k + 1 < last && !snapshot.pressures.is_empty() {
                let drop = Law::Friction(self.blueprint.frictions[pipe.index()]).at(flow)[0];
                snapshot.pressures[run.nodes[k + 1]] = snapshot.pressures[run.nodes[k]] - drop;
            }
        }
    }

    /// Heat has no marginal cost where no water moves, so such a junction gets the price at the nearest consumer or plant where it does.
    fn fill_still_prices(&self, mut prices: Vec<f64>, moving: Vec<bool>) -> Vec<f64> {
        let topology = &self.blueprint.topology;
        if moving.iter().all(|&moves| moves) {
            return prices;
        }
        let trades =
            |i: usize| topology.vertices[i].plant.is_some() || !topology.vertices[i].consumers.is_empty();
        let mut known: Vec<bool> = (0..prices.len()).map(|i| moving[i] && trades(i)).collect();
        let mut queue: VecDeque<usize> = (0..prices.len()).filter(|&i| known[i]).collect();
        (0..prices.len()).filter(|&i| !known[i]).for_each(|i| prices[i] = 0.0);
        while let Some(i) = queue.pop_front() {
            for &edge in topology.vertices[i].outflows.iter().chain(&topology.vertices[i].inflows) {
                let other = topology.edges[edge].tail + topology.edges[edge].head - i;
                if !std::mem::replace(&mut known[other], true) {
                    prices[other] = prices[i];
                    queue.push_back(other);
                }
            }
        }
        prices
    }

    /// Without a pump the level of pressure costs nothing; each such part of the network gets the lowest that serves.
    fn lowest_pressures(&self, vars: &[Var], mut pressures: Vec<f64>) -> Vec<f64> {
        let network = self.blueprint.network;
        if vars.is_empty() {
            return pressures;
        }
        let mut parts = DisjointSets::default();
        network.pipe_ends().iter().for_each(|(from, to)| _ = parts.attach(from.index(), to.index()));
        let mut spare = vec![f64::INFINITY; vars.len()];
        for (node, &var) in vars.iter().enumerate() {
            let part = parts.root(node);
            spare[part] = spare[part].min(pressures[node] - self.program.bounds(var).lo);
        }
        for (node, _) in
            network.plant_nodes().iter().zip(network.pump_buses()).filter(|(_, bus)| bus.is_some())
        {
            spare[parts.root(node.index())] = 0.0;
        }
        pressures
            .iter_mut()
            .enumerate()
            .for_each(|(node, pressure)| *pressure -= spare[parts.root(node)].max(0.0));
        pressures
    }
}
