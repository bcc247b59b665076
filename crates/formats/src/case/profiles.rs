//! The profiles and time stamps of `horizon.profiles_file`.

use std::collections::BTreeSet;
use std::path::Path;

use heatwatt_network::case::Case;
use heatwatt_network::{Axis, Fault, nearest};

use super::downloads::check_size;
use super::reader::Reader;
use super::tree::{Node, Value};
use crate::table::download::{Download, Layout, Marks};
use crate::table::{self, MISSING, Row, Sequence, Table};

/// How many bad cells of one column are listed.
const MOST_BAD_CELLS: usize = 5;

/// The file, and the names that the case looks for in it.
pub(super) struct ProfilesFile {
    table: Table,
    used: BTreeSet<String>,
    /// Those that `[profiles]` has.
    defined: BTreeSet<String>,
}

/// Collects the name of every profile that the case refers to.
fn names_used(node: &Node, names: &mut BTreeSet<String>) {
    match &node.value {
        Value::List(items) => items.iter().for_each(|item| names_used(item, names)),
        Value::Table(entries) => {
            names.extend(node.get("profile").and_then(Node::text));
            entries.iter().filter(|entry| entry.0 != "where").for_each(|entry| names_used(&entry.1, names));
        }
        _ => {}
    }
}

impl ProfilesFile {
    pub fn read(path: &Path, root: &Node) -> Result<Self, Fault> {
        let mut used = BTreeSet::new();
        names_used(root, &mut used);
        let defined =
            used.iter().filter(|name| root.get("profiles").is_some_and(|own| own.get(name).is_some()));
        let wanted: Vec<String> = used.iter().map(|name| table::key(name)).chain(["time".into()]).collect();
        Ok(Self { table: table::read(path, &wanted)?, defined: defined.cloned().collect(), used })
    }

    pub fn sequence(&self) -> Result<Sequence<'_>, Fault> {
        let taken = self.used.iter().filter_map(|name| self.table.column(&table::key(name)).ok()?);
        Sequence::of(&self.table, &taken.collect())
    }
}

impl Reader {
    /// The columns that the case uses. Others may hold anything.
    fn profile_columns<'a>(
        &mut self,
        case: &mut Case,
        file: &'a ProfilesFile,
    ) -> Result<Vec<(&'a str, usize)>, Fault> {
        let (table, mut columns) = (&file.table, Vec::new());
        check_size(file.used.len(), case.horizon.periods)?;
        for name in &file.used {
            match (table.column(&table::key(name))?, file.defined.contains(name)) {
                (Some(column), false) => columns.push((name.as_str(), column)),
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
        Ok(columns)
    }

    /// With a start, dated rows are aligned as those of any other file are.
    pub(super) fn align_profiles(
        &mut self,
        case: &mut Case,
        file: &ProfilesFile,
        axis: &Axis,
    ) -> Result<(), Fault> {
        let names = Vec::from_iter(self.profile_columns(case, file)?.into_iter().map(|column| column.0));
        let layout = Layout::default();
        let download = Download::of(&file.table.path, [file.table.section()], &names, &layout, axis);
        for name in names {
            self.adopt_profile(case, name, download.profile(name, &Marks::default()));
        }
        Ok(())
    }

    /// Takes a row for each period, in the order of time.
    pub(super) fn read_profiles(
        &mut self,
        case: &mut Case,
        file: &ProfilesFile,
        sequence: &Sequence<'_>,
        axis: Option<&Axis>,
    ) -> Result<(), Fault> {
        let (table, periods, columns) =
            (&file.table, case.horizon.periods, self.profile_columns(case, file)?);
        let rows = &sequence.rows[..sequence.rows.len().min(periods)];
        let decimal = table.decimal(&columns.iter().map(|entry| entry.1).collect::<Vec<_>>());
        for (name, column) in columns {
            let mut faults = Vec::new();
            let mut number = |row: &&Row| {
                decimal.parse(row.cell(column)).unwrap_or_else(|(problem, remedy)| {
                    faults.extend(
                        (faults.len() < MOST_BAD_CELLS)
                            .then(|| table.fault(row.line, format!("column \"{name}\": {problem}"), remedy)),
                    );
                    1.0
                })
            };
            let values = Vec::from_iter(rows.iter().map(&mut number));
            if let Some(k) = values.iter().position(|value| MISSING.contains(value)) {
                let problem = format!(
                    "column \"{name}\": {} is planned as it is, but often marks a missing value",
                    values[k]
                );
                faults.push(table.section().warning(rows[k].line, problem, "fill in the true value"));
            }
            case.profiles.insert(name.to_owned(), values);
            self.faults.append(&mut faults);
            let source = format!("column {} of {}", table.section().label(column), table.path.display());
            self.accounts.push((name.to_owned(), format!("{source}\n{}", sequence.account(periods))));
        }
        let stamps = sequence.stamps(periods, case.horizon.step_hours, axis, &mut self.faults)?;
        if !stamps.is_empty() && !case.horizon.time.is_empty() && sequence.is_named {
            return Err(table.fault(
                table.header_line,
                "there is a time column here, and horizon.time too",
                "remove one of them",
            ));
        }
        if case.horizon.time.is_empty()
            && case.horizon.start.is_none()
            && (sequence.has_dates() || sequence.is_named)
        {
            case.horizon.time = stamps;
        }
        self.count_rows(table, &sequence.rows, periods)
    }

    fn count_rows(&mut self, table: &Table, rows: &[&Row], periods: usize) -> Result<(), Fault> {
        let count = rows.len();
        if count < periods {
            return Err(table.fault(
                table.rows.last().map_or(table.header_line, |row| row.line),
                format!("it ends after {count} rows, but there are {periods} periods"),
                "give one row per period, or change horizon.periods",
            ));
        }
        if let Some(row) = rows.get(periods).filter(|_| self.stretch == Default::default()) {
            let problem = format!("only the first {periods} of its {count} rows are used");
            self.faults.push(table.section().warning(
                row.line,
                problem,
                "raise horizon.periods to plan the rest",
            ));
        }
        Ok(())
    }
}
