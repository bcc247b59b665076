//! Profiles from files as they were downloaded, aligned with a horizon by their stamps.
//!
//! A file is cut into [`tables`]. The rows of those that have the column are [`timed`], and those that
//! [`cover`] the horizon give its values. Whatever is wrong outside the horizon does no harm.

mod account;
mod column;
mod cover;
mod names;
mod tables;
mod timed;

use std::cell::OnceCell;
use std::path::Path;

use heatwatt_network::{Axis, Fault, nearest};

use super::book::Book;
use super::sheet::Sheet;
use super::time::Zone;
use super::{Section, key};
use crate::text;
use column::Column;
use names::{Names, listed};
use timed::{Failure, Timed};

/// What a case says about the rows of a file and their stamps.
#[derive(Default)]
pub(crate) struct Layout {
    pub sheet: Option<String>,
    /// Columns, and what they must hold.
    pub filters: Vec<(String, String)>,
    pub time_column: Option<String>,
    pub zone: Option<Zone>,
    pub day_first: Option<bool>,
}

/// What a case says about one column.
#[derive(Default)]
pub(crate) struct Marks {
    /// Which of the tables that have it, from 1.
    pub table: Option<usize>,
    pub decimal: Option<char>,
    /// The numbers that stand for no value, if not the usual ones.
    pub missing: Option<Vec<f64>>,
}

pub(crate) struct Aligned {
    /// One for each period.
    pub values: Vec<f64>,
    /// What was read, in words.
    pub account: String,
    pub warnings: Vec<Fault>,
}

struct Part<'a> {
    section: Section<'a>,
    names: Names,
    /// Read once, however many profiles the table has.
    timed: OnceCell<Result<Timed<'a>, Failure>>,
}

pub(crate) struct Download<'a> {
    path: &'a Path,
    parts: Vec<Part<'a>>,
    /// The sheets that are not read for being hidden.
    hidden: Vec<&'a str>,
    wanted: Vec<String>,
    layout: &'a Layout,
    axis: &'a Axis,
}

/// Reads a file that should have these columns.
pub(crate) fn open(path: &Path, columns: &[&str]) -> Result<Book, Fault> {
    let wanted = Vec::from_iter(columns.iter().map(|name| key(name)));
    Book::open(path, |rows| tables::judge(rows, &wanted))
}

impl<'a> Download<'a> {
    pub fn new(book: &'a Book, columns: &[&str], layout: &'a Layout, axis: &'a Axis) -> Result<Self, Fault> {
        let is_read = |sheet: &&Sheet| match &layout.sheet {
            Some(wanted) => sheet.name.as_deref().is_some_and(|name| key(name) == key(wanted)),
            None => !sheet.is_hidden,
        };
        let sheet_names = || book.sheets.iter().filter_map(|sheet| sheet.name.as_deref());
        if let Some(wanted) =
            layout.sheet.as_ref().filter(|_| !book.sheets.iter().any(|sheet| is_read(&sheet)))
        {
            let remedy = if book.delimiter.is_some() {
                "remove sheet: this is no workbook".into()
            } else {
                format!("name one of {}", listed(sheet_names()))
            };
            return Err(text::fault(&book.path, None, format!("there is no sheet \"{wanted}\""), remedy));
        }
        let wanted = Vec::from_iter(columns.iter().map(|name| key(name)));
        let sections = book.sheets.iter().filter(is_read).flat_map(|sheet| tables::of(book, sheet, &wanted));
        let mut download = Self::of(&book.path, sections, columns, layout, axis);
        download.hidden.extend(
            book.sheets
                .iter()
                .filter(|sheet| sheet.is_hidden && layout.sheet.is_none())
                .filter_map(|sheet| sheet.name.as_deref()),
        );
        Ok(download)
    }

    /// From tables that have been found already.
    pub fn of(
        path: &'a Path,
        sections: impl IntoIterator<Item = Section<'a>>,
        columns: &[&str],
        layout: &'a Layout,
        axis: &'a Axis,
    ) -> Self {
        let part = |section| Part { names: Names::of(&section), section, timed: OnceCell::new() };
        let wanted = columns.iter().map(|name| key(name)).collect();
        Self {
            path,
            parts: sections.into_iter().map(part).collect(),
            hidden: Vec::new(),
            wanted,
            layout,
            axis,
        }
    }

    /// The values of the column with this header, or else of the only one that begins so.
    pub fn profile(&self, name: &str, marks: &Marks) -> Result<Aligned, Fault> {
        let columns = self.columns(name, marks)?;
        let pieces = cover::within(&columns, self.axis);
        let (values, mut warnings) = (cover::means(&columns, &pieces, self.axis)?, Vec::new());
        for column in &columns {
            let used = pieces
                .iter()
                .filter(|piece| std::ptr::eq(piece.column, column))
                .map(|piece| piece.interval.row);
            if let Some((first, last)) = used.clone().min().zip(used.max()) {
                column.check_doubts(first..last, self.axis, &mut warnings)?;
                warnings.extend(column.table.timeline.warning.clone());
            }
        }
        Ok(Aligned { account: account::of(&pieces, &values, self.layout, self.axis), values, warnings })
    }

    /// The column in each table that has it, and has stamps. There is at least one.
    fn columns<'b>(&'b self, name: &str, marks: &'b Marks) -> Result<Vec<Column<'b>>, Fault> {
        let mut found = self.find(name)?;
        if let Some(number) = marks.table {
            let Some(&chosen) = found.get(number.wrapping_sub(1)) else {
                let problem = format!(
                    "table = {number}, but the tables with the column \"{name}\" count {}",
                    found.len()
                );
                return Err(text::fault(self.path, None, problem, "count those from 1"));
            };
            found = vec![chosen];
        }
        let (mut columns, mut unfit) = (Vec::new(), None);
        for (part, position) in found {
            match part
                .timed
                .get_or_init(|| Timed::read(part.section, &part.names, &self.wanted, self.layout, self.axis))
            {
                Ok(table) => columns.push(Column::new(table, position, marks)),
                Err(Failure::Unfit(fault)) => unfit = Some(fault),
                Err(Failure::Faulty(fault)) => return Err(fault.clone()),
            }
        }
        // A table of one row beside a longer one is a reading of the moment, and lasts no time.
        if columns.iter().any(|column| column.table.rows.len() > 1) {
            columns.retain(|column| column.table.rows.len() > 1);
        }
        unfit.filter(|_| columns.is_empty()).map_or(Ok(columns), |fault| Err(fault.clone()))
    }

    fn find(&self, name: &str) -> Result<Vec<(&Part<'a>, usize)>, Fault> {
        let matching = |is_exact: bool| {
            let of = |part| std::iter::repeat(part).zip(Part::matching(part, name, is_exact));
            Vec::from_iter(self.parts.iter().flat_map(of))
        };
        let found = Some(matching(true)).filter(|found| !found.is_empty()).unwrap_or_else(|| matching(false));
        let header = |&(part, column): &(&Part<'_>, usize)| part.section.name(column);
        let Some(first) = found.first() else { return Err(self.absent(name)) };
        let fault = |problem: String, remedy| {
            Err(first.0.section.fault(first.0.section.header_line(), problem, remedy))
        };
        if found.iter().any(|other| key(&header(other)) != key(&header(first))) {
            let problem =
                format!("\"{name}\" fits more than one column: {}", listed(found.iter().map(header)));
            return fault(problem, "give more of the header that you mean");
        }
        if found.windows(2).any(|pair| std::ptr::eq(pair[0].0, pair[1].0)) {
            return fault(
                format!("there are two columns named \"{}\"", header(first)),
                "rename or remove one",
            );
        }
        Ok(found)
    }

    fn absent(&self, name: &str) -> Fault {
        let mut sections = Vec::from_iter(self.parts.iter().map(|part| &part.section));
        sections.sort_by_key(|section| std::cmp::Reverse(section.rows.len()));
        let hidden = match listed(self.hidden.iter()) {
            none if none.is_empty() => none,
            sheets => format!("; a hidden sheet is read only if sheet names it: {sheets}"),
        };
        let Some(longest) = sections.first() else {
            let remedy = format!("give a header row, then rows of a stamp and its values{hidden}");
            return text::fault(self.path, None, "it has no table with a header and data", remedy);
        };
        let all = Vec::from_iter(
            sections.iter().flat_map(|section| (0..section.width()).map(|column| section.name(column))),
        );
        let within = all.iter().map(String::as_str).find(|header| key(header).contains(&key(name)));
        let near = within.or_else(|| nearest(name, all.iter().map(String::as_str)));
        let hint = near.map_or(String::new(), |near| format!("did you mean \"{near}\"? Otherwise "));
        let remedy = format!("{hint}name one of {}{hidden}", listed(all.iter()));
        longest.fault(longest.header_line(), format!("no column is named \"{name}\", or begins so"), remedy)
    }
}

impl Part<'_> {
    fn matching(&self, name: &str, is_exact: bool) -> Vec<usize> {
        self.names.matching(&key(name), is_exact)
    }
}
