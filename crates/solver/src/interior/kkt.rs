//! The Newton matrix `[H + JᵢᵀΣJᵢ, Jₑᵀ; Jₑ, 0]`: its assembly and solution.

use std::borrow::Cow;
use std::sync::Arc;

use super::analysis::{Analysis, LONGEST_FOLDED, Shape, analyse};
use super::batch::{pairs, take};
use super::jacobian::Jacobian;
use super::ldl::Ldl;
use super::scaled::{NONE, Scaled};
use super::vectors::{advance, largest};

/// Added to each pivot, so that any order of elimination is stable: the square root of the rounding error.
const SHIFT: f64 = 1e-8;

pub(super) struct Kkt {
    analysis: Arc<Analysis>,
    matrix: Ldl,
    columns: usize,
    equalities: usize,
    /// What is added to each pivot, and taken out again by refinement.
    shifts: Vec<f64>,
    rhs: Vec<f64>,
    correction: Vec<f64>,
}

impl Kkt {
    /// `hessian` lists the positions that [`Self::assemble`] will get values for, in order.
    pub fn new(problem: &Scaled, hessian: impl Iterator<Item = (u32, u32)>) -> Self {
        let analysis = analyse(Shape {
            variables: problem.vars.len(),
            equalities: problem.equalities(),
            hessian: hessian.filter(|&(i, j)| i != j && i != NONE && j != NONE).collect(),
            starts: Cow::from(&problem.linear.starts),
            columns: Cow::from(&problem.linear.columns),
        });
        let size = analysis.pattern.order.len();
        Self {
            matrix: Ldl::new(&analysis.pattern),
            analysis,
            columns: problem.vars.len(),
            equalities: problem.equalities(),
            shifts: vec![SHIFT; size],
            rhs: vec![0.0; size],
            correction: vec![0.0; size],
        }
    }

    pub fn size(&self) -> usize {
        self.shifts.len()
    }

    /// `stiffness` is Σ: one value per column, then one per inequality.
    pub fn assemble(
        &mut self,
        jacobian: &Jacobian,
        stiffness: &[f64],
        hessian: impl Iterator<Item = (u32, u32, f64)>,
    ) {
        let (diagonal, entries) = (&mut self.matrix.diagonal[..], &mut self.matrix.entries[..]);
        let mut slots = &self.analysis.slots[..];
        entries.fill(0.0);
        diagonal[..self.columns].copy_from_slice(&stiffness[..self.columns]);
        hessian.for_each(|(i, j, weight)| match (i, j) {
            (NONE, _) | (_, NONE) => {}
            _ if i == j => diagonal[i as usize] += weight,
            _ => entries[take(&mut slots, 1)[0] as usize] += weight,
        });
        let of_equalities = take(&mut slots, jacobian.starts[self.equalities] as usize);
        of_equalities
            .iter()
            .zip(&jacobian.weights)
            .for_each(|(&slot, &weight)| entries[slot as usize] = weight);
        let (mut sigmas, mut own_row) = (&stiffness[self.columns..], self.columns + self.equalities);
        for batch in &jacobian.inequalities {
            let sigmas = take(&mut sigmas, batch.items.len());
            if batch.length > LONGEST_FOLDED {
                let (own, weights) =
                    (take(&mut slots, batch.entries.len()), &jacobian.weights[batch.entries.clone()]);
                own.iter().zip(weights).for_each(|(&slot, &weight)| entries[slot as usize] = weight);
                diagonal[own_row..].iter_mut().zip(sigmas).for_each(|(pivot, sigma)| *pivot = -1.0 / sigma);
                own_row += sigmas.len();
                continue;
            }
            batch.unrolled(
                #[inline(always)]
                |length| {
                    for (sigma, (columns, weights)) in sigmas.iter().zip(jacobian.rows_in(batch, length)) {
                        let own = take(&mut slots, pairs(length));
                        for a in 0..length {
                            let stiff = sigma * weights[a];
                            diagonal[columns[a] as usize] += stiff * weights[a];
                            (0..a).for_each(|b| entries[own[pairs(a) + b] as usize] += stiff * weights[b]);
                        }
                    }
                },
            );
        }
    }

    /// Sets the regularisation for these multipliers of the equalities.
    ///
    /// Stability needs only the product of a row's shift and its variables' shifts. A row with a large
    /// multiplier, such as that of a trunk main, must be met more exactly, so its variables take more.
    pub fn regularise(&mut self, jacobian: &Jacobian, multipliers: &[f64]) {
        let (of_columns, of_rows) = self.shifts.split_at_mut(self.columns);
        let weight = |multiplier: &f64| multiplier.abs().clamp(1.0, 1e6);
        of_columns.fill(SHIFT);
        of_rows
            .iter_mut()
            .zip(multipliers)
            .for_each(|(shift, multiplier)| *shift = SHIFT / weight(multiplier));
        for batch in &jacobian.equalities {
            batch.unrolled(
                #[inline(always)]
                |length| {
                    let rows =
                        multipliers[batch.items.clone()].iter().zip(batch.chunks(&jacobian.columns, length));
                    for (multiplier, columns) in rows {
                        let own = SHIFT * weight(multiplier);
                        for &j in &columns[..length] {
                            let shift = &mut of_columns[j as usize];
                            *shift = if own > *shift { own } else { *shift };
                        }
                    }
                },
            );
        }
    }

    /// Factorises a matrix with H positive semidefinite, whose pivots' signs are known.
    ///
    /// A pivot lost to rounding is made huge, which drops its direction from the step.
    pub fn factorise_convex(&mut self) {
        let (columns, shifts) = (self.columns, &self.shifts);
        self.matrix.factorise(&self.analysis.pattern, |i, pivot| {
            let sign = if i < columns { 1.0 } else { -1.0 };
            sign * if sign * pivot > -0.5 * shifts[i] { sign * pivot + shifts[i] } else { 1e40 }
        });
    }

    /// Factorises, and says whether H is positive definite on the null space of the equalities.
    pub fn factorise(&mut self) -> bool {
        let (columns, shifts, mut positive) = (self.columns, &self.shifts, 0);
        self.matrix.factorise(&self.analysis.pattern, |i, pivot| {
            let shift = if i < columns { shifts[i] } else { -shifts[i] };
            let pivot = if (pivot + shift).abs() < 0.5 * shifts[i] { shift } else { pivot + shift };
            positive += usize::from(pivot > 0.0);
            pivot
        });
        positive >= columns
    }

    /// Solves in place, with at most `refinements` rounds against the matrix without its shifts.
    pub fn solve(&mut self, vector: &mut [f64], refinements: usize) {
        let pattern = &self.analysis.pattern;
        if refinements > 0 {
            self.rhs.copy_from_slice(vector);
        }
        self.matrix.solve(pattern, vector);
        let mut last = f64::INFINITY;
        for _ in 0..refinements {
            self.correction.copy_from_slice(&self.rhs);
            self.matrix.subtract_product(pattern, vector, &mut self.correction);
            let error = largest(&self.correction);
            if error <= 1e-9 * largest(&self.rhs) || error > 0.2 * last {
                break;
            }
            last = error;
            self.matrix.solve(pattern, &mut self.correction);
            advance(vector, 1.0, &self.correction);
        }
    }
}
