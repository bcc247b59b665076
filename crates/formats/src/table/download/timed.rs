//! A table's chosen rows, each with its stretch of time.

use heatwatt_network::{Axis, Fault};

use super::Layout;
use super::names::{Names, listed};
use crate::table::time::{Hints, Timeline};
use crate::table::{Decimal, Row, Section, plain_id};

/// How many rows are asked for the decimal mark of the whole table.
const MOST_WITNESSES: usize = 200;

pub(super) struct Timed<'a> {
    pub section: Section<'a>,
    pub rows: Vec<&'a Row>,
    pub timeline: Timeline,
    /// How its numbers are written, for a column that does not show that.
    pub decimal: Decimal,
    /// How many cells most rows were written with.
    usual_width: usize,
    header_width: usize,
}

/// Why a table gives no rows in time.
#[derive(Clone)]
pub(super) enum Failure {
    /// It is not the table that the case describes, though another may be.
    Unfit(Fault),
    Faulty(Fault),
}

/// The test of a cell against a value, in any letter case, and with any zeros round a whole number.
fn is_like(value: &str) -> impl Fn(&str) -> bool {
    let number = |text: &str| plain_id(text).parse::<u64>().ok();
    let (whole, lower) = (number(value), value.to_lowercase());
    move |cell| match whole {
        Some(_) => number(cell) == whole,
        None if cell.is_ascii() => cell.eq_ignore_ascii_case(&lower),
        None => cell.to_lowercase() == lower,
    }
}

impl<'a> Timed<'a> {
    /// `wanted` are the keys of the columns of values.
    pub fn read(
        section: Section<'a>,
        names: &Names,
        wanted: &[String],
        layout: &Layout,
        axis: &Axis,
    ) -> Result<Self, Failure> {
        let unfit = |problem: String, remedy: String| {
            Failure::Unfit(section.fault(section.header_line(), problem, remedy))
        };
        let column = |name: &str, role: &str| match names.find(name)[..] {
            [column] => Ok(column),
            ref found => {
                let count = if found.is_empty() { "no column" } else { "more than one column" };
                let all = listed((0..section.width()).map(|column| section.name(column)));
                Err(unfit(
                    format!("{role} names \"{name}\", and there is {count} like that"),
                    format!("name one of {all}"),
                ))
            }
        };
        let mut hints = Hints { zone: layout.zone.as_ref(), day_first: layout.day_first, ..Hints::default() };
        hints.time_column =
            layout.time_column.as_deref().map(|name| column(name, "time_column")).transpose()?;
        let mut rows = Vec::from_iter(section.rows);
        for (name, value) in &layout.filters {
            let (column, value) = (column(name, "where")?, value.trim());
            let (before, is_wanted) = (std::mem::take(&mut rows), is_like(value));
            rows.extend(before.iter().filter(|row| is_wanted(row.cell(column))));
            if rows.is_empty() {
                let known = listed(before.iter().map(|row| row.cell(column)));
                return Err(unfit(
                    format!("no row has \"{value}\" under {}", section.label(column)),
                    if known.is_empty() {
                        "that column is empty: name another".into()
                    } else {
                        format!("choose from {known}")
                    },
                ));
            }
            hints.filters.push((column, value));
        }
        hints
            .taken
            .extend(wanted.iter().map(|name| names.find(name)).filter(|found| found.len() == 1).flatten());
        let Some(timeline) = Timeline::read(&section, &rows, &hints, axis).map_err(Failure::Faulty)? else {
            let first = rows.first().map_or("", |row| row.cell(hints.time_column.unwrap_or(0)));
            let problem = match hints.time_column {
                Some(column) => format!(
                    "{} holds no stamps with dates: it begins with \"{first}\"",
                    section.label(column)
                ),
                None => format!("no column holds stamps with dates: the first row begins with \"{first}\""),
            };
            let remedy = "name the stamps with time_column, or write them as 2025-01-31 18:00; for a row per period, use horizon.profiles_file";
            return Err(unfit(problem, remedy.into()));
        };
        let mut widths = Vec::from_iter(rows.iter().map(|row| row.width));
        let usual_width = *widths.select_nth_unstable(rows.len() / 2).1;
        let stamps = timeline.columns.list();
        let others = Vec::from_iter((0..section.width()).filter(|column| !stamps.contains(column)));
        let decimal = Decimal::of(section.delimiter, rows.iter().copied().take(MOST_WITNESSES), &others);
        Ok(Self { section, rows, timeline, decimal, usual_width, header_width: section.width() })
    }

    /// Refuses a row in which a separator too many or too few has moved the cells.
    pub fn check_width(&self, row: &Row) -> Result<(), Fault> {
        let is_odd = self.section.delimiter.is_some()
            && row.width != self.usual_width
            && row.width != self.header_width;
        if row.len() > self.header_width {
            Err(self.section.misfit(row, row.len()))
        } else if is_odd {
            Err(self.section.misfit(row, row.width))
        } else {
            Ok(())
        }
    }
}
