//! One row of a table.

use std::ops::Range;

/// A row that is not empty. Its cells are trimmed, and it has none after its last filled one.
pub(crate) struct Row {
    /// From 1.
    pub line: usize,
    /// How many cells were written, with the empty ones at its end.
    pub(super) width: usize,
    /// The cells in one piece, as a file may have millions, and where each begins and ends in it.
    text: Box<str>,
    bounds: Box<[[u32; 2]]>,
    /// In a workbook, whether each cell is a true number and not text.
    pub(super) is_number: Box<[bool]>,
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

fn trimmed(text: &str, cell: Range<usize>) -> Range<usize> {
    let bytes = &text.as_bytes()[cell.clone()];
    if bytes
        .first()
        .zip(bytes.last())
        .is_some_and(|(first, last)| first.is_ascii_graphic() && last.is_ascii_graphic())
    {
        return cell;
    }
    let rest = text[cell.clone()].trim_start_matches(is_blank);
    let start = cell.end - rest.len();
    start..start + rest.trim_end_matches(is_blank).len()
}

impl Row {
    pub fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut text = String::new();
        let ranges = Vec::from_iter(cells.map(|cell| {
            text.push_str(cell);
            text.len() - cell.len()..text.len()
        }));
        Self::within(line, &text, ranges.into_iter())
    }

    /// From where its cells are in a text. The limits on files keep that under 4 GB.
    pub(super) fn within(line: usize, text: &str, cells: impl Iterator<Item = Range<usize>>) -> Option<Self> {
        u32::try_from(text.len()).ok()?;
        let mut bounds = Vec::from_iter(
            cells.map(|cell| trimmed(text, cell)).map(|cell| [cell.start as u32, cell.end as u32]),
        );
        let width = bounds.len();
        bounds.truncate(bounds.iter().rposition(|[start, end]| start < end)? + 1);
        Some(Self { line, width, text: text.into(), bounds: bounds.into(), is_number: Box::default() })
    }

    /// The number of cells up to the last filled one.
    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    /// The cell in a column; empty if the row ends before it.
    pub fn cell(&self, column: usize) -> &str {
        self.bounds.get(column).map_or("", |&[start, end]| &self.text[start as usize..end as usize])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }
}
