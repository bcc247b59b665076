//! The rows of a CSV file, whichever separator it uses.

use std::path::Path;

use heatwatt_network::Fault;

use super::{MOST_TITLE_ROWS, Row, find_header};
use crate::text::{self, Lines};

fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let lines = Lines::new(text);
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .comment(None)
        .from_reader(text.as_bytes());
    reader.into_records().flatten().filter_map(move |record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        Row::new(lines.of(start + blank), record.iter().map(unquote))
    })
}

/// A cell quoted after a space, or guarded as text by `="…"`, without that.
fn unquote(cell: &str) -> String {
    let trimmed = cell.trim();
    let quoted =
        trimmed.strip_prefix("=\"").or(trimmed.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"')).unwrap_or(cell).to_owned()
}

/// The rows, and the separator: the one under which the header shows most of the `wanted` keys.
pub(super) fn rows(path: &Path, text: &str, wanted: &[String]) -> Result<(Vec<Row>, u8), Fault> {
    let score = |&delimiter: &u8| {
        find_header(&split(text, delimiter).take(MOST_TITLE_ROWS).collect::<Vec<Row>>(), wanted)
            .map(|(_, score)| score)
    };
    let mut delimiter = [b'|', b'\t', b';', b','].into_iter().max_by_key(score).unwrap_or(b',');
    // A single column has no separator, so its commas are decimal ones.
    let first: Vec<Row> = split(text, delimiter).take(MOST_TITLE_ROWS).collect();
    if find_header(&first, wanted).is_some_and(|(_, (_, cells))| cells == 1) {
        delimiter = 0;
    }
    let rows: Vec<Row> = split(text, delimiter).collect();
    // A quote that is never closed swallows the rest of the file.
    let is_open = |line: usize| {
        text.lines().nth(line - 1).is_some_and(|line| {
            line.matches('"').count() % 2 == 1
                && line.split(char::from(delimiter)).any(|cell| cell.starts_with('"'))
        })
    };
    match rows.last().filter(|row| text.matches('"').count() % 2 == 1 && is_open(row.line)) {
        Some(row) => Err(text::fault(
            path,
            Some(row.line),
            "a quotation mark in this row is never closed",
            "close it, or remove it",
        )),
        None => Ok((rows, delimiter)),
    }
}
