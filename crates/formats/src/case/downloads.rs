//! The profiles that `[profiles]` takes from files, each aligned with the periods by its stamps.

use std::path::Path;

use heatwatt_network::case::{Case, Horizon};
use heatwatt_network::{Axis, Fault, Faults, Place, limits};
use serde::Deserialize;
use serde_json::Value as Json;

use super::profile_file::{ProfileFile, place};
use super::reader::Reader;
use crate::table::download::{self, Aligned, Download, Layout, Marks};
use crate::table::{Row, Section};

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
