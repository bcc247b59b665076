//! The model's limits in an engineer's words.

use std::collections::HashMap;

use heatwatt_model::{Item, Label, LabelKind, Model};
use heatwatt_network::Regulation;
use heatwatt_solver::{Row, Var};

use super::figure;

/// How many limits a reason names.
const MOST_NAMED: usize = 4;

/// A limit of the case that a point is at, or beyond.
#[derive(Clone)]
pub(super) struct Limit {
    pub label: Label,
    /// Which limit it is, in any period, such as `pipe p7 carries at most`.
    pub claim: String,
    /// The claim with its number, such as `pipe p7 carries at most 144 kg/s`.
    pub words: String,
    /// What the point has there and how far off that is, such as `161 kg/s (off by 17 kg/s)`.
    taken: String,
    pub excess: f64,
    /// Whether it leaves one value only.
    pub is_fixed: bool,
    /// For a value that is set, not limited: the periods in which it must change to the same other.
    pub set_in: Vec<usize>,
    /// How much it matters, against the others.
    pub weight: f64,
}

pub(super) fn item(model: &Model<'_>, item: Item) -> String {
    let (kind, id) = item.describe(model.blueprint().network());
    format!("{} {id}", kind.replace('_', " "))
}

/// Where a unit's limit comes from, if no key says it as such.
fn remark(model: &Model<'_>, label: Label, limit: f64, is_upper: bool) -> &'static str {
    let network = model.blueprint().network();
    let Item::Unit(i) = label.item else { return "" };
    let unit = &network.units()[i];
    match unit.store.filter(|_| label.kind == LabelKind::Level) {
        Some(store) if !is_upper && limit > network.at(&unit.min_level_mwh, label.period) => {
            match limit == store.initial_mwh {
                true => " at the end (a store's final level must reach its initial_mwh)",
                false => " at the end (its final_mwh)",
            }
        }
        None if !network.is_available(unit, label.period) => " (an outage)",
        _ => "",
    }
}

impl Limit {
    fn new(label: Label, claim: String, [limit, value]: [f64; 2], unit: &str, weight: f64) -> Self {
        let gap = if unit == " °C" { " K" } else { unit };
        let (excess, size) = ((value - limit).abs(), value.abs().max(limit.abs()));
        let value = if value > limit { figure::up(value, size) } else { figure::down(value, size) };
        let taken = format!("{value}{unit} (off by {}{gap})", figure::up(excess, size));
        let words = format!("{claim} {}{unit}", figure::nearest(limit));
        Self { label, claim, words, taken, excess, is_fixed: false, set_in: Vec::new(), weight }
    }

    /// How the point breaks it.
    pub fn breach(&self) -> String {
        format!("{}, but meeting the demand takes {}", self.words, self.taken)
    }

    /// A variable's upper or lower bound, if that is one of the case's limits.
    pub fn of_var(model: &Model<'_>, var: Var, is_upper: bool, values: &[f64], weight: f64) -> Option<Self> {
        let (label, bounds) = (model.var_label(var)?, model.program().bounds(var));
        let (name, limit) = (item(model, label.item), if is_upper { bounds.hi } else { bounds.lo });
        // Other fixed values come from two keys, of which the message names the one to loosen.
        let is_set = match label.kind {
            LabelKind::Flow | LabelKind::Counterflow => model.blueprint().regulation() == Regulation::Quality,
            kind => kind == LabelKind::Temperature,
        };
        let side = if bounds.is_point() && is_set {
            "exactly"
        } else if is_upper {
            "at most"
        } else {
            "at least"
        };
        let (claim, unit, offset) = match label.kind {
            LabelKind::Flow | LabelKind::Counterflow if limit == 0.0 && !is_upper => return None,
            LabelKind::Flow | LabelKind::Counterflow => (format!("{name} carries {side}"), " kg/s", 0.0),
            LabelKind::Temperature => {
                let verb = if name.starts_with("plant") {
                    "supplies water of"
                } else if name.starts_with("consumer") {
                    "returns water of"
                } else {
                    "must be"
                };
                (format!("{name} {verb} {side}"), " °C", model.blueprint().ambient_c(label.period))
            }
            LabelKind::Power | LabelKind::Heat => {
                (format!("the {} output of {name} is {side}", label.kind), " MW", 0.0)
            }
            LabelKind::Level => (format!("{name} holds {side}"), " MWh", 0.0),
            LabelKind::Dp => (format!("the differential pressure at {name} is {side}"), " bar", 0.0),
            _ => return None,
        };
        // A temperature limit shares in nearly every conflict, and a fixed value is not something to loosen.
        let weight = weight
            * if label.kind == LabelKind::Temperature { 0.2 } else { 1.0 }
            * if bounds.is_point() && label.kind != LabelKind::Level { 0.2 } else { 1.0 };
        let mut named = Self::new(label, claim, [limit + offset, values[var.index()] + offset], unit, weight);
        named.is_fixed = bounds.is_point();
        named.set_in.extend((side == "exactly").then_some(label.period));
        named.words += remark(model, label, limit, is_upper);
        limit.is_finite().then_some(named)
    }

    /// A row's upper or lower end, if that is one of the case's limits.
    pub fn of_row(model: &Model<'_>, row: Row, is_upper: bool, values: &[f64], weight: f64) -> Option<Self> {
        let (label, range, network) =
            (model.row_label(row)?, model.program().range(row), model.blueprint().network());
        let (name, side) = (item(model, label.item), if is_upper { "at most" } else { "at least" });
        let pair = [if is_upper { range.hi } else { range.lo }, model.program().activity(row, values)];
        let (claim, pair, unit) = match (label.kind, label.item) {
            (LabelKind::LineLimit, Item::Line(i)) => {
                let most = network.lines()[i].limit_mw?;
                let per_radian = network.case().power.as_ref()?.base_mva / network.lines()[i].reactance_pu;
                (
                    format!("{name} carries at most"),
                    [most, (per_radian * (pair[1] - range.middle())).abs()],
                    " MW",
                )
            }
            (LabelKind::AngleLimit, _) => {
                (format!("the angle limit of {name} is"), pair.map(f64::to_degrees), "°")
            }
            (LabelKind::Ramp, Item::Unit(i)) if network.units()[i].commitment.is_none() => {
                (format!("the ramp limit of {name} allows a change of"), pair.map(f64::abs), " MW")
            }
            (LabelKind::SupplyRamp, _) => {
                let pair = pair.map(|change| (change - range.middle()).abs());
                (format!("the supply temperature of {name} changes by at most"), pair, " K")
            }
            (LabelKind::Reserve, _) => {
                let reserve = network.at(network.case().power.as_ref()?.reserve_mw.as_ref()?, label.period);
                ("the reserve is at least".into(), [reserve, reserve + pair[1] - pair[0]], " MW")
            }
            (LabelKind::TankFeed, _) => (
                format!(
                    "the tank at {name} charges only from its units, so that together they give at least"
                ),
                pair,
                " MW",
            ),
            (LabelKind::LeastFlow, _) => (format!("{name} carries at least"), pair, " kg/s"),
            (LabelKind::Region, _) => {
                return Some(Self::of_region(model, (row, label), pair, values, weight));
            }
            (LabelKind::OutletMin | LabelKind::OutletMax, _) => {
                let terms = model.program().terms(row);
                let arc = model.arcs().iter().find(|arc| terms.iter().any(|term| term.0 == arc.heat))?;
                let limit = model.blueprint().ambient_c(label.period)
                    + if is_upper { arc.outlet.hi } else { arc.outlet.lo };
                let per_kelvin = model.blueprint().specific_heat() * values[arc.flow.index()].max(1e-9);
                (format!("the outlet of {name} must be {side}"), [limit, limit + pair[1] / per_kelvin], " °C")
            }
            _ => return None,
        };
        pair[0].is_finite().then(|| Self::new(label, claim, pair, unit, weight))
    }

    /// An edge of a CHP's operating region.
    fn of_region(
        model: &Model<'_>,
        (row, label): (Row, Label),
        [edge, value]: [f64; 2],
        values: &[f64],
        weight: f64,
    ) -> Self {
        let output = |what: LabelKind| {
            let is_it = |var: &Var| model.is(*var, what);
            let var = model.program().terms(row).iter().map(|term| term.0).find(is_it);
            var.map(|var| format!("{} MW of {what}", figure::nearest(values[var.index()])))
        };
        let excess = (value - edge).abs();
        let outputs =
            Vec::from_iter([LabelKind::Power, LabelKind::Heat].into_iter().filter_map(output)).join(" with ");
        let taken = format!("{outputs} (off by {} MW)", figure::up(excess, edge));
        let words = format!("{} is at the edge of its operating region", item(model, label.item));
        Self {
            label,
            claim: words.clone(),
            words,
            taken,
            excess,
            is_fixed: false,
            set_in: Vec::new(),
            weight,
        }
    }
}

/// Each limit once, from the period in which it is broken most; weightiest first. A set value has no
/// worst period, so each change to it is kept.
pub(super) fn worst_of_each(limits: impl IntoIterator<Item = Limit>) -> Vec<Limit> {
    let (mut worst, mut positions) = (Vec::<Limit>::new(), HashMap::new());
    for limit in limits {
        let value = (!limit.set_in.is_empty()).then(|| limit.breach());
        let k = *positions.entry((limit.claim.clone(), value)).or_insert(worst.len());
        match worst.get_mut(k) {
            Some(other) if !limit.set_in.is_empty() => other.set_in.extend(limit.set_in),
            Some(other) if limit.excess > other.excess => *other = limit,
            Some(_) => {}
            None => worst.push(limit),
        }
    }
    worst.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    worst
}

/// The limits that matter most, weightiest first: one for each item, but both of a store's level.
pub(super) fn weightiest(mut limits: Vec<Limit>) -> Vec<Limit> {
    limits.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let (floor, mut kept) = (1e-3 * limits.first().map_or(0.0, |limit| limit.weight), Vec::<Limit>::new());
    for limit in limits.into_iter().take_while(|limit| limit.weight > floor) {
        let is_new = |other: &Limit| {
            other.label.item != limit.label.item
                || limit.label.kind == LabelKind::Level && other.claim != limit.claim
        };
        if kept.len() <= MOST_NAMED && kept.iter().all(is_new) {
            kept.push(limit);
        }
    }
    kept
}

/// A few phrases as one; if there are more, says so.
pub(super) fn listed(phrases: &[String]) -> String {
    match phrases {
        [] => String::new(),
        [only] => only.clone(),
        _ if phrases.len() > MOST_NAMED => format!("{} and others", phrases[..MOST_NAMED].join(", ")),
        [first @ .., last] => format!("{} and {last}", first.join(", ")),
    }
}

/// The items whose limits these are, weightiest first.
pub(super) fn cause(limits: &[Limit]) -> Vec<Item> {
    limits.iter().map(|limit| limit.label.item).collect()
}
