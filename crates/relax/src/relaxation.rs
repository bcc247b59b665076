//! The interface to relaxations.

use heatwatt_model::{Bounds, Errors, Form, Model};
use heatwatt_solver::{Goal, Program, Solution, Solver, Status};

use crate::{Attempt, attempt};

/// What a relaxation is given to work with.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The solver of convex programs.
    pub solver: &'a dyn Solver,
    /// True once a method that takes many solves should return what it has.
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Context<'a> {
    /// A context that never asks to stop.
    pub fn new(solver: &'a dyn Solver) -> Self {
        Self { solver, stop: &|| false }
    }
}

/// One iteration of a method that takes several solves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The cost of its point.
    pub cost: f64,
    /// The ε that set its box.
    pub epsilon: Option<f64>,
    /// The bilinear errors of its point.
    pub errors: Errors,
    /// Whether its first box was infeasible.
    pub recovered: bool,
}

/// The outcome of a relaxation: a point that may break the physics, and a bound.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Relaxed {
    /// The point, and the duals that give its prices.
    pub solution: Solution,
    /// No point of the model costs less. Minus infinity if nothing is proven.
    pub lower_bound: f64,
    /// Its iterations, if it had any.
    pub trace: Vec<Step>,
    /// Why it stopped short of its aim, if it did.
    pub note: Option<String>,
}

impl Relaxed {
    /// The outcome of one solve of a relaxed program.
    ///
    /// # Errors
    /// If the program is proven infeasible, or the solver fails on it.
    pub fn of(program: &Program, solver: &dyn Solver) -> Result<Self, Failure> {
        match attempt(solver, program, &Goal::default()) {
            Attempt::Solved(solution, proof) => {
                Ok(Self { solution, lower_bound: proof.bound(), trace: Vec::new(), note: None })
            }
            Attempt::Infeasible => Err(Failure::Infeasible),
            Attempt::Unsolved(solution, _) => Err(Failure::Unsolved(solution.status)),
        }
    }
}

/// Why a relaxation gave no point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It is proven that the model has no point.
    Infeasible,
    /// The solver ended with this status, which proves nothing.
    Unsolved(Status),
}

/// A convex relaxation of the model. It is called from several threads at once.
pub trait Relaxation: Send + Sync {
    /// The `method` that its plans carry.
    fn name(&self) -> &str;

    /// A convex program that holds every point of the model inside `bounds`.
    ///
    /// Start from [`Model::program_on`] and add rows. A row that cuts off a true point makes the reported bound false.
    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program;

    /// The form of the model that it works on.
    fn form(&self) -> Form {
        Form::Full
    }

    /// The box to begin from; none if there is proof that the model has no point.
    fn bounds(&self, model: &Model<'_>) -> Option<Bounds> {
        Some(model.bounds())
    }

    /// Finds a relaxed point and a bound: by default with one solve.
    ///
    /// # Errors
    /// If the model is proven infeasible, or the solver fails.
    fn solve(&self, model: &Model<'_>, context: &Context<'_>) -> Result<Relaxed, Failure> {
        let bounds = self.bounds(model).ok_or(Failure::Infeasible)?;
        Relaxed::of(&self.relax(model, &bounds), context.solver)
    }
}
