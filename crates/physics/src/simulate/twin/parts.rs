//! The parts that open pipes join, each with its slack plant.

use heatwatt_network::{Fault, Faults, Network, Place};

use crate::graph::Groups;
use crate::simulate::operation::Operation;
use crate::simulate::{no_supply_temperature, slack_is_set};

pub(super) struct Parts {
    /// The part of each node.
    pub of_node: Vec<usize>,
    /// The node of each part's slack plant, or else any of its nodes.
    pub roots: Vec<usize>,
    slacks: Vec<Option<usize>>,
    /// Each plant's size as a share of that of its part's plants.
    pub shares: Vec<f64>,
    /// Every node after the one that it is reached from, with the pipe that reaches it unless it is a root.
    pub tree: Vec<(usize, Option<usize>)>,
}

impl Parts {
    pub fn new(network: &Network, operation: &Operation<'_>) -> Result<Self, Faults> {
        let nodes = network.nodes().len();
        let open = network.pipe_ends().iter().enumerate().filter(|&(i, _)| operation.pipe_flows[i].is_none());
        let ends = open.flat_map(|(i, (a, b))| [(a.index(), (i, b.index())), (b.index(), (i, a.index()))]);
        let around = Groups::new(nodes, ends);
        let mut parts = Self {
            of_node: vec![usize::MAX; nodes],
            roots: Vec::new(),
            slacks: Vec::new(),
            shares: Vec::new(),
            tree: Vec::new(),
        };
        let plants =
            candidates(network, operation).into_iter().map(|i| (network.plant_nodes()[i].index(), Some(i)));
        for (root, slack) in plants.chain((0..nodes).map(|node| (node, None))) {
            if parts.of_node[root] == usize::MAX {
                parts.spread(root, slack, &around);
            }
        }
        parts.shares = parts.sizes(network);
        let faults = parts.faults(network, operation);
        if faults.is_empty() { Ok(parts) } else { Err(faults.into()) }
    }

    pub fn slack_of(&self, node: usize) -> Option<usize> {
        self.slacks[self.of_node[node]]
    }

    fn spread(&mut self, root: usize, slack: Option<usize>, around: &Groups<(usize, usize)>) {
        let (part, mut next) = (self.roots.len(), self.tree.len());
        self.roots.push(root);
        self.slacks.push(slack);
        self.of_node[root] = part;
        self.tree.push((root, None));
        while let Some(&(node, _)) = self.tree.get(next) {
            next += 1;
            for &(pipe, other) in around.of(node) {
                if std::mem::replace(&mut self.of_node[other], part) == usize::MAX {
                    self.tree.push((other, Some(pipe)));
                }
            }
        }
    }

    /// By nominal flow if every plant has one, and otherwise by greatest flow.
    fn sizes(&self, network: &Network) -> Vec<f64> {
        let plants = || network.plants().iter();
        let nominal: Option<Vec<f64>> = plants().map(|plant| plant.flow_nominal_kg_s).collect();
        let sizes =
            nominal.unwrap_or_else(|| plants().map(|plant| plant.flow_max_kg_s.unwrap_or(0.0)).collect());
        let sized =
            || sizes.iter().zip(network.plant_nodes()).map(|(size, node)| (size, self.of_node[node.index()]));
        let mut sums = vec![f64::MIN_POSITIVE; self.roots.len()];
        for (size, part) in sized() {
            sums[part] += size;
        }
        sized().map(|(size, part)| size / sums[part]).collect()
    }

    fn faults(&self, network: &Network, operation: &Operation<'_>) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (i, (control, node)) in operation.plants.iter().zip(network.plant_nodes()).enumerate() {
            let place = Place::item("plants", i, &network.plants()[i].id);
            let is_slack = self.slack_of(node.index()) == Some(i);
            if control.supply_c.is_none() {
                faults.push(no_supply_temperature(place));
            } else if is_slack && control.output.is_some() {
                faults.push(slack_is_set(place));
            } else if !is_slack && control.head_bar.is_some() {
                let problem = "only the slack plant's head can be set: the others follow from the flows";
                faults.push(Fault::error(
                    place.key("head_bar"),
                    problem,
                    "take it out, or make this plant the `slack`",
                ));
            }
        }
        for (i, (pipe, (from, to))) in network.pipes().iter().zip(network.pipe_ends()).enumerate() {
            let Some(_) = operation.pipe_flows[i] else { continue };
            let place = Place::item("pipes", i, &pipe.id).key("flow_kg_s");
            if network.hydraulics().is_some() && !pipe.valve {
                let remedy = "give it `valve = true` in the case, or leave its flow to the pressures";
                faults.push(Fault::error(place, "its flow is set, but it has no valve", remedy));
            } else if let Some(node) =
                [from, to].into_iter().find(|node| self.slack_of(node.index()).is_none())
            {
                let id = &network.nodes()[node.index()].id;
                let problem = format!("with its flow set, no open pipe joins node \"{id}\" to a plant");
                faults.push(Fault::error(place, problem, "set flows only in loops, or between plants"));
            }
        }
        let stranded = network.consumer_nodes().iter().position(|node| self.slack_of(node.index()).is_none());
        if let Some(i) = stranded.filter(|_| faults.is_empty()) {
            let place = Place::item("heat.consumer", i, &network.consumers()[i].id);
            faults.push(Fault::error(place, "no pipe joins it to a plant", "add a pipe or a plant"));
        }
        faults
    }
}

/// The plants, the fittest to be a slack first.
fn candidates(network: &Network, operation: &Operation<'_>) -> Vec<usize> {
    let mut has_free_unit = vec![false; operation.plants.len()];
    for (unit, set) in network.units().iter().zip(&operation.units) {
        if let Some(plant) = unit.plant {
            has_free_unit[plant.index()] |= unit.store.is_none() && set.is_unset();
        }
    }
    let rank = |i: usize| {
        let control = &operation.plants[i];
        (operation.slack == Some(i), control.output.is_none(), control.head_bar.is_some(), has_free_unit[i])
    };
    let size = |i: usize| network.plants()[i].flow_max_kg_s.unwrap_or(0.0);
    let mut plants: Vec<usize> = (0..operation.plants.len()).collect();
    plants.sort_by(|&a, &b| rank(b).cmp(&rank(a)).then(size(b).total_cmp(&size(a))));
    plants
}
