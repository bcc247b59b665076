//! Mehrotra's predictor-corrector method for convex programs, SIAM J. Optim. 2 (1992).
//!
//! There is no homogeneous embedding. On an infeasible program the duals diverge along a certificate, which is checked as such.

use super::jacobian::Rows;
use super::kkt::Kkt;
use super::newton::{Newton, Point, Residuals};
use super::scaled::{Broken, Scaled};
use super::vectors::{advance, dot, largest, step_to_boundary};
use crate::{Curve, Definition, Goal, Interval, Program, Solution, Solver, Status, Var};

const MOST_ITERATIONS: usize = 150;
/// Iterations without progress after which the best point so far is returned.
const PATIENCE: usize = 12;
/// The error up to which that point counts as optimal to reduced accuracy.
const REDUCED_ACCURACY: f64 = 1e-6;
/// By how much the rows may be missed where only a bound is wanted.
const ROUGHLY_FEASIBLE: f64 = 1e-3;
/// The share of the way to a bound that a step may go.
const FRACTION_TO_BOUNDARY: f64 = 0.99;

/// A given start is moved inside its limits, by no more than this share of a cold start's slacks.
const WARM_SLACK: f64 = 0.1;

/// The built-in interior-point solver, made for the sparse, tree-like programs of networks.
#[derive(Debug, Clone, Copy, Default)]
pub struct Native;

enum NoCurve {}

impl Curve for NoCurve {
    fn at(&self, _: f64) -> [f64; 3] {
        match *self {}
    }
}

impl Solver for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        self.run(program, goal, None)
    }

    /// It uses a start that has a dual for each row. If that leads nowhere, it begins again without.
    fn solve_from(&self, program: &Program, goal: &Goal, start: &Solution) -> Solution {
        let warm = (start.duals.len() == program.rows().len()).then(|| self.run(program, goal, Some(start)));
        let is_stuck = |warm: &Solution| matches!(warm.status, Status::Failed | Status::Inaccurate);
        warm.filter(|warm| !is_stuck(warm)).unwrap_or_else(|| self.solve(program, goal))
    }
}

impl Native {
    fn run(self, program: &Program, goal: &Goal, start: Option<&Solution>) -> Solution {
        if program.is_malformed() {
            return Solution::without_point(Status::Failed);
        }
        if program.vars().any(|var| program.bounds(var).is_empty())
            || program.rows().any(|row| program.range(row).is_empty())
        {
            return Solution::without_point(Status::Infeasible);
        }
        match Scaled::new(program, &[] as &[Definition<NoCurve>]) {
            Ok(mut problem) => {
                problem.weigh_sides();
                let mut search = Search::new(program, &problem);
                start.iter().for_each(|start| search.start_from(start));
                search.run(goal)
            }
            Err(Broken(row, sign)) => {
                let mut duals = vec![0.0; program.rows().len()];
                duals[row.index()] = sign;
                Solution::new(Status::Infeasible, Vec::new(), duals)
            }
        }
    }
}

/// How far a point is from optimal.
struct Errors {
    primal: f64,
    dual: f64,
    /// The primal cost, and the sum of slack · z, in the program's units.
    cost: f64,
    gap: f64,
    /// The dual cost, less what the dual residual may hide.
    bound: f64,
}

struct Search<'a> {
    program: &'a Program,
    problem: &'a Scaled,
    newton: Newton,
    point: Point,
    step: Point,
    residuals: Residuals,
    gradient: Vec<f64>,
    residual: Vec<f64>,
    rows: Vec<f64>,
    multipliers: Vec<f64>,
}

/// The middle of the variable's domain, or of the part of it near zero if that is far wider than its typical values.
fn starting_range(domain: Interval, unit: f64) -> Interval {
    let domain = domain * (1.0 / unit);
    if domain.width() <= 4.0 {
        domain
    } else {
        domain.intersect(Interval::point(domain.clamp(0.0)).widen(2.0))
    }
}

impl<'a> Search<'a> {
    fn new(program: &'a Program, problem: &'a Scaled) -> Self {
        let kkt = Kkt::new(problem, problem.hessian.iter().map(|&(i, j, _)| (i, j)));
        let (columns, rows) = (vec![0.0; problem.vars.len()], vec![0.0; problem.rows.len()]);
        let mut search = Self {
            program,
            problem,
            newton: Newton::new(problem, kkt),
            point: Point::zero(problem),
            step: Point::zero(problem),
            residuals: Residuals::zero(problem),
            gradient: columns.clone(),
            residual: columns,
            multipliers: rows.clone(),
            rows,
        };
        search.start();
        search
    }

    /// Starts in the middle of the box, with each slack at least a share of what its row can vary by.
    fn start(&mut self) {
        let Self { program, problem, point, .. } = self;
        let ranges = problem
            .vars
            .iter()
            .zip(&problem.units)
            .map(|(&var, &unit)| starting_range(program.domain(var), unit));
        let mut spreads: Vec<f64> = ranges.clone().map(|range| 0.5 * range.width()).collect();
        point.x = ranges.map(Interval::middle).collect();
        let matrix = &problem.linear;
        for row in problem.equalities()..problem.rows.len() {
            spreads.push(
                matrix.span(row).map(|k| matrix.weights[k].abs() * spreads[matrix.columns[k] as usize]).sum(),
            );
        }
        matrix.multiply(Rows::All, &point.x, &mut self.rows);
        self.residuals.measure(problem, point, &self.rows);
        for (k, side) in problem.sides.iter().enumerate() {
            point.slack[k] =
                self.residuals.sides[k].abs().max(0.5 * spreads[side.activity as usize]).max(1e-2);
            point.z[k] = f64::from(side.weight) / point.slack[k];
        }
    }

    /// Starts from a solution of a similar program. Each side's slack · z is raised to about their mean, as steps are short
    /// from a point that is off the central path (Gondzio and Grothey, SIAM J. Optim. 19 (2008)).
    fn start_from(&mut self, start: &Solution) {
        let Self { program, problem, point, multipliers, gradient, .. } = self;
        let mut warm = Point::zero(problem);
        let value = |(j, (&var, unit)): (usize, (&Var, &f64))| {
            start.values.get(var.index()).map_or(point.x[j], |&value| program.domain(var).clamp(value) / unit)
        };
        warm.x = problem.vars.iter().zip(&problem.units).enumerate().map(value).collect();
        problem.linear.multiply(Rows::All, &warm.x, &mut self.rows);
        self.residuals.measure(problem, &warm, &self.rows);
        warm.slack = self.residuals.sides.iter().map(|slack| slack.abs()).collect();
        problem.scale_duals(&start.duals, multipliers);
        problem.cost_and_gradient(&warm.x, gradient);
        warm.adopt(problem, &problem.linear, multipliers, gradient);
        let mean = dot(&warm.slack, &warm.z) / warm.z.len() as f64;
        if !mean.is_normal() {
            return;
        }
        for (k, side) in problem.sides.iter().enumerate() {
            let central = mean * f64::from(side.weight);
            warm.slack[k] = warm.slack[k].max((WARM_SLACK * point.slack[k]).min(central / warm.z[k]));
            warm.z[k] = warm.z[k].max(central / warm.slack[k]);
        }
        *point = warm;
    }

    fn run(mut self, goal: &Goal) -> Solution {
        let (mut best, mut best_error, mut waited) = (None, f64::INFINITY, 0);
        let mut iterations = 0;
        let status = loop {
            let errors = self.measure();
            let size = errors.cost.abs().max(self.problem.cost_unit);
            let error = errors.primal.max(0.1 * errors.dual).max(errors.gap / size);
            if let Some(status) = self.verdict(&errors, error, goal) {
                break status;
            }
            if goal.seconds_left() == 0.0 {
                break Status::Stopped;
            }
            waited = if error < 0.9 * best_error { 0 } else { waited + 1 };
            if error < best_error {
                best_error = error;
                best = (error < 1e-4).then(|| (self.point.x.clone(), self.multipliers.clone()));
            }
            let patience = if best_error < REDUCED_ACCURACY { 3 } else { PATIENCE * 3 };
            if iterations == MOST_ITERATIONS || waited > patience || !(errors.cost + errors.gap).is_finite() {
                if let Some(best) = best {
                    (self.point.x, self.multipliers) = best;
                }
                break if best_error < REDUCED_ACCURACY { Status::Inaccurate } else { Status::Failed };
            }
            self.iterate(if error < 1e-5 && goal.slack == 0.0 { 2 } else { 0 });
            iterations += 1;
        };
        Solution { iterations, ..self.solution(status) }
    }

    fn solution(&self, status: Status) -> Solution {
        self.problem.solution(self.program, status, &self.point.x, &self.multipliers)
    }

    /// Whether to stop. The solver's own estimates only say when a proof is worth computing.
    fn verdict(&self, errors: &Errors, error: f64, goal: &Goal) -> Option<Status> {
        let proven = || self.program.proven_bound(&self.solution(Status::Stopped)).bound();
        let slack = goal.slack_at(errors.bound);
        if error <= goal.tolerance {
            Some(Status::Optimal)
        } else if errors.bound > goal.cutoff && proven() > goal.cutoff {
            Some(Status::CutOff)
        } else if errors.primal < ROUGHLY_FEASIBLE
            && errors.gap.max(0.5 * (errors.cost - errors.bound).abs()) < slack
            && errors.cost - proven() < 2.0 * slack
        {
            Some(Status::Optimal)
        } else if errors.bound - errors.cost > self.problem.cost_unit
            && self.program.is_disproved_by(&self.solution(Status::Stopped).duals)
        {
            Some(Status::Infeasible)
        } else if largest(&self.point.x) > 1e12 && errors.cost < -1e9 * self.problem.cost_unit {
            Some(Status::Unbounded)
        } else {
            None
        }
    }

    fn measure(&mut self) -> Errors {
        let Self { problem, point, .. } = self;
        let cost = problem.cost_and_gradient(&point.x, &mut self.gradient);
        problem.linear.multiply(Rows::All, &point.x, &mut self.rows);
        self.residuals.measure(problem, point, &self.rows);
        point.multipliers(problem, &mut self.residual, &mut self.multipliers);
        self.newton.linearise(&problem.linear, point, &self.gradient, &self.multipliers, &mut self.residual);
        let gap = dot(&point.slack, &point.z);
        let lagrangian =
            cost - gap - dot(&point.y, &self.residuals.equalities) - dot(&point.z, &self.residuals.sides);
        Errors {
            primal: self.residuals.largest(),
            dual: largest(&self.residual) / largest(&self.gradient).max(1.0),
            cost: problem.cost_offset + problem.cost_unit * cost,
            gap: problem.cost_unit * gap,
            bound: problem.cost_offset + problem.cost_unit * lagrangian,
        }
    }

    /// An affine step shows how far the gap could fall; the cube of that share sets the centring of the corrected step.
    /// Primal and dual take their own lengths, which saves iterations on programs that are mostly linear.
    fn iterate(&mut self, refinements: usize) {
        let Self { problem, newton, point, step, residuals, .. } = self;
        newton.assemble(problem, &problem.linear, point, problem.hessian.iter().copied());
        newton.kkt.factorise_convex();
        step.z.fill(0.0);
        newton.solve(problem, &problem.linear, point, residuals, 0, step);
        let (primal, dual) = (
            step_to_boundary(&point.slack, &step.slack).min(1.0),
            step_to_boundary(&point.z, &step.z).min(1.0),
        );
        let gap = dot(&point.slack, &point.z);
        let after = gap
            + primal * dot(&step.slack, &point.z)
            + dual * dot(&point.slack, &step.z)
            + primal * dual * dot(&step.slack, &step.z);
        let target = (after / gap).powi(3).clamp(1e-6, 1.0) * gap / point.z.len() as f64;
        for ((z, slack), side) in step.z.iter_mut().zip(&step.slack).zip(&problem.sides) {
            *z = target * f64::from(side.weight) - *z * slack;
        }
        newton.solve(problem, &problem.linear, point, residuals, refinements, step);

        let (primal, dual) = (
            (FRACTION_TO_BOUNDARY * step_to_boundary(&point.slack, &step.slack)).min(1.0),
            (FRACTION_TO_BOUNDARY * step_to_boundary(&point.z, &step.z)).min(1.0),
        );
        point.advance_primal(primal, step);
        advance(&mut point.y, dual, &step.y);
        advance(&mut point.z, dual, &step.z);
    }
}
