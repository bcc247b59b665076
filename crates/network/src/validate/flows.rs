//! The rules of how water gets round: who can be reached, and whether nominal flows balance.

use std::collections::HashSet;

use crate::case::{Case, Heat, Layout};
use crate::{Fault, NodeId, Place, Regulation, Severity};

/// By how much nominal flows may miss their balance: the tolerance of the audit.
const BALANCE_KG_S: f64 = 1e-4;

/// The nodes that each item refers to, where they exist.
pub(super) struct Sketch<'a> {
    heat: &'a Heat,
    pub pipes: Vec<Option<(usize, usize)>>,
    pub consumers: Vec<Option<usize>>,
    /// Whether each consumer ever has a load.
    pub loaded: Vec<bool>,
    pub plants: Vec<Option<usize>>,
}

impl<'a> Sketch<'a> {
    pub fn new(heat: &'a Heat) -> Self {
        Self { heat, pipes: Vec::new(), consumers: Vec::new(), loaded: Vec::new(), plants: Vec::new() }
    }

    pub fn faults(&self) -> Vec<Fault> {
        if self.is_dangling() {
            return Vec::new();
        }
        let mut faults = self.unreachable();
        faults.extend(self.shared_nodes());
        faults.extend(
            self.imbalances().into_iter().map(|fault| Fault { severity: Severity::Warning, ..fault }),
        );
        faults
    }

    /// The nodes that water from these can reach; or, `backwards`, that can send water to them.
    fn reached(&self, mut stack: Vec<usize>, backwards: bool) -> Vec<bool> {
        let mut next = vec![Vec::new(); self.heat.node.len()];
        for (pipe, &(from, to)) in self.heat.pipe.iter().zip(self.pipes.iter().flatten()) {
            let (from, to) = if backwards { (to, from) } else { (from, to) };
            next[from].push(to);
            next[to].extend(pipe.reversible.unwrap_or(self.heat.reversible).then_some(from));
        }
        let mut reached = vec![false; next.len()];
        while let Some(node) = stack.pop() {
            reached[node] = true;
            stack.append(&mut next[node]);
        }
        reached
    }

    fn unreachable(&self) -> Vec<Fault> {
        let reached = |backwards| self.reached(self.plants.iter().flatten().copied().collect(), backwards);
        let (fed, drained) = (reached(false), (self.heat.layout == Layout::Circuit).then(|| reached(true)));
        let consumers = self
            .heat
            .consumer
            .iter()
            .zip(self.consumers.iter().flatten())
            .enumerate()
            .filter(|(i, _)| self.loaded[*i]);
        let faults = consumers.filter_map(|(i, (consumer, &node))| {
            let way = if !fed[node] {
                "from a plant to"
            } else if drained.as_ref().is_some_and(|drained| !drained[node]) {
                "back to a plant from"
            } else {
                return None;
            };
            let problem = format!("it is unreachable: no pipes lead {way} its node \"{}\"", consumer.node);
            Some(Fault::error(
                Place::item("heat.consumer", i, &consumer.id).key("node"),
                problem,
                "add the missing pipe, or swap from and to on a pipe that is entered against the flow",
            ))
        });
        faults.collect()
    }

    /// A warning if consumers have a load that no unit can serve. Such a case still
    /// has a simulation, or a plan with its demand unserved.
    pub fn without_units(&self, case: &Case) -> Option<Fault> {
        if self.is_dangling() {
            return None;
        }
        let makers = case.unit_rows().filter(|(.., row)| !row.is_store());
        let makers: HashSet<&str> = makers.filter_map(|(.., row)| row.plant()).collect();
        let plants = self.heat.plant.iter().zip(self.plants.iter().flatten());
        let (with, without): (Vec<_>, Vec<_>) = plants.partition(|(plant, _)| makers.contains(&*plant.id));
        let fed = self.reached(with.iter().map(|(_, node)| **node).collect(), false);
        let loaded = self.consumers.iter().flatten().enumerate().filter(|(i, _)| self.loaded[*i]);
        let cold = Vec::from_iter(loaded.filter(|(_, node)| !fed[**node]));
        let &(first, &node) = cold.first()?;
        let upstream = self.reached(vec![node], true);
        let (plant, _) = without.iter().find(|(_, node)| upstream[**node])?;
        let others = if cold.len() > 1 { format!(" and {} more", cold.len() - 1) } else { String::new() };
        let index = self.heat.plant.iter().position(|other| other.id == plant.id)?;
        Some(Fault::warning(
            Place::item("heat.plant", index, &plant.id),
            format!("no unit makes heat for consumer \"{}\"{others}", self.heat.consumer[first].id),
            format!("add a [[boiler]], a [[chp]] or a [[heat_pump]] with plant = \"{}\"", plant.id),
        ))
    }

    /// A dangling id would make everything behind it look unreachable.
    fn is_dangling(&self) -> bool {
        self.pipes.contains(&None) || self.plants.contains(&None) || self.consumers.contains(&None)
    }

    fn shared_nodes(&self) -> Vec<Fault> {
        let mut taken = vec![false; self.heat.node.len()];
        let plants = self.heat.plant.iter().zip(self.plants.iter().flatten()).enumerate();
        let second = plants.filter(|&(_, (_, &node))| {
            std::mem::replace(&mut taken[node], true) && self.heat.layout == Layout::Circuit
        });
        let fault = |(i, (plant, _)): (usize, (&crate::case::Plant, _))| {
            Fault::error(
                Place::item("heat.plant", i, &plant.id).key("node"),
                format!("node \"{}\" already has a plant", plant.node),
                "in circuit layout, attach all of a node's units to one plant",
            )
        };
        second.map(fault).collect()
    }

    /// The nodes whose nominal flows do not balance; none unless all nominal flows are given.
    fn imbalances(&self) -> Vec<Fault> {
        let heat = self.heat;
        let pipes = heat.pipe.iter().zip(self.pipes.iter().flatten());
        let mut changes: Vec<(usize, f64, Option<f64>)> = pipes
            .flat_map(|(pipe, &(from, to))| {
                [(from, -1.0, pipe.flow_nominal_kg_s), (to, 1.0, pipe.flow_nominal_kg_s)]
            })
            .collect();
        if heat.layout == Layout::Twin {
            changes.extend(
                heat.consumer
                    .iter()
                    .zip(self.consumers.iter().flatten())
                    .map(|(consumer, &node)| (node, -1.0, consumer.flow_nominal_kg_s)),
            );
            changes.extend(
                heat.plant
                    .iter()
                    .zip(self.plants.iter().flatten())
                    .map(|(plant, &node)| (node, 1.0, plant.flow_nominal_kg_s)),
            );
        }
        let mut surplus = vec![0.0; heat.node.len()];
        for (node, sign, flow) in changes {
            let Some(flow) = flow else { return Vec::new() };
            surplus[node] += sign * flow;
        }
        let unbalanced = surplus.into_iter().enumerate().filter(|(_, surplus)| surplus.abs() > BALANCE_KG_S);
        let fault = |(i, surplus): (usize, f64)| {
            let problem = format!(
                "its nominal flows are unbalanced: {:.4} kg/s more {}",
                surplus.abs(),
                if surplus > 0.0 { "arrive than leave" } else { "leave than arrive" }
            );
            Fault::error(
                Place::item("heat.node", i, &heat.node[i].id),
                problem,
                "correct flow_nominal_kg_s on the items at this node; quality regulation needs them to balance",
            )
        };
        unbalanced.map(fault).collect()
    }
}

/// What a valid case lacks for one regulation mode.
pub(crate) fn regulation(
    case: &Case,
    regulation: Regulation,
    pipe_ends: &[(NodeId, NodeId)],
    [consumers, plants]: [&[NodeId]; 2],
) -> Vec<Fault> {
    let Some(heat) = &case.heat else { return Vec::new() };
    let mut faults = Vec::new();
    let mut need = |table: &str, key: &str, items: &mut dyn Iterator<Item = (&String, bool)>| {
        for (i, (id, _)) in items.enumerate().filter(|(_, item)| !item.1) {
            let problem = format!("{key} is missing, and {regulation} regulation needs it");
            faults.push(Fault::error(
                Place::item(table, i, id).key(key),
                problem,
                "give it, or use quality-quantity regulation",
            ));
        }
    };
    if regulation == Regulation::Quantity {
        need(
            "heat.plant",
            "supply_c",
            &mut heat.plant.iter().map(|plant| (&plant.id, plant.supply_c.is_some())),
        );
    }
    if regulation == Regulation::Quality {
        let key = "flow_nominal_kg_s";
        need(
            "heat.pipe",
            key,
            &mut heat.pipe.iter().map(|pipe| (&pipe.id, pipe.flow_nominal_kg_s.is_some())),
        );
        if heat.layout == Layout::Twin {
            need(
                "heat.consumer",
                key,
                &mut heat
                    .consumer
                    .iter()
                    .map(|consumer| (&consumer.id, consumer.flow_nominal_kg_s.is_some())),
            );
            need(
                "heat.plant",
                key,
                &mut heat.plant.iter().map(|plant| (&plant.id, plant.flow_nominal_kg_s.is_some())),
            );
        }
        let nodes = |ids: &[crate::NodeId]| ids.iter().map(|id| Some(id.index())).collect();
        let pipes = pipe_ends.iter().map(|(from, to)| Some((from.index(), to.index()))).collect();
        faults.extend(
            Sketch { heat, pipes, consumers: nodes(consumers), loaded: Vec::new(), plants: nodes(plants) }
                .imbalances(),
        );
    }
    faults
}
