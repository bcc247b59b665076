//! A task's results, as Markdown and CSV.

use std::fs;

use anyhow::Result;

use crate::shell;

pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        Self { rows: vec![header.iter().map(|&name| name.to_owned()).collect()] }
    }

    pub fn push(&mut self, row: impl Into<Vec<String>>) {
        self.rows.push(row.into());
    }

    /// Prints the table under `caption`, and writes `name.md` and `name.csv` to the task's folder.
    pub fn publish(&self, task: &str, name: &str, caption: &str) -> Result<()> {
        let stem = shell::out_dir(task)?.join(name);
        let markdown = format!("{caption}\n\n{}", self.markdown());
        println!("{markdown}");
        fs::write(stem.with_extension("md"), markdown)?;
        fs::write(stem.with_extension("csv"), self.csv())?;
        eprintln!("wrote {}.md and .csv\n", stem.display());
        Ok(())
    }

    fn markdown(&self) -> String {
        let width =
            |column: usize| self.rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} "));
            String::from_iter(cells) + "|\n"
        };
        [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]).map(line).collect()
    }

    fn csv(&self) -> String {
        let quote = |cell: &String| {
            if cell.contains([',', '"']) {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell.clone()
            }
        };
        self.rows.iter().map(|row| Vec::from_iter(row.iter().map(quote)).join(",") + "\n").collect()
    }
}

/// A number to four decimals, or a dash.
pub fn fixed(number: Option<f64>) -> String {
    number.map_or("-".into(), |number| format!("{number:.4}"))
}

/// A number with an exponent, or a dash.
pub fn scientific(number: Option<f64>) -> String {
    number.map_or("-".into(), |number| format!("{number:.1e}"))
}
