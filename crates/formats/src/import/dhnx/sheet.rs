//! One table of components, such as `pipes.csv`.

use std::cell::RefCell;
use std::collections::HashMap;

use heatwatt_network::Fault;

use super::folder::Folder;
use crate::import::sketch::LARGEST;
use crate::table::{self, Decimal, Row, Table, key, plain_id};

/// What pandas and GIS tools call the index of a table.
const INDEX_NAMES: [&str; 4] = ["index", "level_0", "fid", "osmid"];
/// Columns that may hold whole numbers, and are no ids.
const DATA: [&str; 8] = ["lat", "lon", "length", "diameter", "active", "existing", "mass_flow", "p_heat_max"];

pub(super) struct Sheet {
    /// Its file's name, which begins the names of its items.
    pub name: &'static str,
    table: Table,
    decimal: Decimal,
    /// Each row's id.
    ids: Vec<String>,
    /// Whether each column has been asked for.
    is_read: RefCell<Vec<bool>>,
}

impl Sheet {
    /// The first of these files that the folder has.
    pub fn read(folder: &mut Folder, names: &[&'static str]) -> Result<Option<Self>, Fault> {
        let Some((name, path)) = names.iter().find_map(|&name| Some((name, folder.take(name)?))) else {
            return Ok(None);
        };
        let table = table::read(&path, &["id", "from_node", "to_node", "lat", "lon"].map(str::to_owned))?;
        let id_column = id_column(&table)?;
        let ids = ids(&table, id_column)?;
        let others: Vec<usize> = (0..table.columns.len()).filter(|&column| column != id_column).collect();
        let is_read = RefCell::new((0..table.columns.len()).map(|column| column == id_column).collect());
        Ok(Some(Self { name, decimal: table.decimal(&others), table, ids, is_read }))
    }

    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.table.rows.iter().zip(&self.ids).map(|(row, id)| Item { sheet: self, row, id })
    }

    /// Whether a column named `id` is not the one that holds the ids, and differs from it.
    pub fn has_other_ids(&self) -> bool {
        self.items()
            .any(|item| item.text(&["id"]).is_ok_and(|id| id.is_some_and(|id| plain_id(id) != item.id)))
    }

    /// Those that say more than what kind of table this is.
    pub fn unread_columns(&self) -> Vec<String> {
        let unread = self.table.columns.iter().zip(self.is_read.take()).filter(|(_, is_read)| !is_read);
        let is_idle = |name: &str| ["", "component_type", "node_type"].contains(&name);
        unread.map(|(name, _)| name.clone()).filter(|name| !is_idle(name)).collect()
    }
}

/// DHNx takes the first column, whatever its header, and pandas writes its index there. A table whose columns a
/// person has moved or added to has its ids under `id`.
fn id_column(table: &Table) -> Result<usize, Fault> {
    let is_index = |name: &str| name.is_empty() || name.starts_with("unnamed") || INDEX_NAMES.contains(&name);
    let is_numbered = || table.rows.iter().all(|row| plain_id(row.cell(0)).parse::<u64>().is_ok());
    let (first, named) = (table.columns[0].as_str(), table.column("id")?);
    if is_index(first) || named.is_none() && !DATA.contains(&first) && is_numbered() {
        return Ok(0);
    }
    named.ok_or_else(|| {
        table.fault(table.header_line, "there is no `id` column", "add one, with a number for each row")
    })
}

fn ids(table: &Table, column: usize) -> Result<Vec<String>, Fault> {
    let mut lines = HashMap::new();
    let id = |row: &Row| {
        let id = plain_id(row.cell(column));
        let problem = match lines.insert(key(id), row.line) {
            _ if id.is_empty() => "this row has no id".to_owned(),
            Some(line) => format!("the id {id} is also on line {line}"),
            None => return Ok(id.to_owned()),
        };
        Err(table.fault(row.line, problem, "give each row an id of its own"))
    };
    table.rows.iter().map(id).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    sheet: &'a Sheet,
    row: &'a Row,
    pub id: &'a str,
}

impl<'a> Item<'a> {
    /// As DHNx's pipes name a node: `forks-3`.
    pub fn name(&self) -> String {
        format!("{}-{}", self.sheet.name, self.id)
    }

    pub fn fault(&self, problem: &str, remedy: &str) -> Fault {
        self.sheet.table.fault(self.row.line, format!("{}: {problem}", self.name()), remedy)
    }

    /// The first filled cell in a column of one of these names.
    pub fn text(&self, names: &[&str]) -> Result<Option<&'a str>, Fault> {
        for name in names {
            let Some(column) = self.sheet.table.column(name)? else { continue };
            self.sheet.is_read.borrow_mut()[column] = true;
            let cell = self.row.cell(column);
            if !cell.is_empty() && !cell.eq_ignore_ascii_case("nan") {
                return Ok(Some(cell));
            }
        }
        Ok(None)
    }

    pub fn number(&self, names: &[&str]) -> Result<Option<f64>, Fault> {
        let parse = |cell| match self.sheet.decimal.parse(cell) {
            Ok(number) if number.abs() < LARGEST => Ok(number),
            Ok(_) => Err(self.fault(&format!("{} is {cell}", names[0]), "give its real size")),
            Err((problem, remedy)) => Err(self.fault(&format!("{}: {problem}", names[0]), remedy)),
        };
        self.text(names)?.map(parse).transpose()
    }

    /// A number that cannot be negative.
    pub fn amount(&self, names: &[&str]) -> Result<Option<f64>, Fault> {
        match self.number(names)? {
            Some(number) if number < 0.0 => {
                Err(self.fault(&format!("{} is {number}", names[0]), "give 0 or more"))
            }
            number => Ok(number),
        }
    }

    /// Where the table has the column, DHNx keeps only the rows with a 1.
    pub fn is_active(&self) -> Result<bool, Fault> {
        match self.text(&["active"])?.map(str::to_lowercase).as_deref().map(plain_id) {
            None => Ok(self.sheet.table.column("active")?.is_none()),
            Some("1" | "true") => Ok(true),
            Some("0" | "false") => Ok(false),
            Some(other) => Err(self.fault(&format!("active is \"{other}\""), "give 1 or 0")),
        }
    }
}
