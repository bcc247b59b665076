//! Locally optimal plans that obey the model exactly.
//!
//! The model is smooth once its *modes* are chosen: which flows are shut, which way each reversible
//! pipe runs, and whether each battery charges. A set of modes is a box in which the shut variables
//! are zero. Modes matter because a pipe loses nearly the same heat at any flow, but none when shut.

mod first;
mod improve;
mod lead;
mod meeting;
mod periods;
mod program;
mod schedule;
mod settle;
mod signed;
mod smoothed;
pub(crate) mod water;

use heatwatt_model::{Bounds, ChoiceKind, Model, Span};
use heatwatt_relax::{propagate, propagate_roughly, propagate_within};
use heatwatt_solver::{Solution, Start, Var};

use crate::data::{Job, LocalOptimum, is_balanced};

pub(crate) use lead::Lead;
pub(crate) use schedule::{local_cuts, schedule};

/// Local solves on one model.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub job: &'a Job<'a>,
    pub model: &'a Model<'a>,
    /// The model's own bounds, propagated.
    pub root: &'a Bounds,
    /// A flow or a pressure is kept below this many times its typical size, where its own limit is only a huge number.
    headroom: f64,
    /// Whether a solve only has to show the way.
    rough: bool,
    linked: Option<Linked<'a>>,
    lead: Option<&'a Lead>,
}

/// A block whose periods may be searched one by one.
#[derive(Clone, Copy)]
pub(crate) struct Linked<'a> {
    pub span: &'a Span,
    /// What finds a point in a period where local solves do not.
    pub last_resort: fn(Local<'_>) -> Option<LocalOptimum>,
}

/// The headroom of a search, and that of a second one if the first finds nothing.
const HEADROOMS: [f64; 2] = [20.0, 1e4];

impl<'a> Local<'a> {
    pub fn new(job: &'a Job<'a>, model: &'a Model<'a>, root: &'a Bounds) -> Self {
        Self { job, model, root, headroom: HEADROOMS[0], rough: false, linked: None, lead: None }
    }

    /// The same, but where a joint solve fails it takes the block period by period.
    pub fn by_periods(self, linked: Option<Linked<'a>>) -> Self {
        Self { linked, ..self }
    }

    /// The same, starting from a lead and leaving the next one there.
    pub fn following(self, lead: Option<&'a Lead>) -> Self {
        Self { lead, ..self }
    }

    /// The lead, unless pipes may turn or demand may go unserved. A smoothed solve then has several optima, and a period
    /// would keep those of its lead.
    pub fn lead(self) -> Option<&'a Lead> {
        self.lead.filter(|_| self.model.disjunctions().is_empty() && self.model.unserved().next().is_none())
    }

    /// What `solve` finds from the lead, or else from the guess.
    fn by_lead(self, guess: &[f64], solve: impl Fn(Start<'_>) -> Option<Solution>) -> Option<Solution> {
        let Some(lead) = self.lead() else { return solve(Start::Guess(guess)) };
        let warm = lead.start(self.model).and_then(|start| solve(Start::After(&start)));
        let found = warm.filter(Solution::is_solved).or_else(|| solve(Start::Guess(guess)));
        found.inspect(|found| lead.keep_start(self.model, found))
    }

    /// The same, with room for far greater flows and pressures.
    pub fn roomy(self) -> Self {
        Self { headroom: HEADROOMS[1], ..self }
    }

    /// What `solve` gives on the model with its switches as a point rounds them. The two models share their solutions.
    pub fn in_states<T>(self, values: &[f64], solve: impl FnOnce(Local<'_>) -> Option<T>) -> Option<T> {
        if self.model.switches().is_empty() {
            return solve(self);
        }
        let model = self.model.in_states(values)?;
        let root = propagate(&model, model.bounds())?;
        solve(Local { model: &model, root: &root, ..self })
    }

    /// These modes, propagated. None if they leave no point, or no time is left to look for one.
    fn tighten(self, modes: &Bounds) -> Option<Bounds> {
        let run = if self.lead().is_some() { propagate_roughly } else { propagate_within };
        (!self.job.must_stop()).then(|| run(self.model, self.root, modes))?
    }

    /// A convex solver's optimum, solved again from there if it is too rough for the audit.
    pub fn polish(self, solution: Solution) -> Solution {
        if is_balanced(self.model.program(), &solution) {
            return solution;
        }
        self.point_near(&solution.values, f64::INFINITY).map_or(solution, |found| found.solution)
    }

    /// A local optimum in the modes that a relaxed point suggests.
    pub fn point_near(self, values: &[f64], cutoff: f64) -> Option<LocalOptimum> {
        if !self.model.switches().is_empty() {
            return self.in_states(values, |fixed| fixed.point_near(values, cutoff));
        }
        let mut modes = self.round(self.model.bounds(), values);
        for choice in self.model.disjunctions_of(ChoiceKind::Charging) {
            let most = choice.best(|side| values[side.main.index()]);
            let lead = |other: Var| values[choice.sides[most].main.index()] - values[other.index()];
            modes.close(choice.all_but(most).filter(|&other| lead(other) > 1e-6));
        }
        self.settle(modes, Start::Near(values), cutoff)
    }
}
