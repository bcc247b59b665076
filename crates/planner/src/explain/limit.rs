//! The model's limits in an engineer's words.

use heatwatt_model::{Item, Label, Model};
use heatwatt_solver::{Row, Var};

/// How many limits a reason names.
const MOST_NAMED: usize = 4;

/// A limit of the case that a point is at, or beyond.
pub(super) struct Limit {
    pub label: Label,
    /// What it says, such as `pipe p7 carries at most 144 kg/s`.
    pub words: String,
    /// What the point has there, such as `161 kg/s`; and by how much that is beyond the limit.
    pub value: String,
    pub excess: String,
    /// How much it matters, against the others.
    pub weight: f64,
}

/// Four significant digits, without trailing zeros.
pub(super) fn figure(value: f64) -> String {
    let decimals =
        if value.abs() < 1e-6 { 0 } else { (3 - value.abs().log10().floor() as i32).clamp(0, 6) as usize };
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

pub(super) fn item(model: &Model<'_>, item: Item) -> String {
    let (kind, id) = item.describe(model.blueprint().network());
    format!("{} {id}", kind.replace('_', " "))
}

impl Limit {
    fn new(label: Label, claim: String, [limit, value]: [f64; 2], unit: &str, weight: f64) -> Self {
        let gap = if unit == " °C" { " K" } else { unit };
        let (words, excess) =
            (format!("{claim} {}{unit}", figure(limit)), format!("{}{gap}", figure((value - limit).abs())));
        Self { label, words, value: format!("{}{unit}", figure(value)), excess, weight }
    }

    /// A variable's upper or lower bound, if that is one of the case's limits.
    pub fn of_var(model: &Model<'_>, var: Var, is_upper: bool, values: &[f64], weight: f64) -> Option<Self> {
        let (label, bounds) = (model.var_label(var)?, model.program().bounds(var));
        let (name, limit) = (item(model, label.item), if is_upper { bounds.hi } else { bounds.lo });
        let side = if bounds.is_point() {
            "exactly"
        } else if is_upper {
            "at most"
        } else {
            "at least"
        };
        let (claim, unit, offset) = match label.what {
            "flow" | "counterflow" if limit == 0.0 && !is_upper => return None,
            "flow" | "counterflow" => (format!("{name} carries {side}"), " kg/s", 0.0),
            "temperature" => {
                let verb = if name.starts_with("plant") {
                    "supplies water of"
                } else if name.starts_with("consumer") {
                    "returns water of"
                } else {
                    "must be"
                };
                (format!("{name} {verb} {side}"), " °C", model.blueprint().ambient_c(label.period))
            }
            "power" | "heat" => (format!("the {} output of {name} is {side}", label.what), " MW", 0.0),
            "level" => (format!("{name} holds {side}"), " MWh", 0.0),
            "dp" => (format!("the differential pressure at {name} is {side}"), " bar", 0.0),
            _ => return None,
        };
        // A temperature limit shares in nearly every conflict, and a fixed value is not something to loosen.
        let weight = weight
            * if label.what == "temperature" { 0.2 } else { 1.0 }
            * if bounds.is_point() { 0.2 } else { 1.0 };
        limit
            .is_finite()
            .then(|| Self::new(label, claim, [limit + offset, values[var.index()] + offset], unit, weight))
    }

    /// A row's upper or lower end, if that is one of the case's limits.
    pub fn of_row(model: &Model<'_>, row: Row, is_upper: bool, values: &[f64], weight: f64) -> Option<Self> {
        let (label, range, network) =
            (model.row_label(row)?, model.program().range(row), model.blueprint().network());
        let (name, side) = (item(model, label.item), if is_upper { "at most" } else { "at least" });
        let pair = [if is_upper { range.hi } else { range.lo }, model.program().activity(row, values)];
        let (claim, pair, unit) = match (label.what, label.item) {
            ("line_limit", Item::Line(i)) => {
                let most = network.lines()[i].limit_mw?;
                let per_radian = network.case().power.as_ref()?.base_mva / network.lines()[i].reactance_pu;
                (
                    format!("{name} carries at most"),
                    [most, (per_radian * (pair[1] - range.middle())).abs()],
                    " MW",
                )
            }
            ("angle_limit", _) => (format!("the angle limit of {name} is"), pair.map(f64::to_degrees), "°"),
            ("ramp", _) => {
                (format!("the ramp limit of {name} allows a change of"), pair.map(f64::abs), " MW")
            }
            ("least_flow", _) => (format!("{name} carries at least"), pair, " kg/s"),
            ("region", _) => {
                let excess = format!("{} MW", figure((pair[1] - pair[0]).abs()));
                return Some(Self {
                    label,
                    words: format!("{name} is at the edge of its operating region"),
                    value: "a point outside it".into(),
                    excess,
                    weight,
                });
            }
            ("outlet_min" | "outlet_max", _) => {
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
}

/// The limits that matter most, each item's once, weightiest first.
pub(super) fn weightiest(mut limits: Vec<Limit>) -> Vec<Limit> {
    limits.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let (floor, mut kept) = (1e-3 * limits.first().map_or(0.0, |limit| limit.weight), Vec::<Limit>::new());
    for limit in limits.into_iter().take_while(|limit| limit.weight > floor) {
        let is_new = |other: &Limit| other.label.item != limit.label.item;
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
