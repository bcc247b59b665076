//! One row of a MATPOWER matrix, and faults that point at it.

use heatwatt_network::{Fault, Place};

use super::script::Matrix;

/// A column's number, from 1, and its name in MATPOWER's manual.
#[derive(Clone, Copy)]
pub(super) struct Column(pub usize, pub &'static str);

pub(super) struct Row<'a> {
    table: &'static str,
    /// From 1.
    pub number: usize,
    pub values: &'a [f64],
    pub line: usize,
}

/// A line of the file, whose name is filled in later.
pub(super) fn at_line(line: usize) -> Place {
    Place::file("", Some(line))
}

pub(super) fn rows<'a>(table: &'static str, matrix: &'a Matrix) -> impl Iterator<Item = Row<'a>> {
    matrix.rows().zip(1..).map(move |((values, line), number)| Row { table, number, values, line })
}

impl Row<'_> {
    /// A column that the matrix lacks is 0.
    fn value(&self, column: Column) -> f64 {
        self.values.get(column.0 - 1).copied().unwrap_or(0.0)
    }

    pub fn finite(&self, column: Column) -> Result<f64, Fault> {
        let value = self.limit(column)?;
        if value.is_finite() { Ok(value) } else { Err(self.wrong(column, "", "give a finite number")) }
    }

    /// A value that may be infinite.
    pub fn limit(&self, column: Column) -> Result<f64, Fault> {
        let value = self.value(column);
        if value.is_nan() { Err(self.wrong(column, "", "give a number")) } else { Ok(value) }
    }

    pub fn whole(&self, column: Column) -> Result<usize, Fault> {
        let value = self.value(column);
        if (0.0..=1e15).contains(&value) && value.fract() == 0.0 {
            return Ok(value as usize);
        }
        Err(self.wrong(column, "", "give a whole number that is not negative"))
    }

    /// A fault that reads "NAME (column N) is VALUE", followed by `why`.
    pub fn wrong(&self, column: Column, why: &str, remedy: &str) -> Fault {
        let Column(number, name) = column;
        self.fault(&format!("{name} (column {number}) is {}{why}", self.value(column)), remedy)
    }

    pub fn fault(&self, problem: &str, remedy: &str) -> Fault {
        Fault::error(at_line(self.line), format!("{} row {}: {problem}", self.table, self.number), remedy)
    }
}
