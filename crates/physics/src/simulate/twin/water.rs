//! Flows and temperatures everywhere, given the flow of each consumer and plant.
//!
//! Temperatures here are in K above ambient.

use heatwatt_network::case::Heat;

use super::pipes::Pipes;
use super::terminal::{Aim, RETURN, Role, SUPPLY, Terminal};
use super::transit::Transit;
use crate::STILL_KG_S;
use crate::graph::Groups;

/// Water moving along one side of a pipe.
pub(super) struct Stream {
    pub from: usize,
    pub to: usize,
    pub flow: f64,
    /// The share of its excess temperature that arrives.
    pub kept: f64,
}

pub(super) struct Water<'a> {
    pub pipes: Pipes,
    pub terminals: Vec<Terminal>,
    /// By side, then by node; 0 where the water is still.
    pub excess_k: [Vec<f64>; 2],
    /// The mass flow that mixes at each, likewise.
    pub mixed_kg_s: [Vec<f64>; 2],
    /// For each pipe, υ·L/c: the flow at which it keeps 1/e.
    cooling_kg_s: Vec<f64>,
    /// With dynamics, it gives the temperatures once its pipes are filled.
    pub transit: Option<Transit<'a>>,
    kept: Vec<f64>,
    around: Groups<usize>,
}

impl<'a> Water<'a> {
    pub fn new(pipes: Pipes, heat: &Heat, transit: Option<Transit<'a>>) -> Self {
        let zeros = || [(); 2].map(|()| vec![0.0; heat.node.len()]);
        let ends = pipes.ends.iter().enumerate().flat_map(|(pipe, ends)| ends.map(|node| (node, pipe)));
        let cooling =
            heat.pipe.iter().map(|pipe| pipe.length_m * pipe.loss_w_per_m_k / heat.specific_heat_j_per_kg_k);
        Self {
            around: Groups::new(heat.node.len(), ends),
            cooling_kg_s: cooling.collect(),
            kept: vec![0.0; heat.pipe.len()],
            terminals: Vec::new(),
            excess_k: zeros(),
            mixed_kg_s: zeros(),
            pipes,
            transit,
        }
    }

    pub fn stream(&self, pipe: usize, side: usize) -> Stream {
        let (flow, [a, b]) = (self.pipes.flows[pipe], self.pipes.ends[pipe]);
        let (from, to) = if (flow >= 0.0) == (side == SUPPLY) { (a, b) } else { (b, a) };
        Stream { from, to, flow: flow.abs(), kept: self.kept[pipe] }
    }

    /// How the heat that a stream delivers answers to changes: the temperature that more flow would bring, and the
    /// share of a change at its inlet that arrives.
    pub fn response(&self, pipe: usize, side: usize) -> (f64, f64) {
        let stream = self.stream(pipe, side);
        if let Some(transit) =
            self.transit.as_ref().filter(|own| own.dynamics.is_filled() && stream.flow > STILL_KG_S)
        {
            return transit.response(pipe, side);
        }
        let cooling = self.cooling_kg_s[pipe] / stream.flow.max(STILL_KG_S);
        (stream.kept * self.excess_k[side][stream.from] * (1.0 + cooling), stream.kept)
    }

    pub fn inlet_k(&self, terminal: &Terminal) -> f64 {
        self.excess_k[terminal.draws().0][terminal.node]
    }

    pub fn outlet_k(&self, terminal: &Terminal) -> f64 {
        match terminal.role {
            Role::Plant { excess_k } => excess_k,
            Role::Consumer if terminal.flow > STILL_KG_S => {
                self.inlet_k(terminal) - terminal.duty / terminal.flow
            }
            Role::Consumer => 0.0,
        }
    }

    /// How far a terminal is from its aim, positive if its flow is too great. None if its flow cannot move.
    pub fn error_k(&self, terminal: &Terminal) -> Option<f64> {
        let Aim::Outlet { excess_k, least, .. } = terminal.aim else { return None };
        let error = terminal.draws().1 * (self.inlet_k(terminal) - excess_k) - terminal.duty / terminal.flow;
        if terminal.flow <= least && error > 0.0 { None } else { Some(error) }
    }

    /// The Euclidean norm of those errors.
    pub fn misfit_k(&self) -> f64 {
        self.terminals
            .iter()
            .filter_map(|terminal| self.error_k(terminal))
            .map(|error| error * error)
            .sum::<f64>()
            .sqrt()
    }

    /// The terminal that is farthest from its aim.
    pub fn worst(&self) -> usize {
        let size = |i: usize| self.error_k(&self.terminals[i]).map_or(0.0, f64::abs);
        (0..self.terminals.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0)
    }

    /// Follows the terminals' flows through the network.
    pub fn update(&mut self) {
        self.carry();
        for ((kept, flow), cooling) in self.kept.iter_mut().zip(&self.pipes.flows).zip(&self.cooling_kg_s) {
            *kept = if flow.abs() > STILL_KG_S { (-cooling / flow.abs()).exp() } else { 0.0 };
        }
        let order = self.downstream();
        self.mix(SUPPLY, order.iter());
        self.mix(RETURN, order.iter().rev());
        if let Some(transit) = self.transit.as_mut().filter(|transit| transit.dynamics.is_filled()) {
            transit.drive(&self.pipes.flows, &self.terminals);
            transit.dynamics.water.sweep();
            transit.read(&mut self.excess_k);
        }
    }

    /// Gives each terminal the flow that meets its aim exactly at the present temperatures, and leaves those as they are.
    pub fn trim(&mut self) {
        for i in 0..self.terminals.len() {
            let own = self.terminals[i];
            if let Aim::Outlet { excess_k, least, .. } = own.aim {
                let spread_k = own.draws().1 * (self.inlet_k(&own) - excess_k);
                self.terminals[i].flow =
                    if spread_k > 0.0 { (own.duty / spread_k).max(least) } else { own.flow };
            }
        }
        self.carry();
    }

    /// The flows of the pipes and of the slack plants.
    fn carry(&mut self) {
        let mut draws = vec![0.0; self.pipes.is_root.len()];
        for terminal in self.terminals.iter().filter(|terminal| terminal.aim != Aim::Slack) {
            draws[terminal.node] += terminal.draws().1 * terminal.flow;
        }
        let sent = self.pipes.carry(&draws);
        for slack in self.terminals.iter_mut().filter(|terminal| terminal.aim == Aim::Slack) {
            slack.flow = sent[slack.node];
        }
    }

    /// The nodes, each after those that supply it.
    fn downstream(&self) -> Vec<usize> {
        let moving = |pipe: &usize| self.pipes.flows[*pipe].abs() > STILL_KG_S;
        let mut waiting = vec![0_usize; self.pipes.is_root.len()];
        for pipe in (0..self.kept.len()).filter(moving) {
            waiting[self.stream(pipe, SUPPLY).to] += 1;
        }
        let mut order: Vec<usize> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            next += 1;
            let streams =
                self.around.of(node).iter().copied().filter(moving).map(|pipe| self.stream(pipe, SUPPLY));
            for stream in streams.filter(|stream| stream.from == node) {
                waiting[stream.to] -= 1;
                order.extend((waiting[stream.to] == 0).then_some(stream.to));
            }
        }
        // Only a held flow that no pressure could drive leaves nodes waiting, and the audit names it.
        order.extend((0..waiting.len()).filter(|&node| waiting[node] > 0));
        order
    }

    /// A slack plant that runs backwards, on the way to a solution or for want of one, returns cold water.
    fn mix<'n>(&mut self, side: usize, order: impl Iterator<Item = &'n usize>) {
        let mut carried = vec![0.0; self.pipes.is_root.len()];
        self.mixed_kg_s[side].fill(0.0);
        for terminal in &self.terminals {
            if terminal.flow < 0.0 && side == RETURN {
                self.mixed_kg_s[side][terminal.node] -= terminal.flow;
            } else if terminal.flow > 0.0 && terminal.draws().0 != side {
                self.mixed_kg_s[side][terminal.node] += terminal.flow;
                carried[terminal.node] += terminal.flow * self.outlet_k(terminal);
            }
        }
        for &node in order {
            for &pipe in self.around.of(node) {
                let stream = self.stream(pipe, side);
                if stream.to == node {
                    self.mixed_kg_s[side][node] += stream.flow;
                    carried[node] += stream.flow * stream.kept * self.excess_k[side][stream.from];
                }
            }
            let mixed = self.mixed_kg_s[side][node];
            self.excess_k[side][node] = if mixed > STILL_KG_S { carried[node] / mixed } else { 0.0 };
        }
    }
}
