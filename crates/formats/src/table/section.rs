//! A header with the rows below it: one of the tables that a file may have.

use std::path::Path;

use heatwatt_network::{Fault, Place};

use super::Row;
use crate::text;

#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub path: &'a Path,
    pub sheet: Option<&'a str>,
    pub delimiter: Option<u8>,
    /// All that comes before the header.
    pub above: &'a [Row],
    /// The header: one row, or a few.
    pub head: &'a [Row],
    pub rows: &'a [Row],
}

impl Section<'_> {
    pub fn fault(&self, line: usize, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        text::fault(self.path, Some(line), problem, remedy)
    }

    pub fn warning(&self, line: usize, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault::warning(Place::file(&self.path.display().to_string(), Some(line)), problem, remedy)
    }

    pub fn header_line(&self) -> usize {
        self.head.first().map_or(1, |row| row.line)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.head.iter().map(Row::len).max().unwrap_or(0)
    }

    /// A column's header, from all the rows that it has.
    pub fn name(&self, column: usize) -> String {
        let mut parts =
            Vec::from_iter(self.head.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()));
        parts.dedup();
        parts.join(" ")
    }

    /// A column as a message names it.
    pub fn label(&self, column: usize) -> String {
        match self.name(column) {
            name if name.is_empty() => format!("column {}", column + 1),
            name => format!("\"{name}\""),
        }
    }

    /// The fault of a row whose cells do not stand under their headers.
    pub fn misfit(&self, row: &Row, cells: usize) -> Fault {
        self.fault(
            row.line,
            format!("this row has {cells} cells, but the header on line {} has {}", self.header_line(), self.width()),
            "name every column, give each a cell, and quote any cell that holds the separator, such as a decimal comma",
        )
    }
}
