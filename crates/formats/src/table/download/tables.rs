//! The tables in a file that has a preamble, a header of several rows, or further tables below the first.

use super::names;
use crate::table::book::Book;
use crate::table::sheet::{Score, Sheet};
use crate::table::time::is_dated;
use crate::table::{Row, Section, key};

/// How many rows one header may have.
const MOST_HEADER_ROWS: usize = 3;

fn is_number(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit() || b".,+- ".contains(&byte))
        && cell.bytes().any(|byte| byte.is_ascii_digit())
}

/// How many of the `wanted` keys begin a cell of this row.
fn matches(row: &Row, wanted: &[String]) -> usize {
    let mut keys = Vec::from_iter(row.cells().map(key));
    keys.sort_unstable();
    let begins = |name: &&String| {
        keys.get(keys.partition_point(|key| key < *name)).is_some_and(|key| key.starts_with(*name))
    };
    wanted.iter().filter(begins).count()
}

/// The score of the best header among a file's first rows. Stamps below it count for more than any names.
pub(super) fn judge(rows: &[Row], wanted: &[String]) -> Option<Score> {
    let score = |(k, row): (usize, &Row)| {
        if row.cells().any(is_dated) {
            return None;
        }
        let found = if row.len() > 1 { matches(row, wanted) } else { 0 };
        let has_stamps = rows[k + 1..]
            .iter()
            .take(MOST_HEADER_ROWS)
            .any(|data| data.len() > 1 && data.cells().any(is_dated));
        // Under a wrong separator, decimal commas cut the data into more cells than any header has.
        (found > 0 || !row.cells().any(is_number))
            .then(|| (found + usize::from(has_stamps) * (wanted.len() + 1), row.len()))
    };
    rows.iter().enumerate().filter_map(score).max()
}

/// Whether each row is data. A header may have numbers for names, as years and meters do.
fn data_rows(rows: &[Row], wanted: &[String]) -> Vec<bool> {
    let mut flags: Vec<bool> = Vec::with_capacity(rows.len());
    for (k, row) in rows.iter().enumerate() {
        let has_number = row.cells().any(is_number);
        let goes_on = has_number && flags.last() == Some(&true) && rows[k - 1].len() == row.len();
        flags.push(goes_on || row.cells().any(is_dated) || (has_number && matches(row, wanted) == 0));
    }
    flags
}

/// Titles and remarks have one text, which a merged cell may repeat.
fn may_head(row: &Row) -> bool {
    row.cells().any(|cell| cell != row.cell(0))
        && row.cells().skip(1).any(|cell| cell.contains(char::is_alphanumeric))
}

/// Which of the rows of text above some data are their header.
fn header(block: &[Row], data: &Row, wanted: &[String]) -> Option<std::ops::Range<usize>> {
    let last = block.iter().rposition(|row| {
        may_head(row) && (row.len().max(row.width) >= data.len() || matches(row, wanted) > 0)
    })?;
    let is_whole = |row: &Row| !row.cell(0).is_empty() && matches(row, wanted) > 0 && !names::repeats(row);
    let mut first = last;
    while first > 0 && last - first + 1 < MOST_HEADER_ROWS && !is_whole(&block[first]) {
        let above = &block[first - 1];
        if !may_head(above)
            || above.line + 1 != block[first].line
            || above.len() < data.len()
            || above.cell(0).starts_with('#')
        {
            break;
        }
        first -= 1;
    }
    Some(first..last + 1)
}

/// Each run of data with the header above it. A remark among the data does not end a table.
pub(super) fn of<'a>(book: &'a Book, sheet: &'a Sheet, wanted: &[String]) -> Vec<Section<'a>> {
    let (rows, is_data) = (&sheet.rows, data_rows(&sheet.rows, wanted));
    let (mut headers, mut from) = (Vec::new(), 0);
    for run in is_data.chunk_by(bool::eq) {
        let to = from + run.len();
        if let Some(own) =
            rows.get(to).filter(|_| !run[0]).and_then(|data| header(&rows[from..to], data, wanted))
        {
            headers.push((from, from + own.start..from + own.end));
        }
        from = to;
    }
    let ends = headers.iter().skip(1).map(|next| next.0).chain([rows.len()]);
    let section = |((_, head), end): (&(usize, std::ops::Range<usize>), usize)| Section {
        path: &book.path,
        sheet: sheet.name.as_deref(),
        delimiter: book.delimiter,
        above: &rows[..head.start],
        head: &rows[head.clone()],
        rows: &rows[head.end..end],
    };
    headers.iter().zip(ends).map(section).collect()
}
