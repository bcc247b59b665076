//! Differential pressures, friction and pumps.

use heatwatt_network::case::Hydraulics;
use heatwatt_network::{NodeId, PipeId, PlantId};
use heatwatt_solver::{Curve, Interval, Var};

use super::Builder;
use crate::law::pump_mw_per_bar_kg_s;
use crate::{Item, Law};

/// The order of the pressures in a heat network.
const TYPICAL_BAR: f64 = 10.0;

impl Builder<'_> {
    pub(super) fn pressures(&mut self) {
        let Some(water) = self.network.hydraulics() else { return };
        self.pressure_limits(water);
        (0..self.network.pipes().len()).for_each(|pipe| self.pressure_drop(pipe));
        self.now.pumps =
            (0..self.network.plants().len()).map(|plant| self.pump_power(water, plant)).collect();
    }

    fn pressure_limits(&mut self, water: &Hydraulics) {
        let (network, blueprint) = (self.network, self.model.blueprint);
        let mut ranges = vec![Interval::at_least(0.0); network.nodes().len()];
        for (consumer, node) in network.consumers().iter().zip(network.consumer_nodes()) {
            let range = &mut ranges[node.index()];
            range.lo = range.lo.max(consumer.dp_min_bar.unwrap_or(water.dp_min_bar));
        }
        for (plant, node) in network.plants().iter().zip(network.plant_nodes()) {
            let range = &mut ranges[node.index()];
            range.hi = range.hi.min(plant.head_max_bar.or(water.head_max_bar).unwrap_or(f64::INFINITY));
        }
        // No node need be higher than the highest stated limit plus every drop in the network.
        let stated = ranges
            .iter()
            .flat_map(|range| [range.lo, range.hi])
            .filter(|limit| limit.is_finite())
            .fold(0.0, f64::max);
        let fastest = |pipe: usize| {
            blueprint.topology.ways[pipe]
                .iter()
                .map(|way| blueprint.topology.streams[way.0].range.hi)
                .fold(0.0, f64::max)
        };
        let drops = blueprint
            .frictions
            .iter()
            .enumerate()
            .map(|(pipe, &friction)| Law::Friction(friction).at(fastest(pipe))[0]);
        let ceiling = Interval::at_most(1.0 + stated + drops.sum::<f64>());
        for (node, range) in ranges.into_iter().enumerate() {
            let var = self.var("dp", Item::Node(NodeId::new(node)), range.intersect(ceiling));
            self.model.program.set_typical(var, TYPICAL_BAR);
            self.now.pressures.push(var);
        }
    }

    /// The differential pressure falls along the flow by the friction, and by what a valve adds.
    fn pressure_drop(&mut self, pipe: usize) {
        let (blueprint, item) = (self.model.blueprint, Item::Pipe(PipeId::new(pipe)));
        let (ways, (from, to)) = (&blueprint.topology.ways[pipe], self.network.pipe_ends()[pipe]);
        let ends = [from, to].map(|node| self.now.pressures[node.index()]);
        let along = ways[0].1;
        let mut terms = vec![(ends[0], along), (ends[1], -along)];
        for &(stream, sign) in ways {
            let flow = self.now.streams[stream];
            let friction =
                self.define("friction", item, None, Law::Friction(blueprint.frictions[pipe]), flow);
            self.model.program.set_typical(friction.value, TYPICAL_BAR);
            self.model.hydraulics.push(friction);
            terms.push((friction.value, -along * sign));
            if self.network.pipes()[pipe].valve {
                terms.push((self.valve(item, flow, ends, ways.len() > 1), -along * sign));
            }
        }
        self.row("pressure_drop", item, terms, Interval::ZERO);
    }

    fn valve(&mut self, item: Item, flow: Var, ends: [Var; 2], reversible: bool) -> Var {
        let most = ends.map(|end| self.model.program.bounds(end).hi).into_iter().fold(0.0, f64::max);
        let valve = self.var("valve", item, Interval::new(0.0, most));
        self.model.program.set_typical(valve, TYPICAL_BAR);
        let mut sides = self.model.choices.iter_mut().rev().flat_map(|choice| &mut choice.sides);
        if reversible && let Some(side) = sides.find(|side| side[0] == flow) {
            side.push(valve);
        }
        valve
    }

    /// flow · head / (density · efficiency).
    fn pump_power(&mut self, water: &Hydraulics, plant: usize) -> Option<Var> {
        let network = self.network;
        let pump = network.plants()[plant].pump.as_ref()?;
        let ways =
            &self.model.blueprint.topology.ways[network.pipes().len() + network.consumers().len() + plant];
        let (flow, head) =
            (self.now.streams[ways[0].0], self.now.pressures[network.plant_nodes()[plant].index()]);
        let power = self.define(
            "pump",
            Item::Plant(PlantId::new(plant)),
            Some(head),
            Law::Line(pump_mw_per_bar_kg_s(water, pump)),
            flow,
        );
        self.model.hydraulics.push(power);
        Some(power.value)
    }
}
