//! Tables of items that a case keeps in CSV or xlsx files.

use heatwatt_network::{Fault, Place};

use super::conform::unknown_key;
use super::reader::Reader;
use super::schema::Shape;
use super::tree::{Node, Origin, Value};
use crate::table::{self, Decimal, Table};

/// Where a column's cells go in an item, such as `["load_mw", "scale"]`, and their shape.
type Column<'a> = (Vec<&'a str>, &'a Shape);

impl Reader {
    /// Replaces each file name that stands for a list of items by the items.
    pub(super) fn read_tables(&mut self, node: &mut Node, shape: &Shape) {
        for (key, child) in node.entries_mut().into_iter().flatten() {
            match (shape.field(key), &child.value) {
                (Some(inner @ Shape::Table(_)), _) => self.read_tables(child, inner),
                (Some(Shape::List(item, _)), Value::Text(name)) if matches!(**item, Shape::Table(_)) => {
                    let items = self.items(name, key, item).unwrap_or_else(|fault| {
                        self.unreadable(fault);
                        Vec::new()
                    });
                    child.value = Value::List(items);
                }
                _ => {}
            }
        }
    }

    fn items(&mut self, name: &str, key: &str, shape: &Shape) -> Result<Vec<Node>, Fault> {
        let wanted: Vec<String> = shape.fields().iter().map(|field| field.key.clone()).collect();
        let table = table::read(&self.named_path(name, Place::table(key))?, &wanted)?;
        if table.column("id")?.is_none() {
            return Err(table.fault(
                table.header_line,
                "there is no header row with an id column",
                format!("head the columns with keys: {}", wanted.join(", ")),
            ));
        }
        let file = self.open(&table.path);
        let columns: Vec<Option<Column<'_>>> =
            (0..table.columns.len()).map(|k| self.column(&table, k, shape)).collect::<Result<_, _>>()?;
        let is_numeric = |&k: &usize| matches!(columns[k], Some((_, Shape::Number | Shape::Series(_))));
        let decimal = table.decimal(&(0..columns.len()).filter(is_numeric).collect::<Vec<_>>());
        let items = table.rows.iter().map(|row| {
            let origin = Origin { file, line: row.line };
            let mut item = Node { value: Value::Table(Vec::new()), origin };
            for (cell, column) in row.cells().zip(&columns).filter(|entry| !entry.0.is_empty()) {
                let Some((path, shape)) = column else { continue };
                if cell == table::UNCALCULATED {
                    let (problem, remedy) = table::uncalculated();
                    self.unreadable(table.fault(row.line, format!("{}: {problem}", path.join(".")), remedy));
                    continue;
                }
                if insert(&mut item, path, Node { value: value(cell, shape, decimal, origin), origin })
                    .is_none()
                {
                    self.faults.push(table.fault(
                        row.line,
                        format!("{} is given in two ways", path[0]),
                        "fill in only one of them",
                    ));
                }
            }
            item
        });
        Ok(items.collect())
    }

    /// What a column holds; none if it is empty, for remarks, or unknown.
    fn column<'a>(
        &mut self,
        table: &Table,
        k: usize,
        mut shape: &'a Shape,
    ) -> Result<Option<Column<'a>>, Fault> {
        let header = &table.columns[k];
        if header.is_empty() {
            // Spreadsheets leave empty columns, and pandas numbers the rows in an unnamed first one.
            let is_idle = |(n, row): (usize, &table::Row)| {
                row.cell(k).is_empty() || (k == 0 && row.cell(k) == n.to_string())
            };
            let named = table.rows.iter().enumerate().all(is_idle).then_some(None);
            return named.ok_or_else(|| {
                table.fault(
                    table.header_line,
                    format!("column {} has values but no name", k + 1),
                    "name it, or remove it",
                )
            });
        }
        if header.starts_with('#') || ["comment", "note", "notes"].contains(&header.as_str()) {
            return Ok(None);
        }
        table.column(header)?;
        let mut path = Vec::new();
        for key in header.split('.') {
            let field = shape.fields().iter().find(|field| field.key == key).or_else(|| {
                let (near, remedy) = unknown_key(key, shape.fields());
                self.faults.push(table.fault(
                    table.header_line,
                    format!("unknown column \"{header}\""),
                    remedy,
                ));
                near.filter(|near| !table.columns.contains(&near.key))
            });
            let Some(field) = field else { return Ok(None) };
            path.push(field.key.as_str());
            shape = &field.shape;
        }
        Ok(Some((path, shape)))
    }
}

/// A cell. In a series it may be a profile's name, with a factor and an offset: `0.1 * heat`, `-0.2 * air + 4`.
fn value(cell: &str, shape: &Shape, decimal: Decimal, origin: Origin) -> Value {
    let is_name = |text: &str| text.starts_with(char::is_alphabetic) && text.parse::<f64>().is_err();
    // A name may hold a dash and digits itself, so an offset's sign stands between spaces, after a product.
    let signs = cell.rmatch_indices(" + ").chain(cell.rmatch_indices(" - "));
    let sum = signs
        .map(|(at, _)| cell.split_at(at))
        .find(|(product, offset)| decimal.parse(offset[3..].trim()).is_ok() && product.contains('*'));
    let (product, offset) =
        sum.map_or((cell, "0".to_owned()), |(product, offset)| (product, offset.replacen(' ', "", 2)));
    let (a, b) = product.split_once('*').map_or((product, "1"), |(a, b)| (a.trim(), b.trim()));
    if !matches!(shape, Shape::Series(_)) || is_name(a) == is_name(b) {
        return Value::Cell(cell.to_owned(), decimal);
    }
    let (profile, scale) = if is_name(a) { (a, b) } else { (b, a) };
    let node = |text: &str| Node { value: Value::Cell(text.to_owned(), decimal), origin };
    Value::Table(
        [("profile", profile), ("scale", scale), ("offset", &offset)]
            .map(|(key, text)| (key.to_owned(), node(text)))
            .into(),
    )
}

/// None if the place is taken.
fn insert(table: &mut Node, path: &[&str], node: Node) -> Option<()> {
    let (&key, rest) = path.split_first()?;
    match table.get_mut(key) {
        Some(inner) => insert(inner, rest, node),
        None if rest.is_empty() => table.entries_mut().map(|entries| entries.push((key.to_owned(), node))),
        None => {
            let inner = Node { value: Value::Table(Vec::new()), origin: node.origin };
            table.entries_mut()?.push((key.to_owned(), inner));
            insert(table, path, node)
        }
    }
}
