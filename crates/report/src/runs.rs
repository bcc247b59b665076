//! Picking among the runs of a comparison.

use heatwatt_network::plan::{Plan, Run};
use heatwatt_network::{Physics, Regulation};

/// Costs that differ by less than this share differ by rounding.
const SAME_COST: f64 = 1e-8;

/// The cheapest feasible plan under one mode and physics. Of several that cost the same, the best proven.
pub(crate) fn cheapest(runs: &[Run], regulation: Regulation, physics: Physics) -> Option<(&Run, &Plan)> {
    let own = runs.iter().filter(|run| (run.regulation, run.physics) == (regulation, physics));
    let feasible = own.filter_map(|run| Some((run, run.plan.as_ref().filter(|plan| plan.feasible)?)));
    let least = feasible.clone().map(|(_, plan)| plan.cost).fold(f64::INFINITY, f64::min);
    let bound = |plan: &Plan| plan.lower_bound.unwrap_or(f64::NEG_INFINITY);
    let tied = feasible.filter(|(_, plan)| plan.cost - least <= SAME_COST * least.abs().max(1.0));
    tied.rev().max_by(|a, b| bound(a.1).total_cmp(&bound(b.1)))
}
