//! The HiGHS adapter.
//!
//! HiGHS's own quadratic solver fails or cycles on many networks, so everything goes to its simplex method.
//! Each square in the cost becomes straight segments, which are finest at a centre and grow away from it.
//! The centre then moves to the solution and the simplex method goes on from there, until it stays put.

mod integer;

use ::highs::{Col, HighsModelStatus, Model, RowProblem, Sense};

use crate::squares;
use crate::{Budget, Goal, Mixed, Program, Searched, Solution, Solver, Status, Var};

/// The segments on each side of a centre. The first ends at `FINEST`, and each other `GROWTH` times further out.
const SEGMENTS: i32 = 26;
const FINEST: f64 = 1e-7;
const GROWTH: f64 = 3.0;
/// A point this near to its centres is optimal to reduced accuracy: its cost is within about the square of this.
const NEAR: f64 = 1e-4;
const MOST_ROUNDS: usize = 60;

/// [HiGHS](https://highs.dev), by its simplex method.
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
        let (layout, problem) = Layout::new(program);
        model(problem, goal)
            .and_then(|model| layout.run(model, goal))
            .unwrap_or_else(|| Solution::without_point(Status::Failed))
    }

    fn solve_mixed(&self, problem: &Mixed, budget: &Budget<'_>) -> Option<Searched> {
        integer::solve(problem, budget)
    }
}

fn model(problem: RowProblem, goal: &Goal) -> Option<Model> {
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.make_quiet();
    model.try_set_option("parallel", "off").ok()?;
    for option in ["primal_feasibility_tolerance", "dual_feasibility_tolerance"] {
        model.try_set_option(option, goal.tolerance.max(1e-9)).ok()?;
    }
    Some(model)
}

/// Half the square of a linear form, as the distance from a centre.
struct Square {
    form: Vec<(Var, f64)>,
    /// A fixed column that holds the centre.
    column: Col,
    centre: f64,
}

/// Where a program is in HiGHS's problem. Variables are divided by their typical sizes, and rows by theirs.
struct Layout<'a> {
    program: &'a Program,
    columns: Vec<Col>,
    squares: Vec<Square>,
}

impl<'a> Layout<'a> {
    fn new(program: &'a Program) -> (Self, RowProblem) {
        let mut problem = RowProblem::new();
        let column = |var| {
            let bounds = program.bounds(var) * (1.0 / program.typical(var));
            problem.add_column(program.linear_cost(var) * program.typical(var), bounds.lo..=bounds.hi)
        };
        let mut layout = Self { program, columns: program.vars().map(column).collect(), squares: Vec::new() };
        for row in program.rows() {
            let factor = 1.0 / program.row_size(row);
            let range = program.range(row) * factor;
            problem.add_row(range.lo..=range.hi, layout.scaled(program.terms(row), factor));
        }
        for form in squares::squares(program) {
            layout.add_square(form, &mut problem);
        }
        (layout, problem)
    }

    fn scaled(&self, terms: &[(Var, f64)], factor: f64) -> Vec<(Col, f64)> {
        let term = |&(var, weight): &(Var, f64)| {
            (self.columns[var.index()], factor * weight * self.program.typical(var))
        };
        terms.iter().map(term).collect()
    }

    fn add_square(&mut self, form: Vec<(Var, f64)>, problem: &mut RowProblem) {
        let (mut terms, column) = (self.scaled(&form, 1.0), problem.add_column(0.0, 0.0..=0.0));
        terms.push((column, -1.0));
        let mut start = 0.0;
        for k in 1..=SEGMENTS {
            let end = FINEST * GROWTH.powi(k - 1);
            let width = if k < SEGMENTS { end - start } else { f64::INFINITY };
            terms.extend(
                [-1.0, 1.0].map(|side| (problem.add_column(f64::midpoint(start, end), 0.0..=width), side)),
            );
            start = end;
        }
        problem.add_row(0.0..=0.0, terms);
        self.squares.push(Square { form, column, centre: 0.0 });
    }

    fn run(mut self, mut model: Model, goal: &Goal) -> Option<Solution> {
        let (program, mut last) = (self.program, None);
        // HiGHS holds its limit against the time of all of a model's solves together.
        model.try_set_option("time_limit", goal.seconds_left()).ok()?;
        for _ in (0..MOST_ROUNDS).take_while(|_| goal.seconds_left() > 0.0) {
            let solved = model.try_solve().ok()?;
            let status = status(solved.status());
            // "Unknown" is how it ends just outside its tolerances, at a point that is good to go on from.
            if status != Status::Optimal && solved.status() != HighsModelStatus::Unknown {
                return last.or(Some(Solution::without_point(status)));
            }
            let found = solved.get_solution();
            let values = program.vars().zip(found.columns()).map(|(var, value)| value * program.typical(var));
            let duals = program.rows().zip(found.dual_rows()).map(|(row, dual)| dual / program.row_size(row));
            let solution = Solution::new(Status::Optimal, values.collect(), duals.collect());
            model = solved.into();
            let distance = self.recentre(&solution, &mut model);
            if distance <= GROWTH * FINEST && status == Status::Optimal {
                return Some(solution);
            }
            let is_near = distance < NEAR
                && program.rows().all(|row| program.relative_miss(row, &solution.values) < NEAR * NEAR);
            last = is_near.then_some(Solution { status: Status::Inaccurate, ..solution });
            if distance == 0.0 {
                break;
            }
        }
        last.or(Some(Solution::without_point(Status::Stopped)))
    }

    /// Moves the centres to a solution, and returns the furthest that one went.
    fn recentre(&mut self, solution: &Solution, model: &mut Model) -> f64 {
        let (gradient, mut distance) = (self.program.gradient_at(&solution.values), 0.0_f64);
        for square in &mut self.squares {
            let centre: f64 = square.form.iter().map(|&(var, weight)| weight * solution.value(var)).sum();
            distance = distance.max((centre - std::mem::replace(&mut square.centre, centre)).abs());
            model.change_column_bounds(square.column, centre..=centre);
            for &(var, _) in &square.form {
                model.change_column_cost(
                    self.columns[var.index()],
                    gradient[var.index()] * self.program.typical(var),
                );
            }
        }
        distance
    }
}
