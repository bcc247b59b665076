//! Infeasibility that the rules of switching are to blame for: which of them must give way least.

use std::collections::BTreeMap;

use heatwatt_model::{Item, Label, LabelKind, Model, Span};
use heatwatt_solver::{Interval, Var};

use super::figure;
use super::limit::item;
use super::report::Reason;
use crate::bounds::benders::{proven_cuts, relax};
use crate::data::{Dispatch, Job};
use crate::plans::schedule;

/// A rule is broken if it is missed by this share of its size.
const BROKEN: f64 = 1e-5;
const MOST_ROUNDS: usize = 8;

/// None if there is no point even with those rules set aside.
pub(super) fn explain(job: &Job<'_>, span: &Span) -> Option<Vec<Reason>> {
    let model = Some(job.blueprint.model(span)).filter(|model| !model.switches().is_empty())?;
    let mut dispatch = Dispatch::new(&model);
    let misses = soften(&mut dispatch);
    let (relaxed, _) = relax(job, &mut dispatch, &mut Vec::new()).ok()?;
    let mut point = schedule(job, &dispatch, &relaxed)?;
    for _ in 0..MOST_ROUNDS {
        let cuts = proven_cuts(job, (&dispatch, &point), &Vec::from_iter(model.periods()));
        if cuts.is_empty() {
            break;
        }
        cuts.iter().for_each(|cut| dispatch.add_cut(cut));
        point = schedule(job, &dispatch, &relaxed)?;
    }
    let mut broken: Vec<(Label, f64, Vec<_>)> = Vec::new();
    for (label, miss) in misses
        .into_iter()
        .filter(|&(_, miss)| point[miss.index()] * dispatch.problem.program.linear_cost(miss) > BROKEN)
    {
        let known =
            broken.iter().position(|(other, ..)| (other.kind, other.item) == (label.kind, label.item));
        let k = known.unwrap_or(broken.len());
        broken.extend(known.is_none().then(|| (label, 0.0, Vec::new())));
        broken[k].1 = broken[k].1.max(point[miss.index()]);
        broken[k].2.push(label.period..label.period + 1);
    }
    let reason = |(label, miss, periods)| Some(Reason::other(periods, words(&model, label, miss)?));
    broken.into_iter().map(reason).collect::<Option<Vec<_>>>().filter(|reasons| !reasons.is_empty())
}

/// Lets each such rule be missed at a price, which is the only cost. A CHP unit may be partly on, to run below its region.
fn soften(dispatch: &mut Dispatch<'_>) -> Vec<(Label, Var)> {
    let (model, labels, own) = (dispatch.model, dispatch.row_labels(), dispatch.problem.program.clone());
    dispatch.problem.program = own.without_rows();
    dispatch.problem.program.clear_cost();
    let (mut misses, mut idle_shares) = (Vec::new(), BTreeMap::new());
    let ons = Vec::from_iter(
        model
            .switches()
            .iter()
            .filter(|own| model.is(own.on, LabelKind::On))
            .filter_map(|own| dispatch.var(own.on)),
    );
    let mut add_miss = |dispatch: &mut Dispatch<'_>, label: Label, size: f64, most: f64| {
        let miss = dispatch.add_var(label.period, Interval::new(0.0, most));
        dispatch.problem.program.add_cost(miss, 1.0 / size);
        misses.push((label, miss));
        miss
    };
    // The rows without a label are sums; those with the reserve in them are left out, as it may give way.
    for (row, label) in own.rows().zip(labels).filter(|(row, label)| {
        label.is_some() || !own.terms(*row).iter().any(|term| ons.binary_search(&term.0).is_ok())
    }) {
        let (mut terms, range, size) = (own.terms(row).to_vec(), own.range(row), own.row_size(row));
        let on = terms.iter().copied().find(|term| ons.binary_search(&term.0).is_ok());
        match (label, on) {
            (
                Some(
                    label @ Label {
                        kind: LabelKind::Region | LabelKind::Piece | LabelKind::LeastOutput, ..
                    },
                ),
                Some((on, weight)),
            ) => {
                terms.push((
                    *idle_shares.entry(on).or_insert_with(|| add_miss(dispatch, label, 1.0, 1.0)),
                    -weight,
                ));
            }
            (Some(label), _) if is_rule(label.kind, on.is_some()) => {
                let most = size * terms.len() as f64 + range.clamp(0.0).abs();
                terms.push((
                    add_miss(dispatch, label, size, most),
                    if range.lo.is_finite() { 1.0 } else { -1.0 },
                ));
            }
            _ => {}
        }
        dispatch.problem.program.add_row(terms, range);
    }
    idle_shares
        .into_iter()
        .for_each(|(on, idle)| _ = dispatch.problem.program.add_row(on - idle, Interval::at_least(0.0)));
    misses
}

fn is_rule(kind: LabelKind, is_switched: bool) -> bool {
    use LabelKind::{MinDown, MinUp, MustRun, Ramp, Reserve, StartLimit, StopLimit};
    matches!(kind, MinUp | MinDown | MustRun | StartLimit | StopLimit | Reserve)
        || (kind == Ramp && is_switched)
}

fn words(model: &Model<'_>, label: Label, miss: f64) -> Option<String> {
    let (name, amount) = (item(model, label.item), figure::up(miss, miss));
    let Item::Unit(unit) = label.item else {
        return Some(format!("the thermal units that can be on fall {amount} MW short of reserve_mw"));
    };
    let rules = model.blueprint().network().units()[unit].commitment.as_ref()?;
    let (rule, need) = match label.kind {
        LabelKind::MinUp => (format!("must stay on for min_up_h = {} h", rules.min_up_h), "it off".into()),
        LabelKind::MinDown => {
            (format!("must stay off for min_down_h = {} h", rules.min_down_h), "it on".into())
        }
        LabelKind::MustRun => ("must run".into(), "it off".into()),
        LabelKind::StartLimit => {
            (format!("starts with at most start_mw = {} MW", rules.start_mw?), format!("{amount} MW more"))
        }
        LabelKind::StopLimit => {
            (format!("stops from at most stop_mw = {} MW", rules.stop_mw?), format!("{amount} MW more"))
        }
        LabelKind::Ramp => {
            ("must keep to its ramp, start and stop limits".into(), format!("a change of {amount} MW more"))
        }
        _ => (
            "is off or runs at its least load or above".into(),
            format!("it on at {} % below that", figure::up(100.0 * miss, 100.0)),
        ),
    };
    Some(format!("{name} {rule}, but meeting the demand takes {need}"))
}
