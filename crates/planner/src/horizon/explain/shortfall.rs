//! Infeasibility as a shortage: how much demand can be served, and which limits keep it from being more.

use std::ops::Range;

use heatwatt_model::{Form, Item, LabelKind, Model, Span};
use heatwatt_network::Network;
use heatwatt_relax::propagate;
use heatwatt_solver::{Curve, Var};

use super::figure;
use super::limit::{Limit, cause, item, listed, weightiest};
use super::report::{Finding, Reason};
use crate::data::Job;
use crate::data::LocalOptimum;
use crate::plans::Local;

/// A limit counts if loosening it by its own size would serve this share of the shortfall.
const MATTERS: f64 = 1e-3;

/// The network with all demand allowed to go unserved.
pub(super) fn case(network: &Network) -> Option<Network> {
    let mut case = network.case().clone();
    (case.prices.unserved_heat_per_mwh, case.prices.unserved_power_per_mwh) =
        (Some(1.0.into()), Some(1.0.into()));
    Network::new(case).ok()
}

/// A reason for each of the `culprits`, and for each other period of the span in which demand then goes unserved.
/// None if serving less does not help, or helps only by shutting the water off.
pub(super) fn explain(
    job: &Job<'_>,
    network: &Network,
    span: &Span,
    culprits: &[Range<usize>],
) -> Option<Vec<Reason>> {
    let blueprint = job.exact_blueprint(network, Form::Full);
    let mut model = blueprint.model(span);
    model.minimise_unserved();
    let root = propagate(&model, model.bounds())?;
    let found = Local::new(job, &model, &root).point_within(model.bounds())?;
    let (short, limits) = (shorts(job.network, &model, &found), binding(&model, &found));
    let reason = |periods: Range<usize>| {
        let within = Vec::from_iter(short.iter().filter(|short| periods.contains(&short.period)));
        reason(&model, periods, &within, &limits)
    };
    let is_stored = limits.iter().any(|limit| limit.label.kind == LabelKind::Level);
    let reasons: Vec<Reason> =
        runs(&short, culprits, is_stored).into_iter().map(reason).collect::<Option<_>>()?;
    (!reasons.is_empty()).then_some(reasons)
}

/// The periods that share a reason. A store can move a shortfall between neighbours, so only their sum says anything.
fn runs(short: &[Short], culprits: &[Range<usize>], is_stored: bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for &Short { period, .. } in short {
        let own =
            culprits.iter().find(|periods| periods.contains(&period)).cloned().unwrap_or(period..period + 1);
        match runs.last_mut() {
            Some(run) if own.start < run.end || is_stored && own.start == run.end => run.end = own.end,
            _ => runs.push(own),
        }
    }
    runs
}

/// A load that is not served in full, in MW.
struct Short {
    item: Item,
    period: usize,
    load: f64,
    missing: f64,
}

impl Short {
    fn is_bus(&self) -> bool {
        matches!(self.item, Item::Bus(_))
    }
}

/// In the order of their periods, and without those that the `own` case lets go unserved.
fn shorts(own: &Network, model: &Model<'_>, found: &LocalOptimum) -> Vec<Short> {
    let prices = &own.case().prices;
    let short = |var: Var| {
        let (label, load, missing) =
            (model.var_label(var)?, model.program().bounds(var).hi, found.solution.value(var));
        let short = Short { item: label.item, period: label.period, load, missing };
        let price =
            if short.is_bus() { &prices.unserved_power_per_mwh } else { &prices.unserved_heat_per_mwh };
        (price.is_none() && missing > (1e-6 * load).max(1e-7)).then_some(short)
    };
    model.unserved().filter_map(short).collect()
}

fn reason(model: &Model<'_>, periods: Range<usize>, short: &[&Short], limits: &[Limit]) -> Option<Reason> {
    // A store or a ramp can pass the effect of a limit on to other periods.
    let matters = |limit: &&Limit| periods.contains(&limit.label.period);
    let own = Vec::from_iter(limits.iter().filter(matters).cloned());
    let mut all = if own.is_empty() { limits.to_vec() } else { own };
    all.extend(
        limits.iter().filter(|limit| limit.label.kind == LabelKind::Level && !matters(limit)).cloned(),
    );
    let limits = weightiest(all);
    let (buses, consumers): (Vec<&Short>, Vec<&Short>) =
        short.iter().copied().partition(|short| short.is_bus());
    let because = match &limits[..] {
        [] if consumers.is_empty() => "no unit is connected".to_owned(),
        [] => return None,
        _ => listed(&Vec::from_iter(limits.iter().map(|limit| limit.words.clone()))),
    };
    let needs = Vec::from_iter([consumers, buses].iter().filter_map(|short| need(model, &periods, short)));
    let cut = |short: &&Short| {
        let served = figure::down((short.load - short.missing).max(0.0), short.load);
        format!("{served} MW at {} in period {}", item(model, short.item), short.period + 1)
    };
    let text = format!("{}, because {because}", needs.join("; "));
    Some(Reason {
        periods: vec![periods],
        cause: cause(&limits),
        size: short.iter().map(|short| short.missing).sum(),
        finding: Finding::Shortage { text, cuts: short.iter().map(cut).collect() },
    })
}

fn need(model: &Model<'_>, periods: &Range<usize>, short: &[&Short]) -> Option<String> {
    let (hours, unit) =
        if periods.len() > 1 { (model.blueprint().network().step_hours(), "MWh") } else { (1.0, "MW") };
    let load: f64 = short.iter().map(|short| hours * short.load).sum();
    let missing: f64 = short.iter().map(|short| hours * short.missing).sum();
    let mut names: Vec<String> = Vec::new();
    for name in short.iter().map(|short| item(model, short.item)) {
        names.extend((names.len() < 8 && !names.contains(&name)).then_some(name));
    }
    let verb = if names.len() > 1 { "need" } else { "needs" };
    (!names.is_empty()).then(|| {
        format!(
            "{} {verb} {} {unit}, but can get only {} {unit} ({} {unit} short)",
            listed(&names),
            figure::up(load, load),
            figure::down((load - missing).max(0.0), load),
            figure::up(missing.min(load), load)
        )
    })
}

/// The limits with a multiplier.
fn binding(model: &Model<'_>, found: &LocalOptimum) -> Vec<Limit> {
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
    // Over a long horizon, a limit need only matter to one period's shortfall.
    let least = MATTERS * found.cost / model.periods().len() as f64;
    let of_vars = program.vars().filter_map(|var| {
        let (rate, bounds, size) = (rates[var.index()], program.bounds(var), program.typical(var));
        let is_there =
            (values[var.index()] - if rate < 0.0 { bounds.hi } else { bounds.lo }).abs() <= 1e-4 * size;
        (is_there && rate.abs() * size > least)
            .then(|| Limit::of_var(model, var, rate < 0.0, values, rate.abs() * size))?
    });
    let of_rows = program.rows().filter_map(|row| {
        let (dual, range) = (duals[row.index()], program.range(row));
        let size = if range.magnitude().is_normal() { range.magnitude() } else { program.row_size(row) };
        (dual.abs() * size > least)
            .then(|| Limit::of_row(model, row, dual < 0.0, values, dual.abs() * size))?
    });
    of_vars.chain(of_rows).collect()
}
