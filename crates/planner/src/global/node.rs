//! A box of the search, and its bound.

use heatwatt_model::{Bounds, Choice, Model};
use heatwatt_relax::{Attempt, Relaxation, Strengthened, attempt, propagate};
use heatwatt_solver::{Goal, Interval, Program, Proof, Solution, Var};

use crate::job::Job;
use crate::proof::{CONTRADICTED, highest_bound};

/// The share of the cost that a certificate gives away for its solve to end sooner.
const SLACK: f64 = 1e-6;
/// How often a certificate is solved again on a box that its own duals have narrowed.
const MOST_RESOLVES: usize = 4;

pub(super) struct Node {
    pub bounds: Bounds,
    /// No point in the box costs less.
    pub bound: f64,
    /// The optimum of its relaxation, unless the solver failed.
    pub relaxed: Option<Solution>,
    /// Whether another round of bound tightening is likely to pay.
    pub worth_tightening: bool,
}

/// Solves relaxations for boxes, seeking points that cost no more than a ceiling.
#[derive(Clone, Copy)]
pub(super) struct Bounder<'a> {
    pub job: &'a Job<'a>,
    pub model: &'a Model<'a>,
    pub ceiling: f64,
    /// How much of a bound may be given away for speed.
    pub slack: f64,
}

impl Bounder<'_> {
    /// Bounds a box whose bound so far is `known`. None proves that it has no point under the ceiling.
    pub fn evaluate(self, bounds: Bounds, known: f64) -> Option<Node> {
        self.evaluate_propagated(propagate(self.model, bounds)?, known)
    }

    pub fn evaluate_propagated(self, mut bounds: Bounds, known: f64) -> Option<Node> {
        let mut goal = Goal::default();
        (goal.cutoff, goal.slack) = (self.ceiling, self.slack);
        let program = self.program(&bounds);
        let (proof, relaxed) = match attempt(self.job.solver.as_ref(), &program, &goal) {
            Attempt::Solved(solution, proof) => (proof, Some(solution)),
            Attempt::Unsolved(_, proof) => (proof, None),
            Attempt::Infeasible => return None,
            _ => return Some(Node { bounds, bound: known, relaxed: None, worth_tightening: false }),
        };
        self.narrow(&mut bounds, &program, &proof, self.ceiling);
        (proof.bound() <= self.ceiling).then(|| Node {
            bounds,
            bound: proof.bound().max(known),
            relaxed,
            worth_tightening: true,
        })
    }

    /// The strengthened relaxation, without the bounds that its envelopes imply.
    pub fn program(self, bounds: &Bounds) -> Program {
        let mut program = Strengthened.relax(self.model, bounds);

        let pairs = self.model.arcs().iter().map(|arc| [arc.flow, arc.temperature]);
        let is_wide = |var: Var| program.bounds(var).width() > 1e-6 * program.bounds(var).magnitude();
        let implied: Vec<Var> = pairs.filter(|pair| pair.iter().all(|&var| is_wide(var))).flatten().collect();
        for var in implied {
            program.imply(var, program.domain(var));
            program.set_bounds(var, Interval::ALL);
        }
        program
    }

    /// Cuts from each range the end where its reduced cost alone would pass `ceiling`.
    pub fn narrow(self, bounds: &mut Bounds, program: &Program, proof: &Proof, ceiling: f64) {
        for var in self.model.program().vars() {
            if bounds[var].width().is_finite() {
                bounds[var] = proof.narrow(var, program.domain(var), ceiling);
            }
        }
    }
}

/// The certificate for a model that has a point of this cost: the bound of its strengthened relaxation.
///
/// While demand may go unserved no flow has a useful lower limit. The price of doing so limits how
/// much a cheaper plan can leave, so the relaxation is then solved again on that narrower box.
pub(crate) fn root_bound(job: &Job<'_>, model: &Model<'_>, propagated: Option<Bounds>, cost: f64) -> f64 {
    let bounder = Bounder { job, model, ceiling: highest_bound(cost), slack: SLACK * cost.abs() };
    let shortfall = |bounds: &Bounds| model.unserved().map(|var| bounds[var].width()).sum::<f64>();
    let is_open = |choice: &Choice, bounds: &Bounds| {
        choice.is_direction && choice.sides.iter().all(|side| bounds[side[0]].hi > 0.0)
    };
    // The known point lies under the ceiling, so no step may rule all such points out.
    let prove = || {
        let (mut bounds, mut bound) =
            (propagated.or_else(|| propagate(model, model.bounds()))?, f64::NEG_INFINITY);
        if model.choices().iter().any(|choice| is_open(choice, &bounds)) {
            bounds = bounder.by_merit_order(bounds)?;
        }
        for _ in (0..=MOST_RESOLVES).take_while(|_| !job.must_stop()) {
            let before = shortfall(&bounds);
            let node = bounder.evaluate_propagated(bounds, bound)?;
            bound = node.bound;
            if shortfall(&node.bounds) >= 0.5 * before {
                break;
            }
            bounds = propagate(model, node.bounds)?;
        }
        Some(bound)
    };
    if job.must_stop() { f64::NEG_INFINITY } else { prove().unwrap_or(CONTRADICTED) }
}
