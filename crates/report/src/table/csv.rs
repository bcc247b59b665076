//! A table as CSV that is safe to open in a spreadsheet.

use std::fmt::Write;

use super::{Table, Values};

impl Table {
    /// The table as CSV (RFC 4180, with line feeds), with numbers in full precision.
    ///
    /// Text is always quoted, and gets a leading `'` if a spreadsheet would run it as a formula.
    /// A byte-order mark comes first if there is more than ASCII, or Excel would garble it.
    pub fn csv(&self) -> String {
        let mut text = self.columns.iter().map(|column| column.name).collect::<Vec<_>>().join(",");
        for row in 0..self.rows() {
            for (i, column) in self.columns.iter().enumerate() {
                text.push(if i == 0 { '\n' } else { ',' });
                write_cell(&mut text, &column.values, row).expect("a String takes any text");
            }
        }
        text.push('\n');
        if !text.is_ascii() {
            text.insert(0, '\u{feff}');
        }
        text
    }
}

fn write_cell(out: &mut String, values: &Values, row: usize) -> std::fmt::Result {
    match values {
        Values::Text(words) if words[row].is_empty() => Ok(()),
        Values::Text(words) => {
            let guard = if is_formula(&words[row]) { "'" } else { "" };
            write!(out, "\"{guard}{}\"", words[row].replace('"', "\"\""))
        }
        Values::Integer(values) => write!(out, "{}", values[row]),
        Values::Number(values) if values[row].is_nan() => Ok(()),
        // Adding zero drops the sign of a negative zero.
        Values::Number(values) => write!(out, "{:?}", values[row] + 0.0),
        Values::Flag(values) => write!(out, "{}", values[row]),
    }
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
