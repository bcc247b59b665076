//! The rows of a scaled problem, as a sparse matrix.

use std::iter::Zip;
use std::ops::Range;
use std::slice::ChunksExact;

use super::batch::{Batch, batches, span, take};

/// A sparse matrix by rows: the equalities, then the inequalities, each by rising length.
#[derive(Clone, Default)]
pub(super) struct Jacobian {
    pub starts: Vec<u32>,
    pub columns: Vec<u32>,
    pub weights: Vec<f64>,
    pub equalities: Vec<Batch>,
    pub inequalities: Vec<Batch>,
}

/// Which rows take part in a product.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    All,
    Equalities,
    Inequalities,
}

impl Jacobian {
    pub fn span(&self, row: usize) -> Range<usize> {
        span(&self.starts, row)
    }

    /// The matrix of these rows, in this order, of which so many are equalities.
    pub fn reordered(&self, order: &[u32], equalities: usize) -> Self {
        let mut starts = vec![0; order.len() + 1];
        for (k, &row) in order.iter().enumerate() {
            starts[k + 1] = starts[k] + self.span(row as usize).len() as u32;
        }
        let [equalities, inequalities] =
            [0..equalities, equalities..order.len()].map(|rows| batches(&starts, rows));
        let (mut columns, mut weights) =
            (Vec::with_capacity(self.columns.len()), Vec::with_capacity(self.columns.len()));
        for batch in equalities.iter().chain(&inequalities) {
            batch.unrolled(
                #[inline(always)]
                |length| {
                    for &row in &order[batch.items.clone()] {
                        let from = self.starts[row as usize] as usize;
                        columns.extend_from_slice(&self.columns[from..from + length]);
                        weights.extend_from_slice(&self.weights[from..from + length]);
                    }
                },
            );
        }
        Self { starts, columns, weights, equalities, inequalities }
    }

    fn select(&self, rows: Rows) -> impl Iterator<Item = &Batch> {
        let equalities = if rows == Rows::Inequalities { &[][..] } else { &self.equalities };
        let inequalities = if rows == Rows::Equalities { &[][..] } else { &self.inequalities };
        equalities.iter().chain(inequalities)
    }

    /// The columns and weights of each row of a batch, given its [unrolled](Batch::unrolled) length.
    #[inline(always)]
    pub fn rows_in(&self, batch: &Batch, length: usize) -> Zip<ChunksExact<'_, u32>, ChunksExact<'_, f64>> {
        batch.chunks(&self.columns, length).zip(batch.chunks(&self.weights, length))
    }

    /// `product = rows · vector`.
    pub fn multiply(&self, rows: Rows, vector: &[f64], mut product: &mut [f64]) {
        for batch in self.select(rows) {
            let own = product.split_off_mut(..batch.items.len()).unwrap_or_default();
            batch.unrolled(
                #[inline(always)]
                |length| {
                    for (sum, (columns, weights)) in own.iter_mut().zip(self.rows_in(batch, length)) {
                        *sum = (0..length).map(|k| weights[k] * vector[columns[k] as usize]).sum();
                    }
                },
            );
        }
    }

    /// `target += rowsᵀ · vector`.
    pub fn add_transposed(&self, rows: Rows, mut vector: &[f64], target: &mut [f64]) {
        for batch in self.select(rows) {
            let own = take(&mut vector, batch.items.len());
            batch.unrolled(
                #[inline(always)]
                |length| {
                    for (&value, (columns, weights)) in own.iter().zip(self.rows_in(batch, length)) {
                        (0..length).for_each(|k| target[columns[k] as usize] += weights[k] * value);
                    }
                },
            );
        }
    }
}
