//! Finding a table's stamps by their content.

use std::collections::HashSet;

use super::columns::{Clocks, Dates, decimal, sample, whole, zone_in};
use super::stamp::{self, Style};
use super::{Columns, DAY, header};
use crate::table::{Row, Section, plain_id};

fn distinct<T: std::hash::Hash + Eq>(values: impl Iterator<Item = T>) -> usize {
    values.collect::<HashSet<T>>().len()
}

/// Whether most of a column's filled cells pass. Footers and slips do not.
fn mostly(sample: &[&Row], column: usize, passes: impl Fn(&Row) -> bool) -> bool {
    let filled = sample.iter().filter(|row| !row.cell(column).is_empty());
    let (good, all) = filled.fold((0, 0), |(good, all), row| (good + usize::from(passes(row)), all + 1));
    good > 0 && 2 * good >= all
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
}
