//! With dynamics, each pipe gets a vertex at its outlet; see [`Passage`].

use std::collections::HashMap;

use heatwatt_network::Network;
use heatwatt_solver::Interval;

use super::{Edge, Topology, Vertex};
use crate::Passage;

impl Topology {
    pub(super) fn lay_passages(&mut self, network: &Network) {
        let (circuit, mut first_way) = (network.circuit(), HashMap::new());
        for i in 0..self.edges.len() {
            let (flow, edge) = (circuit.arcs[self.edges[i].arc].flow.index(), &self.edges[i]);
            if flow >= network.pipes().len() {
                continue;
            }
            let (number, outlet, arcs) =
                (self.passages.len(), self.vertices.len(), self.arcs_of(network, edge));
            let pipes = arcs.iter().map(|&(arc, _)| &network.pipes()[circuit.arcs[arc].flow.index()]);
            let mass_kg = pipes.filter_map(|pipe| network.pipe_mass_kg(pipe)).sum();
            let opposite = first_way.insert(edge.arc, number);
            opposite.iter().for_each(|&other| self.passages[other].opposite = Some(number));
            self.passages.push(Passage {
                arcs,
                mass_kg,
                conductance_w_per_k: edge.conductance_w_per_k,
                opposite,
            });
            self.vertices.push(Vertex { passage: Some(number), ..Vertex::bare(outlet) });
            self.vertex_of.push(outlet);
            let leaving = Edge { tail: outlet, conductance_w_per_k: 0.0, waypoint: None, ..*edge };
            self.edges[i] = Edge { tail: edge.tail, head: outlet, outlet_c: Interval::ALL, ..leaving };
            self.edges.push(leaving);
        }
        self.connect();
    }

    /// The circuit's arcs that a pipe's edge stands for, from its tail on.
    fn arcs_of(&self, network: &Network, edge: &Edge) -> Vec<(usize, f64)> {
        let circuit = network.circuit();
        let lead = circuit.arcs[edge.arc].flow.index();
        // A twin pipe's two arcs follow each other, in the order of the pipes.
        let mut arcs: Vec<usize> = match self.skeleton.run_of(lead) {
            Some(run) => run.pipes.iter().map(|(pipe, _)| edge.arc + 2 * pipe.index() - 2 * lead).collect(),
            None => vec![edge.arc],
        };
        let ends = |arc: usize| [circuit.arcs[arc].tail.index(), circuit.arcs[arc].head.index()];
        if !ends(arcs[0]).contains(&edge.tail) {
            arcs.reverse();
        }
        let mut node = edge.tail;
        let step = |arc: usize| {
            let [tail, head] = ends(arc);
            let sign = if tail == node { 1.0 } else { -1.0 };
            node = tail + head - node;
            (arc, sign)
        };
        arcs.into_iter().map(step).collect()
    }

    /// An outlet goes by the name of the node that it leads to.
    pub(super) fn name_outlets(&mut self, network: &Network) {
        self.vertex_of.truncate(network.circuit().nodes.len());
        for vertex in &mut self.vertices {
            if let Some(&(arc, sign)) = vertex.passage.and_then(|passage| self.passages[passage].arcs.last())
            {
                let last = &network.circuit().arcs[arc];
                vertex.node = if sign > 0.0 { last.head } else { last.tail };
            }
        }
    }
}
