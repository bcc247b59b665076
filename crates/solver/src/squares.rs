//! A convex quadratic cost as half a sum of squares of linear forms.

use std::collections::BTreeMap;

use crate::{Program, Var};

/// A pivot that elimination has cut to this share of itself is zero but for rounding.
const ROUNDING: f64 = 1e-12;

/// The columns of the Hessian's Cholesky factor. A unit's outputs meet only each other, so these are short.
pub(crate) fn squares(program: &Program) -> Vec<Vec<(Var, f64)>> {
    let (hessian, vars) = (program.hessian(), Vec::from_iter(program.vars()));
    let mut rest: BTreeMap<(usize, usize), f64> =
        hessian.iter().map(|(&weight, place)| (place, weight)).collect();
    let mut forms = Vec::new();
    while let Some(((i, j), pivot)) = rest.pop_first() {
        if i != j || pivot <= ROUNDING * hessian.get(i, i).map_or(0.0, |own| own.abs()) {
            continue;
        }
        let row = rest.range(..(i + 1, 0)).map(|(&(_, k), weight)| (k, weight / pivot.sqrt()));
        let others: Vec<(usize, f64)> = row.collect();
        for (n, &(k, a)) in others.iter().enumerate() {
            for &(l, b) in &others[n..] {
                *rest.entry((k, l)).or_default() -= a * b;
            }
        }
        forms.push(
            [(i, pivot.sqrt())].into_iter().chain(others).map(|(k, weight)| (vars[k], weight)).collect(),
        );
    }
    forms
}
