//! Solver-neutral sparse programs, and solvers for them.
//!
//! A [`Program`] has linear rows and a convex quadratic cost. Any [`Solver`] can solve it, and no
//! solver is trusted: [`Program::proven_bound`] and [`Program::is_disproved_by`] check its duals.
//! With [`Definition`]s on top, [`solve_locally`] finds a local optimum of a nonconvex problem.

mod clarabel;
mod expr;
#[cfg(feature = "highs")]
mod highs;
mod interior;
mod interval;
mod nonlinear;
mod program;
mod proof;
mod solver;

pub use clarabel::Clarabel;
pub use expr::{Expr, Var};
#[cfg(feature = "highs")]
pub use highs::Highs;
pub use interior::Native;
pub use interval::Interval;
pub use nonlinear::{Curve, Definition, Limits, Start, solve_elastically, solve_locally};
pub use program::{Program, Row};
pub use proof::Proof;
pub use solver::{Goal, SOLVER_NAMES, Solution, Solver, Status, solver_named};
