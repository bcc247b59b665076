//! Infeasibility as a shortage: how much demand can be served, and which limits keep it from being more.

use heatwatt_model::{Blueprint, Form, Item, Model, Span};
use heatwatt_network::{Losses, Network};
use heatwatt_relax::propagate;
use heatwatt_solver::{Curve, Var};

use super::Reason;
use super::limit::{Limit, cause, figure, item, listed, weightiest};
use crate::job::Job;
use crate::local::{Found, Local};

/// A limit counts if loosening it by its own size would serve this share of the shortfall.
const MATTERS: f64 = 1e-3;

/// The network with all demand allowed to go unserved.
pub(super) fn case(network: &Network) -> Option<Network> {
    let mut case = network.case().clone();
    (case.prices.unserved_heat_per_mwh, case.prices.unserved_power_per_mwh) =
        (Some(1.0.into()), Some(1.0.into()));
    Network::new(case).ok()
}

/// None if serving less does not help, or helps only by shutting the water off.
pub(super) fn explain(job: &Job<'_>, network: &Network, span: &Span) -> Option<Reason> {
    let blueprint = Blueprint::new(network, job.options.regulation, Losses::Exact, Form::Full);
    let mut model = blueprint.model(span);
    model.minimise_unserved();
    let root = propagate(&model, model.bounds())?;
    let found = Local::new(job, &model, &root).point_within(model.bounds())?;
    let short: Vec<Var> =
        model.unserved().filter(|&var| found.solution.value(var) > (1e-3 * found.cost).max(1e-7)).collect();
    let limits = weightiest(binding(&model, &found));
    let is_bus = |var: &Var| matches!(model.var_label(*var).map(|label| label.item), Some(Item::Bus(_)));
    let because = match (&limits[..], short.iter().all(is_bus)) {
        _ if short.is_empty() => return None,
        ([], false) => return None,
        ([], true) => "no unit is connected".to_owned(),
        _ => listed(&limits.iter().map(|limit| limit.words.clone()).collect::<Vec<_>>()),
    };
    let (buses, consumers): (Vec<Var>, Vec<Var>) = short.into_iter().partition(is_bus);
    let needs: Vec<String> =
        [consumers, buses].iter().filter_map(|vars| need(&model, &found, vars)).collect();
    Some(Reason {
        cause: cause(&limits),
        size: found.cost,
        text: format!("{}, because {because}", needs.join("; ")),
        is_shortage: true,
    })
}

fn need(model: &Model<'_>, found: &Found, short: &[Var]) -> Option<String> {
    let (hours, unit) = if model.periods().len() > 1 {
        (model.blueprint().network().step_hours(), "MWh")
    } else {
        (1.0, "MW")
    };
    let load: f64 = short.iter().map(|&var| hours * model.program().bounds(var).hi).sum();
    let missing: f64 = short.iter().map(|&var| hours * found.solution.value(var)).sum();
    let mut names: Vec<String> = Vec::new();
    for name in short.iter().filter_map(|&var| model.var_label(var)).map(|label| item(model, label.item)) {
        names.extend((names.len() < 8 && !names.contains(&name)).then_some(name));
    }
    let verb = if names.len() > 1 { "need" } else { "needs" };
    (!names.is_empty()).then(|| {
        format!(
            "{} {verb} {} {unit}, but can get only {} {unit} ({} {unit} short)",
            listed(&names),
            figure(load),
            figure(load - missing),
            figure(missing)
        )
    })
}

/// The limits with a multiplier.
fn binding(model: &Model<'_>, found: &Found) -> Vec<Limit> {
    let (program, values, duals) = (model.program(), &found.solution.values, &found.solution.duals);
    let mut rates = program.gradient_at(values);
    for row in program.rows() {
        program
            .terms(row)
            .iter()
            .for_each(|&(var, weight)| rates[var.index()] -= weight * duals[row.index()]);
    }
    for relation in model.definitions() {
        let ([value, slope, _], rate) =
            (relation.curve.at(values[relation.argument.index()]), rates[relation.value.index()]);
        rates[relation.argument.index()] +=
            rate * slope * relation.factor.map_or(1.0, |factor| values[factor.index()]);
        relation.factor.iter().for_each(|factor| rates[factor.index()] += rate * value);
    }
    let of_vars = program.vars().filter_map(|var| {
        let (rate, bounds, size) = (rates[var.index()], program.bounds(var), program.typical(var));
        let is_there =
            (values[var.index()] - if rate < 0.0 { bounds.hi } else { bounds.lo }).abs() <= 1e-4 * size;
        (is_there && rate.abs() * size > MATTERS * found.cost)
            .then(|| Limit::of_var(model, var, rate < 0.0, values, rate.abs() * size))?
    });
    let of_rows = program.rows().filter_map(|row| {
        let (dual, range) = (duals[row.index()], program.range(row));
        let size = if range.magnitude().is_normal() { range.magnitude() } else { program.row_size(row) };
        (dual.abs() * size > MATTERS * found.cost)
            .then(|| Limit::of_row(model, row, dual < 0.0, values, dual.abs() * size))?
    });
    of_vars.chain(of_rows).collect()
}
