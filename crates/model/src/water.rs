//! What the planner needs of a model to tie it to the water's course. None of this is part of the public surface.

use std::collections::{HashMap, VecDeque};

use heatwatt_solver::{Interval, Row, Var};

use crate::topology::Vertex;
use crate::{Blueprint, Item, Label, LabelKind, Model, Passage, Snapshot, Transit};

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
