//! Matrices of real numbers whose rows remember the line that they were written on.

#[derive(Debug, Clone, Default)]
pub(crate) struct Matrix {
    columns: usize,
    /// Row after row.
    values: Vec<f64>,
    /// One for each row.
    lines: Vec<usize>,
    /// Whether it holds truth values, which as an index select rather than count.
    pub(super) is_logical: bool,
}

impl Matrix {
    pub(super) fn new(shape: (usize, usize), line: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let (rows, columns) = shape;
        let values = (0..rows * columns).map(|i| value(i / columns, i % columns)).collect();
        Self { columns, values, lines: vec![line; rows], is_logical: false }
    }

    pub(super) fn from_row(values: Vec<f64>, line: usize) -> Self {
        Self { columns: values.len(), values, lines: vec![line], is_logical: false }
    }

    pub(super) fn logical(self, is_logical: bool) -> Self {
        Self { is_logical, ..self }
    }

    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.lines.len(), self.columns)
    }

    /// The number of elements.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Its one value, if it has no other.
    pub fn scalar(&self) -> Option<f64> {
        if let [value] = self.values[..] { Some(value) } else { None }
    }

    /// Each row with its line.
    pub fn rows(&self) -> impl Iterator<Item = (&[f64], usize)> {
        self.values.chunks(self.columns.max(1)).zip(self.lines.iter().copied())
    }

    pub(super) fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.columns + column]
    }

    /// The element, with a single row or column repeated as far as need be.
    pub(super) fn spread_at(&self, row: usize, column: usize) -> f64 {
        self.at(row % self.lines.len(), column % self.columns)
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: f64) {
        self.values[row * self.columns + column] = value;
    }

    /// The element in MATLAB's order, which is down each column.
    pub(super) fn nth(&self, index: usize) -> f64 {
        self.at(index % self.lines.len(), index / self.lines.len())
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = f64> {
        (0..self.count()).map(|index| self.nth(index))
    }

    pub(super) fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        let values = self.values.iter().map(|&value| function(value)).collect();
        Self { columns: self.columns, values, lines: self.lines.clone(), is_logical: false }
    }

    pub(super) fn transposed(&self, line: usize) -> Self {
        Self::new((self.columns, self.lines.len()), line, |i, j| self.at(j, i)).logical(self.is_logical)
    }

    /// These rows and columns, which must exist.
    pub(super) fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        let values = rows.iter().flat_map(|&i| columns.iter().map(move |&j| self.at(i, j))).collect();
        let lines = rows.iter().map(|&i| self.lines[i]).collect();
        Self { columns: columns.len(), values, lines, is_logical: self.is_logical }
    }

    /// Pads it with zeros to `shape`, which must be no smaller.
    pub(super) fn grow(&mut self, shape: (usize, usize), line: usize) {
        let (rows, columns) = self.shape();
        if shape.1 > columns {
            let old = |i, j| if j < columns { self.at(i, j) } else { 0.0 };
            self.values = Self::new((rows, shape.1), line, old).values;
            self.columns = shape.1;
        }
        self.values.resize(shape.0 * shape.1, 0.0);
        self.lines.resize(shape.0, line);
    }

    /// Side by side, if they have as many rows. Empty ones do not count.
    pub(super) fn beside(parts: &[&Self]) -> Option<Self> {
        let parts: Vec<_> = parts.iter().filter(|part| part.count() > 0).collect();
        let Some(first) = parts.first() else { return Some(Self::default()) };
        if parts.iter().any(|part| part.lines.len() != first.lines.len()) {
            return None;
        }
        let row = |i| parts.iter().flat_map(move |part| (0..part.columns).map(move |j| part.at(i, j)));
        Some(Self {
            columns: parts.iter().map(|part| part.columns).sum(),
            values: (0..first.lines.len()).flat_map(row).collect(),
            lines: first.lines.clone(),
            is_logical: parts.iter().all(|part| part.is_logical),
        })
    }

    /// Puts `below` under it, and tells whether their columns agree. Empty ones do not count.
    pub(super) fn append(&mut self, below: &Self) -> bool {
        if self.count() == 0 {
            self.clone_from(below);
        } else if below.columns == self.columns {
            self.values.extend(&below.values);
            self.lines.extend(&below.lines);
            self.is_logical &= below.is_logical;
        }
        below.count() == 0 || below.columns == self.columns
    }
}
