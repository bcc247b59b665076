//! Flows and temperatures that must be equal become one variable.

use heatwatt_network::{DisjointSets, Network, Regulation};
use heatwatt_solver::Interval;

use super::{Topology, Vertex};

const ROUNDING: f64 = 1e-12;

impl Topology {
    /// Where one stream enters a node and one leaves it, the two are one variable.
    pub(super) fn merge_streams(&mut self) {
        let mut sets = DisjointSets::default();
        for vertex in &self.vertices {
            if let (&[inflow], &[outflow]) = (&vertex.inflows[..], &vertex.outflows[..]) {
                let pair = [inflow, outflow].map(|edge| sets.root(self.edges[edge].stream));
                if pair.iter().all(|&stream| self.streams[stream].opposite.is_none()) {
                    let (kept, gone) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
                    self.streams[kept].range = shared(self.streams[kept].range, self.streams[gone].range);
                    sets.attach(gone, kept);
                }
            }
        }
        let (mut renumbered, old) = (Vec::new(), std::mem::take(&mut self.streams));
        for (i, stream) in old.into_iter().enumerate() {
            let root = sets.root(i);
            renumbered.push(if root == i { self.streams.len() } else { renumbered[root] });
            self.streams.extend((root == i).then_some(stream));
        }
        self.renumber_streams(&renumbered);
    }

    /// A plain node fed only by all of another's water, without loss, has that one's temperature.
    pub(super) fn merge_vertices(&mut self, network: &Network, regulation: Regulation) {
        let mut sets = DisjointSets::default();
        let mut gone = vec![false; self.edges.len()];
        for (i, edge) in self.edges.iter().enumerate() {
            let (head, root) = (&self.vertices[edge.head], sets.root(edge.tail));
            let plain = head.only_mixes() && head.inflows.len() == 1;
            let lossless = edge.conductance_w_per_k == 0.0 && edge.outlet_c == Interval::ALL;
            if plain
                && lossless
                && self.vertices[edge.tail].outflows.len() == 1
                && root != edge.head
                && can_share(network, regulation, &self.vertices[root], head)
            {
                let (limits_c, curved) = (head.limits_c, head.curved.clone());
                self.vertices[root].limits_c = self.vertices[root].limits_c.intersect(limits_c);
                self.vertices[root].curved.extend(curved);
                sets.attach(edge.head, root);
                gone[i] = true;
            }
        }
        let mut gone = gone.into_iter();
        self.edges.retain(|_| gone.next() == Some(false));
        self.vertex_of = (0..self.vertices.len()).map(|i| sets.root(i)).collect();
        for edge in &mut self.edges {
            (edge.tail, edge.head) = (self.vertex_of[edge.tail], self.vertex_of[edge.head]);
        }
        self.connect();
    }
}

/// Whether one temperature can keep the limits of both in every period. Those of `head` hold only while water moves, so
/// they must not fall on a plant whose temperature always counts.
fn can_share(network: &Network, regulation: Regulation, root: &Vertex, head: &Vertex) -> bool {
    let fixed = root.plant.filter(|_| regulation == Regulation::Quantity);
    let supply = fixed.and_then(|plant| network.plants()[plant.index()].supply_c.as_ref());
    if supply.is_none() && root.plant.is_some_and(|plant| network.holds_supply(plant)) {
        return false;
    }
    let is_constant = supply.is_none() && root.curved.is_empty() && head.curved.is_empty();
    (0..if is_constant { 1 } else { network.periods() }).all(|t| {
        let both = root.limits_in(network, t).intersect(head.limits_in(network, t));
        !both.is_empty() && supply.is_none_or(|supply| both.covers(Interval::point(network.at(supply, t))))
    })
}

/// What two ranges of one flow have in common. Limits that were computed may miss each other by rounding alone.
fn shared(a: Interval, b: Interval) -> Interval {
    let both = a.intersect(b);
    if both.is_empty() && both.lo - both.hi <= ROUNDING * both.lo { Interval::point(both.hi) } else { both }
}
