//! Nonconvex problems: a program in which some variables are smooth functions of others.

use crate::{Solution, Var};

/// A twice differentiable function of one variable.
pub trait Curve {
    /// Its value, slope and curvature at `x`.
    fn at(&self, x: f64) -> [f64; 3];
}

/// `value = factor · curve(argument)`.
///
/// The defined variable is substituted away: it may appear in rows, but has no cost and no bounds,
/// and is no part of another definition.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Definition<C> {
    /// The variable that is defined.
    pub value: Var,
    /// The factor; 1 if absent.
    pub factor: Option<Var>,
    /// The curve's argument, a different variable from the factor.
    pub argument: Var,
    /// The curve.
    pub curve: C,
}

impl<C: Curve> Definition<C> {
    /// `value = factor · curve(argument)`.
    pub fn new(value: Var, factor: Option<Var>, curve: C, argument: Var) -> Self {
        Self { value, factor, argument, curve }
    }

    /// What the defined variable should be at a point.
    pub fn evaluate(&self, values: &[f64]) -> f64 {
        self.factor.map_or(1.0, |factor| values[factor.index()])
            * self.curve.at(values[self.argument.index()])[0]
    }
}

/// Where a local solve begins. The point need not be feasible.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Start<'a> {
    /// At a rough guess, from which the solver ranges widely.
    Guess(&'a [f64]),
    /// At a point near the wanted optimum, to which the solver stays close.
    Near(&'a [f64]),
    /// At the optimum of a problem with the same rows that differs only a little, with its duals.
    After(&'a Solution),
}

impl<'a> Start<'a> {
    /// The point.
    pub fn values(self) -> &'a [f64] {
        match self {
            Self::Guess(values) | Self::Near(values) => values,
            Self::After(solution) => &solution.values,
        }
    }
}

/// When a local solve gives up.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// It ends with [`Status::CutOff`](crate::Status::CutOff) once it is clearly heading for a cost above this.
    pub cutoff: f64,
    /// It ends once this returns true.
    pub stop: &'a dyn Fn() -> bool,
    /// Whether the point is only to start another solve, and so need not be exact.
    #[doc(hidden)]
    pub rough: bool,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self { cutoff: f64::INFINITY, stop: &|| false, rough: false }
    }
}
