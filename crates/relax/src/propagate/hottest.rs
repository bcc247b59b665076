//! The maximum principle: pipes only mix and cool, so no water in them is hotter than the hottest that can reach it.
//!
//! Rules that look at one junction cannot show this where pipes run either way, as each neighbour vouches for the other.
//! Proof: take the hottest moving junctions that are above ambient and above every entry that reaches them. All of
//! their water comes from each other without loss, which takes a ring that loses no heat.

use heatwatt_model::{Circulation, Model};
use heatwatt_network::Losses;
use heatwatt_solver::Interval;

use super::State;
use crate::graph::Graph;

pub(super) struct Hottest<'a>(Graph<'a>);

impl<'a> Hottest<'a> {
    /// None where the rule does not hold, or has nothing to add.
    pub fn new(model: &'a Model<'a>) -> Option<Self> {
        let blueprint = model.blueprint();
        let holds = blueprint.losses() == Losses::Exact && blueprint.circulation() != Circulation::Lossless;
        let has_circles = model.arcs().iter().any(|arc| arc.opposite.is_some());
        (holds && has_circles).then(|| Self(Graph::new(model)))
    }

    pub fn sweep(&self, state: &mut State) {
        let (graph, arcs, junctions) = (&self.0, self.0.model.arcs(), self.0.model.junctions());
        let is_open = |state: &State, arc: usize| state.bounds[arcs[arc].flow].hi > 0.0;
        let entries = (0..arcs.len()).filter(|&arc| graph.is_entry(arc) && is_open(state, arc));
        let mut entries: Vec<(f64, usize)> =
            entries.map(|arc| (state.bounds[arcs[arc].temperature].hi.max(0.0), graph.heads[arc])).collect();
        entries.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut seen, mut next) = (vec![false; junctions.len()], Vec::new());
        for (hottest, head) in entries {
            next.push(head);
            while let Some(i) = next.pop() {
                if graph.only_mixes(i) && !std::mem::replace(&mut seen[i], true) {
                    // If nothing is left the junction is still, which the heat balance finds for itself.
                    let range = state.bounds[junctions[i].temperature];
                    state.narrow(junctions[i].temperature, Interval::at_most(hottest.max(range.lo)));
                    let onward = junctions[i]
                        .outflows
                        .iter()
                        .filter(|&&arc| graph.is_pipe[arc] && is_open(state, arc));
                    next.extend(onward.map(|&arc| graph.heads[arc]));
                }
            }
        }
    }
}
