//! Pipes in which water takes time.
//!
//! Such a pipe is a lossless arc to a junction at its outlet, where a free amount of heat is released. The model alone
//! does not say how much: a plan ties it to the water that entered earlier, and a bound to the heat that the pipe can hold.

use std::collections::{HashMap, VecDeque};

use heatwatt_network::{Network, PlantId, Regulation};
use heatwatt_solver::{Interval, Row, Var};

use crate::topology::Vertex;
use crate::{Blueprint, Item, Label, LabelKind, Model, Snapshot};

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
    /// The arc that enters it, by position in [`Model::arcs`].
    pub arc: usize,
    /// The mean τ of the water that leaves it.
    pub outlet: Var,
    /// The heat that leaves it, less the heat that enters.
    pub release: Var,
}

impl Blueprint<'_> {
    /// The passages; none without dynamics.
    #[doc(hidden)]
    pub fn passages(&self) -> &[Passage] {
        &self.topology.passages
    }
}

impl Model<'_> {
    /// One for each passage.
    #[doc(hidden)]
    pub fn transits(&self, period: usize) -> &[Transit] {
        &self.period(period).transits
    }

    /// The supply temperature of each plant.
    #[doc(hidden)]
    pub fn supplies(&self, period: usize) -> impl Iterator<Item = Var> + '_ {
        self.period(period).supplies.iter().flatten().copied()
    }

    /// A row on the water's way that may be missed, at a price for each unit; `size` is a typical miss.
    #[doc(hidden)]
    pub fn add_transport_row(
        &mut self,
        period: usize,
        terms: Vec<(Var, f64)>,
        range: Interval,
        [price, size]: [f64; 2],
    ) -> Row {
        self.add_soft_row(
            (LabelKind::Transport, Item::System, period),
            terms,
            range,
            price,
            [1e3 * size, size],
        )
    }

    /// Adds `weight · (var − centre)²` to the cost.
    #[doc(hidden)]
    pub fn add_pull(&mut self, var: Var, centre: f64, weight: f64) {
        self.program.add_quadratic_cost(var, var, weight);
        self.program.add_cost(var, -2.0 * weight * centre);
        self.program.add_constant_cost(weight * centre * centre);
    }

    /// Copies from a point of another model of the same network the variables that the two have in common.
    #[doc(hidden)]
    pub fn read_alike(&self, other: &Model<'_>, theirs: &[f64], values: &mut [f64]) {
        for period in other.periods() {
            let mut known: HashMap<Label, VecDeque<f64>> = HashMap::new();
            for var in other.vars_in(period) {
                known.entry(other.var_labels[var.index()]).or_default().push_back(theirs[var.index()]);
            }
            for var in self.vars_in(period) {
                let value = known.get_mut(&self.var_labels[var.index()]).and_then(VecDeque::pop_front);
                values[var.index()] = value.unwrap_or(values[var.index()]);
            }
        }
    }

    /// The circuit node whose temperature each junction of a period has; none for an outlet that is no node.
    #[doc(hidden)]
    pub fn junction_nodes(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        let topology = &self.blueprint.topology;
        let node = |(i, vertex): (usize, &Vertex)| {
            Some(vertex.node.index()).filter(|&node| topology.vertex_of[node] == i)
        };
        topology.vertices.iter().enumerate().map(node)
    }
}

impl Snapshot {
    /// By flow of the circuit.
    #[doc(hidden)]
    pub fn flows_kg_s(&self) -> &[f64] {
        &self.flows
    }

    /// By node of the circuit.
    #[doc(hidden)]
    pub fn temperatures_c(&self) -> &[f64] {
        &self.temperatures
    }

    /// The heat demand of a consumer that is left unserved.
    #[doc(hidden)]
    pub fn unserved_mw(&self, consumer: usize) -> f64 {
        self.unserved_heat.get(consumer).copied().unwrap_or(0.0)
    }

    /// The heat that a unit makes.
    #[doc(hidden)]
    pub fn heat_mw(&self, unit: usize) -> f64 {
        self.units[unit][1]
    }

    /// The price of heat, by node of the circuit.
    #[doc(hidden)]
    pub fn heat_prices(&self) -> &[f64] {
        &self.heat_prices
    }

    /// Sets the temperature of a node between pipes in series, which the model leaves to the water's course.
    #[doc(hidden)]
    pub fn set_temperature(&mut self, node: usize, celsius: f64) {
        self.temperatures[node] = celsius;
    }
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
