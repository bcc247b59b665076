//! One row of a table.

/// A row that is not empty. Its cells are trimmed, and it has none after its last filled one.
pub(crate) struct Row {
    /// From 1.
    pub line: usize,
    /// How many cells were written, with the empty ones at its end.
    pub(super) width: usize,
    /// The cells, end to end: a file may have millions.
    text: String,
    ends: Vec<usize>,
    /// In a workbook, whether each cell is a true number and not text.
    pub(super) is_number: Vec<bool>,
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

impl Row {
    pub fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let count = cells.size_hint().0;
        let (mut text, mut ends) = (String::with_capacity(8 * count), Vec::with_capacity(count));
        for cell in cells {
            text.push_str(trim(cell));
            ends.push(text.len());
        }
        let width = ends.len();
        ends.truncate(ends.partition_point(|&end| end < text.len()) + 1);
        (!text.is_empty()).then_some(Self { line, width, text, ends, is_number: Vec::new() })
    }

    /// The number of cells up to the last filled one.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The cell in a column; empty if the row ends before it.
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        &self.text[column.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }
}
