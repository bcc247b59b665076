//! How a plant's tank is charged: from its units, or from the network.

use heatwatt_network::{FlowOwner, PlantId, Regulation};
use heatwatt_solver::{Interval, Var};

use super::Builder;
use crate::{ChoiceKind, Disjunction, Item, LabelKind};

impl Builder<'_> {
    /// For each reversible plant, the heat that its units get from its intake, and the same as a loss to the intake's water.
    pub(super) fn intakes(&mut self) -> Vec<Option<[Var; 2]>> {
        let (network, mut intakes) = (self.network, vec![None; self.network.plants().len()]);
        let first = network.pipes().len() + network.consumers().len();
        for (i, flow) in network.circuit().flows.iter().enumerate().skip(first) {
            let FlowOwner::Intake(plant) = flow.owner else { continue };
            let (item, ways) = (Item::Plant(plant), &self.model.blueprint.topology.ways);
            let [out, back] = [first + plant.index(), i].map(|flow| self.now.streams[ways[flow][0].0]);
            self.model.disjunctions.push(Disjunction::new(ChoiceKind::Charging, [out, back]));
            let least = network.plants()[plant.index()].flow_min_kg_s.unwrap_or(0.0);
            if least > 0.0 && self.model.blueprint.regulation != Regulation::Quality {
                self.row(LabelKind::LeastFlow, item, out + back, Interval::at_least(least));
            }
            let room: f64 =
                self.heat_outputs(plant).map(|heat| -self.model.program.bounds(heat).lo.min(0.0)).sum();
            let [given, taken] =
                [1.0, -1.0].map(|sign| self.var(LabelKind::Intake, item, Interval::new(0.0, room) * sign));
            self.row(LabelKind::Intake, item, given + taken, Interval::ZERO);
            intakes[plant.index()] = Some([given, taken]);
        }
        intakes
    }

    pub(super) fn heat_outputs(&self, plant: PlantId) -> impl Iterator<Item = Var> + '_ {
        let units = self.network.units().iter().zip(&self.now.units);
        units.filter(move |(unit, _)| unit.plant == Some(plant)).filter_map(|(_, vars)| vars.heat)
    }

    /// A tank takes no more than the plant's units and its intake give. The heat balance says as much, unless the
    /// return water can be hotter than the supply.
    pub(super) fn tank_feed(&mut self, plant: PlantId, intake: Option<Var>, may_cool: bool) {
        let feeders = if may_cool { self.network.tank_feeders(plant, self.period) } else { Vec::new() };
        if !feeders.is_empty() {
            let heats: Vec<Var> =
                feeders.iter().filter_map(|&i| self.now.units[i].heat).chain(intake).collect();
            self.row(
                LabelKind::TankFeed,
                Item::Plant(plant),
                heats.into_iter().map(|heat| (heat, 1.0)),
                Interval::at_least(0.0),
            );
        }
    }
}
