//! A barrier method with a filter line search, after Wächter and Biegler, Math. Program. 106 (2006).
//!
//! It has their monotone barrier update, fraction-to-boundary rule, filter, second-order correction and reset of the
//! multipliers. It differs in three ways. There is no restoration phase: a jammed search is unblocked, and then fails,
//! as the caller can change the problem. Negative curvature is first met by dropping the rows' curvature, not by a
//! shift. And a solve may end early at a cutoff, since most trial solves are for plans that turn out dearer.

use super::functions::Functions;
use super::kkt::Kkt;
use super::newton::{Newton, Point, Residuals};
use super::regularisation::Regularisation;
use super::scaled::Scaled;
use super::vectors::{advance, dot, greatest_of, largest, step_to_boundary, sum_of, sum_of_sizes};
use crate::{Curve, Definition, Limits, Program, Solution, Start, Status};

const MOST_ITERATIONS: usize = 300;
/// The last barrier weight, and the errors allowed with it, in the scaled problem.
const LAST_BARRIER: f64 = 5e-9;
const PRIMAL_TOLERANCE: f64 = 1e-10;
const DUAL_TOLERANCE: f64 = 1e-6;
/// The primal and dual errors, and the slack · z, of a point that is only to start another solve.
const ROUGH_TOLERANCES: [f64; 3] = [1e-4, 1e-3, 1e-5];
/// The barrier falls once the errors are within this many times it.
const NEAR_PATH: f64 = 100.0;
const LAST_DAMPING: f64 = 1e-4;
/// Limits give way by this much, so that a problem without an interior has a central path.
const BOUND_RELAXATION: f64 = 1e-11;
/// Short steps in a row after which the search counts as jammed against its bounds.
const MOST_SHORT_STEPS: usize = 12;
/// After this many, it begins again with the next of these barriers, as shares of the greatest cost.
const SHORT_STEPS_TO_UNBLOCK: usize = 3;
const UNBLOCKING_BARRIERS: [f64; 3] = [1e-6, 1e-4, 1e-2];
/// The filter is emptied once it has cut so many steps in a row short.
const MOST_BARRED_STEPS: usize = 5;

pub(crate) fn solve<C: Curve>(
    program: &Program,
    definitions: &[Definition<C>],
    start: Start<'_>,
    limits: Limits<'_>,
) -> Solution {
    let empty = program.vars().any(|var| program.bounds(var).is_empty());
    let problem = if empty || program.is_malformed() { None } else { Scaled::new(program, definitions).ok() };
    let Some(mut problem) = problem else {
        return Solution::without_point(Status::Failed);
    };
    problem.sides.iter_mut().for_each(|side| side.limit -= f64::from(side.sign) * BOUND_RELAXATION);
    let mut search = Search::new(&problem, definitions);
    search.start(program, start);
    let (status, iterations) = search.run(program, limits);
    let mut solution = problem.solution(program, status, &search.point.x, &search.multipliers);
    for definition in definitions {
        solution.values[definition.value.index()] = definition.evaluate(&solution.values);
    }
    Solution { iterations, ..solution }
}

/// What the filter judges a point by.
#[derive(Clone, Copy)]
struct Merit {
    miss: f64,
    /// The cost with the barrier.
    cost: f64,
}

struct Search<'a, C> {
    problem: &'a Scaled,
    functions: Functions<'a, C>,
    newton: Newton,
    point: Point,
    trial: Point,
    step: Point,
    /// A step set aside while another is tried.
    spare: Point,
    residuals: Residuals,
    trial_residuals: Residuals,
    gradient: Vec<f64>,
    scratch: Vec<f64>,
    multipliers: Vec<f64>,
    barrier: f64,
    regularisation: Regularisation,
    /// Points that a new one must beat, in cost or in miss.
    filter: Vec<Merit>,
    /// Whether the filter barred a point in this step, and in how many steps in a row it has.
    was_barred: bool,
    barred_steps: usize,
}

/// The sum of logarithms, with one `ln` for several factors.
fn sum_of_logs(values: &[f64]) -> f64 {
    values.chunks(8).map(|chunk| chunk.iter().product::<f64>().ln()).sum()
}

impl<'a, C: Curve> Search<'a, C> {
    fn new(problem: &'a Scaled, definitions: &'a [Definition<C>]) -> Self {
        let functions = Functions::new(problem, definitions);
        let kkt = Kkt::new(problem, functions.hessian().map(|(i, j, _)| (i, j)));
        let (point, residuals, columns) =
            (Point::zero(problem), Residuals::zero(problem), vec![0.0; problem.vars.len()]);
        Self {
            problem,
            functions,
            newton: Newton::new(problem, kkt),
            trial: point.clone(),
            step: point.clone(),
            spare: point.clone(),
            point,
            trial_residuals: residuals.clone(),
            residuals,
            gradient: columns.clone(),
            scratch: columns,
            multipliers: vec![0.0; problem.rows.len()],
            barrier: 0.0,
            regularisation: Regularisation::default(),
            filter: Vec::new(),
            was_barred: false,
            barred_steps: 0,
        }
    }

    fn start(&mut self, program: &Program, start: Start<'_>) {
        let room = match start {
            Start::Guess(_) => [1e-2, 0.05],
            Start::Near(_) => [1e-5, 1e-3],
            Start::After(_) => [1e-9, 1e-3],
        };
        self.start_at(program, start, room);
    }

    /// Starts with a barrier of this share of the greatest cost, and each variable pushed this far from its bounds.
    fn start_at(&mut self, program: &Program, start: Start<'_>, [share, push]: [f64; 2]) {
        self.barrier = (share * largest(&self.problem.cost).max(1.0)).max(LAST_BARRIER);
        let problem = self.problem;
        self.point.x = problem
            .vars
            .iter()
            .zip(&problem.units)
            .map(|(&var, unit)| program.bounds(var).clamp(start.values()[var.index()]) / unit)
            .collect();
        if let Start::After(solution) = start {
            self.adopt_duals(&solution.duals);
            let residuals = self
                .functions
                .rows
                .iter()
                .zip(&problem.targets)
                .map(|(value, target)| (value - target).abs());
            self.barrier *= 1.0 + 3e3 * residuals.fold(0.0, f64::max).min(1.0);
        }
        // A side that is known to bind starts as close to its limit as the barrier has it.
        let Self { point, barrier, .. } = self;
        let least_slack = |z: f64, most: f64| most.min(*barrier / z);
        for (side, &z) in problem.sides.iter().zip(&point.z) {
            let (j, sign) = (side.activity as usize, f64::from(side.sign));
            if let Some(x) = point.x.get_mut(j) {
                let width = program.bounds(problem.vars[j]).width() / problem.units[j];
                *x =
                    side.limit + sign * (sign * (*x - side.limit)).max(least_slack(z, push * width.min(1.0)));
            }
        }
        self.functions.evaluate(&point.x);
        self.residuals.measure(problem, point, &self.functions.rows);
        for (k, side) in problem.sides.iter().enumerate() {
            let least = if (side.activity as usize) < point.x.len() {
                0.1 * BOUND_RELAXATION
            } else {
                least_slack(point.z[k], push)
            };
            point.slack[k] = self.residuals.sides[k].max(least);
            point.z[k] = *barrier / point.slack[k];
        }
        self.residuals.measure(problem, point, &self.functions.rows);
    }

    /// Takes the rows' multipliers from `duals`, and those of the bounds from what that leaves of the gradient.
    fn adopt_duals(&mut self, duals: &[f64]) {
        let Self { problem, point, functions, multipliers, scratch, .. } = self;
        problem.scale_duals(duals, multipliers);
        functions.evaluate(&point.x);
        functions.differentiate(multipliers);
        problem.cost_and_gradient(&point.x, scratch);
        point.adopt(problem, &functions.jacobian, multipliers, scratch);
    }

    /// Begins again from the current point, further from its bounds. A small barrier lets each nearly active bound cut
    /// a step short in turn, so a search that has far to go jams (Gondzio and Grothey, SIAM J. Optim. 19 (2008)).
    fn unblock(&mut self, program: &Program, share: f64) {
        let mut values = self.problem.base.clone();
        self.problem.unscale_into(&self.point.x, &mut values);
        self.point.z.fill(0.0);
        self.point.slack.fill(0.0);
        self.filter.clear();
        self.start_at(program, Start::Near(&values), [share, 1e-3]);
    }

    fn run(&mut self, program: &Program, limits: Limits<'_>) -> (Status, usize) {
        let (mut short_steps, mut acceptable_steps) = (0, 0);
        let mut unblockings = UNBLOCKING_BARRIERS.into_iter();
        for iteration in 0..MOST_ITERATIONS {
            let (primal, dual) = self.measure();
            if limits.cutoff.is_finite() && self.likely_bound() > limits.cutoff {
                return (Status::CutOff, iteration);
            }
            self.lower_barrier(primal, dual);
            let centred = self.barrier <= LAST_BARRIER && self.complementarity_error() <= 10.0 * LAST_BARRIER;
            if centred && primal <= PRIMAL_TOLERANCE && dual <= DUAL_TOLERANCE {
                return (Status::Optimal, iteration);
            }
            if limits.rough && self.is_roughly_optimal(primal, dual) {
                return (Status::Inaccurate, iteration);
            }
            let is_feasible = primal <= 100.0 * PRIMAL_TOLERANCE;
            let is_usable = is_feasible && self.barrier <= 1e-4;
            if is_usable && self.regularisation.seeks_feasibility() {
                return (Status::Inaccurate, iteration);
            }
            // Rounding may keep the tolerances out of reach, so eight nearly optimal steps in a row will also do.
            let acceptable =
                is_feasible && self.barrier <= 1e3 * LAST_BARRIER && dual <= 1e3 * DUAL_TOLERANCE;
            acceptable_steps = if acceptable { acceptable_steps + 1 } else { 0 };
            // At the optimum, drifting along a flat direction gains nothing and keeps the rows from closing.
            let least = if centred && dual <= 10.0 * DUAL_TOLERANCE { LAST_DAMPING } else { 0.0 };
            self.newton.damping = self.regularisation.damping().max(least);
            if (limits.stop)() {
                return (Status::Stopped, iteration);
            }
            let length = if acceptable_steps < 8 { self.line_search() } else { 0.0 };
            let misses_more = self.residuals.largest() > primal.max(100.0 * PRIMAL_TOLERANCE);
            self.regularisation.observe(largest(&self.step.x), length, misses_more);
            short_steps = if length < 1e-2 { short_steps + 1 } else { 0 };
            if !is_usable && (length == 0.0 || short_steps > SHORT_STEPS_TO_UNBLOCK) {
                let level = self.barrier / largest(&self.problem.cost).max(1.0);
                if let Some(share) = unblockings.find(|&share| share > 10.0 * level) {
                    self.unblock(program, share);
                    short_steps = 0;
                    continue;
                }
            }
            if length == 0.0 || short_steps > MOST_SHORT_STEPS {
                return (if is_usable { Status::Inaccurate } else { Status::Failed }, iteration);
            }
        }
        (Status::Stopped, MOST_ITERATIONS)
    }

    /// Differentiates at the current point, and returns its primal and dual errors.
    fn measure(&mut self) -> (f64, f64) {
        self.problem.cost_and_gradient(&self.point.x, &mut self.gradient);
        self.point.multipliers(self.problem, &mut self.scratch, &mut self.multipliers);
        self.functions.differentiate(&self.multipliers);
        let jacobian = &self.functions.jacobian;
        self.newton.linearise(jacobian, &self.point, &self.gradient, &self.multipliers, &mut self.scratch);
        let mean = sum_of_sizes(&self.multipliers) / self.multipliers.len().max(1) as f64;
        (self.residuals.largest(), largest(&self.scratch) / mean.max(1.0))
    }

    fn complementarity_error(&self) -> f64 {
        greatest_of(&self.point.slack, &self.point.z, |slack, z| (slack * z - self.barrier).abs())
    }

    fn is_roughly_optimal(&self, primal: f64, dual: f64) -> bool {
        let [most_primal, most_dual, most_product] = ROUGH_TOLERANCES;
        primal <= most_primal
            && dual <= most_dual
            && self.barrier + self.complementarity_error() <= most_product
    }

    /// The Lagrangian, less what the dual residual in `scratch` may hide: a lower bound if the problem were convex.
    fn likely_bound(&mut self) -> f64 {
        let Self { problem, point, residuals, .. } = self;
        let hidden = 0.1 * sum_of_sizes(&self.scratch);
        let cost = problem.cost_and_gradient(&point.x, &mut self.scratch);
        let lagrangian = cost
            - dot(&point.slack, &point.z)
            - dot(&point.y, &residuals.equalities)
            - dot(&point.z, &residuals.sides);
        problem.cost_offset + problem.cost_unit * (lagrangian - hidden)
    }

    /// Lowers the barrier superlinearly, each time that its own problem is nearly solved. The filter judged that problem, so it is emptied.
    fn lower_barrier(&mut self, primal: f64, dual: f64) {
        while self.barrier > LAST_BARRIER
            && primal.max(dual - DUAL_TOLERANCE).max(self.complementarity_error()) <= NEAR_PATH * self.barrier
        {
            self.barrier = (0.2 * self.barrier).min(self.barrier.powf(1.5)).max(LAST_BARRIER);
            self.filter.clear();
        }
    }

    /// Factorises a system whose step is one of descent. Where the true curvature does not give one, the
    /// rows' curvature is left out: unlike a shift of the whole diagonal, that does not slow the steps elsewhere.
    /// But it can make the steps swing, so after overshoots shifts are tried first.
    fn factorise(&mut self) {
        let Self { problem, functions, newton, point, regularisation, .. } = self;
        let damping = newton.damping;
        for shift in [0.0].into_iter().chain(regularisation.shifts()) {
            newton.damping = damping + shift;
            newton.assemble(problem, &functions.jacobian, point, functions.hessian());
            regularisation.shift = if shift > 0.0 { shift } else { regularisation.shift };
            if newton.kkt.factorise() {
                return;
            }
        }
        let of_cost = |(k, (i, j, weight))| (i, j, if k < problem.hessian.len() { weight } else { 0.0 });
        newton.damping = damping;
        newton.assemble(problem, &functions.jacobian, point, functions.hessian().enumerate().map(of_cost));
        newton.kkt.factorise_convex();
    }

    fn merit(&mut self, of_trial: bool) -> Merit {
        let (point, residuals) =
            if of_trial { (&self.trial, &self.trial_residuals) } else { (&self.point, &self.residuals) };
        let cost = self.problem.cost_and_gradient(&point.x, &mut self.scratch);
        Merit { miss: residuals.total(), cost: cost - self.barrier * sum_of_logs(&point.slack) }
    }

    /// Finds the step that removes `misses`, and returns how much of it the bounds allow.
    fn newton_step(&mut self, residuals: Option<&Residuals>) -> f64 {
        self.step.z.fill(self.barrier);
        let refinements = if self.barrier < 1e-7 { 2 } else { 0 };
        self.newton.solve(
            self.problem,
            &self.functions.jacobian,
            &self.point,
            residuals.unwrap_or(&self.residuals),
            refinements,
            &mut self.step,
        );
        (self.fraction_to_boundary() * step_to_boundary(&self.point.slack, &self.step.slack)).min(1.0)
    }

    /// The share of the way to a bound that a step may go.
    fn fraction_to_boundary(&self) -> f64 {
        (1.0 - self.barrier).clamp(0.99, 0.999)
    }

    fn try_step(&mut self, length: f64) -> Merit {
        self.trial.x.copy_from_slice(&self.point.x);
        self.trial.slack.copy_from_slice(&self.point.slack);
        self.trial.advance_primal(length, &self.step);
        self.functions.evaluate(&self.trial.x);
        self.trial_residuals.measure(self.problem, &self.trial, &self.functions.rows);
        self.merit(true)
    }

    /// Moves to a point that the filter accepts. Returns the step's length; 0 if there is none.
    fn line_search(&mut self) -> f64 {
        self.barred_steps = if std::mem::take(&mut self.was_barred) { self.barred_steps + 1 } else { 0 };
        if self.barred_steps == MOST_BARRED_STEPS {
            self.filter.clear();
        }
        self.factorise();
        let now = self.merit(false);
        let longest = self.newton_step(None);
        let barrier_slope = sum_of(&self.step.slack, &self.point.slack, |change, slack| change / slack);
        let slope = dot(&self.gradient, &self.step.x) - self.barrier * barrier_slope;
        let mut length = longest;
        while length > 1e-6 * longest && length > 1e-14 {
            let then = self.try_step(length);
            if self.accepts(now, then, slope, length) {
                return self.commit(length);
            }
            if length == longest
                && then.miss >= now.miss
                && let Some(length) = self.second_order_correction(now, slope, length)
            {
                return self.commit(length);
            }
            length *= 0.5;
        }
        0.0
    }

    /// A second-order correction: aims again, at the residuals that the rejected trial had.
    fn second_order_correction(&mut self, now: Merit, slope: f64, first: f64) -> Option<f64> {
        std::mem::swap(&mut self.step, &mut self.spare);
        let mut residuals = self.trial_residuals.clone();
        advance(&mut residuals.equalities, first, &self.residuals.equalities);
        advance(&mut residuals.sides, first, &self.residuals.sides);
        let length = self.newton_step(Some(&residuals));
        let then = self.try_step(length);
        if self.accepts(now, then, slope, first) {
            return Some(length);
        }
        std::mem::swap(&mut self.step, &mut self.spare);
        None
    }

    /// The filter's test: near feasibility a step must lower the cost (Armijo), and elsewhere either the cost or the residuals.
    /// Residuals and changes of cost at the level of rounding pass, or the last steps would all be refused.
    fn accepts(&mut self, now: Merit, then: Merit, slope: f64, length: f64) -> bool {
        let rows = (1 + self.problem.rows.len()) as f64;
        let noise = 1e-13 * (now.cost.abs() + rows);
        let negligible = then.miss <= 1e-13 * rows;
        let barred = !negligible
            && self.filter.iter().any(|old| then.miss >= old.miss && then.cost >= old.cost + noise);
        self.was_barred |= barred;
        if barred || !then.cost.is_finite() || then.miss.is_nan() || then.miss > now.miss.max(rows) {
            return false;
        }
        if now.miss <= 1e-6 * rows && slope < 0.0 && length * (-slope).powf(2.3) > now.miss.powf(1.1) {
            return then.cost <= now.cost + 1e-8 * length * slope + noise;
        }
        let margin = Merit { miss: (1.0 - 1e-5) * now.miss, cost: now.cost - 1e-8 * now.miss };
        let better = negligible || then.miss <= margin.miss || then.cost <= margin.cost + noise;
        if better {
            self.filter.push(margin);
        }
        better
    }

    /// Takes the step. Each multiplier is kept within a factor of its central value, so that the Newton matrix stays that of the barrier.
    fn commit(&mut self, length: f64) -> f64 {
        let dual_length =
            (self.fraction_to_boundary() * step_to_boundary(&self.point.z, &self.step.z)).min(1.0);
        std::mem::swap(&mut self.point.x, &mut self.trial.x);
        std::mem::swap(&mut self.point.slack, &mut self.trial.slack);
        std::mem::swap(&mut self.residuals, &mut self.trial_residuals);
        advance(&mut self.point.y, length, &self.step.y);
        for ((z, change), slack) in self.point.z.iter_mut().zip(&self.step.z).zip(&self.point.slack) {
            let central = self.barrier / slack;
            *z = (*z + dual_length * change).max(1e-10 * central).min(1e10 * central);
        }
        length
    }
}
