//! From a solved horizon to an audited plan.

use heatwatt_model::assemble_plan;
use heatwatt_network::Losses;
use heatwatt_network::plan::Plan;
use heatwatt_physics::audit;

use super::{circling, lifting};
use crate::bounds::water::BASIS;
use crate::data::Job;
use crate::data::proof::{CONTRADICTED, contradicts, relative_gap};
use crate::horizon::{Outcome, water};
use crate::{Method, SolveError};

/// The bilinear error up to which a plan meets the Taylor model, which the audit does not know.
const MEETS_MODEL: f64 = 1e-7;
/// The share of the cost by which the simulated operation must be cheaper to take the place of a plan with prices.
const VISIBLY: f64 = 1e-6;

/// The result of a solve: its plan, or the simulated operation if that is feasible and the search did worse.
pub(crate) fn finish(job: &Job<'_>, outcome: Result<Outcome, SolveError>) -> Result<Plan, SolveError> {
    let (mut bound, mut excuse) = (f64::NEG_INFINITY, "the solver's duals prove none");
    match &outcome {
        Ok(outcome) => bound = outcome.bound,
        Err(SolveError::Infeasible(_)) if job.baseline().is_some_and(|baseline| baseline.is_exact) => {
            bound = CONTRADICTED;
        }
        Err(SolveError::Infeasible(_)) => {
            excuse = "the limits conflict, though by less than the audit allows; look for fixed flows or outputs that \
                      balance only to their rounding";
        }
        Err(_) => excuse = "the search failed",
    }
    let searched = outcome.and_then(|outcome| audited(job, outcome));
    let (mut plan, meets_model) = match simulated_instead(job, searched.as_ref().map(|searched| &searched.0))
    {
        Some(plan) => (plan, true),
        None => searched?,
    };
    if job.network.dynamics().is_some() {
        bound = water::bound_beside(plan.cost, bound);
    }
    if bound == CONTRADICTED || (meets_model && contradicts(plan.cost, bound)) {
        debug_assert!(
            job.options.relaxation.is_some(),
            "{}: a plan of {} contradicts a proof",
            plan.case,
            plan.cost
        );
        let author = if job.options.relaxation.is_some() { "the relaxation" } else { "heatwatt" };
        plan.notes.push(format!(
            "there is no lower bound: this plan contradicts what was proven, which is a defect of {author}; the plan itself is as the audit says"
        ));
        bound = f64::NEG_INFINITY;
    } else if !bound.is_finite() && job.relaxation.is_none() && job.options.method != Method::Local {
        let reason = if job.must_stop() { job.stop_reason() } else { excuse };
        plan.notes.push(format!("there is no lower bound: {reason}"));
    }
    // A plan meets its rows only to a tolerance, so it can cost a hair less than the true optimum.
    plan.lower_bound = bound.is_finite().then_some(if meets_model { bound.min(plan.cost) } else { bound });
    plan.bound_basis = plan.lower_bound.and(basis(job)).map(str::to_owned);
    plan.gap = plan.lower_bound.filter(|_| meets_model).map(|bound| relative_gap(plan.cost, bound));
    if plan.feasible && job.blueprint.circulation() != heatwatt_model::Circulation::Impossible {
        plan.notes.extend(circling::note(job.network, &plan));
    }
    plan.notes.extend(lifting::notes(job.network, &plan));
    Ok(plan)
}

/// What a bound rests on, beyond the case's equations and checked duals.
fn basis(job: &Job<'_>) -> Option<&'static str> {
    let has_switches =
        job.network.units().iter().any(|unit| unit.commitment.is_some() || !unit.pieces.is_empty());
    match job.network.dynamics() {
        Some(_) => Some(BASIS),
        None if has_switches && job.trusts_search() && job.relaxation.is_none() => {
            Some("the word of HiGHS's search, which cannot be checked")
        }
        None => None,
    }
}

/// The plan with its cost and verdict, and whether it is a point of the model that the bound holds for.
fn audited(job: &Job<'_>, outcome: Outcome) -> Result<(Plan, bool), SolveError> {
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
    Ok((plan, meets_model))
}

/// The simulated operation, if it is feasible, and an exact method that ran to its end has no plan or a dearer one.
fn simulated_instead(job: &Job<'_>, searched: Result<&Plan, &SolveError>) -> Option<Plan> {
    let (cost, reason) = match searched {
        _ if job.relaxation.is_some() => return None,
        Ok(plan) => (plan.cost - VISIBLY * plan.cost.abs().max(1.0), "a dearer one"),
        Err(SolveError::Infeasible(_) | SolveError::NoPlan(_)) if !job.must_stop() => (f64::INFINITY, "none"),
        Err(_) => return None,
    };
    let baseline = job.baseline().filter(|baseline| baseline.plan.cost < cost)?;
    let mut plan =
        (baseline.is_exact || (baseline.is_feasible && searched.is_err())).then(|| baseline.plan.clone())?;
    plan.notes.insert(
        0,
        format!("this is the simulated operation, which has no prices: the search found {reason}"),
    );
    Some(plan)
}
