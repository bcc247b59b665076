//! The keys with which a profile names its place in a file.

use std::collections::BTreeMap;

use heatwatt_network::{Fault, Place};
use serde::Deserialize;

use crate::table::Zone;
use crate::table::download::{Layout, Marks};

/// A column of a CSV or xlsx file, aligned with the periods by its stamps. Coarser rows are held, and finer ones averaged.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ProfileFile {
    /// The file, relative to the case.
    pub file: String,
    /// The column's header, or else the start of exactly one.
    pub column: String,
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

impl ProfileFile {
    /// All that decides which rows are read, and their times.
    pub fn rows(&self) -> impl Ord + use<'_> {
        (&self.sheet, &self.filters, &self.time_column, &self.timezone, self.day_first)
    }

    pub fn layout(&self, name: &str) -> Result<Layout, Fault> {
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

    pub fn marks(&self) -> Marks {
        let decimal = self.decimal.map(|mark| if matches!(mark, Mark::Point) { '.' } else { ',' });
        Marks { table: self.table, decimal, missing: self.missing.clone() }
    }
}

pub(super) fn place(name: &str) -> Place {
    Place::table(&format!("profiles.{name}"))
}
