//! What the page's chart of what runs when shows.

use heatwatt_network::Output;
use serde::Serialize;

use super::charts::Charts;
use super::pool::Packed;
use crate::running;
use crate::study::{Status, Study, planned};

/// How many units get a row.
pub(super) const ROWS: usize = 60;

#[derive(Debug, Serialize)]
pub(super) struct Row {
    name: String,
    colour: usize,
    /// 1 while on, 0 while off, and −1 while out.
    status: Packed,
    output: Packed,
}

pub(super) fn rows(study: &Study<'_>, charts: &mut Charts) -> Vec<Row> {
    let number = |status| match status {
        Status::On => 1.0,
        Status::Idle | Status::Off => 0.0,
        Status::Out => -1.0,
    };
    let rows = running::units(study).take(ROWS).map(|(_, unit)| {
        let output = match unit.main_output() {
            Output::Heat => planned!(study, units[&unit.id].h_mw),
            _ => planned!(study, units[&unit.id].p_mw),
        };
        Row {
            name: unit.id.clone(),
            colour: charts.colour(&unit.id),
            status: charts.pool.add(&Vec::from_iter(study.statuses(unit).into_iter().map(number))),
            output: charts.pool.add(output),
        }
    });
    rows.collect()
}
