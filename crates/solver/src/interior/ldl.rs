//! Sparse LDLᵀ factorisation in a fixed [`Pattern`], which is analysed once and used many times.

use super::batch::{SHORT, pairs, span, take};
use super::pattern::Pattern;

/// A symmetric matrix of a fixed pattern, and its factor.
pub(super) struct Ldl {
    /// The diagonal, in the original order.
    pub diagonal: Vec<f64>,
    /// The off-diagonal entries, by slot.
    pub entries: Vec<f64>,
    factor: Vec<f64>,
    /// The inverse of each pivot. Until its column is eliminated, the pivot itself.
    pivots: Vec<f64>,
    work: Vec<f64>,
}

impl Ldl {
    pub fn new(pattern: &Pattern) -> Self {
        let (size, slots) = (pattern.order.len(), pattern.rows.len());
        Self {
            diagonal: vec![0.0; size],
            entries: vec![0.0; slots],
            factor: vec![0.0; slots],
            pivots: vec![0.0; size],
            work: vec![0.0; size],
        }
    }

    /// Factorises. `settle` gets each pivot's original index and value, and returns the pivot to use.
    pub fn factorise(&mut self, pattern: &Pattern, mut settle: impl FnMut(usize, f64) -> f64) {
        self.factor.copy_from_slice(&self.entries);
        self.pivots.iter_mut().zip(&pattern.order).for_each(|(pivot, &i)| *pivot = self.diagonal[i as usize]);
        self.eliminate_twigs(pattern, &mut settle);
        self.eliminate_trunk(pattern, &mut settle);
    }

    /// Column by column, each taken out of all that come after it.
    fn eliminate_twigs(&mut self, pattern: &Pattern, settle: &mut impl FnMut(usize, f64) -> f64) {
        let (factor, pivots, mut targets) =
            (&mut self.factor[..], &mut self.pivots[..], &pattern.targets[..]);
        for batch in &pattern.twigs {
            batch.unrolled(
                #[inline(always)]
                |length| {
                    let mut start = batch.entries.start;
                    for (j, &original) in batch.items.clone().zip(&pattern.order[batch.items.clone()]) {
                        let inverse = 1.0 / settle(original as usize, pivots[j]);
                        pivots[j] = inverse;
                        let (mut column, entries) = ([0.0; SHORT], start..start + length);
                        for (value, entry) in column.iter_mut().zip(&mut factor[entries.clone()]) {
                            (*value, *entry) = (*entry, *entry * inverse);
                        }
                        let (own, rows) = (take(&mut targets, pairs(length)), &pattern.rows[entries]);
                        for a in 0..length {
                            let weight = column[a] * inverse;
                            pivots[rows[a] as usize] -= weight * column[a];
                            (0..a).for_each(|b| factor[own[pairs(a) + b] as usize] -= weight * column[b]);
                        }
                        start += length;
                    }
                },
            );
        }
    }

    /// Row by row, each from the rows above it.
    fn eliminate_trunk(&mut self, pattern: &Pattern, settle: &mut impl FnMut(usize, f64) -> f64) {
        let (work, factor, pivots) = (&mut self.work[..], &mut self.factor[..], &mut self.pivots[..]);
        for (k, &original) in pattern.order.iter().enumerate().skip(pattern.trunk) {
            let mut entries = &pattern.row_entries[span(&pattern.row_starts, k - pattern.trunk)];
            entries.iter().for_each(|&(j, slot)| work[j as usize] = factor[slot as usize]);
            let mut pivot = pivots[k];
            while let [(j, slot), ref rest @ ..] = *entries {
                if let Some((four, rest)) =
                    entries.split_first_chunk().filter(|_| pattern.leads_four[j as usize])
                {
                    pivot -= eliminate_four(pattern, four, pivots, factor, work);
                    entries = rest;
                    continue;
                }
                entries = rest;
                let (value, above) = (work[j as usize], pattern.starts[j as usize] as usize..slot as usize);
                for (&i, &weight) in pattern.rows[above.clone()].iter().zip(&factor[above]) {
                    work[i as usize] -= weight * value;
                }
                factor[slot as usize] = value * pivots[j as usize];
                pivot -= factor[slot as usize] * value;
            }
            pivots[k] = 1.0 / settle(original as usize, pivot);
        }
    }

    /// Replaces `vector` by the factorised matrix's inverse times it.
    pub fn solve(&mut self, pattern: &Pattern, vector: &mut [f64]) {
        let (work, factor, rows) = (&mut self.work[..], &self.factor[..], &pattern.rows[..]);
        work.iter_mut().zip(&pattern.order).for_each(|(value, &i)| *value = vector[i as usize]);
        for batch in &pattern.columns {
            batch.unrolled(
                #[inline(always)]
                |length| {
                    let columns = batch.chunks(rows, length).zip(batch.chunks(factor, length));
                    for (j, (rows, weights)) in batch.items.clone().zip(columns) {
                        let value = work[j];
                        (0..length).for_each(|k| work[rows[k] as usize] -= weights[k] * value);
                    }
                },
            );
        }
        work.iter_mut().zip(&self.pivots).for_each(|(value, inverse)| *value *= inverse);
        for batch in pattern.columns.iter().rev() {
            batch.unrolled(
                #[inline(always)]
                |length| {
                    let columns = batch.chunks(rows, length).zip(batch.chunks(factor, length));
                    for (j, (rows, weights)) in batch.items.clone().zip(columns).rev() {
                        work[j] = (0..length)
                            .rfold(work[j], |value, k| value - weights[k] * work[rows[k] as usize]);
                    }
                },
            );
        }
        vector.iter_mut().zip(&pattern.rank).for_each(|(value, &k)| *value = work[k as usize]);
    }

    /// `target −= matrix · vector`.
    pub fn subtract_product(&self, pattern: &Pattern, vector: &[f64], target: &mut [f64]) {
        for ((sum, weight), value) in target.iter_mut().zip(&self.diagonal).zip(vector) {
            *sum -= weight * value;
        }
        let (vector, entries) = (&vector[..target.len()], &self.entries[..]);
        for entry in &pattern.entries {
            let [i, j, slot] = entry.map(|index| index as usize);
            target[i] -= entries[slot] * vector[j];
            target[j] -= entries[slot] * vector[i];
        }
    }
}

/// Takes four columns of a supernode out of a row in one pass, and returns what its pivot loses. That reads each row's
/// index, and writes its entry, once instead of four times.
fn eliminate_four(
    pattern: &Pattern,
    four: &[(u32, u32); 4],
    inverse_pivots: &[f64],
    factor: &mut [f64],
    work: &mut [f64],
) -> f64 {
    let (first, mut values, mut lost) = (four[0].0 as usize, [0.0; 4], 0.0);
    for (n, &(_, slot)) in four.iter().enumerate() {
        let start = pattern.starts[first + n] as usize;
        values[n] = work[first + n];
        (n + 1..4).for_each(|later| work[first + later] -= factor[start + later - n - 1] * values[n]);
        factor[slot as usize] = values[n] * inverse_pivots[first + n];
        lost += factor[slot as usize] * values[n];
    }
    let rows = &pattern.rows[pattern.starts[first + 3] as usize..four[3].1 as usize];
    let [a, b, c, d] = four.map(|(_, slot)| &factor[slot as usize - rows.len()..slot as usize]);
    for (k, &i) in rows.iter().enumerate() {
        work[i as usize] -= (a[k] * values[0] + b[k] * values[1]) + (c[k] * values[2] + d[k] * values[3]);
    }
    lost
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Off-diagonal entries, from a forest's few to so many that the factor is dense.
    fn matrices() -> impl Strategy<Value = (usize, Vec<(u32, u32, f64)>)> {
        prop_oneof![(2..80_u32, 0..8_u32), (2100..2400_u32, Just(0))].prop_flat_map(|(size, density)| {
            let entry =
                (0..size, 1..size, -1.0..1.0).prop_map(move |(i, by, value)| (i, (i + by) % size, value));
            (Just(size as usize), prop::collection::vec(entry, 0..(size * (1 + density)) as usize))
        })
    }

    proptest! {
        #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_solve_undoes_a_product((size, entries) in matrices()) {
            let places = Vec::from_iter(entries.iter().map(|&(i, j, _)| (i, j)));
            let (pattern, slots) = Pattern::new(size, &places);
            let mut matrix = Ldl::new(&pattern);
            // The diagonal has either sign, and outweighs its row.
            let sign = |i: usize| if i.is_multiple_of(3) { -1.0 } else { 1.0 };
            let point = Vec::from_iter((0..size).map(|i| (i as f64).cos()));
            matrix.diagonal = (0..size).map(sign).collect();
            let mut product = vec![0.0; size];
            for (&(i, j, value), &slot) in entries.iter().zip(&slots) {
                matrix.entries[slot as usize] += value;
                for (row, column) in [(i as usize, j as usize), (j as usize, i as usize)] {
                    matrix.diagonal[row] += sign(row);
                    product[row] += value * point[column];
                }
            }
            (0..size).for_each(|i| product[i] += matrix.diagonal[i] * point[i]);

            let mut left = product.clone();
            matrix.subtract_product(&pattern, &point, &mut left);
            prop_assert!(left.iter().all(|miss| miss.abs() < 1e-12));
            matrix.factorise(&pattern, |_, pivot| pivot);
            matrix.solve(&pattern, &mut product);
            prop_assert!(product.iter().zip(&point).all(|(found, known)| (found - known).abs() < 1e-12));
        }
    }
}
