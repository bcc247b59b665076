//! Which junctions of a circuit carry supply water, and which return water.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use heatwatt_network::Fault;

use super::parts::{LinkKind, Parts};
use crate::groups::Groups;
use crate::import::notes::{Notes, listing};
use crate::import::refusal;
use crate::import::sketch::Consumer;

const USE_CIRCUIT: &str = "connect each consumer from the supply side to the return side, and make any bypass a \
                           flow_control; or write the case by hand, with `layout = \"circuit\"`";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Supply,
    Return,
}

#[derive(Default)]
pub(super) struct Sides {
    /// Junctions between which water passes no consumer and no plant.
    groups: Groups,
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
        let feeds = parts.pumps.iter().map(|(plant, _)| plant).chain(&parts.grids);
        sides.sides = feeds.map(|plant| (sides.groups.of(plant.node), Side::Supply)).collect();
        if sides.sides.is_empty() {
            let remedy = "add a circulation pump or an external grid where the plant is";
            return Err(refusal(path, "nothing in service feeds the network", remedy));
        }
        for (plant, inlet) in &parts.pumps {
            if sides.sides.insert(sides.groups.of(*inlet), Side::Return) == Some(Side::Supply) {
                let problem =
                    format!("supply water reaches the inlet of {} without passing a consumer", plant.id);
                return Err(refusal(path, problem, USE_CIRCUIT));
            }
        }
        // Heaters come last, so that one in series with a flow control is what crosses between the sides.
        for is_heater in [false, true] {
            let links = parts.links.iter().filter(|link| (link.kind == LinkKind::Heater) == is_heater);
            links.for_each(|link| sides.join_unless_crossing(link.ends));
        }
        Ok(sides)
    }

    /// Beside a circulation pump, or behind the consumers, an external grid only holds the pressure.
    fn keep_feeding_grids(&mut self, parts: &mut Parts, notes: &mut Notes) {
        let outlets: HashSet<_> =
            parts.exchangers.iter().map(|(_, outlet)| self.groups.of(*outlet)).collect();
        let inlets: HashSet<_> =
            parts.exchangers.iter().map(|(inlet, _)| self.groups.of(inlet.node)).collect();
        let holders = parts.grids.extract_if(.., |grid| {
            let group = self.groups.of(grid.node);
            !parts.pumps.is_empty() || outlets.contains(&group) && !inlets.contains(&group)
        });
        notes.leave_out(listing(
            "External grids, taken to hold the pressure only",
            holders.map(|grid| grid.id),
        ));
    }

    pub fn of(&mut self, junction: usize) -> Option<Side> {
        self.sides.get(&self.groups.of(junction)).copied()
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
            self.sides.extend(side.map(|side| (self.groups.of(a), side)));
        }
    }

    /// Takes the consumers out of `parts`, each at its junction on the supply side.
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
        for (consumer, outlet) in parts.exchangers.iter().filter(|_| parts.pumps.is_empty()) {
            if self.of(consumer.node) == Some(Side::Supply) {
                self.sides.entry(self.groups.of(*outlet)).or_insert(Side::Return);
            }
        }
        let outlets: HashSet<_> =
            parts.exchangers.iter().map(|(_, outlet)| self.groups.of(*outlet)).collect();
        let (mut consumers, mut cut_off) = (Vec::new(), Vec::new());
        for (consumer, outlet) in parts.exchangers.drain(..) {
            if let Some(node) = self.supply_end([consumer.node, outlet]) {
                consumers.push(Consumer { node, ..consumer });
            } else if outlets.contains(&self.groups.of(consumer.node)) {
                let problem =
                    format!("{} is in series with another consumer, or within one side", consumer.id);
                return Err(refusal(path, problem, USE_CIRCUIT));
            } else {
                cut_off.push(consumer.id);
            }
        }
        notes.leave_out(listing("Consumers that are cut off from the supply or the return side", cut_off));
        Ok(consumers)
    }
}
