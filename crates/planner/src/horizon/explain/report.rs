//! The reasons as lines of text, one for each cause.

use std::ops::Range;

use heatwatt_model::{Item, LabelKind};
use heatwatt_network::Network;

use super::limit::{Limit, listed, worst_of_each};
use crate::data::periods_in_words;

const MOST_CAUSES: usize = 6;
/// How many broken limits a line names, and how many lowered loads the last line does.
const MOST_AMOUNTS: usize = 8;

/// Why some periods are infeasible.
pub(super) struct Reason {
    pub periods: Vec<Range<usize>>,
    /// The items whose limits are involved, weightiest first.
    pub cause: Vec<Item>,
    /// Ranks the reasons of one cause.
    pub size: f64,
    pub finding: Finding,
}

pub(super) enum Finding {
    /// Demand cannot be served. Each cut is a load that can, such as `25 MW at bus a in period 4`.
    Shortage { text: String, cuts: Vec<String> },
    /// With all demand served, some limits are broken, because others hold.
    Elastic { broken: Vec<Limit>, held: Vec<Limit> },
    /// No amount cures it.
    Other(String),
}

impl Reason {
    pub fn other(periods: Vec<Range<usize>>, text: impl Into<String>) -> Self {
        Self { periods, cause: Vec::new(), size: 0.0, finding: Finding::Other(text.into()) }
    }

    /// Whether it widens the range of a unit that has a ramp limit, which may then tie periods that it did not.
    pub fn widens_a_ramped_unit(&self, network: &Network) -> bool {
        let is_ramped =
            |limit: &Limit| matches!(limit.label.item, Item::Unit(i) if network.units()[i].ramp.is_some());
        let Finding::Elastic { broken, .. } = &self.finding else { return false };
        broken.iter().any(|limit| is_ramped(limit) && limit.label.kind != LabelKind::Ramp)
    }

    /// Whether each has the other's weightiest item, so that they can be reported together.
    fn is_like(&self, other: &Self) -> bool {
        let has_first =
            |a: &Self, b: &Self| b.cause.first().map_or(a.cause.is_empty(), |first| a.cause.contains(first));
        match (&self.finding, &other.finding) {
            (Finding::Other(a), Finding::Other(b)) => a == b,
            (Finding::Shortage { .. }, Finding::Shortage { .. })
            | (Finding::Elastic { .. }, Finding::Elastic { .. }) => {
                has_first(self, other) && has_first(other, self)
            }
            _ => false,
        }
    }
}

/// `rest` are the infeasible periods that have no reason. `is_whole` says that the amounts are for the whole horizon.
pub(super) fn lines(
    network: &Network,
    reasons: &[Reason],
    mut rest: Vec<Range<usize>>,
    is_whole: bool,
) -> Vec<String> {
    let mut groups: Vec<Vec<&Reason>> = Vec::new();
    for reason in reasons {
        match groups.iter().position(|group| reason.is_like(group[0])) {
            Some(k) => groups[k].push(reason),
            None if groups.len() < MOST_CAUSES => groups.push(vec![reason]),
            None => rest.extend(reason.periods.iter().cloned()),
        }
    }
    let mut lines = Vec::from_iter(groups.iter().map(|group| line(network, group)));
    if !rest.is_empty() {
        rest.sort_by_key(|range| range.start);
        let verdict = if lines.is_empty() { "the limits conflict" } else { "infeasible too" };
        lines.push(format!("{}: {verdict}", periods_in_words(network, &rest)));
    }
    if let Some(last) = lines.last_mut() {
        last.extend(advice(reasons, is_whole, rest.is_empty()).iter().map(|advice| format!("\n  {advice}")));
    }
    lines
}

/// It has the figures of the worst reason; a broken limit has its own worst, so that loosening it cures all.
fn line(network: &Network, group: &[&Reason]) -> String {
    let worst = group
        .iter()
        .fold(group[0], |worst, &next| if next.size > (1.0 + 1e-6) * worst.size { next } else { worst });
    let all = Vec::from_iter(group.iter().flat_map(|reason| reason.periods.iter().cloned()));
    let mut when = periods_in_words(network, &all);
    if group.len() > 1 && worst.size > 0.0 {
        when += &format!(", worst in {}", periods_in_words(network, &worst.periods));
    }
    match &worst.finding {
        Finding::Shortage { text, .. } | Finding::Other(text) => format!("{when}: {text}"),
        Finding::Elastic { held, .. } => {
            let broken = group.iter().flat_map(|reason| match &reason.finding {
                Finding::Elastic { broken, .. } => &broken[..],
                _ => &[],
            });
            format!("{when}: {}", elastic(network, &worst_of_each(broken.cloned()), held, &all))
        }
    }
}

fn elastic(network: &Network, broken: &[Limit], held: &[Limit], all: &[Range<usize>]) -> String {
    let breach = |limit: &Limit| {
        let own = limit.set_in.iter().copied();
        if limit.set_in.is_empty() || all.iter().cloned().flatten().eq(own.clone()) {
            return limit.breach();
        }
        format!("{} in {}", limit.breach(), periods_in_words(network, &Vec::from_iter(own.map(|t| t..t + 1))))
    };
    let mut breaks = Vec::from_iter(broken.iter().take(MOST_AMOUNTS).map(breach));
    if broken.len() > MOST_AMOUNTS {
        breaks.push(format!("and {} more limits must give way", broken.len() - MOST_AMOUNTS));
    }
    let given = listed(&Vec::from_iter(held.iter().map(|limit| limit.words.clone())));
    format!("{}{}{given}", breaks.join("; "), if held.is_empty() { "" } else { ", given that " })
}

fn advice(reasons: &[Reason], is_whole: bool, is_all_explained: bool) -> Vec<String> {
    let cuts = Vec::from_iter(
        reasons
            .iter()
            .flat_map(|reason| match &reason.finding {
                Finding::Shortage { cuts, .. } => &cuts[..],
                _ => &[],
            })
            .map(String::as_str),
    );
    let mut advice = Vec::new();
    if !is_whole && reasons.iter().any(|reason| reason.size > 0.0) {
        advice.push(
            "These periods were looked at by themselves. With those before and after them, it may take more."
                .into(),
        );
    } else if is_all_explained && (2..=MOST_AMOUNTS).contains(&cuts.len()) {
        advice.push(format!("Loads that can be served: {}.", cuts.join(", ")));
    }
    if !cuts.is_empty() {
        advice.push(
            "To get a plan that shows the shortfall, set unserved_heat_per_mwh or unserved_power_per_mwh under [prices]."
                .into(),
        );
    }
    advice
}
