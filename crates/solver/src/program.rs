//! A convex quadratic program with linear rows.

use sprs::{CsMat, TriMat};

use crate::{Interval, Var};

/// A row of a [`Program`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(u32);

impl Row {
    /// Its position among the program's rows, and in a solution's duals.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy)]
struct Column {
    bounds: Interval,
    implied: Interval,
    typical: Option<f64>,
    cost: f64,
}

/// Minimise a convex quadratic cost, with each variable and each linear row inside an interval.
#[derive(Debug, Clone, Default)]
pub struct Program {
    columns: Vec<Column>,
    quadratic: Vec<(Var, Var, f64)>,
    constant: f64,
    /// Each row's range, and where its terms end.
    rows: Vec<(Interval, usize)>,
    terms: Vec<(Var, f64)>,
}

impl Program {
    /// Adds a variable.
    pub fn add_var(&mut self, bounds: Interval) -> Var {
        self.columns.push(Column { bounds, implied: Interval::ALL, typical: None, cost: 0.0 });
        Var(self.columns.len() as u32 - 1)
    }

    /// Makes room for so many more short rows.
    #[doc(hidden)]
    pub fn reserve(&mut self, rows: usize) {
        self.rows.reserve(rows);
        self.terms.reserve(3 * rows);
    }

    /// Adds a row that keeps a weighted sum inside `range`. A variable may appear more than once.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, range: Interval) -> Row {
        let start = self.terms.len();
        self.terms.extend(terms);
        self.tidy_terms(start);
        self.rows.push((range, self.terms.len()));
        Row(self.rows.len() as u32 - 1)
    }

    /// Sorts the terms from `start` on, adds up those of one variable, and drops those that come to zero.
    fn tidy_terms(&mut self, start: usize) {
        let terms = &mut self.terms[start..];
        terms.sort_by_key(|term| term.0);
        if terms.is_sorted_by(|a, b| a.0 < b.0) && terms.iter().all(|term| term.1 != 0.0) {
            return;
        }
        let mut end = start;
        for i in start..self.terms.len() {
            let term = self.terms[i];
            if end > start && self.terms[end - 1].0 == term.0 {
                self.terms[end - 1].1 += term.1;
            } else {
                self.terms[end] = term;
                end += 1;
            }
            if self.terms[end - 1].1 == 0.0 {
                end -= 1;
            }
        }
        self.terms.truncate(end);
    }

    /// Adds `weight · var` to the cost.
    pub fn add_cost(&mut self, var: Var, weight: f64) {
        self.columns[var.index()].cost += weight;
    }

    /// Adds `weight · a · b` to the cost, which must stay convex as a whole.
    pub fn add_quadratic_cost(&mut self, a: Var, b: Var, weight: f64) {
        if weight != 0.0 {
            self.quadratic.push((a.min(b), a.max(b), weight));
        }
    }

    /// Adds a constant to the cost.
    pub fn add_constant_cost(&mut self, amount: f64) {
        self.constant += amount;
    }

    /// Makes the cost zero.
    pub fn clear_cost(&mut self) {
        self.columns.iter_mut().for_each(|column| column.cost = 0.0);
        self.quadratic.clear();
        self.constant = 0.0;
    }

    /// The same variables and cost, with no rows.
    pub fn without_rows(&self) -> Self {
        Self {
            columns: self.columns.clone(),
            quadratic: self.quadratic.clone(),
            constant: self.constant,
            ..Self::default()
        }
    }

    /// Replaces a variable's bounds.
    pub fn set_bounds(&mut self, var: Var, bounds: Interval) {
        self.columns[var.index()].bounds = bounds;
    }

    /// Replaces a row's range.
    pub fn set_range(&mut self, row: Row, range: Interval) {
        self.rows[row.index()].0 = range;
    }

    /// States a range that the variable keeps to at every point of interest, without enforcing it.
    ///
    /// Proofs need a finite range for each variable, but idle bounds slow a solver or mislead it.
    pub fn imply(&mut self, var: Var, range: Interval) {
        self.columns[var.index()].implied = range;
    }

    /// Tells solvers the size of the variable's usual values, where its range says little about it.
    pub fn set_typical(&mut self, var: Var, size: f64) {
        self.columns[var.index()].typical = Some(size);
    }

    /// The variables, in order.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.columns.len() as u32).map(Var)
    }

    /// The rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> + DoubleEndedIterator + use<> {
        (0..self.rows.len() as u32).map(Row)
    }

    /// The bounds that a solver must enforce.
    #[inline]
    pub fn bounds(&self, var: Var) -> Interval {
        self.columns[var.index()].bounds
    }

    /// The bounds, narrowed by the [implied](Self::imply) range.
    #[inline]
    pub fn domain(&self, var: Var) -> Interval {
        let column = &self.columns[var.index()];
        column.bounds.intersect(column.implied)
    }

    /// The size of the variable's usual values: positive and finite.
    #[inline]
    pub fn typical(&self, var: Var) -> f64 {
        let reach = self.domain(var).magnitude();
        let hint = self.columns[var.index()].typical;
        let sizes = [hint.map_or(reach, |size| size.min(reach)), hint.unwrap_or(1.0)];
        sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
    }

    /// A row's terms, by rising variable, each variable once.
    #[inline]
    pub fn terms(&self, row: Row) -> &[(Var, f64)] {
        let start = row.index().checked_sub(1).map_or(0, |before| self.rows[before].1);
        &self.terms[start..self.rows[row.index()].1]
    }

    /// The number of terms in all rows.
    pub(crate) fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The size of a row's largest term at typical values: positive and finite.
    pub fn row_size(&self, row: Row) -> f64 {
        self.terms(row)
            .iter()
            .map(|&(var, weight)| weight.abs() * self.typical(var))
            .reduce(f64::max)
            .unwrap_or(1.0)
    }

    /// A row's range.
    #[inline]
    pub fn range(&self, row: Row) -> Interval {
        self.rows[row.index()].0
    }

    /// The cost's linear weight on a variable.
    pub fn linear_cost(&self, var: Var) -> f64 {
        self.columns[var.index()].cost
    }

    /// The cost's terms `(a, b, weight)` for `weight · a · b`, with `a ≤ b`. A pair may repeat.
    pub fn quadratic_cost(&self) -> &[(Var, Var, f64)] {
        &self.quadratic
    }

    /// The cost's constant.
    pub fn constant_cost(&self) -> f64 {
        self.constant
    }

    /// The upper triangle of the cost's Hessian, by columns.
    pub fn hessian(&self) -> CsMat<f64> {
        let mut entries = TriMat::new((self.columns.len(), self.columns.len()));
        for &(a, b, weight) in &self.quadratic {
            entries.add_triplet(a.index(), b.index(), if a == b { 2.0 * weight } else { weight });
        }
        entries.to_csc()
    }

    /// The cost at a point.
    pub fn cost_at(&self, values: &[f64]) -> f64 {
        let linear: f64 = self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum();
        let products =
            self.quadratic.iter().map(|&(a, b, weight)| weight * values[a.index()] * values[b.index()]);
        self.constant + linear + products.sum::<f64>()
    }

    /// The cost's gradient at a point.
    pub fn gradient_at(&self, values: &[f64]) -> Vec<f64> {
        let mut gradient: Vec<f64> = self.columns.iter().map(|column| column.cost).collect();
        for &(a, b, weight) in &self.quadratic {
            gradient[a.index()] += weight * values[b.index()];
            gradient[b.index()] += weight * values[a.index()];
        }
        gradient
    }

    /// A row's weighted sum at a point.
    pub fn activity(&self, row: Row, values: &[f64]) -> f64 {
        self.terms(row).iter().map(|&(var, weight)| weight * values[var.index()]).sum()
    }

    /// By how much a point misses a row's range, as a share of the row's size.
    pub fn relative_miss(&self, row: Row, values: &[f64]) -> f64 {
        let activity = self.activity(row, values);
        (self.range(row).clamp(activity) - activity).abs() / self.row_size(row)
    }

    /// Whether any number in it is NaN, or any weight infinite.
    pub(crate) fn is_malformed(&self) -> bool {
        let weights = self.terms.iter().map(|term| term.1).chain(self.quadratic.iter().map(|term| term.2));
        let mut ranges =
            self.rows.iter().map(|row| row.0).chain(self.columns.iter().map(|column| column.bounds));
        weights.chain(self.columns.iter().map(|column| column.cost)).any(|weight| !weight.is_finite())
            || ranges.any(|range| range.lo.is_nan() || range.hi.is_nan())
    }
}
