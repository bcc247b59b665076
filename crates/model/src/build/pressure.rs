//! Differential pressures, friction and pumps.

use heatwatt_network::case::Hydraulics;
use heatwatt_network::{NodeId, PipeId, PlantId};
use heatwatt_solver::{Curve, Interval, Var};

use super::Builder;
use crate::law::pump_mw_per_bar_kg_s;
use crate::{Friction, Item, LabelKind, Law};

/// The order of the pressures in a heat network.
const TYPICAL_BAR: f64 = 10.0;

/// One law for each bore and wall among pipes in series.
fn in_series(frictions: impl Iterator<Item = Friction>) -> Vec<Friction> {
    let mut laws: Vec<Friction> = Vec::new();
    for friction in frictions {
        match laws.iter_mut().find_map(|law| Some((law.joined(friction)?, law))) {
            Some((both, law)) => *law = both,
            None => laws.push(friction),
        }
    }
    laws
}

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
        // Inside a run the pressure lies between those of its ends, and so needs no variable.
        let mut owners: Vec<usize> = (0..ranges.len()).collect();
        for run in &blueprint.topology.skeleton.runs {
            run.inner_nodes().iter().for_each(|&node| owners[node] = run.nodes[0]);
        }
        let mut own_var = |(node, range): (usize, Interval)| {
            (owners[node] == node).then(|| {
                let var = self.var(LabelKind::Dp, Item::Node(NodeId::new(node)), range.intersect(ceiling));
                self.model.program.set_typical(var, TYPICAL_BAR);
                var
            })
        };
        let vars: Vec<Option<Var>> = ranges.into_iter().enumerate().map(&mut own_var).collect();
        self.now.pressures = owners.iter().filter_map(|&owner| vars[owner]).collect();
    }

    /// The differential pressure falls along the flow by the friction, and by what a valve adds.
    fn pressure_drop(&mut self, pipe: usize) {
        let (blueprint, item) = (self.model.blueprint, Item::Pipe(PipeId::new(pipe)));
        let (ways, (from, to)) = (&blueprint.topology.ways[pipe], self.network.pipe_ends()[pipe]);
        let (mut ends, mut laws) = ([from.index(), to.index()], vec![blueprint.frictions[pipe]]);
        if let Some(run) = blueprint.topology.skeleton.run_of(pipe) {
            if run.lead() != pipe {
                return;
            }
            ends = run.ends();
            if run.pipes[0].1 < 0.0 {
                ends.reverse();
            }
            laws = in_series(run.pipes.iter().map(|(id, _)| blueprint.frictions[id.index()]));
        }
        let ends = ends.map(|node| self.now.pressures[node]);
        let along = ways[0].1;
        let mut terms = vec![(ends[0], along), (ends[1], -along)];
        for &(stream, sign) in ways {
            let flow = self.now.streams[stream];
            for &law in &laws {
                let friction = self.define(LabelKind::Friction, item, None, Law::Friction(law), flow);
                self.model.program.set_typical(friction.value, TYPICAL_BAR);
                self.model.hydraulics.push(friction);
                terms.push((friction.value, -along * sign));
            }
            if self.network.pipes()[pipe].valve {
                terms.push((self.valve(item, flow, ends, ways.len() > 1), -along * sign));
            }
        }
        self.row(LabelKind::PressureDrop, item, terms, Interval::ZERO);
    }

    fn valve(&mut self, item: Item, flow: Var, ends: [Var; 2], reversible: bool) -> Var {
        let most = ends.map(|end| self.model.program.bounds(end).hi).into_iter().fold(0.0, f64::max);
        let valve = self.var(LabelKind::Valve, item, Interval::new(0.0, most));
        self.model.program.set_typical(valve, TYPICAL_BAR);
        let mut sides = self.model.disjunctions.iter_mut().rev().flat_map(|choice| &mut choice.sides);
        if reversible && let Some(side) = sides.find(|side| side.main == flow) {
            side.others.push(valve);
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
            LabelKind::Pump,
            Item::Plant(PlantId::new(plant)),
            Some(head),
            Law::Line(pump_mw_per_bar_kg_s(water, pump)),
            flow,
        );
        self.model.hydraulics.push(power);
        Some(power.value)
    }
}
