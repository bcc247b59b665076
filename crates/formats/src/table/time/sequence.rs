//! The time in a table that has a row for each period.

use std::collections::HashSet;

use heatwatt_network::{Axis, Fault};

use super::check::{Check, of_day};
use super::columns::sample;
use super::intervals::directions;
use super::reading::misfit;
use super::stamp::{Span, Stamp};
use super::{Columns, DAY, HOUR, header, seconds_of};
use crate::table::{Row, Section, Table};

/// The headers under which a column is the time, whatever it holds.
const NAMES: [&str; 6] = ["time", "timestamp", "time_stamp", "datetime", "date_time", "date"];

pub(crate) struct Sequence<'a> {
    section: Section<'a>,
    /// The earliest first.
    pub rows: Vec<&'a Row>,
    time: Time,
    /// Whether a header says that a column is the time.
    pub is_named: bool,
}

enum Time {
    None,
    Dates(Columns),
    /// Times of day or period numbers, in this column.
    Labels(usize),
}

impl Time {
    fn columns(&self) -> Vec<usize> {
        match self {
            Self::None => Vec::new(),
            Self::Dates(columns) => columns.list(),
            Self::Labels(column) => vec![*column],
        }
    }
}

/// The dates in a table's first column, and the hours between them. Period numbers give no dates, and one hour.
pub(crate) fn index_stamps(table: &Table) -> Result<(Vec<String>, f64), Fault> {
    let (section, rows) = (table.section(), Vec::from_iter(&table.rows));
    let dates = Columns::all(&section, &rows, &(1..section.width()).collect(), Some(0)).pop();
    let step_in = |columns: Columns| match columns.read(rows.get(..2)?)[..] {
        [Some(first), Some(second)] => {
            Some(first.start.seconds_until(second.start)).filter(|&seconds| seconds > 0)
        }
        _ => None,
    };
    let steps =
        dates.iter().flat_map(|columns| [false, true].map(|order| step_in(columns.with_month_first(order))));
    let step_hours = steps.flatten().min().unwrap_or(HOUR) as f64 / 3600.0;
    let sequence =
        Sequence { section, rows, time: dates.map_or(Time::Labels(0), Time::Dates), is_named: true };
    let stamps = sequence.stamps(usize::MAX, step_hours, None, &mut Vec::new())?;
    Ok((if dates.is_some() { stamps } else { Vec::new() }, step_hours))
}

/// Whether a column that nothing names as the time is one: its stamps are evenly spaced, but for gaps.
fn is_series(columns: &Columns, rows: &[&Row]) -> bool {
    columns.read_both(rows).into_iter().any(|spans| {
        let mut clocks = Vec::from_iter(spans.iter().flatten().map(|span| span.start.clock));
        let count = clocks.len();
        clocks.sort_unstable();
        clocks.dedup();
        let mut distances = Vec::from_iter(clocks.windows(2).map(|pair| pair[1] - pair[0]));
        distances.sort_unstable();
        let most = distances.chunk_by(i64::eq).map(<[i64]>::len).max().unwrap_or(0);
        // Dates that repeat only say on which day a period is.
        let are_days = clocks.len() < count && clocks.iter().all(|clock| clock % DAY == 0);
        !are_days && (count == 1 || (most > 0 && 2 * most >= distances.len()))
    })
}

impl<'a> Sequence<'a> {
    /// Finds the time by its content. `taken` are the columns of values.
    pub fn of(table: &'a Table, taken: &HashSet<usize>) -> Result<Self, Fault> {
        let (section, mut rows) = (table.section(), Vec::from_iter(&table.rows));
        let named = NAMES.iter().map(|name| table.column(name)).collect::<Result<Vec<_>, _>>()?;
        let remarks = (0..section.width()).filter(|&column| table.columns[column].starts_with('#'));
        let taken = HashSet::from_iter(
            remarks.chain(taken.iter().copied()).filter(|column| !named.contains(&Some(*column))),
        );
        let (time, date) = (named[..5].iter().flatten().next().copied(), named[5]);
        let holds = |columns: &Columns, column: Option<usize>| {
            column.is_some_and(|column| columns.list().contains(&column))
        };
        let mut found = Columns::all(&section, &rows, &taken, None);
        found.retain(|columns| {
            holds(columns, time) || (time.is_none() && holds(columns, date)) || is_series(columns, &rows)
        });
        let best = found
            .into_iter()
            .min_by_key(|columns| (!holds(columns, time), columns.is_end, !holds(columns, date)));
        let clocks = || {
            let is_clock = |row: &&Row, column: usize| {
                row.cell(column).contains(':') && of_day(row.cell(column)).is_some()
            };
            let is_meant = |column: usize| column == 0 || header::is_time(&section.name(column));
            let sample = sample(&rows);
            (0..section.width())
                .find(|&k| !taken.contains(&k) && is_meant(k) && sample.iter().all(|row| is_clock(row, k)))
        };
        let time = match (best, time.or(date).or_else(clocks)) {
            (Some(columns), _) => Time::Dates(columns),
            (None, Some(column)) => Time::Labels(column),
            (None, None) => Time::None,
        };
        if let Time::Dates(columns) = &time {
            let (on, back) =
                directions(best_order(*columns, &rows).0.iter().flatten().map(|span| span.start.clock));
            if back > on {
                // A footer stays at the end.
                let dated = columns.read(&rows).iter().rposition(Option::is_some).map_or(0, |last| last + 1);
                rows[..dated].reverse();
            }
        }
        let is_named = time.columns().into_iter().any(|column| named.contains(&Some(column)));
        Ok(Self { section, rows, time, is_named })
    }

    pub fn has_dates(&self) -> bool {
        matches!(self.time, Time::Dates(_))
    }

    /// Which rows and stamps are used, in words.
    pub fn account(&self, periods: usize) -> String {
        let labels = Vec::from_iter(self.time.columns().into_iter().map(|column| self.section.label(column)))
            .join(" and ");
        let stamps = match self.time {
            Time::None => "no stamps".to_owned(),
            _ => format!("stamps from {labels}, checked against the step and put in no zone"),
        };
        let line = |k: usize| self.rows.get(k).map_or(0, |row| row.line);
        format!("{stamps}\nlines {} to {}, one for each period", line(0), line(periods - 1))
    }

    /// The first stamp as `horizon.start` takes it, with an offset if the file gives its zone.
    pub fn start(&self) -> Option<String> {
        let Time::Dates(columns) = self.time else { return None };
        let (spans, is_open) = best_order(columns, &self.rows);
        let first = spans.first()?.filter(|_| !is_open && !columns.is_end)?.start;
        let stated = columns.zone(&self.section, &[]).ok()?;
        let offset = stated.and_then(|(zone, _)| Some(first.civil().to_zoned(zone.rules).ok()?.offset()));
        Some(Stamp { offset: first.offset.or(offset), ..first }.to_string())
    }

    /// The stamps of the first rows, which must be `step_hours` apart; none without a time column.
    ///
    /// Dates that begin with the year, and times without a date, are kept as written. Others become `YYYY-MM-DD HH:MM:SS`.
    pub fn stamps(
        &self,
        periods: usize,
        step_hours: f64,
        axis: Option<&Axis>,
        warnings: &mut Vec<Fault>,
    ) -> Result<Vec<String>, Fault> {
        let rows = &self.rows[..self.rows.len().min(periods)];
        let texts = match &self.time {
            Time::Dates(columns) if !rows.is_empty() => rows.iter().map(|row| columns.written(row)).collect(),
            Time::Labels(column) if !rows.is_empty() => {
                rows.iter().map(|row| row.cell(*column).to_owned()).collect()
            }
            _ => return Ok(Vec::new()),
        };
        let check = Check {
            section: &self.section,
            rows,
            texts,
            step: seconds_of(step_hours),
            is_named: self.is_named,
        };
        match self.time {
            Time::Dates(columns) => check.dates(columns, warnings),
            _ => check.labels(axis).map(|()| check.texts),
        }
    }
}

/// The rows' times with day and month in the order that fits better, and whether another fits as well.
fn best_order(columns: Columns, rows: &[&Row]) -> (Vec<Option<Span>>, bool) {
    let [one, other] = columns.read_both(rows);
    let is_open = one != other && misfit(&one) == misfit(&other);
    (if misfit(&other) < misfit(&one) { other } else { one }, is_open)
}
