//! Nonconvex problems: a program in which some variables are smooth functions of others.

use crate::{Interval, Program, Row, Solution, Var, interior};

/// A twice differentiable function of one variable.
pub trait Curve {
    /// Its value, slope and curvature at `x`.
    fn at(&self, x: f64) -> [f64; 3];
}

/// `value = factor · curve(argument)`.
///
/// The defined variable is substituted away: it may appear in rows, but has no cost and no bounds,
/// and is no part of another definition.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Definition<C> {
    /// The variable that is defined.
    pub value: Var,
    /// The factor; 1 if absent.
    pub factor: Option<Var>,
    /// The curve's argument, a different variable from the factor.
    pub argument: Var,
    /// The curve.
    pub curve: C,
}

impl<C: Curve> Definition<C> {
    /// `value = factor · curve(argument)`.
    pub fn new(value: Var, factor: Option<Var>, curve: C, argument: Var) -> Self {
        Self { value, factor, argument, curve }
    }

    /// What the defined variable should be at a point.
    pub fn evaluate(&self, values: &[f64]) -> f64 {
        self.factor.map_or(1.0, |factor| values[factor.index()])
            * self.curve.at(values[self.argument.index()])[0]
    }
}

/// Where a local solve begins. The point need not be feasible.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Start<'a> {
    /// At a rough guess, from which the solver ranges widely.
    Guess(&'a [f64]),
    /// At a point near the wanted optimum, to which the solver stays close.
    Near(&'a [f64]),
    /// At the optimum of a problem with the same rows that differs only a little, with its duals.
    After(&'a Solution),
}

impl<'a> Start<'a> {
    /// The point.
    pub fn values(self) -> &'a [f64] {
        match self {
            Self::Guess(values) | Self::Near(values) => values,
            Self::After(solution) => &solution.values,
        }
    }
}

/// When a local solve gives up.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// It ends with [`Status::CutOff`](crate::Status::CutOff) once it is clearly heading for a cost above this.
    pub cutoff: f64,
    /// It ends once this returns true.
    pub stop: &'a dyn Fn() -> bool,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self { cutoff: f64::INFINITY, stop: &|| false }
    }
}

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
    let mut elastic = program.without_rows();
    let mut slacks = Vec::new();
    for row in program.rows() {
        let mut terms = program.terms(row).to_vec();
        if soft(row) && !terms.is_empty() {
            let size = program.row_size(row);
            let activity = program.activity(row, &start);
            let short = program.range(row).clamp(activity) - activity;
            let pair = [1.0, -1.0].map(|sign| {
                let slack = elastic.add_var(Interval::at_least(0.0));
                elastic.set_typical(slack, size);
                elastic.add_cost(slack, PENALTY * dearest / size);
                terms.push((slack, sign));
                start.push((sign * short).max(0.0));
                slack
            });
            slacks.push((row, pair));
        }
        elastic.add_row(terms, program.range(row));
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
