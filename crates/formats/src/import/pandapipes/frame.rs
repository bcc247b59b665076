//! The tables of a pandapipes file: pandas data frames, each a JSON text inside the JSON.

use std::collections::HashSet;
use std::path::Path;

use heatwatt_network::Fault;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::json::{self, unwrapped};
use crate::import::refusal;
use crate::import::sketch::{LARGEST, ZERO_C_IN_K};

const RESAVE: &str = "save the network again with `pandapipes.to_json(net, path)`";

/// The whole file.
pub(super) struct Net<'a> {
    pub path: &'a Path,
    entries: Map<String, Value>,
}

impl<'a> Net<'a> {
    pub fn read(path: &'a Path) -> Result<Self, Fault> {
        let file = json::parse(&crate::text::read(path)?).map_err(|error| {
            let remedy =
                "give a file from `pandapipes.to_json`, a folder of DHNx's CSV files, or a MATPOWER .m file";
            crate::text::fault(path, Some(error.line().max(1)), format!("this is not JSON: {error}"), remedy)
        })?;
        match unwrapped(&file) {
            Some(Value::Object(entries)) if entries.contains_key("junction") => Ok(Self { path, entries }),
            _ => Err(refusal(path, "this is not a pandapipes network: it has no junction table", RESAVE)),
        }
    }

    /// One value of an entry that is no table, such as the fluid's name.
    pub fn setting(&self, entry: &str, key: &str) -> Option<Value> {
        let value = unwrapped(self.entries.get(entry)?)?.get_mut(key)?.take();
        Some(value.get("_object").cloned().unwrap_or(value))
    }

    pub fn table_names(&self) -> impl Iterator<Item = &str> {
        let is_table =
            |entry: &Value| entry["_class"].as_str().is_some_and(|class| class.ends_with("DataFrame"));
        self.entries.iter().filter(move |(_, entry)| is_table(entry)).map(|(name, _)| name.as_str())
    }

    /// A table that the file lacks is empty.
    pub fn table(&self, name: &'a str) -> Result<Frame<'a>, Fault> {
        let cells = match self.entries.get(name) {
            Some(entry) => unwrapped(entry).and_then(|cells| Cells::deserialize(cells).ok()),
            None => Some(Cells::default()),
        };
        let cells = cells
            .filter(Cells::is_whole)
            .ok_or_else(|| refusal(self.path, format!("the {name} table is damaged"), RESAVE))?;
        let mut frame = Frame { path: self.path, name, cells, has_names: false };
        frame.has_names = frame.names_are_unique();
        Ok(frame)
    }
}

#[derive(Default, Deserialize)]
struct Cells {
    columns: Vec<Value>,
    index: Vec<u64>,
    data: Vec<Vec<Value>>,
}

impl Cells {
    fn is_whole(&self) -> bool {
        self.index.iter().collect::<HashSet<_>>().len() == self.index.len()
            && self.data.len() == self.index.len()
            && self.data.iter().all(|row| row.len() == self.columns.len())
    }
}

pub(super) struct Frame<'a> {
    path: &'a Path,
    pub name: &'a str,
    cells: Cells,
    has_names: bool,
}

impl Frame<'_> {
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.cells.index.iter().zip(&self.cells.data).map(|(&index, cells)| Row { frame: self, index, cells })
    }

    fn names_are_unique(&self) -> bool {
        let mut seen = HashSet::new();
        self.rows().all(|row| row.name().is_some_and(|name| seen.insert(name)))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    frame: &'a Frame<'a>,
    pub index: u64,
    cells: &'a [Value],
}

impl<'a> Row<'a> {
    pub fn get(&self, column: &str) -> Option<&'a Value> {
        let position = self.frame.cells.columns.iter().position(|name| name == column)?;
        Some(&self.cells[position]).filter(|cell| !cell.is_null())
    }

    fn name(&self) -> Option<&'a str> {
        let name = self.get("name")?.as_str()?.trim();
        (!name.is_empty() && !name.contains(char::is_control)).then_some(name)
    }

    /// The table's name and the row's index.
    pub fn label(&self) -> String {
        format!("{}_{}", self.frame.name, self.index)
    }

    /// Its name, if names tell the table's rows apart.
    pub fn id(&self) -> String {
        self.name().filter(|_| self.frame.has_names).map_or_else(|| self.label(), str::to_owned)
    }

    pub fn fault(&self, problem: &str, remedy: &str) -> Fault {
        let name = self.name().map(|name| format!(" (\"{name}\")")).unwrap_or_default();
        refusal(self.frame.path, format!("{} {}{name}: {problem}", self.frame.name, self.index), remedy)
    }

    /// Whether a switch is on, as it is where the table lacks it.
    pub fn flag(&self, column: &str) -> bool {
        self.get(column).is_none_or(|cell| *cell != false && *cell != 0.0)
    }

    pub fn number(&self, column: &str) -> Result<Option<f64>, Fault> {
        let read = |cell: &Value| {
            let number = cell.as_f64().filter(|number| number.abs() < LARGEST);
            number
                .ok_or_else(|| self.fault(&format!("{column} is {:.40}", cell.to_string()), "give a number"))
        };
        self.get(column).map(read).transpose()
    }

    /// A number that cannot be negative.
    pub fn amount(&self, column: &str) -> Result<Option<f64>, Fault> {
        match self.number(column)? {
            Some(number) if number < 0.0 => {
                Err(self.fault(&format!("{column} is {number}"), "give 0 or more"))
            }
            number => Ok(number),
        }
    }

    /// A temperature of water.
    pub fn celsius(&self, column: &str) -> Result<Option<f64>, Fault> {
        match self.number(column)? {
            Some(kelvin) if kelvin < ZERO_C_IN_K => Err(self.fault(
                &format!("{column} is {kelvin} K, at which water is ice"),
                "add 273.15 if it is in °C",
            )),
            kelvin => Ok(kelvin.map(|kelvin| kelvin - ZERO_C_IN_K)),
        }
    }

    /// Whether a pump or an external grid of its `type` sets a temperature (`t`) or a pressure (`p`).
    pub fn sets(&self, quantity: char) -> bool {
        self.get("type")
            .and_then(Value::as_str)
            .is_none_or(|kind| !["p", "t"].contains(&kind) || kind.contains(quantity))
    }

    /// The first of these columns that the row has: pandapipes has renamed some over the years.
    pub fn column<'c>(&self, names: &[&'c str]) -> &'c str {
        names.iter().find(|name| self.get(name).is_some()).unwrap_or(&names[0])
    }

    pub fn required(&self, column: &str) -> Result<f64, Fault> {
        self.amount(column)?.ok_or_else(|| self.fault(&format!("{column} is missing"), "give it a value"))
    }
}
