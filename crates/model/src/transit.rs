//! Pipes in which water takes time.
//!
//! Such a pipe is a lossless arc to a junction at its outlet, where a free amount of heat is released. The model alone
//! does not say how much: a plan ties it to the water that entered earlier, and a bound to the heat that the pipe can hold.

use heatwatt_network::{Network, PlantId, Regulation};
use heatwatt_solver::{Interval, Var};

/// One way through a pipe, or through pipes in series, on the supply or the return side.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// The arcs of the circuit in the order in which water passes them, each with 1 if it runs along it and −1 if against.
    pub arcs: Vec<(usize, f64)>,
    /// The water that it holds, with its walls.
    pub mass_kg: f64,
    /// Its loss coefficient times its length.
    pub conductance_w_per_k: f64,
    /// The passage the other way, if water may run so.
    pub opposite: Option<usize>,
}

impl Passage {
    /// The share of its temperature above ambient that its water loses each second.
    pub fn decay_per_s(&self, specific_heat_j_per_kg_k: f64) -> f64 {
        if self.mass_kg > 0.0 {
            self.conductance_w_per_k / (specific_heat_j_per_kg_k * self.mass_kg)
        } else {
            0.0
        }
    }
}

/// A [`Passage`] in one period.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Transit {
    /// The arc that enters it, by position in [`Model::arcs`](crate::Model::arcs).
    pub arc: usize,
    /// The mean τ of the water that leaves it.
    pub outlet: Var,
    /// The heat that leaves it, less the heat that enters.
    pub release: Var,
}

/// Water enters a pipe within the limits of a node, or is there from the start, and then moves towards ambient.
pub(crate) fn water_range(network: &Network, regulation: Regulation) -> Interval {
    let nodes = network.circuit().nodes.iter().flat_map(|node| [node.min_c, node.max_c]);
    let plants =
        (0..network.plants().len()).flat_map(|i| network.supply_ranges_c(PlantId::new(i), regulation));
    let ambient = network
        .case()
        .heat
        .iter()
        .flat_map(|heat| (0..network.periods()).map(|t| network.at(&heat.ambient_c, t)));
    let slugs =
        network.case().initial.pipes.values().flat_map(|water| water.supply.iter().chain(&water.back));
    let all = nodes.chain(plants.flat_map(<[f64; 2]>::from)).chain(ambient).chain(slugs.map(|slug| slug[1]));
    all.map(Interval::point).reduce(Interval::hull).unwrap_or(Interval::ZERO)
}
