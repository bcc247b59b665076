//! What runs when: the units that are switched, or that have outages.

use heatwatt_network::Unit;

use crate::number::{NONE, fixed, hours, money};
use crate::sheet::Sheet;
use crate::study::{Status, Study};

/// A longer horizon shares this many marks among its periods.
const MARKS: usize = 48;

/// The units that may be off or out, each with its position among all.
pub(crate) fn units<'a>(study: &Study<'a>) -> impl Iterator<Item = (usize, &'a Unit)> + use<'a> {
    let all = study.network.units().iter().enumerate();
    all.filter(|(_, unit)| unit.commitment.is_some() || unit.available.is_some())
}

/// Their starts and hours.
pub(crate) fn sheet(study: &Study<'_>) -> Sheet {
    let row = |(i, unit): (usize, &Unit)| {
        let totals = &study.totals.units[i];
        let out = study.statuses(unit).into_iter().filter(|&status| status == Status::Out).count();
        let cells = [
            Some(unit.id.clone()),
            unit.commitment.as_ref().map(|_| fixed(totals.starts as f64, 0)),
            Some(hours(totals.running_h)),
            (out > 0).then(|| hours(out as f64 * study.network.step_hours())),
            (totals.start_stop_cost != 0.0).then(|| money(totals.start_stop_cost)),
        ];
        cells.map(|cell| cell.unwrap_or_else(|| NONE.to_owned())).to_vec()
    };
    let header = ["Unit", "Starts", "Running h", "Out h", "Switching cost"];
    Sheet::new(&header, 1, units(study).map(row).collect())
}

/// The [`sheet`] with a strip of marks for each unit, and the key to the marks.
pub(crate) fn chart(study: &Study<'_>) -> (Sheet, String) {
    let (mut sheet, span) = (sheet(study), study.network.periods().div_ceil(MARKS));
    sheet.header.insert(1, "When");
    sheet.words += 1;
    for (row, (_, unit)) in sheet.rows.iter_mut().zip(units(study)) {
        row.insert(1, study.statuses(unit).chunks(span).map(mark).collect());
    }
    let partly = if span > 1 { ", ▒ on in part" } else { "" };
    let each = hours(span as f64 * study.network.step_hours());
    (sheet, format!("A mark is {each} h: █ on{partly}, · off, x out.\n"))
}

fn mark(statuses: &[Status]) -> char {
    let share = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    match (share(Status::On), share(Status::Out)) {
        (on, _) if on == statuses.len() => '█',
        (on, out) if out > 0 && out >= on => 'x',
        (0, _) => '·',
        _ => '▒',
    }
}
