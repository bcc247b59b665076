//! The profiles and time stamps of `horizon.profiles_file`.

use std::collections::BTreeSet;

use heatwatt_network::case::Case;
use heatwatt_network::{Fault, Severity, limits, nearest};

use super::reader::Reader;
use super::tree::{Node, Value};
use crate::table::{self, Row, Table};

/// How many bad cells of one column are listed.
const MOST_BAD_CELLS: usize = 5;

/// Collects the name of every profile that the case refers to.
pub(super) fn names_used(node: &Node, names: &mut BTreeSet<String>) {
    match &node.value {
        Value::List(items) => items.iter().for_each(|item| names_used(item, names)),
        Value::Table(entries) => {
            names.extend(node.get("profile").and_then(Node::text));
            entries.iter().for_each(|entry| names_used(&entry.1, names));
        }
        _ => {}
    }
}

impl Reader {
    /// Reads the columns that the case uses. Others may hold anything.
    pub(super) fn read_profiles(
        &mut self,
        case: &mut Case,
        name: &str,
        used: &BTreeSet<String>,
    ) -> Result<(), Fault> {
        let wanted: Vec<String> = used.iter().map(|name| table::key(name)).chain(["time".into()]).collect();
        let table = table::read(&self.path(name), &wanted)?;
        if used.len().saturating_mul(case.horizon.periods) > limits::ITEM_PERIODS {
            let problem = format!(
                "{} profiles times {} periods are over the limit of {}",
                used.len(),
                case.horizon.periods,
                limits::ITEM_PERIODS
            );
            return Err(table.fault(table.header_line, problem, "split the horizon, or share profiles"));
        }
        let mut columns = Vec::new();
        for name in used {
            match (table.column(&table::key(name))?, case.profiles.contains_key(name)) {
                (Some(column), false) => columns.push((name, column)),
                (Some(_), true) => self.faults.push(table.fault(
                    table.header_line,
                    format!("the profile \"{name}\" is both a column here and in [profiles]"),
                    "remove one of them",
                )),
                (None, false) => {
                    let hint = nearest(name, table.columns.iter().map(String::as_str))
                        .map_or(String::new(), |near| format!("did you mean \"{near}\"? Otherwise "));
                    self.faults.push(table.fault(
                        table.header_line,
                        format!("there is no column for the profile \"{name}\""),
                        format!("{hint}add it, here or to [profiles]"),
                    ));
                    case.profiles.insert(name.clone(), vec![1.0; case.horizon.periods]);
                }
                (None, true) => {}
            }
        }
        let rows = &table.rows[..table.rows.len().min(case.horizon.periods)];
        let decimal = table.decimal(&columns.iter().map(|entry| entry.1).collect::<Vec<_>>());
        for (name, column) in columns {
            let mut faults = Vec::new();
            let mut number = |row: &Row| {
                decimal.parse(row.cell(column)).unwrap_or_else(|(problem, remedy)| {
                    faults.extend(
                        (faults.len() < MOST_BAD_CELLS)
                            .then(|| table.fault(row.line, format!("column \"{name}\": {problem}"), remedy)),
                    );
                    1.0
                })
            };
            case.profiles.insert(name.clone(), rows.iter().map(&mut number).collect());
            self.faults.append(&mut faults);
        }
        let stamps = table::stamps(&table, rows, case.horizon.step_hours)?;
        if !stamps.is_empty() && !case.horizon.time.is_empty() {
            return Err(table.fault(
                table.header_line,
                "there is a time column here, and horizon.time too",
                "remove one of them",
            ));
        }
        case.horizon.time.extend(stamps);
        self.count_rows(&table, case.horizon.periods)
    }

    fn count_rows(&mut self, table: &Table, periods: usize) -> Result<(), Fault> {
        let (count, last) = (table.rows.len(), table.rows.last().map_or(table.header_line, |row| row.line));
        if count < periods {
            return Err(table.fault(
                last,
                format!("it ends after {count} rows, but there are {periods} periods"),
                "give one row per period, or change horizon.periods",
            ));
        }
        if let Some(row) = table.rows.get(periods) {
            let mut warning = table.fault(
                row.line,
                format!("only the first {periods} of its {count} rows are used"),
                "raise horizon.periods to plan the rest",
            );
            warning.severity = Severity::Warning;
            self.faults.push(warning);
        }
        Ok(())
    }
}
