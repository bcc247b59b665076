//! Algorithm 1 of Deng et al.: McCormick on boxes that shrink round the last point.

use heatwatt_model::{Bounds, ChoiceKind, Model};
use heatwatt_solver::{Curve, Interval, Program, Solution, Var};

use crate::{Context, Epsilons, Failure, McCormick, Relaxation, Relaxed, Step};

/// How many Newton steps a recovery may take towards a consistent point.
const MOST_RECENTRINGS: usize = 8;
/// In such a step, doubling every flow and temperature is charged this share of the value of the heat.
const STIFFNESS: f64 = 0.01;

/// Algorithm 1. Only its first solve gives a bound: the later boxes may cut off the optimum.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Tightened {
    /// δ: the bilinear error at which to stop.
    pub delta: f64,
    /// N: the most iterations.
    pub iterations: usize,
    /// The sequence ε.
    pub epsilons: Epsilons,
    /// Whether to recover from an infeasible box. The printed algorithm does not, and stops there.
    pub recover: bool,
}

impl Default for Tightened {
    fn default() -> Self {
        Self { delta: 1e-3, iterations: 30, epsilons: Epsilons::default(), recover: true }
    }
}

impl Relaxation for Tightened {
    fn name(&self) -> &str {
        "tightened"
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        McCormick.relax(model, bounds)
    }

    fn solve(&self, model: &Model<'_>, context: &Context<'_>) -> Result<Relaxed, Failure> {
        let mut result = McCormick.solve(model, context)?;
        let (mut epsilon, mut recovered) = (None, false);
        loop {
            let values = &result.solution.values;
            let errors = model.errors(values);
            result.trace.push(Step { cost: model.program().cost_at(values), epsilon, errors, recovered });
            if errors.max() <= self.delta {
                return Ok(result);
            }
            match self.next(model, context, values, result.trace.len()) {
                Ok(next) => (result.solution, epsilon, recovered) = next,
                Err(reason) => {
                    return Ok(Relaxed { note: Some(format!("stopped above δ: {reason}")), ..result });
                }
            }
        }
    }
}

impl Tightened {
    /// The point after `done` iterations, its ε, and whether it took a recovery; or why there is none.
    fn next(
        &self,
        model: &Model<'_>,
        context: &Context<'_>,
        values: &[f64],
        done: usize,
    ) -> Result<(Solution, Option<f64>, bool), String> {
        if done >= self.iterations {
            return Err(format!("all {done} iterations are used"));
        }
        if (context.stop)() {
            return Err("out of time".into());
        }
        let epsilon =
            self.epsilons.get(done - 1).ok_or(format!("the sequence ε ends after iteration {done}"))?;
        let solve = |centre: &[f64]| {
            Relaxed::of(&McCormick.relax(model, &box_round(model, centre, epsilon)), context.solver)
        };
        let failure = match solve(values) {
            Ok(next) => return Ok((next.solution, Some(epsilon), false)),
            Err(failure) => failure,
        };
        let mut centre = values.to_vec();
        for _ in 0..if self.recover { MOST_RECENTRINGS } else { 0 } {
            let Ok(nearer) = Relaxed::of(&newton_step(model, &centre), context.solver) else { break };
            centre = nearer.solution.values;
            if let Ok(next) = solve(&centre) {
                return Ok((next.solution, Some(epsilon), true));
            }
        }
        let state = if failure == Failure::Infeasible { "is infeasible" } else { "could not be solved" };
        Err(format!("the box of iteration {} (ε = {epsilon:.3}) {state}", done + 1))
    }
}

fn flows_and_temperatures<'a>(model: &'a Model<'_>) -> impl Iterator<Item = Var> + 'a {
    model.flows().chain(model.junctions().iter().map(|junction| junction.temperature))
}

/// Lines 8 to 11: each flow and temperature within the share ε of its value, and within its limits.
fn box_round(model: &Model<'_>, centre: &[f64], epsilon: f64) -> Bounds {
    let mut bounds = model.bounds();
    for var in flows_and_temperatures(model) {
        let value = bounds[var].clamp(centre[var.index()]);
        bounds[var] = bounds[var].intersect(Interval::point(value).widen(epsilon * value.abs()));
    }
    bounds
}

/// One step from `centre` towards a cheap point that obeys the model: its relations are replaced by
/// their tangent planes, which may be missed at a high price, and moving far is penalised. Each
/// reversible pipe keeps its stronger direction.
fn newton_step(model: &Model<'_>, centre: &[f64]) -> Program {
    let mut bounds = model.bounds();
    for choice in model.disjunctions_of(ChoiceKind::Direction) {
        bounds.close(choice.all_but(choice.best(|side| centre[side.main.index()])));
    }
    let mut program = model.program_on(&bounds);
    let rates = program.gradient_at(centre);
    let sources = model.junctions().iter().flat_map(|junction| &junction.sources);
    let heat_price = sources.map(|source| rates[source.index()].abs()).fold(1.0, f64::max);
    let turnover =
        heat_price * model.junctions().iter().map(|junction| junction.load_mw.abs()).sum::<f64>().max(1e-3);
    let stiffness = STIFFNESS * turnover / flows_and_temperatures(model).count() as f64;
    for var in flows_and_temperatures(model) {
        let value = centre[var.index()];
        let weight = stiffness / value.abs().max(0.01 * program.typical(var)).powi(2);
        program.add_quadratic_cost(var, var, weight);
        program.add_cost(var, -2.0 * weight * value);
    }
    for relation in model.definitions() {
        let at = centre[relation.argument.index()];
        let ([value, slope, _], factor) =
            (relation.curve.at(at), relation.factor.map_or(1.0, |var| centre[var.index()]));
        let slacks = [1.0, -1.0].map(|sign| (program.add_var(Interval::at_least(0.0)), sign));
        for (slack, _) in slacks {
            program.add_cost(slack, 100.0 * heat_price);
            program.set_typical(slack, program.typical(relation.value));
        }
        let terms = [(relation.value, 1.0), (relation.argument, -factor * slope)]
            .into_iter()
            .chain(relation.factor.map(|var| (var, -value)));
        let constant = if relation.factor.is_some() { 0.0 } else { value };
        program.add_row(terms.chain(slacks), Interval::point(constant - factor * slope * at));
    }
    program
}
