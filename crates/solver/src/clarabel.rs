//! The Clarabel adapter.

use ::clarabel::algebra::CscMatrix;
use ::clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use sprs::{CsMat, TriMat};

use crate::{Goal, Interval, Program, Row, Solution, Solver, Status, Var};

/// A bound this many times a variable's typical size is taken to be idle.
const FAR: f64 = 1e4;

/// [Clarabel](https://clarabel.org), a conic interior-point solver.
#[derive(Debug, Clone, Copy, Default)]
pub struct Clarabel;

/// Clarabel's form: Ax + s = b, with s = 0 in the first rows and s ≥ 0 in the rest.
///
/// Variables are divided by their typical sizes, and rows by their largest weights.
struct Cones {
    matrix: TriMat<f64>,
    limits: Vec<f64>,
    /// For each conic row, the program's row and the factor that it was multiplied by.
    origins: Vec<(Option<Row>, f64)>,
    equalities: usize,
}

impl Cones {
    /// Leaves out bounds beyond `reach` times a variable's size.
    fn new(program: &Program, sizes: &[f64], reach: f64) -> Self {
        let units: Vec<[(Var, f64); 1]> = program.vars().map(|var| [(var, 1.0)]).collect();
        let rows = program.rows().map(|row| (Some(row), program.terms(row), program.range(row)));
        let near = |var: Var| {
            let (bounds, far) = (program.bounds(var), reach * sizes[var.index()]);
            Interval::new(
                if bounds.lo < -far { f64::NEG_INFINITY } else { bounds.lo },
                if bounds.hi > far { f64::INFINITY } else { bounds.hi },
            )
        };
        let bounds = units.iter().map(|unit| (None, &unit[..], near(unit[0].0)));
        let all: Vec<(Option<Row>, &[_], Interval)> = rows.chain(bounds).collect();
        let mut sides: Vec<_> =
            all.iter().filter(|row| row.2.is_point()).map(|row| (row, 1.0, row.2.hi)).collect();
        let equalities = sides.len();
        for row in all.iter().filter(|row| !row.2.is_point()) {
            sides.extend(
                [(row, 1.0, row.2.hi), (row, -1.0, row.2.lo)].into_iter().filter(|side| side.2.is_finite()),
            );
        }
        let mut cones = Self {
            matrix: TriMat::new((sides.len(), sizes.len())),
            limits: Vec::new(),
            origins: Vec::new(),
            equalities,
        };
        for (i, (&(origin, terms, _), sign, limit)) in sides.into_iter().enumerate() {
            let largest =
                terms.iter().map(|&(var, weight)| (weight * sizes[var.index()]).abs()).fold(0.0, f64::max);
            let factor = if largest > 0.0 { sign / largest } else { sign };
            for &(var, weight) in terms {
                cones.matrix.add_triplet(i, var.index(), factor * weight * sizes[var.index()]);
            }
            cones.limits.push(factor * limit);
            cones.origins.push((origin, factor));
        }
        cones
    }
}

fn convert(matrix: CsMat<f64>) -> CscMatrix<f64> {
    let (rows, columns) = matrix.shape();
    let (starts, indices, values) = matrix.into_raw_storage();
    CscMatrix::new(rows, columns, starts, indices, values)
}

fn status(status: SolverStatus) -> Status {
    match status {
        SolverStatus::Solved => Status::Optimal,
        SolverStatus::AlmostSolved => Status::Inaccurate,
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => Status::Infeasible,
        SolverStatus::DualInfeasible => Status::Unbounded,
        SolverStatus::MaxIterations | SolverStatus::MaxTime | SolverStatus::CallbackTerminated => {
            Status::Stopped
        }
        SolverStatus::AlmostDualInfeasible
        | SolverStatus::NumericalError
        | SolverStatus::InsufficientProgress
        | SolverStatus::Unsolved => Status::Failed,
    }
}

impl Solver for Clarabel {
    fn name(&self) -> &str {
        "clarabel"
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        if program.is_malformed() {
            return Solution::without_point(Status::Failed);
        }
        if program.vars().len() == 0 {
            return crate::Native.solve(program, goal);
        }
        // An idle huge bound misleads Clarabel, so such bounds are added only if they turn out to matter.
        let first = run(program, goal, FAR);
        let escapes =
            program.vars().zip(&first.values).any(|(var, value)| value.abs() > FAR * program.typical(var));
        if first.status == Status::Unbounded || (first.is_solved() && escapes) {
            run(program, goal, f64::INFINITY)
        } else {
            first
        }
    }
}

fn run(program: &Program, goal: &Goal, reach: f64) -> Solution {
    let sizes: Vec<f64> = program.vars().map(|var| program.typical(var)).collect();
    let cones = Cones::new(program, &sizes, reach);
    let mut linear: Vec<f64> =
        program.vars().map(|var| program.linear_cost(var) * sizes[var.index()]).collect();
    let cost_unit = linear.iter().fold(1.0, |most: f64, weight| most.max(weight.abs()));
    linear.iter_mut().for_each(|weight| *weight /= cost_unit);
    let mut hessian = program.hessian();
    for (j, mut column) in hessian.outer_iterator_mut().enumerate() {
        column.iter_mut().for_each(|(i, weight)| *weight *= sizes[i] * sizes[j] / cost_unit);
    }
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: goal.tolerance,
        tol_gap_rel: goal.tolerance,
        tol_feas: goal.tolerance,
        time_limit: goal.seconds_left(),
        ..DefaultSettings::default()
    };
    let kinds = [
        SupportedConeT::ZeroConeT(cones.equalities),
        SupportedConeT::NonnegativeConeT(cones.limits.len() - cones.equalities),
    ];
    let matrix = convert(cones.matrix.to_csc());
    let Ok(mut solver) =
        DefaultSolver::new(&convert(hessian), &linear, &matrix, &cones.limits, &kinds, settings)
    else {
        return Solution::without_point(Status::Failed);
    };
    solver.solve();
    let found = solver.solution;
    let mut duals = vec![0.0; program.rows().len()];
    for (&(origin, factor), multiplier) in cones.origins.iter().zip(&found.z) {
        if let Some(row) = origin {
            duals[row.index()] -= factor * multiplier * cost_unit;
        }
    }
    let values = found.x.iter().zip(&sizes).map(|(value, size)| value * size).collect();
    Solution { status: status(found.status), values, duals, iterations: found.iterations as usize }
}
