//! The Newton matrix `[H + JᵢᵀΣJᵢ, Jₑᵀ; Jₑ, 0]`: its pattern, assembly and solution.

use std::cell::RefCell;
use std::rc::Rc;

use super::ldl::{Ldl, Pattern};
use super::scaled::{Jacobian, NONE, Scaled};
use super::{advance, largest};

/// Inequalities with more terms than this keep a row of their own: folding one into H makes a dense block.
const LONGEST_FOLDED: usize = 12;

/// Added to each pivot, so that any order of elimination is stable: the square root of the rounding error.
const SHIFT: f64 = 1e-8;

/// How many analysed patterns a thread keeps, and how many entries in all. The hours of a case share a few.
const KEPT_PATTERNS: usize = 64;
const KEPT_ENTRIES: usize = 3_000_000;

/// An analysed pattern, with the entries that it was made from and their slots.
struct Analysis {
    size: usize,
    entries: Vec<(u32, u32)>,
    slots: Vec<u32>,
    pattern: Pattern,
}

thread_local! {
    static ANALYSES: RefCell<Vec<Rc<Analysis>>> = const { RefCell::new(Vec::new()) };
}

/// The analysis depends on its input alone, so reusing one never changes a result.
fn analyse(size: usize, entries: Vec<(u32, u32)>) -> Rc<Analysis> {
    ANALYSES.with_borrow_mut(|kept| {
        let analysis = match kept.iter().position(|old| old.size == size && old.entries == entries) {
            Some(k) => kept.remove(k),
            None => {
                let (pattern, slots) = Pattern::new(size, &entries);
                Rc::new(Analysis { size, entries, slots, pattern })
            }
        };
        let mut room = KEPT_ENTRIES;
        kept.retain(|old| {
            room = room.saturating_sub(old.entries.len().max(KEPT_ENTRIES / KEPT_PATTERNS));
            room > 0
        });
        kept.insert(0, Rc::clone(&analysis));
        analysis
    })
}

pub(super) struct Kkt {
    analysis: Rc<Analysis>,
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
        let (jacobian, mut size) = (&problem.linear, problem.vars.len());
        let mut entries: Vec<(u32, u32)> =
            hessian.filter(|&(i, j)| i != j && i != NONE && j != NONE).collect();
        for row in 0..problem.rows.len() {
            let columns = &jacobian.columns[jacobian.span(row)];
            if row < problem.equalities() || columns.len() > LONGEST_FOLDED {
                entries.extend(columns.iter().map(|&j| (j, size as u32)));
                size += 1;
            } else {
                for (k, &j) in columns.iter().enumerate() {
                    entries.extend(columns[..k].iter().map(|&i| (i, j)));
                }
            }
        }
        let analysis = analyse(size, entries);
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
        self.analysis.size
    }

    /// `stiffness` is Σ: one value per column, then one per inequality.
    pub fn assemble(
        &mut self,
        jacobian: &Jacobian,
        stiffness: &[f64],
        hessian: impl Iterator<Item = (u32, u32, f64)>,
    ) {
        let Ldl { diagonal, entries, .. } = &mut self.matrix;
        entries.fill(0.0);
        diagonal[..self.columns].copy_from_slice(&stiffness[..self.columns]);
        let (slots, mut next) = (&self.analysis.slots[..], 0);
        for (i, j, weight) in hessian.filter(|&(i, j, _)| i != NONE && j != NONE) {
            if i == j {
                diagonal[i as usize] += weight;
            } else {
                entries[slots[next] as usize] += weight;
                next += 1;
            }
        }
        let mut own_row = self.columns;
        for (row, ends) in jacobian.starts.windows(2).enumerate() {
            let span = ends[0] as usize..ends[1] as usize;
            let (columns, weights) = (&jacobian.columns[span.clone()], &jacobian.weights[span]);
            let sigma = row.checked_sub(self.equalities).map(|k| stiffness[self.columns + k]);
            match sigma {
                Some(sigma) if weights.len() <= LONGEST_FOLDED => {
                    for (k, (&j, &weight)) in columns.iter().zip(weights).enumerate() {
                        let stiff = sigma * weight;
                        diagonal[j as usize] += stiff * weight;
                        for (&slot, other) in slots[next..next + k].iter().zip(weights) {
                            entries[slot as usize] += stiff * other;
                        }
                        next += k;
                    }
                }
                _ => {
                    slots[next..]
                        .iter()
                        .zip(weights)
                        .for_each(|(&slot, &weight)| entries[slot as usize] = weight);
                    next += weights.len();
                    diagonal[own_row] = sigma.map_or(0.0, |sigma| -1.0 / sigma);
                    own_row += 1;
                }
            }
        }
    }

    /// Sets the regularisation for these multipliers of the equalities.
    ///
    /// Stability needs only the product of a row's shift and its variables' shifts. A row with a large
    /// multiplier, such as that of a trunk main, must be met more exactly, so its variables take more.
    pub fn regularise(&mut self, jacobian: &Jacobian, multipliers: &[f64]) {
        self.shifts.fill(SHIFT);
        for (row, multiplier) in multipliers.iter().enumerate() {
            let weight = multiplier.abs().clamp(1.0, 1e6);
            self.shifts[self.columns + row] = SHIFT / weight;
            for &j in &jacobian.columns[jacobian.span(row)] {
                self.shifts[j as usize] = self.shifts[j as usize].max(SHIFT * weight);
            }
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
        self.rhs.copy_from_slice(vector);
        self.matrix.solve(pattern, vector);
        let mut last = f64::INFINITY;
        for _ in 0..refinements {
            self.correction.copy_from_slice(&self.rhs);
            self.matrix.subtract_product(pattern, vector, &mut self.correction);
            let error = largest(&self.correction);
            if error <= 1e-13 * largest(&self.rhs) || error > 0.2 * last {
                break;
            }
            last = error;
            self.matrix.solve(pattern, &mut self.correction);
            advance(vector, 1.0, &self.correction);
        }
    }
}
