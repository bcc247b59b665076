//! From a solved horizon to an audited plan.

use heatwatt_model::assemble_plan;
use heatwatt_network::Losses;
use heatwatt_network::plan::Plan;
use heatwatt_physics::audit;

use crate::horizon::Outcome;
use crate::job::Job;
use crate::{Method, SolveError};

/// The bilinear error up to which a plan meets the Taylor model, which the audit does not know.
const MEETS_MODEL: f64 = 1e-7;
const HAIR: f64 = 1e-5;

pub(crate) fn finish(job: &Job<'_>, outcome: Outcome) -> Result<Plan, SolveError> {
    let mut plan = assemble_plan(&job.blueprint, &outcome.snapshots);
    plan.method =
        job.relaxation.as_ref().map_or(job.options.method.name(), |relaxation| relaxation.name()).to_owned();
    (plan.trace, plan.notes) = (outcome.trace, outcome.notes);
    let audit = audit(job.network, &plan)?;
    (plan.cost, plan.feasible) = (audit.cost, audit.operable());
    let is_exact_method = job.relaxation.is_none();
    let meets_model = match plan.losses {
        Losses::Exact => plan.feasible,
        _ => {
            is_exact_method || (plan.bilinear_error.max <= MEETS_MODEL && job.network.hydraulics().is_none())
        }
    };
    if !plan.cost.is_finite() || (is_exact_method && !meets_model) {
        let miss = audit.misses.first().map_or(String::new(), |miss| format!(" ({miss})"));
        return Err(SolveError::NoPlan(format!(
            "the point found failed the audit{miss}; check the case for limits of very different sizes"
        )));
    }
    // A plan meets its rows only to a tolerance, so it can cost a hair less than the true optimum.
    // A bound that is further above it than that is contradicted, and is not stated.
    let is_contradicted = meets_model && relative_gap(plan.cost, outcome.bound) < -HAIR;
    let bound = if meets_model { outcome.bound.min(plan.cost) } else { outcome.bound };
    plan.lower_bound = (outcome.bound.is_finite() && !is_contradicted).then_some(bound);
    plan.gap = plan.lower_bound.filter(|_| meets_model).map(|bound| relative_gap(plan.cost, bound));
    if is_exact_method && job.options.method != Method::Local && plan.lower_bound.is_none() {
        let reason = if job.must_stop() { job.stop_reason() } else { "the solver's duals prove none" };
        plan.notes.push(format!("there is no lower bound: {reason}"));
    }
    Ok(plan)
}

pub(crate) fn relative_gap(cost: f64, bound: f64) -> f64 {
    (cost - bound) / cost.abs().max(1.0)
}
