//! The water of a whole circuit, and one period of its motion.

use std::ops::Range;

use heatwatt_network::case::Layout;
use heatwatt_network::state::PipeWater;
use heatwatt_network::{Arc, FlowOwner, Network, NodeOwner};

use super::order::{Feed, Order};
use super::plug::{Passage, Plug};
use super::signal::Signal;
use crate::{S_PER_H, STILL_KG_S, W_PER_MW};

/// A ring has settled when no mean temperature in it moves by more than this in a round.
const RING_K: f64 = 1e-7;
/// Each round follows the water once more round its ring.
const RING_ROUNDS: usize = 5000;

/// What a node does to the water that reaches it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Duty {
    /// It takes this many MW.
    Load(f64),
    /// It takes the constant load that leaves the water at this mean temperature.
    Mean(f64),
    /// It holds this temperature.
    Hold(f64),
}

/// All that drives the water in one period.
#[derive(Debug, Clone)]
pub(crate) struct Period {
    /// By circuit flow.
    pub flows_kg_s: Vec<f64>,
    /// By circuit node.
    pub duties: Vec<Duty>,
    pub ambient_c: f64,
    pub seconds: f64,
}

impl Period {
    fn passage(&self, flow: usize) -> Passage {
        Passage { flow_kg_s: self.flows_kg_s[flow], ambient_c: self.ambient_c, seconds: self.seconds }
    }

    fn is_moving(&self, arc: &Arc) -> bool {
        self.flows_kg_s[arc.flow.index()].abs() > STILL_KG_S
    }

    /// The node that an arc's water comes from.
    fn source(&self, arc: &Arc) -> usize {
        if self.flows_kg_s[arc.flow.index()] < 0.0 { arc.head } else { arc.tail }.index()
    }
}

/// A node over the period last swept.
#[derive(Debug, Clone, Default)]
struct Junction {
    leaving: Signal,
    mean_c: f64,
    arriving_c: f64,
    inflow_kg_s: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Circulation<'a> {
    network: &'a Network,
    specific_heat: f64,
    /// The period that [`Self::sweep`] and [`Self::advance`] are for.
    pub period: Period,
    /// By arc. One that is no pipe has no mass.
    plugs: Vec<Plug>,
    /// By arc: the mean of what leaves it.
    outlets_c: Vec<f64>,
    junctions: Vec<Junction>,
    is_held: Vec<bool>,
    order: Order,
    scratch: [Signal; 3],
}

impl<'a> Circulation<'a> {
    /// With empty pipes. Plants and intakes must hold their temperatures in every period, unless `is_free`.
    pub fn new(network: &'a Network, is_free: impl Fn(usize) -> bool) -> Self {
        let circuit = network.circuit();
        let specific_heat = network.case().heat.as_ref().map_or(1.0, |heat| heat.specific_heat_j_per_kg_k);
        let mass_kg = |arc: &Arc| match circuit.flows[arc.flow.index()].owner {
            FlowOwner::Pipe(id) => network.pipe_mass_kg(&network.pipes()[id.index()]).unwrap_or(0.0),
            _ => 0.0,
        };
        let is_held: Vec<bool> = (circuit.nodes.iter().enumerate())
            .map(|(i, node)| {
                (node.plant.is_some() || matches!(node.owner, NodeOwner::Intake(_))) && !is_free(i)
            })
            .collect();
        let period = Period {
            flows_kg_s: vec![0.0; circuit.flows.len()],
            duties: vec![Duty::Load(0.0); circuit.nodes.len()],
            ambient_c: 0.0,
            seconds: S_PER_H * network.step_hours(),
        };
        Self {
            network,
            specific_heat,
            plugs: (circuit.arcs.iter())
                .map(|arc| Plug::new(mass_kg(arc), arc.conductance_w_per_k / specific_heat))
                .collect(),
            outlets_c: vec![0.0; circuit.arcs.len()],
            junctions: vec![Junction::default(); circuit.nodes.len()],
            order: Order::new(&circuit.arcs, &period.flows_kg_s, &is_held),
            is_held,
            period,
            scratch: Default::default(),
        }
    }

    /// Makes the water in every pipe cool at one rate, whatever the pipe loses.
    pub fn cool_all_at(&mut self, per_second: f64) {
        self.plugs.iter_mut().for_each(|plug| plug.cooling_kg_s = per_second * plug.mass_kg);
    }

    /// Fills the pipes with the steady state of the period, and those that are still with water at `still_c`.
    pub fn fill_steadily(&mut self, still_c: f64) {
        self.plugs.iter_mut().for_each(Plug::drain);
        self.junctions.iter_mut().for_each(|junction| junction.mean_c = still_c);
        self.sweep();
        let period = &self.period;
        for (plug, arc) in self.plugs.iter_mut().zip(&self.network.circuit().arcs) {
            let inlet_c =
                if period.is_moving(arc) { self.junctions[period.source(arc)].mean_c } else { still_c };
            plug.fill_steadily(period.passage(arc.flow.index()), inlet_c);
        }
    }

    /// Each pipe's supply arc, and in twin layout its return arc, which runs from `to` to `from`.
    pub fn arcs_of(&self, pipe: usize) -> (usize, Option<usize>) {
        let is_twin = self.network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Twin);
        if is_twin { (2 * pipe, Some(2 * pipe + 1)) } else { (pipe, None) }
    }

    pub fn fill(&mut self, water: &[PipeWater]) {
        for (pipe, water) in water.iter().enumerate().take(self.network.pipes().len()) {
            let (supply, back) = self.arcs_of(pipe);
            self.plugs[supply].fill(water.supply.iter());
            back.into_iter().for_each(|back| self.plugs[back].fill(water.back.iter().rev()));
        }
    }

    /// The water by pipe, in few slugs.
    pub fn water(&self) -> Vec<PipeWater> {
        let slugs = |arc: usize| match self.plugs[arc].compact() {
            none if none.is_empty() => vec![[0.0, self.outlets_c[arc]]],
            slugs => slugs,
        };
        let of_pipe = |pipe| {
            let ((supply, back), mut water) = (self.arcs_of(pipe), PipeWater::default());
            (water.supply, water.back) = (slugs(supply), back.map(slugs).unwrap_or_default());
            water.back.reverse();
            water
        };
        (0..self.network.pipes().len()).map(of_pipe).collect()
    }

    /// Finds the temperature at every node throughout the period. The pipes keep their water.
    pub fn sweep(&mut self) {
        if !self.order.fits(&self.period.flows_kg_s) {
            self.order = Order::new(&self.network.circuit().arcs, &self.period.flows_kg_s, &self.is_held);
        }
        for (junction, duty) in self.junctions.iter_mut().zip(&self.period.duties) {
            if let Duty::Hold(celsius) = *duty {
                junction.leaving.hold(celsius);
            }
        }
        let mut next = 0;
        for i in 0..self.order.rings.len() {
            let ring = self.order.rings[i].clone();
            self.visit(next..ring.start);
            next = ring.end;
            self.settle_ring(ring);
        }
        self.visit(next..self.order.nodes.len());
    }

    /// Waveform relaxation, from the temperatures of the last sweep.
    fn settle_ring(&mut self, ring: Range<usize>) {
        for &node in &self.order.nodes[ring.clone()] {
            let junction = &mut self.junctions[node];
            junction.leaving.hold(junction.mean_c);
        }
        // A mean can rest for one round while a front is on its way, so it must rest for two.
        let mut rounds_at_rest = 0;
        for _ in 0..RING_ROUNDS {
            rounds_at_rest = if self.visit(ring.clone()) > RING_K { 0 } else { rounds_at_rest + 1 };
            if rounds_at_rest == 2 {
                break;
            }
        }
    }

    /// Works out a run of the order, and returns the greatest change of a mean temperature.
    fn visit(&mut self, positions: Range<usize>) -> f64 {
        let mut moved_k = 0.0_f64;
        for position in positions {
            let node = self.order.nodes[position];
            let before_c = self.junctions[node].mean_c;
            self.gather(node);
            self.serve(node);
            moved_k = moved_k.max((self.junctions[node].mean_c - before_c).abs());
        }
        moved_k
    }

    /// Mixes what reaches a node into the first scratch signal.
    fn gather(&mut self, node: usize) {
        let [mixed, stream, spare] = &mut self.scratch;
        let (mut inflow_kg_s, mut carried) = (0.0, 0.0);
        for (i, &Feed { arc, flow, from }) in self.order.feeds.of(node).iter().enumerate() {
            let (plug, passage) = (&mut self.plugs[arc], self.period.passage(flow));
            plug.face(passage.flow_kg_s);
            plug.outflow(passage, &self.junctions[from].leaving, stream);
            self.outlets_c[arc] = stream.mean_c();
            inflow_kg_s += passage.flow_kg_s.abs();
            carried += passage.flow_kg_s.abs() * self.outlets_c[arc];
            if i == 0 {
                std::mem::swap(mixed, stream);
            } else {
                spare.mix(mixed, stream, passage.flow_kg_s.abs() / inflow_kg_s);
                std::mem::swap(mixed, spare);
            }
        }
        let junction = &mut self.junctions[node];
        junction.inflow_kg_s = inflow_kg_s;
        junction.arriving_c = if inflow_kg_s > 0.0 { carried / inflow_kg_s } else { self.period.ambient_c };
    }

    /// Does a node's duty on what was gathered.
    fn serve(&mut self, node: usize) {
        let own = &mut self.junctions[node];
        own.mean_c = match self.period.duties[node] {
            Duty::Hold(celsius) if own.inflow_kg_s > 0.0 => return own.mean_c = celsius,
            Duty::Hold(_) => return own.mean_c = self.period.ambient_c,
            _ if own.inflow_kg_s <= 0.0 => {
                own.leaving.hold(self.period.ambient_c);
                return own.mean_c = self.period.ambient_c;
            }
            Duty::Load(mw) => own.arriving_c - mw * W_PER_MW / (self.specific_heat * own.inflow_kg_s),
            Duty::Mean(celsius) => celsius,
        };
        own.leaving.steps.clone_from(&self.scratch[0].steps);
        own.leaving.raise(own.mean_c - own.arriving_c);
    }

    /// Moves the water to the end of the period that was swept.
    pub fn advance(&mut self) {
        let period = &self.period;
        let arcs = self.network.circuit().arcs.iter();
        for ((arc, plug), outlet_c) in arcs.zip(&mut self.plugs).zip(&mut self.outlets_c) {
            let passage = period.passage(arc.flow.index());
            if !period.is_moving(arc) {
                *outlet_c = plug.standing_c(passage);
            }
            plug.advance(passage, &self.junctions[period.source(arc)].leaving);
        }
    }

    /// A node's mean temperature; ambient if it is still.
    pub fn mean_c(&self, node: usize) -> f64 {
        self.junctions[node].mean_c
    }

    pub fn is_fed(&self, node: usize) -> bool {
        self.junctions[node].inflow_kg_s > 0.0
    }

    /// The heat that the water gains at a node.
    pub fn gained_mw(&self, node: usize) -> f64 {
        let own = &self.junctions[node];
        self.specific_heat * own.inflow_kg_s * (own.mean_c - own.arriving_c) / W_PER_MW
    }

    /// The mean of what leaves an arc.
    pub fn outlet_c(&self, arc: usize) -> f64 {
        self.outlets_c[arc]
    }

    /// For a moving arc that was swept: the temperature that a little more flow would bring, by a finite difference,
    /// and the share of a change at its inlet that leaves it within the period.
    pub fn response(&self, arc: usize) -> (f64, f64) {
        const MORE: f64 = 1e-4;
        let (own, plug, mut outlet) = (&self.arcs()[arc], &self.plugs[arc], Signal::default());
        let passage = self.period.passage(own.flow.index());
        let faster = Passage { flow_kg_s: passage.flow_kg_s * (1.0 + MORE), ..passage };
        plug.outflow(faster, &self.junctions[self.period.source(own)].leaving, &mut outlet);
        let through = 1.0 - plug.mass_kg / (passage.flow_kg_s.abs() * passage.seconds);
        let marginal_c = outlet.mean_c() + (outlet.mean_c() - self.outlets_c[arc]) / MORE;
        (marginal_c, plug.kept(passage.flow_kg_s) * through.max(0.0))
    }

    /// The water now at an arc's tail and head. One without water has what entered it at that `end` of the period.
    pub fn ends_c(&self, arc: usize, end: usize) -> [f64; 2] {
        self.plugs[arc].ends_c().unwrap_or_else(|| {
            let (own, period) = (&self.network.circuit().arcs[arc], &self.period);
            let passing_c = self.junctions[period.source(own)].leaving.ends_c()[end];
            [if period.is_moving(own) { passing_c } else { period.ambient_c }; 2]
        })
    }

    /// The water at evenly spaced places from an arc's tail to its head.
    pub fn profile_c<const N: usize>(&self, arc: usize) -> [f64; N] {
        self.plugs[arc].profile_c().unwrap_or_else(|| [self.ends_c(arc, 1)[0]; N])
    }

    pub fn mass_kg(&self, arc: usize) -> f64 {
        self.plugs[arc].mass_kg
    }

    /// The heat in an arc's water, above 0 °C.
    pub fn stored_mwh(&self, arc: usize) -> f64 {
        self.specific_heat * self.plugs[arc].content() / (W_PER_MW * S_PER_H)
    }

    /// The mean temperature of each arc's water; 0 for one that holds none.
    pub fn contents_c(&self) -> Vec<f64> {
        self.plugs.iter().map(|plug| plug.content() / plug.mass_kg.max(f64::MIN_POSITIVE)).collect()
    }

    pub fn arcs(&self) -> &'a [Arc] {
        &self.network.circuit().arcs
    }
}
