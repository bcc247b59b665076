//! The HiGHS adapter.

use ::highs::{HessianFormat, HighsModelStatus, RowProblem, Sense};

use crate::{Goal, Program, Solution, Solver, Status};

/// The active-set method can cycle, so it gets this many iterations for each variable and row.
const QP_ITERATIONS_PER_ITEM: usize = 20;

/// [HiGHS](https://highs.dev): the simplex method for linear programs, and an active-set method for quadratic ones.
#[derive(Debug, Clone, Copy, Default)]
pub struct Highs;

fn status(status: HighsModelStatus) -> Status {
    use HighsModelStatus as Theirs;
    match status {
        Theirs::Optimal => Status::Optimal,
        Theirs::Infeasible => Status::Infeasible,
        Theirs::Unbounded => Status::Unbounded,
        Theirs::ObjectiveBound
        | Theirs::ObjectiveTarget
        | Theirs::ReachedTimeLimit
        | Theirs::ReachedIterationLimit
        | Theirs::ReachedSolutionLimit
        | Theirs::ReachedInterrupt
        | Theirs::ReachedMemoryLimit => Status::Stopped,
        // Its errors, and "unbounded or infeasible", which is neither.
        _ => Status::Failed,
    }
}

/// How the variables are put to HiGHS. Its quadratic solver fails on some programs in one form and not in another.
#[derive(Clone, Copy)]
enum Form {
    /// As they are.
    Plain,
    /// Divided by their typical sizes, with rows and cost scaled to match.
    Scaled,
}

impl Solver for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        if program.is_malformed() {
            return Solution::without_point(Status::Failed);
        }
        if program.vars().len() == 0 || program.is_disproved_by_its_bounds() {
            return crate::Native.solve(program, goal);
        }
        let attempt =
            |form| run(program, goal, form).unwrap_or_else(|| Solution::without_point(Status::Failed));
        let first = attempt(Form::Scaled);
        if first.is_solved() { first } else { attempt(Form::Plain) }
    }
}

fn run(program: &Program, goal: &Goal, form: Form) -> Option<Solution> {
    let unit = |size: f64| if matches!(form, Form::Scaled) { size } else { 1.0 };
    let sizes: Vec<f64> = program.vars().map(|var| unit(program.typical(var))).collect();
    let mut problem = RowProblem::new();
    let columns: Vec<_> = program
        .vars()
        .zip(&sizes)
        .map(|(var, size)| {
            let bounds = program.bounds(var) * (1.0 / size);
            problem.add_column(program.linear_cost(var) * size, bounds.lo..=bounds.hi)
        })
        .collect();
    let factors: Vec<f64> = program.rows().map(|row| 1.0 / unit(program.row_size(row))).collect();
    for (row, &factor) in program.rows().zip(&factors) {
        let (range, terms) = (program.range(row) * factor, program.terms(row).iter());
        problem.add_row(
            range.lo..=range.hi,
            terms.map(|&(var, weight)| (columns[var.index()], factor * weight * sizes[var.index()])),
        );
    }
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.make_quiet();
    model.try_set_option("parallel", "off").ok()?;
    model.try_set_option("presolve", "off").ok()?;
    model
        .try_set_option(
            "qp_iteration_limit",
            (1000 + QP_ITERATIONS_PER_ITEM * (sizes.len() + factors.len())).min(i32::MAX as usize) as i32,
        )
        .ok()?;
    for option in ["primal_feasibility_tolerance", "dual_feasibility_tolerance"] {
        model
            .try_set_option(
                option,
                goal.tolerance.max(if program.quadratic_cost().is_empty() { 1e-9 } else { 1e-7 }),
            )
            .ok()?;
    }
    // The rows of the upper triangle are the columns of the lower one, which HiGHS takes.
    let hessian = program.hessian().to_csr();
    let lower = hessian
        .outer_iterator()
        .enumerate()
        .map(|(j, row)| row.iter().map(|(i, weight)| (i, weight * sizes[i] * sizes[j])).collect::<Vec<_>>());
    model.try_pass_hessian(HessianFormat::Triangular, lower).ok()?;
    let solved = model.try_solve().ok()?;
    let status = status(solved.status());
    if status != Status::Optimal {
        return Some(Solution::without_point(status));
    }
    let found = solved.get_solution();
    let unscale =
        |values: &[f64], units: &[f64]| values.iter().zip(units).map(|(value, unit)| value * unit).collect();
    Some(Solution::new(status, unscale(found.columns(), &sizes), unscale(found.dual_rows(), &factors)))
}
