//! The rows that cover a horizon, and their mean in each period.

use heatwatt_network::{Axis, Fault};

use super::column::Column;
use super::timed::Timed;
use crate::table::Row;
use crate::table::time::{Doubt, Interval};

/// A row of one of the tables.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub column: &'a Column<'a>,
    pub interval: Interval,
}

impl<'a> Piece<'a> {
    pub fn row(&self) -> &'a Row {
        self.column.table.rows[self.interval.row]
    }

    fn value(&self, axis: &Axis) -> Result<f64, Fault> {
        self.column.value(self.row(), || axis.stamp(self.interval.start))
    }
}

fn pieces<'a>(columns: &'a [Column<'a>]) -> impl Iterator<Item = Piece<'a>> {
    columns.iter().flat_map(|column| {
        column.table.timeline.intervals.iter().map(move |&interval| Piece { column, interval })
    })
}

/// The rows that reach into the horizon, by their starts.
pub(super) fn within<'a>(columns: &'a [Column<'a>], axis: &Axis) -> Vec<Piece<'a>> {
    let is_within = |piece: &Piece<'_>| piece.interval.end > axis.start && piece.interval.start < axis.end();
    let mut pieces = Vec::from_iter(pieces(columns).filter(is_within));
    pieces.sort_by_key(|piece| piece.interval.start);
    pieces
}

/// Each period's mean over time. Rows may overlap where they agree, as two downloads that were joined do.
pub(super) fn means(columns: &[Column<'_>], pieces: &[Piece<'_>], axis: &Axis) -> Result<Vec<f64>, Fault> {
    let (mut means, mut covered, mut last) = (vec![0.0; axis.periods], axis.start, None);
    for piece in pieces {
        if piece.interval.start > covered {
            break;
        }
        let value = piece.value(axis)?;
        if let Some((other, _)) =
            last.filter(|&(_, held)| piece.interval.start.max(axis.start) < covered && held != value)
        {
            return Err(conflict(other, piece, axis));
        }
        while covered < piece.interval.end.min(axis.end()) {
            let period = ((covered - axis.start) / axis.step) as usize;
            let until = piece.interval.end.min(axis.at(period + 1));
            means[period] += value * ((until - covered) as f64 / axis.step as f64);
            (covered, last) = (until, Some((piece, value)));
        }
    }
    if covered < axis.end() { Err(gap(columns, covered, axis)) } else { Ok(means) }
}

/// The advice for an hour too few or too many, if the clocks may be its cause.
fn clock_advice(at: i64, axis: &Axis) -> &'static str {
    let (clock, _) = axis.local(at);
    match axis.zone {
        None if clock.hour() <= 4 => "if the clocks change then, set horizon.timezone; otherwise ",
        Some(_) if axis.local(at - 3600).1 != axis.local(at + 3600).1 => {
            "if its stamps have no summer time, give the profile a timezone such as \"UTC\" or \"+01:00\"; otherwise "
        }
        _ => "",
    }
}

/// The fault of a row next to this one whose stamp cannot be read. A word there is a footer or a remark.
fn unreadable_beside(Piece { column, interval }: Piece<'_>) -> Option<Fault> {
    let Timed { rows, timeline, .. } = column.table;
    let is_stamp = |k: usize| timeline.columns.written(rows[k]).contains(|c: char| c.is_ascii_digit());
    let is_beside = |&&(k, doubt): &&(usize, Doubt)| {
        doubt == Doubt::Unreadable && k.abs_diff(interval.row) == 1 && is_stamp(k)
    };
    timeline.doubts.iter().find(is_beside).map(|&(k, _)| column.unreadable(rows[k]))
}

/// The fault of a horizon that has no row from `from` on.
fn gap(columns: &[Column<'_>], from: i64, axis: &Axis) -> Fault {
    let before =
        pieces(columns).filter(|piece| piece.interval.end <= from).max_by_key(|piece| piece.interval.end);
    let after =
        pieces(columns).filter(|piece| piece.interval.start > from).min_by_key(|piece| piece.interval.start);
    if let Some(mut fault) = [before, after].into_iter().flatten().find_map(unreadable_beside) {
        fault.problem += &format!(", so there is no row for {}", axis.stamp(from));
        return fault;
    }
    let horizon = format!("the horizon runs from {} to {}", axis.stamp(axis.start), axis.stamp(axis.end()));
    let elsewhere = "get a file that covers it, or change horizon.start or horizon.periods";
    let (piece, problem, remedy) = match (before, after) {
        (Some(before), Some(after)) => {
            let [begins, ends] = [before.interval.end, after.interval.start].map(|at| axis.stamp(at));
            let problem =
                format!("has a gap from {begins} to {ends}, between line {} and this one", before.row().line);
            (
                after,
                problem,
                format!("{}add the missing rows, or plan another stretch", clock_advice(from, axis)),
            )
        }
        (Some(last), None) => {
            (last, format!("ends at {}, but {horizon}", axis.stamp(last.interval.end)), elsewhere.into())
        }
        (None, Some(first)) => (
            first,
            format!("begins at {}, but {horizon}", axis.stamp(first.interval.start)),
            elsewhere.into(),
        ),
        (None, None) => return columns[0].unreadable(columns[0].table.rows[0]),
    };
    piece.column.fault(piece.row(), problem, remedy)
}

/// The fault of two values for one time.
fn conflict(one: &Piece<'_>, other: &Piece<'_>, axis: &Axis) -> Fault {
    let at = other.interval.start.max(axis.start);
    let (one, other) = if one.row().line <= other.row().line { (one, other) } else { (other, one) };
    let (table, a, b) = (other.column.table, one.row(), other.row());
    let section = &table.section;
    let remedy = if one.column.table.section.sheet != section.sheet {
        format!(
            "give the profile a sheet, such as sheet = \"{}\"",
            one.column.table.section.sheet.unwrap_or_default()
        )
    } else if !std::ptr::eq(one.column.table, table) {
        "they are in two tables: give the profile table = 1 or 2, counting those that have this column"
            .to_owned()
    } else {
        // What tells the rows apart is a column whose cell comes back at most times.
        let stamps = table.timeline.columns.list();
        let differs = |&column: &usize| {
            column != other.column.position && !stamps.contains(&column) && a.cell(column) != b.cell(column)
        };
        let sharing =
            |column: usize| table.rows.iter().filter(|row| row.cell(column) == a.cell(column)).count();
        let instants = table.timeline.intervals.chunk_by(|a, b| a.start == b.start).count();
        let is_label = |&column: &usize| 2 * sharing(column) > instants && !a.cell(column).is_empty();
        match (0..section.width()).filter(differs).find(is_label) {
            Some(column) => format!(
                "choose the rows, as in where = {{ \"{}\" = \"{}\" }}",
                section.name(column),
                a.cell(column)
            ),
            None => {
                format!("{}remove one of the rows, or choose among them with where", clock_advice(at, axis))
            }
        }
    };
    let [first, second] = [one, other].map(|piece| piece.row().cell(piece.column.position));
    let problem =
        format!("has two values for {}: {second} here, and {first} on line {}", axis.stamp(at), a.line);
    other.column.fault(b, problem, remedy)
}
