//! Only the pipes' losses can take supply water below the temperature of the coldest plant.
//!
//! Envelopes let a mesh sort a cool plant's water into a little that is very cold and a lot that is hot. Let θ be the
//! lowest τ of what enters a mesh, and add the heat balances of its junctions that are below θ. Water comes to them from
//! at least θ, less its loss. So c·Σ m·(θ − τ)₊, over the water that leaves the mesh, is at most what its arcs lose.

use heatwatt_model::Bounds;
use heatwatt_solver::{Interval, Program, Var};

use super::{GIVE, Graph, is_undecided};

pub(super) fn add(program: &mut Program, graph: &Graph<'_>, bounds: &Bounds) {
    let (arcs, junctions) = (graph.model.arcs(), graph.model.junctions());
    let links = |arc: usize| arcs[arc].twin.is_some() && is_undecided(&arcs[arc], bounds);
    let mut mesh_of = vec![usize::MAX; junctions.len()];
    for (k, mut mesh) in graph.parts(links).into_iter().enumerate() {
        mesh.retain(|&i| graph.only_mixes(i));
        mesh.iter().for_each(|&i| mesh_of[i] = k);
        let inflows = || {
            let all = mesh.iter().flat_map(|&i| &junctions[i].inflows);
            all.filter(|&&arc| bounds[arcs[arc].flow].hi > 0.0)
        };
        let coldest = |&arc: &usize| bounds[arcs[arc].temperature].lo;
        let entering = inflows().filter(|&&arc| mesh_of[graph.tails[arc]] != k);
        let level = entering.map(coldest).fold(f64::INFINITY, f64::min);
        // Water below ambient would gain heat, and so make a loss negative.
        if !level.is_finite() || inflows().any(|arc| coldest(arc) < 0.0) {
            continue;
        }
        let mut terms: Vec<(Var, f64)> = inflows().filter_map(|&arc| Some((arcs[arc].loss?, 1.0))).collect();
        let losses = terms.len();
        for junction in mesh.iter().map(|&i| &junctions[i]) {
            let leaving = junction.outflows.iter().filter(|&&arc| mesh_of[graph.heads[arc]] != k);
            let flow: f64 = leaving.map(|&arc| bounds[arcs[arc].flow].lo).sum();
            let room = level - bounds[junction.temperature].lo;
            if flow > 0.0 && room > 0.0 {
                let below = program.add_var(Interval::at_least(0.0));
                program.imply(below, Interval::new(0.0, (1.0 + GIVE) * room));
                program.add_row([(below, 1.0), (junction.temperature, 1.0)], Interval::at_least(level));
                terms.push((below, -(1.0 - GIVE) * graph.model.blueprint().specific_heat() * flow));
            }
        }
        if terms.len() > losses {
            program.add_row(terms, Interval::at_least(0.0));
        }
    }
}
