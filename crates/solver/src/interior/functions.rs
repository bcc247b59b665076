//! The values and derivatives of a nonconvex problem's rows.

use super::jacobian::{Jacobian, Rows};
use super::scaled::{NONE, Scaled};
use crate::{Curve, Definition};

pub(super) struct Functions<'a, C> {
    problem: &'a Scaled,
    definitions: &'a [Definition<C>],
    /// Each definition's factor and argument as columns, and their units.
    inputs: Vec<([u32; 2], [f64; 2])>,
    /// The point last evaluated, in the program's terms.
    values: Vec<f64>,
    /// Each definition's factor there, and its curve's value, slope and curvature.
    parts: Vec<[f64; 4]>,
    /// The weight of each definition in the Lagrangian.
    weights: Vec<f64>,
    pub rows: Vec<f64>,
    pub jacobian: Jacobian,
}

impl<'a, C: Curve> Functions<'a, C> {
    pub fn new(problem: &'a Scaled, definitions: &'a [Definition<C>]) -> Self {
        let inputs = definitions.iter().map(|definition| {
            let columns = problem.inputs(definition);
            (columns, columns.map(|j| if j == NONE { 0.0 } else { problem.units[j as usize] }))
        });
        Self {
            problem,
            definitions,
            inputs: inputs.collect(),
            values: problem.base.clone(),
            parts: vec![[0.0; 4]; definitions.len()],
            weights: vec![0.0; definitions.len()],
            rows: vec![0.0; problem.rows.len()],
            jacobian: problem.linear.clone(),
        }
    }

    /// Fills in `rows`.
    pub fn evaluate(&mut self, x: &[f64]) {
        self.problem.unscale_into(x, &mut self.values);
        for (part, definition) in self.parts.iter_mut().zip(self.definitions) {
            let [value, slope, curvature] = definition.curve.at(self.values[definition.argument.index()]);
            *part = [
                definition.factor.map_or(1.0, |factor| self.values[factor.index()]),
                value,
                slope,
                curvature,
            ];
        }
        self.problem.linear.multiply(Rows::All, x, &mut self.rows);
        for term in &self.problem.uses {
            let [factor, value, ..] = self.parts[term.definition as usize];
            self.rows[term.row as usize] += term.weight * factor * value;
        }
    }

    /// Fills in `jacobian` and the Hessian, at the point last evaluated.
    pub fn differentiate(&mut self, multipliers: &[f64]) {
        self.jacobian.weights.copy_from_slice(&self.problem.linear.weights);
        self.weights.fill(0.0);
        for term in &self.problem.uses {
            let k = term.definition as usize;
            let ([factor, value, slope, _], units) = (self.parts[k], self.inputs[k].1);
            for (slot, rate) in term.slots.into_iter().zip([value * units[0], factor * slope * units[1]]) {
                if slot != NONE {
                    self.jacobian.weights[slot as usize] += term.weight * rate;
                }
            }
            self.weights[k] -= term.weight * multipliers[term.row as usize];
        }
    }

    /// The Hessian of the Lagrangian, always in the same positions. Some are at no column.
    pub fn hessian(&self) -> impl Iterator<Item = (u32, u32, f64)> + '_ {
        let parts = self.inputs.iter().zip(&self.parts).zip(&self.weights);
        let curved = parts.flat_map(|((&([i, j], [a, b]), &[factor, _, slope, curvature]), weight)| {
            [(i, j, weight * slope * a * b), (j, j, weight * factor * curvature * b * b)]
        });
        self.problem.hessian.iter().copied().chain(curved)
    }
}
