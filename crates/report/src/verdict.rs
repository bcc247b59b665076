//! What a reader must know first: whether the plan can be operated, and how good it is.

use heatwatt_network::plan::Plan;
use heatwatt_network::{Losses, Network, Physics};
use heatwatt_physics::Measure;

use crate::number::{amount, count, money, percent};
use crate::study::{Study, planned};

/// A bilinear error above this comes from a relaxation, not from rounding.
const RELAXED_ERROR: f64 = 1e-6;
/// How many misses or items a verdict names.
const NAMED: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    Good,
    Caution,
    Bad,
}

#[derive(Debug)]
pub(crate) struct Verdict {
    pub tone: Tone,
    pub headline: &'static str,
    pub reason: String,
    /// Headed lists: the worst misses, and the demand left unserved.
    pub evidence: Vec<(String, Vec<String>)>,
}

/// A labelled value, with what a reader needs in order to read it rightly.
#[derive(Debug)]
pub(crate) struct Figure {
    pub label: &'static str,
    pub value: String,
    pub remark: String,
}

impl Figure {
    pub fn new(label: &'static str, value: impl Into<String>, remark: impl Into<String>) -> Self {
        Self { label, value: value.into(), remark: remark.into() }
    }
}

pub(crate) fn is_simulation(plan: &Plan) -> bool {
    plan.method == "simulate"
}

impl Verdict {
    pub fn of(study: &Study<'_>) -> Self {
        let shortfalls = shortfalls(study);
        let (tone, headline, reason) = judge(study, !shortfalls.is_empty());
        let audit = &study.audit;
        let misses =
            first_few(audit.misses.iter().map(ToString::to_string), audit.misses.len() + audit.unlisted);
        let misses = (!misses.is_empty()).then(|| ("Worst misses".to_owned(), misses));
        Self { tone, headline, reason, evidence: misses.into_iter().chain(shortfalls).collect() }
    }
}

/// What a plan of this case is held against.
pub(crate) fn physics(network: &Network) -> &'static str {
    match network.physics() {
        _ if network.nodes().is_empty() => "the DC power flow",
        Physics::PlugFlow => "plug-flow physics",
        _ => "steady-state physics",
    }
}

fn judge(study: &Study<'_>, short: bool) -> (Tone, &'static str, String) {
    let (audit, physics) = (&study.audit, physics(study.network));
    if audit.feasible() && short {
        let reason = format!("The plan obeys {physics}, but leaves demand unserved.");
        (Tone::Caution, "Feasible, with a shortfall", reason)
    } else if audit.feasible() && is_simulation(study.plan) {
        (
            Tone::Good,
            "Feasible",
            format!("This {} is within every limit of the case.", simulation(study.network)),
        )
    } else if audit.feasible() {
        (Tone::Good, "Feasible", format!("The plan obeys {physics} and every limit."))
    } else if audit.operable() {
        (Tone::Bad, "Wrong cost", format!("The plan obeys {physics}, but does not cost what it states."))
    } else {
        (Tone::Bad, "Not feasible", why_not(study))
    }
}

/// What a simulation of this case gives.
pub(crate) fn simulation(network: &Network) -> &'static str {
    if network.physics() == Physics::PlugFlow { "plug flow" } else { "steady state" }
}

fn why_not(study: &Study<'_>) -> String {
    const RELAXED: &str = "This is a relaxed point that cannot be operated";
    let (plan, physics) = (study.plan, physics(study.network));
    if is_simulation(plan) {
        format!("This {} breaks limits of the case.", simulation(study.network))
    } else if plan.bilinear_error.max > RELAXED_ERROR {
        format!("{RELAXED}: it breaks {physics}.")
    } else if plan.losses == Losses::Taylor {
        format!("{RELAXED}: Taylor losses are not the exact ones.")
    } else {
        format!("This point cannot be operated: it breaks {physics} or a limit.")
    }
}

fn first_few(lines: impl Iterator<Item = String>, total: usize) -> Vec<String> {
    let more = (total > NAMED).then(|| format!("and {} more", total - NAMED));
    lines.take(NAMED).chain(more).collect()
}

fn shortfalls(study: &Study<'_>) -> Vec<(String, Vec<String>)> {
    let (network, totals) = (study.network, &study.totals);
    let heat = network.consumers().iter().map(|c| (&c.id, planned!(study, consumers[&c.id].unserved_mw)));
    let power = network.buses().iter().map(|bus| (&bus.id, planned!(study, buses[&bus.id].unserved_mw)));
    let lists = [
        ("heat", totals.unserved_heat_mwh, totals.heat_demand_mwh, short_items(study, "consumer", heat)),
        ("power", totals.unserved_power_mwh, totals.power_demand_mwh, short_items(study, "bus", power)),
    ];
    let headed = |(what, mwh, demand, lines): (&str, f64, f64, _)| {
        (format!("Unserved {what}: {} MWh, {} of the demand", amount(mwh), percent(mwh / demand)), lines)
    };
    lists.into_iter().filter(|list| !list.3.is_empty()).map(headed).collect()
}

/// The items that lack the most, each with its worst period.
fn short_items<'a>(
    study: &Study<'_>,
    noun: &str,
    items: impl Iterator<Item = (&'a String, &'a [f64])>,
) -> Vec<String> {
    let is_short = |mw: f64| mw > Measure::Heat.tolerance();
    let describe = |(id, unserved): (&String, &[f64])| {
        let (worst, &mw) = unserved.iter().enumerate().rev().max_by(|a, b| a.1.total_cmp(b.1))?;
        let mwh = study.network.step_hours() * unserved.iter().sum::<f64>();
        is_short(mw).then(|| {
            let periods = count(unserved.iter().filter(|&&mw| is_short(mw)).count(), "period");
            let worst = format!("{} MW in {}", amount(mw), study.period_name(worst));
            (mwh, format!("{noun} \"{id}\": {} MWh over {periods}, at worst {worst}", amount(mwh)))
        })
    };
    let mut short: Vec<_> = items.filter_map(describe).collect();
    short.sort_by(|a, b| b.0.total_cmp(&a.0));
    let total = short.len();
    first_few(short.into_iter().map(|item| item.1), total)
}

/// The cost, the bound and the gap.
pub(crate) fn headline_figures(study: &Study<'_>) -> Vec<Figure> {
    let (plan, operable) = (study.plan, study.audit.operable());
    let remark = if operable || is_simulation(plan) { "" } else { "not that of a plan that can be operated" };
    let cost = Figure::new("Cost", money(plan.cost), remark);
    let Some(bound) = plan.lower_bound else {
        let none = (!is_simulation(plan)).then(|| Figure::new("Lower bound", "none", "this run proves none"));
        return [cost].into_iter().chain(none).collect();
    };
    let taylor = plan.losses == Losses::Taylor && !study.network.pipes().is_empty();
    let holds = match (taylor, &plan.bound_basis) {
        (true, None) => "holds for the Taylor loss model only".to_owned(),
        (true, Some(basis)) => format!("holds for the Taylor loss model only, and rests on {basis}"),
        (false, Some(basis)) => format!("rests on {basis}"),
        (false, None) => "proven: no plan costs less".to_owned(),
    };
    let gap = match plan.gap {
        Some(gap) if taylor => Figure::new("Gap", percent(gap), "within the Taylor loss model only"),
        Some(gap) if study.audit.feasible() => Figure::new(
            "Gap",
            percent(gap),
            format!("at most {} above the optimum", money((plan.cost - bound).max(0.01))),
        ),
        _ => Figure::new("Gap", "none", "a gap needs a feasible plan"),
    };
    vec![cost, Figure::new("Lower bound", money(bound), holds), gap]
}
