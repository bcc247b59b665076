//! The columns that hold a table's stamps, found by their content.

use std::collections::HashSet;

use heatwatt_network::Fault;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::stamp::{self, Span, Stamp, Style};
use super::{DAY, HOUR, Zone, header};
use crate::table::{Row, Section, plain_id};

/// How many rows are looked at from a table's start, and how many more from all over it.
const SAMPLE: usize = 48;
/// 1970 as a spreadsheet's day number.
const SERIAL_1970: f64 = 25_569.0;

/// Where the date is.
#[derive(Clone, Copy, PartialEq)]
enum Dates {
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
enum Clocks {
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
    dates: Dates,
    clocks: Clocks,
    zones: Option<usize>,
    pub(super) style: Style,
    /// Whether its header says that it is the end of a row's time.
    pub is_end: bool,
}

fn decimal(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

fn whole(row: &Row, column: usize) -> Option<i64> {
    plain_id(row.cell(column)).parse::<u16>().ok().map(i64::from)
}

fn distinct<T: std::hash::Hash + Eq>(values: impl Iterator<Item = T>) -> usize {
    values.collect::<HashSet<T>>().len()
}

pub(super) fn sample<'a>(rows: &[&'a Row]) -> Vec<&'a Row> {
    let (head, tail) = rows.split_at(rows.len().min(SAMPLE));
    head.iter().chain(tail.iter().step_by(tail.len().div_ceil(SAMPLE).max(1))).copied().collect()
}

/// Whether most of a column's filled cells pass. Footers and slips do not.
fn mostly(sample: &[&Row], column: usize, passes: impl Fn(&Row) -> bool) -> bool {
    let filled = sample.iter().filter(|row| !row.cell(column).is_empty());
    let (good, all) = filled.fold((0, 0), |(good, all), row| (good + usize::from(passes(row)), all + 1));
    good > 0 && 2 * good >= all
}

impl Dates {
    fn read(self, row: &Row, style: Style) -> Option<Span> {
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

    fn columns(&self) -> &[usize] {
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

/// The search through one table.
struct Search<'a> {
    rows: &'a [&'a Row],
    sample: Vec<&'a Row>,
    /// The columns that may hold stamps, with their headers.
    open: Vec<(usize, String)>,
    /// The column that the case names.
    named: Option<usize>,
}

impl Search<'_> {
    fn headed(&self, words: &[&str]) -> Option<usize> {
        self.open.iter().find(|(_, name)| header::has(name, words)).map(|entry| entry.0)
    }

    fn dates(&self) -> Vec<Dates> {
        let fits = |dates: &Dates| {
            mostly(&self.sample, dates.columns()[0], |row| dates.read(row, Style::default()).is_some())
        };
        let single = self.open.iter().filter_map(|(column, name)| {
            if mostly(&self.sample, *column, |row| stamp::is_dated(plain_id(row.cell(*column)))) {
                return Some(Dates::Text(*column));
            }
            // Any measurement could pass for one of these numbers.
            let is_meant =
                header::is_time(name) || self.named == Some(*column) || (*column == 0 && name.is_empty());
            [Dates::Serial(*column), Dates::Unix(*column)].into_iter().find(|dates| is_meant && fits(dates))
        });
        let apart = || {
            Some(Dates::Apart([
                self.headed(header::YEAR)?,
                self.headed(header::MONTH)?,
                self.headed(header::DAY)?,
            ]))
        };
        single.chain(apart().filter(fits)).collect()
    }

    /// The times of day that go with dates which have none.
    fn clocks(&self, dates: Dates) -> Option<Clocks> {
        let style = Style { is_dash_a_range: true, ..Style::default() };
        let either = |row: &&Row| {
            dates.read(row, style).or_else(|| dates.read(row, Style { is_month_first: true, ..style }))
        };
        let days = Vec::from_iter(self.sample.iter().filter_map(either).map(|span| span.start.clock));
        if days.iter().any(|clock| clock % DAY != 0) {
            return None;
        }
        let repeats = distinct(days.iter()) < self.sample.len();
        let mut others =
            Vec::from_iter(self.open.iter().filter(|(column, _)| !dates.columns().contains(column)));
        others.sort_by_key(|(column, name)| {
            (self.named != Some(*column), header::is_end(name), *column < dates.columns()[0])
        });
        others.into_iter().find_map(|(column, name)| {
            let is_meant = header::is_time(name) || self.named == Some(*column);
            let all = |passes: &dyn Fn(&str) -> bool| {
                mostly(&self.sample, *column, |row| passes(row.cell(*column)))
            };
            let is_clock =
                |cell: &str| stamp::on_day(cell, 0, style).is_some() && (is_meant || decimal(cell).is_none());
            let varies = || distinct(self.sample.iter().map(|row| row.cell(*column))) > 2;
            if (is_meant || repeats) && all(&is_clock) {
                Some(Clocks::Text(*column))
            } else if let Some(numbered) =
                header::has(name, header::HOUR).then(|| self.numbered(*column)).flatten()
            {
                Some(numbered).filter(|_| repeats)
            } else {
                let is_share =
                    |row: &&Row| decimal(row.cell(*column)).is_none_or(|share| (0.0..=1.0).contains(&share));
                let fits = is_meant && repeats && varies() && all(&|cell| decimal(cell).is_some());
                (fits && self.sample.iter().all(is_share)).then_some(Clocks::Serial(*column))
            }
        })
    }

    /// Only a 0 or a 24 shows how hours are counted.
    fn numbered(&self, hours: usize) -> Option<Clocks> {
        let has = |hour: i64| self.rows.iter().any(|row| whole(row, hours) == Some(hour));
        let first = if has(0) { 0 } else { has(24).then_some(1)? };
        let fits = mostly(&self.sample, hours, |row| whole(row, hours).is_some());
        fits.then(|| Clocks::Numbered { hours, first, minutes: self.headed(header::MINUTE) })
    }

    fn columns(&self, section: &Section<'_>, dates: Dates) -> Columns {
        let clocks = self.clocks(dates).unwrap_or(Clocks::WithDate);
        let is_zone =
            |column: usize| mostly(&self.sample, column, |row| zone_in(row.cell(column), 0).is_some());
        let zones =
            self.open.iter().find(|(column, name)| header::has(name, header::ZONE) && is_zone(*column));
        let mut columns = Columns {
            dates,
            clocks,
            zones: zones.map(|entry| entry.0),
            style: Style::default(),
            is_end: false,
        };
        let unread =
            |columns: Columns| columns.read(&self.sample).iter().filter(|span| span.is_none()).count();
        columns.style.is_dash_a_range = true;
        columns.style.is_month_first = unread(columns.with_month_first(true)) < unread(columns);
        let as_ranges = columns.read(&self.sample);
        let ranges =
            || as_ranges.iter().flatten().filter_map(|span| Some((span.start.clock, span.end?.clock)));
        // The ends of ranges move with their starts. An offset stays as it is.
        let moves =
            distinct(ranges().map(|(start, end)| end - start)) < distinct(ranges().map(|(_, end)| end % DAY));
        let as_offsets = Columns { style: Style { is_dash_a_range: false, ..columns.style }, ..columns };
        if !moves && unread(as_offsets) <= unread(columns) {
            columns = as_offsets;
        }
        let is_range = columns.read(&self.sample).iter().flatten().any(|span| span.end.is_some());
        let is_numbered = matches!(clocks, Clocks::Numbered { .. });
        Columns {
            is_end: !is_range && !is_numbered && header::is_end(&section.name(columns.main())),
            ..columns
        }
    }
}

/// The offset that a cell of a column of zones gives to a clock.
fn zone_in(cell: &str, clock: i64) -> Option<Offset> {
    stamp::on_day(&format!("00:00 {cell}"), clock, Style::default())?.start.offset
}

impl Columns {
    /// Every way to read the rows' times, but for those that tell few rows apart, such as the day of issue.
    /// `taken` are the columns of values.
    pub(super) fn all(
        section: &Section<'_>,
        rows: &[&Row],
        taken: &HashSet<usize>,
        named: Option<usize>,
    ) -> Vec<Self> {
        let open = (0..section.width())
            .filter(|column| !taken.contains(column))
            .map(|column| (column, section.name(column)));
        let search = Search { rows, sample: sample(rows), open: open.collect(), named };
        let mut all = Vec::from_iter(search.dates().into_iter().map(|dates| search.columns(section, dates)));
        all.retain(|columns| named.is_none_or(|column| columns.list().contains(&column)));
        let counts = Vec::from_iter(all.iter().map(|columns| columns.variety(&search.sample)));
        let most = counts.iter().copied().max().unwrap_or(0);
        all.into_iter().zip(counts).filter(|(_, count)| 2 * count > most).map(|entry| entry.0).collect()
    }

    /// How many different stamps these rows have.
    fn variety(&self, rows: &[&Row]) -> usize {
        distinct(self.read(rows).iter().flatten().map(|span| span.start.clock))
    }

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
