//! A column of values in one table.

use heatwatt_network::{Axis, Fault, Severity};

use super::Marks;
use super::timed::Timed;
use crate::table::time::Doubt;
use crate::table::{Decimal, Row, number};

pub(super) struct Column<'a> {
    pub table: &'a Timed<'a>,
    pub position: usize,
    decimal: Decimal,
    missing: &'a [f64],
}

impl<'a> Column<'a> {
    pub fn new(table: &'a Timed<'a>, position: usize, marks: &'a Marks) -> Self {
        let shown = || {
            Decimal::of(table.section.delimiter, table.rows.iter().copied(), &[position]).or(table.decimal)
        };
        let decimal = marks.decimal.map_or_else(shown, Decimal::stated);
        Self { table, position, decimal, missing: marks.missing.as_deref().unwrap_or(&number::MISSING) }
    }

    pub fn label(&self) -> String {
        self.table.section.label(self.position)
    }

    pub fn fault(&self, row: &Row, problem: impl std::fmt::Display, remedy: impl Into<String>) -> Fault {
        let sheet = self.table.section.sheet.map_or(String::new(), |sheet| format!(" of sheet \"{sheet}\""));
        self.table.section.fault(row.line, format!("column {}{sheet} {problem}", self.label()), remedy)
    }

    /// A row's value; `time` is its stamp, for a fault.
    pub fn value(&self, row: &Row, time: impl Fn() -> String) -> Result<f64, Fault> {
        self.table.check_width(row)?;
        let cell = row.cell(self.position);
        let (cause, remedy) = match self.decimal.parse(cell) {
            Ok(value) if !self.missing.contains(&value) => return Ok(value),
            Ok(_) => (
                format!("{cell} marks a missing value"),
                "fill it in, or plan another stretch; if it is a true value, give the profile missing = []",
            ),
            Err((cause, _)) if number::is_ambiguous(cell) => {
                (cause, "give the profile decimal = \".\" or \",\", in [profiles]")
            }
            Err((cause, _)) if !cell.contains(|c: char| c.is_ascii_digit() || c == '#') => {
                (cause, "fill it in, download the file again, or plan another stretch")
            }
            Err(other) => other,
        };
        Err(self.fault(row, format_args!("has no value for {}: {cause}", time()), remedy))
    }

    pub fn unreadable(&self, row: &Row) -> Fault {
        let problem =
            format!("\"{}\" is not a time like the others", self.table.timeline.columns.written(row));
        self.table.section.fault(row.line, problem, "write every time in one way, such as 2025-01-31 18:00")
    }

    /// Refuses a value that has no place in time, if it may belong in the horizon. `used` are the rows that do.
    pub fn check_doubts(
        &self,
        used: std::ops::Range<usize>,
        axis: &Axis,
        warnings: &mut Vec<Fault>,
    ) -> Result<(), Fault> {
        let is_near = |at: i64| (axis.start - 3600..axis.end()).contains(&at);
        let mut warning = None;
        for &(k, doubt) in &self.table.timeline.doubts {
            let row = self.table.rows[k];
            if self.value(row, String::new).is_err() {
                continue;
            }
            let written = self.table.timeline.columns.written(row);
            match doubt {
                // A word in place of the stamp is a subtotal or a remark.
                Doubt::Unreadable
                    if used.contains(&k)
                        && (written.is_empty() || written.contains(|c: char| c.is_ascii_digit())) =>
                {
                    return Err(self.unreadable(row));
                }
                Doubt::Twice(at) if is_near(at) => {
                    let problem = format!(
                        "has a value for {written}, which comes twice, and the rows are in no order that tells which is meant"
                    );
                    return Err(self.fault(
                        row,
                        problem,
                        "keep the rows in the order of time, or use stamps in UTC",
                    ));
                }
                Doubt::Skipped(at) => {
                    let problem = format!(
                        "has a value for {written}, which the clocks skip in {}",
                        self.table.timeline.zone
                    );
                    let remedy = "if its stamps have no summer time, give the profile a timezone such as \"UTC\" or \"+01:00\"";
                    let fault = self.fault(row, problem, remedy);
                    if is_near(at) {
                        return Err(fault);
                    }
                    warning.get_or_insert(fault).severity = Severity::Warning;
                }
                _ => {}
            }
        }
        warnings.extend(warning);
        Ok(())
    }
}
