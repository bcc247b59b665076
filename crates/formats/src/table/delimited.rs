//! The rows of a CSV file, whichever separator it uses.

use std::io::{Cursor, SeekFrom};
use std::path::Path;

use heatwatt_network::Fault;

use super::Row;
use super::sheet::Score;
use crate::text;

/// How many rows are tried under each separator.
const MOST_TRIED_ROWS: usize = 200;
/// The separator of a file that has a single column.
const NO_DELIMITER: u8 = 0;

fn builder(delimiter: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder
}

fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let (mut reader, mut record, mut inner) =
        (builder(delimiter).from_reader(text.as_bytes()), csv::StringRecord::new(), None);
    let rows = std::iter::from_fn(move || {
        reader.read_record(&mut record).ok().filter(|&is_read| is_read)?;
        // A record's position is before the empty lines above it.
        let (start, line) =
            record.position().map(|position| (position.byte() as usize, position.line() as usize))?;
        let line = line + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = requoted(&record, delimiter, &mut inner);
        let cells = cells.as_ref().unwrap_or(&record);
        Some(match cells.as_slice() {
            joined if joined.contains('"') => Row::new(line, cells.iter().map(unquote)),
            joined => Row::within(line, joined, (0..cells.len()).map(|k| cells.range(k).unwrap_or_default())),
        })
    });
    rows.flatten()
}

/// Reads one line after another. Making a reader takes far longer than reading a line.
type LineReader = csv::Reader<Cursor<Vec<u8>>>;

/// The cells of a line that a spreadsheet, expecting another separator, took for one cell and saved in quotes.
fn requoted(
    record: &csv::StringRecord,
    delimiter: u8,
    inner: &mut Option<LineReader>,
) -> Option<csv::StringRecord> {
    let line = record.get(0).filter(|line| line.as_bytes().contains(&delimiter) && !line.contains('\n'))?;
    if record.len() > 1 && (!line.contains('"') || record.iter().skip(1).any(|cell| !cell.is_empty())) {
        return None;
    }
    let inner = inner.get_or_insert_with(|| builder(delimiter).from_reader(Cursor::default()));
    // It may have added empty cells of its own.
    *inner.get_mut() = Cursor::new(line.trim_end_matches(if delimiter == b';' { ',' } else { ';' }).into());
    inner.seek_raw(SeekFrom::Start(0), csv::Position::new()).ok()?;
    let mut cells = csv::StringRecord::with_capacity(line.len(), 8);
    inner.read_record(&mut cells).ok()?.then_some(cells)
}

/// A cell quoted after a space, or guarded as text by `="…"`, without that.
fn unquote(cell: &str) -> &str {
    let inner = cell
        .trim_ascii()
        .strip_suffix('"')
        .and_then(|rest| rest.strip_prefix("=\"").or(rest.strip_prefix('"')));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(cell)
}

/// The rows, and the separator: the one under which `judge` finds the best header.
pub(super) fn rows(
    path: &Path,
    text: &str,
    judge: impl Fn(&[Row]) -> Option<Score>,
) -> Result<(Vec<Row>, u8), Fault> {
    let score = |delimiter: u8| judge(&Vec::from_iter(split(text, delimiter).take(MOST_TRIED_ROWS)));
    let scores = [b'|', b'\t', b';', b','].map(|delimiter| (score(delimiter), delimiter));
    let delimiter = match scores.into_iter().max_by_key(|entry| entry.0) {
        // A single column has no separator, so its commas are decimal ones.
        Some((Some((_, 1)), _)) | None => NO_DELIMITER,
        Some((_, delimiter)) => delimiter,
    };
    let rows: Vec<Row> = split(text, delimiter).collect();
    // A quote that is never closed swallows the rest of the file.
    let is_open = |line: usize| {
        text.lines().nth(line - 1).is_some_and(|line| {
            line.matches('"').count() % 2 == 1
                && line.split(char::from(delimiter)).any(|cell| cell.starts_with('"'))
        })
    };
    match rows.last().filter(|row| is_open(row.line) && text.matches('"').count() % 2 == 1) {
        Some(row) => Err(text::fault(
            path,
            Some(row.line),
            "a quotation mark in this row is never closed",
            "close it, or remove it",
        )),
        None => Ok((rows, delimiter)),
    }
}
