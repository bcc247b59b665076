//! Which junctions of a circuit carry supply water, and which return water.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use heatwatt_network::DisjointSets;
use heatwatt_network::Fault;

use super::parts::{LinkKind, Parts};
use crate::import::notes::{Notes, listing};
use crate::import::refusal;
use crate::import::sketch::Consumer;

const USE_CIRCUIT: &str = "connect each consumer from the supply side to the return side, and make any bypass a \
                           flow_control; or write the case by hand, with `layout = \"circuit\"`";

const NO_SHUNT: &str = "take it out, and give the plant the mixed temperature (`t_flow_k`); or write the case by hand, \
                        with `layout = \"circuit\"`";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Supply,
    Return,
}

#[derive(Default)]
pub(super) struct Sides {
    /// Junctions between which water passes no consumer and no plant.
    groups: DisjointSets,
    /// By group. One that no plant reaches has none.
    sides: HashMap<usize, Side>,
}

impl Sides {
    /// Leaves in `parts.grids` only the external grids that act as plants.
    pub fn new(parts: &mut Parts, path: &Path, notes: &mut Notes) -> Result<Self, Fault> {
        let mut sides = Self::default();
        let open = parts.links.iter().filter(|link| link.kind == LinkKind::Open).map(|link| link.ends);
        for [a, b] in parts.pipes.iter().map(|(pipe, _)| [pipe.from, pipe.to]).chain(open) {
            sides.groups.join(a, b);
        }
        sides.keep_feeding_grids(parts, notes);
        let feeds =
            parts.pumps.iter().map(|pump| pump.outlet).chain(parts.grids.iter().map(|grid| grid.node));
        sides.sides = feeds.map(|junction| (sides.groups.root(junction), Side::Supply)).collect();
        if sides.sides.is_empty() {
            let remedy = "add a circulation pump or an external grid where the plant is";
            return Err(refusal(path, "nothing in service feeds the network", remedy));
        }
        for pump in &parts.pumps {
            if sides.sides.insert(sides.groups.root(pump.inlet), Side::Return) == Some(Side::Supply) {
                let problem =
                    format!("supply water reaches the inlet of {} without passing a consumer", pump.id);
                return Err(refusal(path, problem, USE_CIRCUIT));
            }
        }
        while let Some(ends) = sides.trunk(parts) {
            sides.join_unless_crossing(ends);
        }
        // Heaters come last, so that one in series with a flow control is what crosses between the sides.
        let (links, heaters) =
            (parts.links.iter().map(|link| link.ends), parts.heaters.iter().map(|heater| heater.ends));
        links.chain(heaters).for_each(|ends| sides.join_unless_crossing(ends));
        Ok(sides)
    }

    /// A heater or a flow control that is the only way on from a side so far, which therefore goes on behind it.
    fn trunk(&mut self, parts: &Parts) -> Option<[usize; 2]> {
        let inline =
            || parts.links.iter().map(|link| link.ends).chain(parts.heaters.iter().map(|heater| heater.ends));
        let mut ways = HashMap::<usize, usize>::new();
        for ends in inline().chain(parts.exchangers.iter().map(|exchanger| exchanger.ends)) {
            let groups = ends.map(|end| self.groups.root(end));
            groups
                .iter()
                .filter(|_| groups[0] != groups[1])
                .for_each(|group| *ways.entry(*group).or_default() += 1);
        }
        inline().find(|&[a, b]| {
            let mut leads_on = |from, to| {
                self.of(from).is_some() && self.of(to).is_none() && ways[&self.groups.root(from)] == 1
            };
            leads_on(a, b) || leads_on(b, a)
        })
    }

    /// Beside a circulation pump, or behind the consumers, an external grid only holds the pressure.
    fn keep_feeding_grids(&mut self, parts: &mut Parts, notes: &mut Notes) {
        let outlets: HashSet<_> =
            parts.exchangers.iter().map(|exchanger| self.groups.root(exchanger.ends[1])).collect();
        let inlets: HashSet<_> =
            parts.exchangers.iter().map(|exchanger| self.groups.root(exchanger.ends[0])).collect();
        let holders = parts.grids.extract_if(.., |grid| {
            let group = self.groups.root(grid.node);
            !parts.pumps.is_empty() || outlets.contains(&group) && !inlets.contains(&group)
        });
        notes.leave_out(listing(
            "External grids, taken to hold the pressure only",
            holders.map(|grid| grid.id),
        ));
    }

    pub fn of(&mut self, junction: usize) -> Option<Side> {
        self.sides.get(&self.groups.root(junction)).copied()
    }

    /// The end on the supply side, if the other is on the return side.
    pub fn supply_end(&mut self, ends: [usize; 2]) -> Option<usize> {
        match ends.map(|end| self.of(end)) {
            [Some(Side::Supply), Some(Side::Return)] => Some(ends[0]),
            [Some(Side::Return), Some(Side::Supply)] => Some(ends[1]),
            _ => None,
        }
    }

    fn join_unless_crossing(&mut self, [a, b]: [usize; 2]) {
        if self.supply_end([a, b]).is_none() {
            let side = self.of(a).or(self.of(b));
            self.groups.join(a, b);
            self.sides.extend(side.map(|side| (self.groups.root(a), side)));
        }
    }

    /// From supply to return, a flow control is a bypass. The other way it is a shunt, which mixes return water in.
    pub fn bypasses(
        &mut self,
        parts: &Parts,
        path: &Path,
        notes: &mut Notes,
    ) -> Result<Vec<Consumer>, Fault> {
        let mut bypasses = Vec::new();
        for link in &parts.links {
            let (LinkKind::Flow(flow), Some(node)) = (link.kind, self.supply_end(link.ends)) else {
                continue;
            };
            if node != link.ends[0] {
                return Err(shunt(path, &link.id));
            }
            let (id, load_mw, flow_kg_s) = (link.id.clone(), Some(0.0.into()), Some(flow.into()));
            bypasses.push(Consumer { id, node, load_mw, flow_kg_s, is_bypass: true, ..Consumer::default() });
        }
        let what = "Flow controls from supply to return are consumers with no load and a least flow";
        notes.assume(listing(what, bypasses.iter().map(|bypass| &bypass.id)));
        Ok(bypasses)
    }

    /// Takes the consumers out of `parts`, each at its junction on the supply side. One that sends water of a set
    /// temperature from return to supply becomes a heater.
    pub fn consumers(
        &mut self,
        parts: &mut Parts,
        path: &Path,
        notes: &mut Notes,
    ) -> Result<Vec<Consumer>, Fault> {
        if parts.exchangers.is_empty() {
            return Ok(parts.sinks.extract_if(.., |sink| self.of(sink.node) != Some(Side::Return)).collect());
        }
        notes.leave_out(listing("Sinks", parts.sinks.iter().map(|sink| &sink.id)));
        // An open network has no pump to mark its return side.
        for exchanger in parts.exchangers.iter().filter(|_| parts.pumps.is_empty()) {
            if self.of(exchanger.ends[0]) == Some(Side::Supply) {
                self.sides.entry(self.groups.root(exchanger.ends[1])).or_insert(Side::Return);
            }
        }
        let outlets: HashSet<_> =
            parts.exchangers.iter().map(|exchanger| self.groups.root(exchanger.ends[1])).collect();
        let (mut consumers, mut cut_off) = (Vec::new(), Vec::new());
        let are_results_current = parts.are_results_current();
        for exchanger in parts.exchangers.drain(..) {
            match self.supply_end(exchanger.ends) {
                Some(node) if node == exchanger.ends[0] || !exchanger.is_directed => {
                    let stored =
                        exchanger.stored.filter(|stored| are_results_current && stored.flow_kg_s > 0.0);
                    consumers.push(exchanger.into_consumer(node, stored.map(|stored| stored.inlet_c)));
                }
                Some(_) if exchanger.sets_outlet_only() => parts.heaters.push(exchanger),
                Some(_) => return Err(shunt(path, &exchanger.id)),
                None if outlets.contains(&self.groups.root(exchanger.ends[0])) => {
                    let problem =
                        format!("{} is in series with another consumer, or within one side", exchanger.id);
                    return Err(refusal(path, problem, USE_CIRCUIT));
                }
                None => cut_off.push(exchanger.id),
            }
        }
        notes.leave_out(listing("Consumers that are cut off from the supply or the return side", cut_off));
        Ok(consumers)
    }
}

fn shunt(path: &Path, id: &str) -> Fault {
    let problem =
        format!("{id} sends return water into the supply side, and a twin-pipe network has no such shunt");
    refusal(path, problem, NO_SHUNT)
}
