//! Time series: a file for each quantity, with a row per period and a column per component.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use heatwatt_network::case::Horizon;
use heatwatt_network::{Fault, limits};

use super::folder::Folder;
use super::sheet::Sheet;
use crate::import::notes::{Notes, listing};
use crate::import::sketch::{LARGEST, Values, ZERO_C_IN_K};
use crate::table::{self, Row, Table, key, plain_id};

const INDEX_NAMES: [&str; 5] = ["snapshot", "timestep", "timeindex", "time", "timestamp"];

pub(super) struct Sequences<'a> {
    folder: &'a mut Folder,
    /// The most periods that a case with this network may have.
    most_periods: usize,
    /// That of the first file read, which the others must share.
    horizon: Option<(Horizon, PathBuf)>,
    /// Columns that are headed by no item's id.
    strays: Vec<String>,
}

impl<'a> Sequences<'a> {
    pub fn new(folder: &'a mut Folder, sheets: &[&Sheet]) -> Self {
        let items: usize = sheets.iter().map(|sheet| sheet.items().count()).sum();
        Self {
            folder,
            most_periods: limits::PERIODS.min(limits::ITEM_PERIODS / items.max(1)),
            horizon: None,
            strays: Vec::new(),
        }
    }

    /// A quantity that cannot be negative, by the id of each item that has a column.
    pub fn of(&mut self, sheet: &Sheet, names: &[&str]) -> Result<HashMap<String, Values>, Fault> {
        let mut series = HashMap::new();
        let Some(table) = self.table(sheet.name, names)? else { return Ok(series) };
        let ids: HashMap<_, _> = sheet.items().map(|item| (key(item.id), item.id)).collect();
        for (header, values) in table.columns[1..].iter().zip(columns(&table, 0.0..LARGEST)?) {
            let Some(id) = ids.get(plain_id(header)) else {
                self.strays.push(format!("\"{header}\" of {}-{}", sheet.name, names[0]));
                continue;
            };
            if series.insert(id.to_string(), values).is_some() {
                return Err(table.fault(table.header_line, format!("{id} has two columns"), "remove one"));
            }
        }
        Ok(series)
    }

    /// In °C or in kelvin.
    pub fn ambient(&mut self) -> Result<Option<Values>, Fault> {
        let Some(table) = self.table("environment", &["temp_env"])? else { return Ok(None) };
        Ok(columns(&table, -ZERO_C_IN_K..LARGEST)?.into_iter().next())
    }

    pub fn finish(self, notes: &mut Notes) -> Horizon {
        notes.leave_out(listing("Sequences whose ids no component has", self.strays));
        let horizon = self.horizon.map(|(horizon, _)| horizon).unwrap_or_default();
        if horizon.time.len() < 2 {
            notes.assume("A period is an hour long (`step_hours`).");
        }
        horizon
    }

    fn table(&mut self, component: &str, names: &[&str]) -> Result<Option<Table>, Fault> {
        let mut files =
            names.iter().flat_map(|name| ['-', '/'].map(|mark| format!("sequences/{component}{mark}{name}")));
        let Some(path) = files.find_map(|file| self.folder.take(&file)) else { return Ok(None) };
        let table = table::read(&path, &INDEX_NAMES.map(str::to_owned))?;
        let refuse = |problem: String, remedy| Err(table.fault(table.header_line, problem, remedy));
        let mut horizon = Horizon::default();
        horizon.periods = table.rows.len();
        if table.columns.len() < 2 || !(1..=self.most_periods).contains(&horizon.periods) {
            let problem = format!("it has {} columns and {} rows", table.columns.len(), horizon.periods);
            return refuse(
                problem,
                format!("give the time and its values, in 1 to {} rows", self.most_periods),
            );
        }
        (horizon.time, horizon.step_hours) = table::index_stamps(&table)?;
        let (first, first_path) = self.horizon.get_or_insert_with(|| (horizon.clone(), path));
        if *first != horizon {
            let problem = format!(
                "its {} periods are not the {} of {}",
                horizon.periods,
                first.periods,
                first_path.display()
            );
            return refuse(problem, "give every sequence the same times".to_owned());
        }
        Ok(Some(table))
    }
}

/// Every column after the time.
fn columns(table: &Table, range: Range<f64>) -> Result<Vec<Values>, Fault> {
    let columns: Vec<usize> = (1..table.columns.len()).collect();
    let decimal = table.decimal(&columns);
    let number = |row: &Row, column: usize| {
        let checked = decimal.parse(row.cell(column)).and_then(|number| match range.contains(&number) {
            true => Ok(number),
            false => Err((format!("{number:?} is out of range"), "check its sign and its size")),
        });
        let header = &table.columns[column];
        checked.map_err(|(problem, remedy)| {
            table.fault(row.line, format!("column \"{header}\": {problem}"), remedy)
        })
    };
    let values =
        |&column| table.rows.iter().map(|row| number(row, column)).collect::<Result<_, _>>().map(Values);
    columns.iter().map(values).collect()
}
