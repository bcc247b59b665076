//! The inverse of a basis, as a product of elementary matrices.
//!
//! Each basic column is given the place of its pivot row, so that a solve works in place, and a slack costs nothing.

use std::ops::Range;

/// A sparse column: rows and weights.
pub(super) type Column = Vec<(u32, f64)>;

/// A pivot is at least this share of its column's largest candidate, and at least this large.
const THRESHOLD: f64 = 0.1;
const SINGULAR: f64 = 1e-9;
/// Smaller entries are rounding.
const DROP: f64 = 1e-13;

/// Divides one entry of a vector by a pivot, and takes multiples of it from others.
#[derive(Clone)]
struct Eta {
    row: usize,
    inverse: f64,
    entries: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Factor {
    etas: Vec<Eta>,
    entries: Vec<(u32, f64)>,
    /// How many columns have been exchanged since it was made.
    pub updates: usize,
}

impl Factor {
    /// Factorises these columns together with the slacks of the `taken` rows. Returns each column's row, or none if it
    /// depends on the others; a row that is left over falls to its slack.
    pub fn new(columns: &[&Column], taken: Vec<bool>) -> (Self, Vec<Option<usize>>) {
        let mut elimination = Elimination::new(columns, taken);
        elimination.column_singletons();
        elimination.row_singletons();
        elimination.nucleus();
        let Elimination { mut factor, upper, pivots, .. } = elimination;
        factor.etas.extend(upper.into_iter().rev());
        (factor, pivots)
    }

    fn eta(&mut self, row: usize, pivot: f64, others: impl Iterator<Item = (u32, f64)>) -> Eta {
        let start = self.entries.len();
        self.entries.extend(others.filter(|entry| entry.0 as usize != row && entry.1.abs() > DROP));
        Eta { row, inverse: 1.0 / pivot, entries: start..self.entries.len() }
    }

    /// Puts in the place of `row` the column whose solve gave `solved`.
    pub fn exchange(&mut self, row: usize, solved: &[f64]) {
        let eta = self.eta(row, solved[row], (0..).zip(solved.iter().copied()));
        self.etas.push(eta);
        self.updates += 1;
    }

    /// B⁻¹·vector.
    pub fn solve(&self, vector: &mut [f64]) {
        for eta in &self.etas {
            if vector[eta.row] != 0.0 {
                let value = if vector[eta.row].abs() > DROP { vector[eta.row] * eta.inverse } else { 0.0 };
                vector[eta.row] = value;
                self.entries[eta.entries.clone()]
                    .iter()
                    .for_each(|&(i, weight)| vector[i as usize] -= weight * value);
            }
        }
    }

    /// B⁻ᵀ·vector.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for eta in self.etas.iter().rev() {
            let others =
                self.entries[eta.entries.clone()].iter().map(|&(i, weight)| weight * vector[i as usize]);
            let value = (vector[eta.row] - others.sum::<f64>()) * eta.inverse;
            vector[eta.row] = if value.abs() > DROP { value } else { 0.0 };
        }
    }
}

struct Elimination<'a> {
    columns: &'a [&'a Column],
    /// The columns that have an entry in each open row.
    rows: Vec<Vec<usize>>,
    taken: Vec<bool>,
    pivots: Vec<Option<usize>>,
    /// It holds L so far.
    factor: Factor,
    upper: Vec<Eta>,
}

impl<'a> Elimination<'a> {
    fn new(columns: &'a [&'a Column], taken: Vec<bool>) -> Self {
        let mut rows = vec![Vec::new(); taken.len()];
        for (j, column) in columns.iter().enumerate() {
            column
                .iter()
                .filter(|entry| !taken[entry.0 as usize])
                .for_each(|entry| rows[entry.0 as usize].push(j));
        }
        Self {
            columns,
            rows,
            taken,
            pivots: vec![None; columns.len()],
            factor: Factor::default(),
            upper: Vec::new(),
        }
    }

    fn open<'b>(&'b self, column: &'b [(u32, f64)]) -> impl Iterator<Item = (usize, f64)> + Clone + 'b {
        column.iter().map(|&(i, weight)| (i as usize, weight)).filter(|entry| !self.taken[entry.0])
    }

    /// What lies in open rows goes to L, and the rest to U.
    fn pivot(&mut self, j: usize, (row, pivot): (usize, f64), column: &[(u32, f64)]) {
        let (taken, entries) = (&self.taken, || column.iter().copied());
        let lower =
            self.factor.eta(row, 1.0, entries().filter(|e| !taken[e.0 as usize]).map(|e| (e.0, e.1 / pivot)));
        self.factor.etas.extend((!lower.entries.is_empty()).then_some(lower));
        self.upper.push(self.factor.eta(row, pivot, entries().filter(|entry| taken[entry.0 as usize])));
        (self.taken[row], self.pivots[j]) = (true, Some(row));
    }

    fn column_singletons(&mut self) {
        let mut counts: Vec<usize> = self.columns.iter().map(|column| self.open(column).count()).collect();
        let mut ready: Vec<usize> = (0..counts.len()).filter(|&j| counts[j] == 1).collect();
        while let Some(j) = ready.pop() {
            let Some(entry) = self.open(self.columns[j]).find(|entry| entry.1.abs() > SINGULAR) else {
                continue;
            };
            self.pivot(j, entry, self.columns[j]);
            for &other in &self.rows[entry.0] {
                counts[other] -= 1;
                ready.extend((counts[other] == 1).then_some(other));
            }
        }
    }

    /// No later column has an entry in such a row, so these cause no fill either.
    fn row_singletons(&mut self) {
        let mut ready: Vec<usize> =
            (0..self.rows.len()).filter(|&i| !self.taken[i] && self.rows[i].len() == 1).collect();
        while let Some(row) = ready.pop() {
            let &[j] = &self.rows[row][..] else { continue };
            let column = self.columns[j];
            let Some(entry) = self.open(column).find(|entry| entry.0 == row && entry.1.abs() > 1e-4) else {
                continue;
            };
            self.pivot(j, entry, column);
            for i in column.iter().map(|entry| entry.0 as usize).filter(|&i| !self.taken[i]) {
                self.rows[i].retain(|&other| other != j);
                ready.extend((self.rows[i].len() == 1).then_some(i));
            }
        }
    }

    /// The rest from left to right: short columns first, each with its shortest stable row.
    fn nucleus(&mut self) {
        let mut rest: Vec<usize> = (0..self.columns.len()).filter(|&j| self.pivots[j].is_none()).collect();
        rest.sort_by_cached_key(|&j| self.open(self.columns[j]).count());
        let (first, mut work, mut column) =
            (self.factor.etas.len(), vec![0.0; self.taken.len()], Column::new());
        for j in rest {
            column.clone_from(self.columns[j]);
            column.iter().for_each(|&(i, weight)| work[i as usize] = weight);
            for eta in &self.factor.etas[first..] {
                let value = work[eta.row];
                for &(i, weight) in
                    self.factor.entries[eta.entries.clone()].iter().take_while(|_| value != 0.0)
                {
                    column.extend((work[i as usize] == 0.0).then_some((i, 0.0)));
                    work[i as usize] -= weight * value;
                }
            }
            column.iter_mut().for_each(|entry| entry.1 = std::mem::take(&mut work[entry.0 as usize]));
            let largest = self.open(&column).fold(0.0, |most: f64, entry| most.max(entry.1.abs()));
            let stable =
                self.open(&column).filter(|entry| entry.1.abs() >= (THRESHOLD * largest).max(SINGULAR));
            if let Some(entry) = stable.min_by_key(|entry| self.rows[entry.0].len()) {
                self.pivot(j, entry, &column);
            }
            self.columns[j].iter().for_each(|entry| _ = self.rows[entry.0 as usize].pop());
        }
    }
}
