//! Bounds on the heat that a meshed network loses, whichever way its water runs.
//!
//! A pipe loses nearly as much at a trickle as at full flow. Where a pipe may be still, envelopes see little of that,
//! and no interval says how warm its water is. [`deficits`] bounds the temperatures, and [`feeds`] charges the losses.

mod cooling;
mod deficits;
mod feeds;

use heatwatt_model::{Arc, Bounds, Model};
use heatwatt_network::Losses;
use heatwatt_solver::Program;

use crate::graph::Graph;
use deficits::Deficits;

/// The share of itself that each coefficient gives way, for rounding.
const GIVE: f64 = 1e-9;

/// Whether the box leaves open if water runs in this arc.
fn is_undecided(arc: &Arc, bounds: &Bounds) -> bool {
    bounds[arc.flow].lo == 0.0 && bounds[arc.flow].hi > 0.0
}

/// The program that `relax` makes of a narrower box, with rows for the losses of the pipes that may be still.
pub(crate) fn strengthen(
    model: &Model<'_>,
    bounds: &Bounds,
    relax: impl FnOnce(&Bounds) -> Program,
) -> Program {
    let mut pipes = model.arcs().iter().filter(|arc| arc.twin.is_some() && arc.loss.is_some());
    if model.blueprint().losses() != Losses::Exact || !pipes.any(|arc| is_undecided(arc, bounds)) {
        return relax(bounds);
    }
    let (graph, mut bounds) = (Graph::new(model), bounds.clone());
    let deficits = Deficits::settle(&graph, &mut bounds);
    let mut program = relax(&bounds);
    feeds::add(&mut program, &graph, &bounds, &deficits);
    cooling::add(&mut program, &graph, &bounds);
    program
}
