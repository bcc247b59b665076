//! The bound of one box.

use heatwatt_model::{Bounds, Model};
use heatwatt_relax::tree::Node;
use heatwatt_relax::{Attempt, Relaxation, Strengthened, attempt_from, propagate};
use heatwatt_solver::{Goal, Interval, Program, Proof, Solution, Var};

use crate::data::Job;

/// Solves relaxations for boxes, seeking points that cost no more than a ceiling.
#[derive(Clone, Copy)]
pub(crate) struct Bounder<'a> {
    pub job: &'a Job<'a>,
    pub model: &'a Model<'a>,
    pub ceiling: f64,
    /// How much of a bound may be given away for speed.
    pub slack: f64,
}

impl Bounder<'_> {
    /// Bounds a box whose bound so far is `known`. None proves that it has no point under the ceiling.
    pub fn evaluate(self, bounds: Bounds, known: f64, start: Option<&Solution>) -> Option<Node> {
        self.evaluate_propagated(propagate(self.model, bounds)?, known, start)
    }

    /// The same for a box that has been propagated.
    pub fn evaluate_propagated(self, bounds: Bounds, known: f64, start: Option<&Solution>) -> Option<Node> {
        self.evaluate_program(&self.program(&bounds), bounds, known, start)
    }

    /// The same, given the box's [program](Self::program).
    pub fn evaluate_program(
        self,
        program: &Program,
        mut bounds: Bounds,
        known: f64,
        start: Option<&Solution>,
    ) -> Option<Node> {
        let mut goal = Goal::default();
        (goal.cutoff, goal.slack) = (self.ceiling, self.slack);
        let (proof, relaxed) = match attempt_from(self.job.solver.as_ref(), program, &goal, start) {
            Attempt::Solved(solution, proof) => (proof, Some(solution)),
            Attempt::Unsolved(_, proof) => (proof, None),
            Attempt::Infeasible => return None,
            _ => return Some(Node { bounds, bound: known, relaxed: None, worth_tightening: false }),
        };
        self.narrow(&mut bounds, program, &proof, self.ceiling);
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
