//! Some periods of a [`Dispatch`] as a program of their own.
//!
//! The gaps of periods far apart multiply the size of one tree, but only add up over several.

use std::ops::Range;

use heatwatt_solver::{Interval, Mixed, Var};

use super::Dispatch;

pub(crate) struct Slice {
    pub problem: Mixed,
    /// The dispatch's variable for each of its own.
    pub vars: Vec<Var>,
}

impl Slice {
    /// A row that reaches beyond the periods is priced at its dual, and kept as far as the bounds of the rest imply.
    /// The least costs of slices that divide the periods thus add up to a lower bound, at any duals.
    ///
    /// With values that are `known`, the periods before are fixed at those instead.
    pub fn new(dispatch: &Dispatch<'_>, periods: Range<usize>, duals: &[f64], known: Option<&[f64]>) -> Self {
        let (whole, period_of) = (&dispatch.problem.program, |var: Var| dispatch.periods[var.index()]);
        let (mut slice, own) = Self::without_rows(dispatch, &periods);
        let program = &mut slice.problem.program;
        for row in
            whole.rows().filter(|&row| whole.terms(row).iter().any(|term| own[term.0.index()].is_some()))
        {
            let (mut terms, mut range, mut is_open, mut is_last) =
                (Vec::new(), whole.range(row), false, true);
            for &(var, weight) in whole.terms(row) {
                match (own[var.index()], known.filter(|_| period_of(var) < periods.start)) {
                    (Some(own), _) => terms.push((own, weight)),
                    (None, Some(known)) => range = range - Interval::point(weight * known[var.index()]),
                    (None, None) => (range, is_open) = (range - whole.bounds(var) * weight, true),
                }
                is_last &= period_of(var) < periods.end;
            }
            let dual = duals.get(row.index()).copied().unwrap_or(0.0);
            let least = (whole.range(row) * dual).lo;
            if is_open && least.is_finite() {
                terms.iter().for_each(|&(var, weight)| program.add_cost(var, -dual * weight));
                program.add_constant_cost(if is_last { least } else { 0.0 });
            }
            if !range.covers(terms.iter().map(|&(var, weight)| program.bounds(var) * weight).sum()) {
                program.add_row(terms, range);
            }
        }
        slice
    }

    /// With its variable for each of the dispatch's. The first slice has the constant of the cost.
    fn without_rows(dispatch: &Dispatch<'_>, periods: &Range<usize>) -> (Self, Vec<Option<Var>>) {
        let (whole, mut problem) = (&dispatch.problem.program, Mixed::default());
        let vars: Vec<Var> =
            whole.vars().filter(|var| periods.contains(&dispatch.periods[var.index()])).collect();
        let mut own = vec![None; whole.vars().len()];
        for &var in &vars {
            let copy = *own[var.index()].insert(problem.program.add_var(whole.bounds(var)));
            problem.program.set_typical(copy, whole.typical(var));
            problem.program.add_cost(copy, whole.linear_cost(var));
        }
        let both = |a: Var, b: Var| own[a.index()].zip(own[b.index()]);
        for &(a, b, weight) in whole.quadratic_cost() {
            both(a, b).iter().for_each(|&(a, b)| problem.program.add_quadratic_cost(a, b, weight));
        }
        if periods.start == dispatch.model.periods().start {
            problem.program.add_constant_cost(whole.constant_cost());
        }
        problem.binaries = dispatch.problem.binaries.iter().filter_map(|var| own[var.index()]).collect();
        problem.followers = dispatch.problem.followers.iter().filter_map(|var| own[var.index()]).collect();
        problem.gates =
            vars.iter().filter_map(|&var| both(var, *dispatch.problem.gates.get(&var)?)).collect();
        (Self { problem, vars }, own)
    }
}
