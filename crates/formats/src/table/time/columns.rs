//! The columns that hold a table's stamps, in each form that they may take.

use heatwatt_network::Fault;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::stamp::{self, Span, Stamp, Style};
use super::{HOUR, Zone};
use crate::table::{Row, Section, plain_id};

/// How many rows are looked at from a table's start, and how many more from all over it.
const SAMPLE: usize = 48;
/// 1970 as a spreadsheet's day number.
const SERIAL_1970: f64 = 25_569.0;

/// Where the date is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dates {
    Text(usize),
    /// A spreadsheet's day numbers.
    Serial(usize),
    /// Seconds or milliseconds since 1970.
    Unix(usize),
    /// Year, month and day.
    Apart([usize; 3]),
}

/// Where the time of day is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clocks {
    WithDate,
    Text(usize),
    /// Fractions of a day.
    Serial(usize),
    /// Hours that count from `first`, which is 0 or 1.
    Numbered {
        hours: usize,
        first: i64,
        minutes: Option<usize>,
    },
}

/// One way to read the time of a table's rows.
#[derive(Clone, Copy)]
pub(crate) struct Columns {
    pub(super) dates: Dates,
    pub(super) clocks: Clocks,
    pub(super) zones: Option<usize>,
    pub(super) style: Style,
    /// Whether its header says that it is the end of a row's time.
    pub is_end: bool,
}

pub(super) fn decimal(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

pub(super) fn whole(row: &Row, column: usize) -> Option<i64> {
    plain_id(row.cell(column)).parse::<u16>().ok().map(i64::from)
}

pub(super) fn sample<'a>(rows: &[&'a Row]) -> Vec<&'a Row> {
    let (head, tail) = rows.split_at(rows.len().min(SAMPLE));
    head.iter().chain(tail.iter().step_by(tail.len().div_ceil(SAMPLE).max(1))).copied().collect()
}

impl Dates {
    pub fn read(self, row: &Row, style: Style) -> Option<Span> {
        let at = |clock: f64, offset| Span::from(Stamp { clock: clock as i64, offset });
        match self {
            Self::Text(column) => {
                let cell = row.cell(column);
                stamp::dated(cell, style).or_else(|| stamp::dated(plain_id(cell), style))
            }
            Self::Serial(column) => decimal(row.cell(column))
                .filter(|day| (20_000.0..80_000.0).contains(day))
                .map(|day| at(60.0 * (1440.0 * (day - SERIAL_1970)).round(), None)),
            Self::Unix(column) => {
                let number = decimal(row.cell(column))?;
                let seconds =
                    [number, number / 1e3].into_iter().find(|seconds| (3e8..4e9).contains(seconds))?;
                Some(at(seconds.round(), Some(Offset::UTC)))
            }
            Self::Apart(columns) => {
                let [year, month, day] = columns.map(|column| whole(row, column).filter(|&part| part < 3000));
                let date = Date::new(year? as i16, month?.try_into().ok()?, day?.try_into().ok()?).ok()?;
                Some(Stamp::on(date, 0).into())
            }
        }
    }

    pub fn columns(&self) -> &[usize] {
        match self {
            Self::Text(column) | Self::Serial(column) | Self::Unix(column) => std::slice::from_ref(column),
            Self::Apart(columns) => columns,
        }
    }
}

impl Clocks {
    fn read(self, row: &Row, date: Span, style: Style) -> Option<Span> {
        let later = |seconds: i64| Span::from(Stamp { clock: date.start.clock + seconds, ..date.start });
        match self {
            Self::WithDate => Some(date),
            Self::Text(column) => {
                let mut span = stamp::on_day(row.cell(column), date.start.clock, style)?;
                span.start.offset = span.start.offset.or(date.start.offset);
                Some(span)
            }
            Self::Serial(column) => decimal(row.cell(column))
                .filter(|share| (0.0..=1.0).contains(share))
                .map(|share| later(60 * (1440.0 * share).round() as i64)),
            Self::Numbered { hours, first, minutes } => {
                let hour =
                    whole(row, hours).map(|hour| hour - first).filter(|hour| (0..24).contains(hour))?;
                let minute =
                    minutes.map_or(Some(0), |column| whole(row, column).filter(|&minute| minute < 60))?;
                Some(later(HOUR * hour + 60 * minute))
            }
        }
    }

    fn column(self) -> Option<usize> {
        match self {
            Self::WithDate => None,
            Self::Text(column) | Self::Serial(column) | Self::Numbered { hours: column, .. } => Some(column),
        }
    }
}

/// The offset that a cell of a column of zones gives to a clock.
pub(super) fn zone_in(cell: &str, clock: i64) -> Option<Offset> {
    stamp::on_day(&format!("00:00 {cell}"), clock, Style::default())?.start.offset
}

impl Columns {
    pub(super) fn with_month_first(self, is_month_first: bool) -> Self {
        Self { style: Style { is_month_first, ..self.style }, ..self }
    }

    /// The column that says most about the time: that of the clock.
    pub(super) fn main(&self) -> usize {
        self.clocks.column().unwrap_or(self.dates.columns()[0])
    }

    pub fn list(&self) -> Vec<usize> {
        let minutes = if let Clocks::Numbered { minutes, .. } = self.clocks { minutes } else { None };
        self.dates
            .columns()
            .iter()
            .copied()
            .chain(self.clocks.column())
            .chain(minutes)
            .chain(self.zones)
            .collect()
    }

    /// A row's stamp as it is written.
    pub fn written(&self, row: &Row) -> String {
        let is_apart = self.clocks != Clocks::WithDate;
        let cells = self.list().into_iter().map(|column| row.cell(column));
        let parts = cells.map(|cell| cell.strip_suffix(" 00:00:00").filter(|_| is_apart).unwrap_or(cell));
        Vec::from_iter(parts).join(" ").trim().to_owned()
    }

    /// The zone that the file gives for it, and where.
    pub(super) fn zone(
        &self,
        section: &Section<'_>,
        filters: &[(usize, &str)],
    ) -> Result<Option<(Zone, String)>, Fault> {
        let in_header = self.list().into_iter().find(|&column| Zone::within(&section.name(column)).is_some());
        Zone::stated(section, in_header.unwrap_or(self.main()), filters)
    }

    /// Each row's time with the day first, and with the month first.
    pub(super) fn read_both(&self, rows: &[&Row]) -> [Vec<Option<Span>>; 2] {
        let [day_first, month_first] = [false, true].map(|order| self.with_month_first(order));
        let (sample, spans) = (sample(rows), day_first.read(rows));
        let is_alike = day_first.read(&sample) == month_first.read(&sample);
        let others = if is_alike { spans.clone() } else { month_first.read(rows) };
        [spans, others]
    }

    /// Each row's time. A date that stands apart from the clock holds until the next.
    pub(super) fn read(&self, rows: &[&Row]) -> Vec<Option<Span>> {
        let mut date = None;
        let mut read = |row: &Row| {
            if self.clocks == Clocks::WithDate || !row.cell(self.dates.columns()[0]).is_empty() {
                date = self.dates.read(row, self.style);
            }
            let mut span = self.clocks.read(row, date?, self.style)?;
            if let Some(column) = self.zones.filter(|_| span.start.offset.is_none()) {
                span.start.offset = Some(zone_in(row.cell(column), span.start.clock)?);
            }
            Some(span)
        };
        rows.iter().map(|row| read(row)).collect()
    }
}
