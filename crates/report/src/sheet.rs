//! A small table of finished text, which lays itself out for a terminal or as Markdown.

use unicode_width::UnicodeWidthStr;

use crate::number::NONE;

#[derive(Debug)]
pub(crate) struct Sheet {
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
    /// How many columns, from the left, hold words. The rest hold numbers.
    pub words: usize,
}

impl Sheet {
    /// Columns without any value are left out.
    pub fn new(header: &[&'static str], words: usize, rows: Vec<Vec<String>>) -> Self {
        let used = |&i: &usize| i < words || rows.iter().any(|row| row[i] != NONE);
        let kept: Vec<usize> = (0..header.len()).filter(used).collect();
        Self {
            header: kept.iter().map(|&i| header[i]).collect(),
            rows: rows.iter().map(|row| kept.iter().map(|&i| row[i].clone()).collect()).collect(),
            words,
        }
    }

    /// The header and the rows, escaped and padded into columns.
    fn aligned(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let mut lines = vec![self.header.iter().map(|cell| escape(cell)).collect::<Vec<_>>()];
        lines.extend(self.rows.iter().map(|row| row.iter().map(|cell| escape(cell)).collect()));
        for i in 0..self.header.len() {
            let width = lines.iter().map(|line| line[i].width()).fold(3, usize::max);
            for cell in lines.iter_mut().map(|line| &mut line[i]) {
                let padding = " ".repeat(width - cell.width());
                cell.insert_str(if i < self.words { cell.len() } else { 0 }, &padding);
            }
        }
        lines
    }

    pub fn text(&self) -> String {
        self.aligned(printable).iter().map(|line| format!("{}\n", line.join("  ").trim_end())).collect()
    }

    pub fn markdown(&self) -> String {
        let mut lines = self.aligned(markdown_text);
        let rule = |(i, cell): (usize, &String)| {
            "-".repeat(cell.width() - 1) + if i < self.words { "-" } else { ":" }
        };
        let rules = lines[0].iter().enumerate().map(rule).collect();
        lines.insert(1, rules);
        lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect()
    }
}

/// A user's text with its control characters spelled out, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().collect() } else { String::from(c) })
        .collect()
}

pub(crate) fn markdown_text(text: &str) -> String {
    let escape = |c: char| "\\`*_[]<>|&~".contains(c).then_some('\\').into_iter().chain([c]);
    printable(text).chars().flat_map(escape).collect()
}
