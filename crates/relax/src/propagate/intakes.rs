//! A reversible plant delivers nothing while its intake runs, so the intake needs hot enough water from elsewhere.

use std::collections::HashMap;

use heatwatt_model::{Arc, ChoiceKind, LabelKind, Model};
use heatwatt_solver::{Interval, Var};

use super::State;
use crate::graph::Graph;

/// For each intake, its flow, the τ that it needs, and the other arcs that feed its node.
pub(super) struct Intakes(Vec<(Var, f64, Vec<usize>)>);

impl Intakes {
    pub fn new(model: &Model<'_>) -> Self {
        let plants = model
            .disjunctions_of(ChoiceKind::Charging)
            .filter(|choice| model.is(choice.sides[0].main, LabelKind::Flow));
        let deliveries: HashMap<Var, Var> =
            plants.map(|choice| (choice.sides[1].main, choice.sides[0].main)).collect();
        if deliveries.is_empty() {
            return Self(Vec::new());
        }
        let graph = Graph::new(model);
        let intake = |(i, arc): (usize, &Arc)| {
            let delivery = deliveries.get(&arc.flow)?;
            let others = model.junctions()[graph.tails[i]]
                .inflows
                .iter()
                .filter(|&&other| model.arcs()[other].flow != *delivery);
            graph.only_mixes(graph.tails[i]).then(|| (arc.flow, arc.outlet.lo, others.copied().collect()))
        };
        Self(
            model
                .arcs()
                .iter()
                .enumerate()
                .filter(|(_, arc)| arc.outlet.lo.is_finite())
                .filter_map(intake)
                .collect(),
        )
    }

    pub fn sweep(&self, model: &Model<'_>, state: &mut State) -> Option<()> {
        for (flow, needed, others) in &self.0 {
            let running =
                others.iter().map(|&i| &model.arcs()[i]).filter(|arc| state.bounds[arc.flow].hi > 0.0);
            // Water never passes ambient.
            if running.map(|arc| state.bounds[arc.temperature].hi.max(0.0)).all(|hottest| hottest < *needed) {
                state.narrow(*flow, Interval::ZERO)?;
            }
        }
        Some(())
    }
}
