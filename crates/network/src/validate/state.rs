//! The rules of a state to begin in.

use std::collections::HashSet;

use super::checker::{Checker, Rule};
use crate::Place;
use crate::case::Layout;

const REMEDY: &str = "begin from a plan of the same network";

impl Checker<'_> {
    pub(super) fn state(&mut self) {
        let (case, state) = (self.case, &self.case.initial);
        let units: HashSet<&str> = case.unit_rows().map(|(.., row)| row.id()).collect();
        for (id, unit) in &state.units {
            let place = self.known("unit", id, units.contains(id.as_str()));
            self.number(&place, "level_mwh", unit.level_mwh, Rule::Any);
            self.number(&place, "output_mw", unit.output_mw, Rule::Any);
            self.number(&place, "hours", unit.hours, Rule::Any);
        }
        for (id, &supply_c) in &state.supply_c {
            let is_known = case.heat.iter().flat_map(|heat| &heat.plant).any(|plant| plant.id == *id);
            let place = self.known("plant", id, is_known);
            self.number(&place, "supply_c", supply_c, Rule::Any);
        }
        let Some(heat) = case.heat.as_ref().filter(|_| !state.pipes.is_empty()) else { return };
        let is_sound = |slugs: &[[f64; 2]]| {
            !slugs.is_empty() && slugs.iter().all(|[kg, celsius]| *kg >= 0.0 && (kg + celsius).is_finite())
        };
        let lacking = heat.pipe.iter().find(|pipe| {
            let water = state.pipes.get(&pipe.id);
            !water.is_some_and(|water| {
                is_sound(&water.supply) && (heat.layout != Layout::Twin || is_sound(&water.back))
            })
        });
        if let Some(pipe) = lacking {
            let problem = format!("the state to begin in has no sound water for pipe \"{}\"", pipe.id);
            self.error(&Place::table("initial"), problem, REMEDY);
        }
    }

    fn known(&mut self, kind: &str, id: &str, is_known: bool) -> Place {
        let place = Place::table(&format!("initial.{id}"));
        if !is_known {
            self.error(
                &place,
                format!("the state to begin in has a {kind} \"{id}\", and the case has none"),
                REMEDY,
            );
        }
        place
    }
}
