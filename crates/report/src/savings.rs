//! What a free supply temperature, and heat stored in the pipes, save against a fixed temperature.

use heatwatt_network::plan::{Plan, Run};
use heatwatt_network::{Physics, Regulation};

use crate::number::{NONE, fixed, money, or_none, percent};
use crate::runs::cheapest;
use crate::sheet::Sheet;

pub(crate) const TITLE: &str = "What each freedom saves";

/// The ways to run a network, from the one that the others are held against.
const WAYS: [(&str, Regulation, Physics); 4] = [
    ("fixed temperature", Regulation::Quantity, Physics::Steady),
    ("free temperature", Regulation::QualityQuantity, Physics::Steady),
    ("fixed temperature, with dynamics", Regulation::Quantity, Physics::PlugFlow),
    ("free temperature, with dynamics", Regulation::QualityQuantity, Physics::PlugFlow),
];

/// The cheapest feasible plan of each way. None unless there are two, and the case has a heat network.
pub(crate) fn sheet(runs: &[Run]) -> Option<Sheet> {
    let best = |(name, regulation, physics)| Some((name, cheapest(runs, regulation, physics)?.1));
    let ways: Vec<(&str, &Plan)> = WAYS.into_iter().filter_map(best).collect();
    let (_, first) = ways.first().filter(|(_, plan)| ways.len() > 1 && !plan.plants.is_empty())?;
    let rows = ways.iter().enumerate().map(|(i, (name, plan))| {
        let saved = (i > 0).then_some(first.cost - plan.cost);
        let share = saved.map(|saved| format!("{} %", fixed(100.0 * saved / first.cost.abs().max(1.0), 2)));
        vec![
            (*name).to_owned(),
            money(plan.cost),
            or_none(saved, money),
            share.unwrap_or_else(|| NONE.to_owned()),
            or_none(plan.gap, percent),
        ]
    });
    Some(Sheet::new(&["Operation", "Cost", "Saves", "Share", "Gap"], 1, rows.collect()))
}
