//! The plants: circulation pumps with the heaters that follow them, external grids, and heaters across the sides.

use std::path::Path;

use heatwatt_network::Fault;

use super::exchanger::Exchanger;
use super::fluid::Fluid;
use super::parts::{Parts, Pump};
use super::sides::{Side, Sides};
use crate::import::notes::{Notes, listing};
use crate::import::refusal;
use crate::import::sketch::{Consumer, Plant, Values};

/// A heater belongs to a pump's plant if no more pipe than this lies between them.
const PLANT_PIPING_M: f64 = 50.0;

pub(super) struct Plants<'a> {
    pub parts: &'a Parts,
    pub fluid: &'a Fluid,
    pub consumers: &'a [Consumer],
}

impl Plants<'_> {
    pub fn all(&self, sides: &mut Sides, path: &Path, notes: &mut Notes) -> Result<Vec<Plant>, Fault> {
        let (mut plants, mut in_plants, mut from_results) = (Vec::new(), Vec::new(), Vec::new());
        for pump in &self.parts.pumps {
            let heaters = self.heaters_after(pump);
            let plant = self.of_pump(pump, &heaters);
            from_results.extend((plant.flow_kg_s != pump.flow_kg_s).then_some(&pump.id));
            plants.push(plant);
            in_plants.extend(heaters.iter().map(|heater| &heater.id));
        }
        plants.extend(self.parts.grids.iter().map(|grid| grid.plant()));
        let mut along = Vec::new();
        for heater in self.parts.heaters.iter().filter(|heater| !in_plants.contains(&&heater.id)) {
            match sides.supply_end(heater.ends) {
                Some(_) if heater.is_directed && sides.of(heater.ends[0]) == Some(Side::Supply) => {
                    let problem = format!(
                        "{} heats water that runs from the supply side to the return side",
                        heater.id
                    );
                    return Err(refusal(
                        path,
                        problem,
                        "to make it a plant, let it run from return to supply",
                    ));
                }
                Some(node) => {
                    let plant = self.of_heater(heater, node);
                    from_results.extend(
                        (plant.supply_c.is_some() && heater.outlet_c.is_none()).then_some(&heater.id),
                    );
                    plants.push(plant);
                }
                None => along.push(&heater.id),
            }
        }
        notes.assume(listing(
            "Heaters that follow a circulation pump are part of its plant, and set `supply_c`",
            in_plants,
        ));
        notes.assume(listing("The file's results give the flow or the supply temperature of", from_results));
        notes.leave_out(listing("Heat added by exchangers along one side of the network", along));
        Ok(plants)
    }

    /// Those that all of the pump's water passes before it can branch, in order.
    fn heaters_after(&self, pump: &Pump) -> Vec<&Exchanger> {
        let Parts { pipes, links, heaters, pumps, .. } = self.parts;
        let pipes = pipes.iter().map(|(pipe, _)| ([pipe.from, pipe.to], pipe.length_m, None));
        let links = links.iter().map(|link| (link.ends, 0.0, None));
        let mut unused = Vec::from_iter(
            pipes.chain(links).chain(heaters.iter().map(|heater| (heater.ends, 0.0, Some(heater)))),
        );
        let is_tapped = |here: usize| {
            let mut others = pumps.iter().filter(|other| !std::ptr::eq(*other, pump));
            self.consumers.iter().any(|consumer| consumer.node == here)
                || others.any(|other| other.outlet == here)
        };
        let (mut found, mut here, mut length_m) = (Vec::new(), pump.outlet, 0.0);
        loop {
            let onward = Vec::from_iter(unused.extract_if(.., |(ends, ..)| ends.contains(&here)));
            let [(ends, length, heater)] = onward[..] else { return found };
            length_m += length;
            if is_tapped(here) || length_m > PLANT_PIPING_M {
                return found;
            }
            found.extend(heater);
            here = ends[0] + ends[1] - here;
        }
    }

    fn of_pump(&self, pump: &Pump, heaters: &[&Exchanger]) -> Plant {
        let stored =
            pump.stored.filter(|stored| pump.supply_c.is_some_and(|supply| stored.leaves_at(supply)));
        let flow_kg_s = pump.flow_kg_s.or(stored.map(|stored| stored.flow_kg_s));
        let through = pump.flow_kg_s.or_else(|| self.whole_flow());
        let supply_c =
            heaters.iter().fold(pump.supply_c, |inlet_c, heater| self.outlet_c(heater, inlet_c, through));
        // Of the pumps that set no flow, the first closes the balance.
        let is_slack = self
            .parts
            .pumps
            .iter()
            .find(|pump| pump.flow_kg_s.is_none())
            .is_some_and(|first| std::ptr::eq(first, pump));
        Plant {
            id: pump.id.clone(),
            node: pump.outlet,
            supply_c: supply_c.map(Values::from),
            flow_kg_s: flow_kg_s.filter(|_| !is_slack),
        }
    }

    /// What the only pump carries, if every consumer sets its flow.
    fn whole_flow(&self) -> Option<f64> {
        let flows = self.consumers.iter().map(|consumer| consumer.flow_kg_s.as_ref().map(Values::most));
        flows.sum::<Option<f64>>().filter(|_| self.parts.pumps.len() == 1 && self.parts.heaters.len() == 1)
    }

    fn of_heater(&self, heater: &Exchanger, node: usize) -> Plant {
        let stored = heater.stored.filter(|stored| match (heater.heat_w, heater.drop_k) {
            (Some(heat_w), _) => stored.gives_up(heat_w, self.fluid),
            (None, drop_k) => drop_k.is_some_and(|drop_k| stored.leaves_at(stored.inlet_c - drop_k)),
        });
        Plant {
            id: heater.id.clone(),
            node,
            supply_c: heater.outlet_c.or(stored.map(|stored| stored.outlet_c)).map(Values::from),
            flow_kg_s: heater.flow_kg_s.or(stored.map(|stored| stored.flow_kg_s)),
        }
    }

    fn outlet_c(&self, heater: &Exchanger, inlet_c: Option<f64>, flow_kg_s: Option<f64>) -> Option<f64> {
        let by_heat = || {
            let (heat_w, inlet_c) = (heater.heat_w?, inlet_c?);
            let stored = heater.stored.filter(|stored| stored.gives_up(heat_w, self.fluid));
            let flow = heater
                .flow_kg_s
                .or(flow_kg_s)
                .or(stored.map(|stored| stored.flow_kg_s))
                .filter(|flow| *flow > 1e-9)?;
            // The specific heat hardly depends on the outlet, so a few substitutions settle it.
            Some((0..4).fold(inlet_c, |outlet_c, _| {
                inlet_c - heat_w / (flow * self.fluid.between(inlet_c, outlet_c))
            }))
        };
        heater.outlet_c.or_else(|| Some(inlet_c? - heater.drop_k?)).or_else(by_heat)
    }
}
