//! What was read for a profile, in words, so that a person can see that it is what they meant.

use std::collections::BTreeSet;

use heatwatt_network::Axis;

use super::Layout;
use super::cover::Piece;

/// How many different lengths of rows are named.
const MOST_LENGTHS: usize = 3;

fn duration(seconds: i64) -> String {
    match seconds {
        _ if seconds % 86_400 == 0 => format!("{} d", seconds / 86_400),
        _ if seconds % 3600 == 0 => format!("{} h", seconds / 3600),
        _ if seconds % 60 == 0 => format!("{} min", seconds / 60),
        _ => format!("{seconds} s"),
    }
}

/// Three lines: the column, its stamps, and its rows. `pieces` cover the horizon.
pub(super) fn of(pieces: &[Piece<'_>], values: &[f64], layout: &Layout, axis: &Axis) -> String {
    let (first, last) = (pieces[0], pieces[pieces.len() - 1]);
    let (section, timeline) = (&first.column.table.section, &first.column.table.timeline);
    let sheet = section.sheet.map_or(String::new(), |sheet| format!(", sheet \"{sheet}\""));
    let filters = String::from_iter(
        layout.filters.iter().map(|(name, value)| format!(", where {name} is \"{value}\"")),
    );
    let stamps =
        Vec::from_iter(timeline.columns.list().into_iter().map(|column| section.label(column))).join(" and ");
    let ends = if timeline.columns.is_end { " as the rows' ends" } else { "" };
    let lengths = BTreeSet::from_iter(pieces.iter().map(|piece| piece.interval.end - piece.interval.start));
    let is_averaged = pieces.iter().skip(1).any(|piece| (piece.interval.start - axis.start) % axis.step != 0);
    let treatment = match (lengths.last() > Some(&axis.step), is_averaged) {
        (true, true) => ", held and averaged",
        (true, false) => ", held",
        (false, true) => ", averaged",
        (false, false) => "",
    };
    let lengths = Vec::from_iter(lengths.into_iter().take(MOST_LENGTHS).map(duration)).join(" or ");
    let [low, high] =
        [f64::min, f64::max].map(|pick| (1e4 * values.iter().copied().fold(values[0], pick)).round() / 1e4);
    format!(
        "column {} of {}{sheet}{filters}\nstamps from {stamps}{ends}, in {}\nlines {} (\"{}\") to {}, of {lengths} each{treatment}; values from {low} to {high}",
        first.column.label(),
        section.path.display(),
        timeline.zone,
        first.row().line,
        timeline.columns.written(first.row()),
        last.row().line,
    )
}
