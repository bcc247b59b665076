//! Local solves of nonconvex problems.

use crate::{Curve, Definition, Elastic, Limits, Program, Row, Solution, Start, interior};

/// Finds a local optimum with a filter line-search interior-point method.
///
/// It never reports infeasibility: a failure proves nothing.
pub fn solve_locally<C: Curve>(
    program: &Program,
    definitions: &[Definition<C>],
    start: Start<'_>,
    limits: Limits<'_>,
) -> Solution {
    interior::solve_nonconvex(program, definitions, start, limits)
}

/// Restoration: solves with the `soft` rows allowed to miss their ranges at a high price.
///
/// Returns the solution, and by how much each soft row's sum falls short of its range (negative: exceeds it).
pub fn solve_elastically<C: Curve>(
    program: &Program,
    definitions: &[Definition<C>],
    soft: &dyn Fn(Row) -> bool,
    start: &[f64],
    limits: Limits<'_>,
) -> (Solution, Vec<(Row, f64)>) {
    /// Missing a row by its own size costs this many times the dearest variable's typical cost.
    const PENALTY: f64 = 1e3;
    let mut start = start.to_vec();
    for definition in definitions {
        start[definition.value.index()] = definition.evaluate(&start);
    }
    let rates = program.gradient_at(&start);
    let dearest =
        program.vars().map(|var| rates[var.index()].abs() * program.typical(var)).fold(1.0, f64::max);
    let is_soft = |row| soft(row) && !program.terms(row).is_empty();
    let Elastic { program: elastic, slacks } = Elastic::new(program, is_soft, PENALTY * dearest);
    start.resize(elastic.vars().len(), 0.0);
    for &(row, [up, down]) in &slacks {
        let activity = program.activity(row, &start);
        let short = program.range(row).clamp(activity) - activity;
        (start[up.index()], start[down.index()]) = (short.max(0.0), (-short).max(0.0));
    }
    let mut solution = solve_locally(&elastic, definitions, Start::Guess(&start), limits);
    if solution.values.is_empty() {
        return (solution, Vec::new());
    }
    let misses = slacks
        .into_iter()
        .map(|(row, [up, down])| (row, solution.value(up) - solution.value(down)))
        .collect();
    solution.values.truncate(program.vars().len());
    (solution, misses)
}
