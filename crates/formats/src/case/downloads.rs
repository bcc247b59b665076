//! The profiles that `[profiles]` takes from files, each aligned with the periods by its stamps.

use std::collections::BTreeMap;
use std::path::Path;

use heatwatt_network::case::{Case, Horizon};
use heatwatt_network::{Axis, Fault, Faults, Place, limits};
use serde::Deserialize;
use serde_json::Value as Json;

use super::reader::Reader;
use crate::table::download::{self, Aligned, Download, Layout, Marks};
use crate::table::{Row, Section, Zone};

/// A column of a CSV or xlsx file, aligned with the periods by its stamps. Coarser rows are held, and finer ones averaged.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ProfileFile {
    /// The file, relative to the case.
    file: String,
    /// The column's header, or else the start of exactly one.
    column: String,
    /// Only the rows that have these values in these columns.
    #[serde(default, rename = "where")]
    filters: BTreeMap<String, String>,
    /// The column of stamps, if the file's own is not found.
    time_column: Option<String>,
    /// The zone of stamps that give none. By default the one that the file names, or else the horizon's.
    timezone: Option<String>,
    /// Whether 01/02/2025 is in February, where neither the file nor the horizon shows that.
    day_first: Option<bool>,
    /// The workbook's sheet. By default, all visible ones that have the column.
    sheet: Option<String>,
    /// Which of the file's tables with this column, from 1. By default, all of them.
    table: Option<usize>,
    /// The decimal mark, where the file's numbers leave it open.
    decimal: Option<Mark>,
    /// The numbers that stand for no value. By default -999, -999.9, -9999, -9999.9 and -99999.
    missing: Option<Vec<f64>>,
}

/// A decimal mark.
#[derive(Clone, Copy, Deserialize, schemars::JsonSchema)]
enum Mark {
    /// 1,234.5
    #[serde(rename = ".")]
    Point,
    /// 1.234,5
    #[serde(rename = ",")]
    Comma,
}

/// A profile's name, and where it is.
pub(super) type Named = (String, ProfileFile);

/// Takes the profiles that name files out of a case's `[profiles]`.
pub(super) fn take(case: &mut Json) -> Vec<Named> {
    let mut files = Vec::new();
    if let Some(profiles) = case.get_mut("profiles").and_then(Json::as_object_mut) {
        profiles.retain(|name, profile| {
            let file = profile.is_object().then(|| ProfileFile::deserialize(&*profile).ok()).flatten();
            file.map(|file| files.push((name.clone(), file))).is_none()
        });
    }
    files
}

impl ProfileFile {
    /// All that decides which rows are read, and their times.
    fn rows(&self) -> impl Ord + use<'_> {
        (&self.sheet, &self.filters, &self.time_column, &self.timezone, self.day_first)
    }

    fn layout(&self, name: &str) -> Result<Layout, Fault> {
        let zone = self.timezone.as_deref().map(Zone::named).transpose();
        Ok(Layout {
            sheet: self.sheet.clone(),
            filters: self.filters.clone().into_iter().collect(),
            time_column: self.time_column.clone(),
            zone: zone
                .map_err(|fault| Fault::error(place(name).key("timezone"), fault.problem, fault.remedy))?,
            day_first: self.day_first,
        })
    }

    fn marks(&self) -> Marks {
        let decimal = self.decimal.map(|mark| if matches!(mark, Mark::Point) { '.' } else { ',' });
        Marks { table: self.table, decimal, missing: self.missing.clone() }
    }
}

fn place(name: &str) -> Place {
    Place::table(&format!("profiles.{name}"))
}

fn columns<'a>(profiles: &[&'a Named]) -> Vec<&'a str> {
    profiles.iter().map(|profile| profile.1.column.as_str()).collect()
}

/// Refuses more values than a case may have.
pub(super) fn check_size(profiles: usize, periods: usize) -> Result<(), Fault> {
    if profiles.saturating_mul(periods) <= limits::ITEM_PERIODS {
        return Ok(());
    }
    let problem =
        format!("{profiles} profiles times {periods} periods are over the limit of {}", limits::ITEM_PERIODS);
    Err(Fault::error(Place::table("horizon").key("periods"), problem, "split the horizon, or share profiles"))
}

impl Reader {
    /// Reads each file once, and its stamps once for each choice of rows.
    pub(super) fn read_downloads(
        &mut self,
        case: &mut Case,
        profiles: &[Named],
        axis: Option<&Axis>,
    ) -> Result<(), Fault> {
        let Some((first, _)) = profiles.first() else { return Ok(()) };
        check_size(profiles.len(), case.horizon.periods)?;
        let axis = axis.ok_or_else(|| {
            let problem = format!("start is missing, and the profile \"{first}\" needs it to find its rows");
            let remedy = "add start and timezone, such as \"2025-01-31 00:00\" and \"Europe/Berlin\"";
            Fault::error(Place::table("horizon").key("start"), problem, remedy)
        })?;
        let mut sorted = Vec::from_iter(profiles);
        sorted.sort_by(|(_, a), (_, b)| (&a.file, a.rows()).cmp(&(&b.file, b.rows())));
        for of_file in sorted.chunk_by(|(_, a), (_, b)| a.file == b.file) {
            let (name, first) = of_file[0];
            let book = self
                .named_path(&first.file, place(name).key("file"))
                .and_then(|path| download::open(&path, &columns(of_file)));
            for alike in of_file.chunk_by(|(_, a), (_, b)| a.rows() == b.rows()) {
                let read = book.as_ref().map_err(Fault::clone).and_then(|book| {
                    let layout = alike[0].1.layout(&alike[0].0)?;
                    let download = Download::new(book, &columns(alike), &layout, axis)?;
                    for (name, profile) in alike {
                        self.adopt_profile(case, name, download.profile(&profile.column, &profile.marks()));
                    }
                    Ok(())
                });
                read.unwrap_or_else(|fault| self.unreadable(fault));
            }
        }
        Ok(())
    }

    pub(super) fn adopt_profile(&mut self, case: &mut Case, name: &str, read: Result<Aligned, Fault>) {
        match read {
            Ok(Aligned { values, account, warnings }) => {
                case.profiles.insert(name.to_owned(), values);
                self.accounts.push((name.to_owned(), account));
                self.faults.extend(warnings);
            }
            Err(fault) => self.unreadable(fault),
        }
    }
}

/// A series of stamped values, aligned with a horizon as a column of a file is. It is for the Python package.
///
/// # Errors
/// The horizon has no sound start, or the series has a gap, no value or two within it. A line is a position from 1.
#[doc(hidden)]
pub fn align(name: &str, series: &[(String, f64)], horizon: &Horizon) -> Result<Vec<f64>, Faults> {
    let axis =
        Axis::of(horizon)?.filter(|axis| (1..=limits::PERIODS).contains(&axis.periods)).ok_or_else(|| {
            let remedy = format!("give start, and from 1 to {} periods", limits::PERIODS);
            Fault::error(
                Place::table("horizon"),
                format!("{name} cannot be aligned with this horizon"),
                remedy,
            )
        })?;
    let row = |(line, (stamp, value)): (usize, &(String, f64))| {
        Row::new(line, [stamp, &value.to_string()].map(String::as_str).into_iter())
    };
    let (head, rows) =
        (Row::new(1, ["index", "values"].into_iter()), Vec::from_iter((1..).zip(series).filter_map(row)));
    let path = Path::new(name);
    let section =
        Section { path, sheet: None, delimiter: None, above: &[], head: head.as_slice(), rows: &rows };
    let (layout, marks) =
        (Layout::default(), Marks { decimal: Some('.'), missing: Some(Vec::new()), table: None });
    Ok(Download::of(path, [section], &["values"], &layout, &axis).profile("values", &marks)?.values)
}
