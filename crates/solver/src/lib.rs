//! Solver-neutral sparse programs, and solvers for them.
//!
//! A [`Program`] has linear rows and a convex quadratic cost. Any [`Solver`] can solve it, and no
//! solver is trusted: [`Program::proven_bound`] and [`Program::is_disproved_by`] check its duals.
//! With [`Definition`]s on top, [`solve_locally`] finds a local optimum of a nonconvex problem.

mod clarabel;
mod elastic;
mod expr;
#[cfg(feature = "highs")]
mod highs;
mod integer;
mod interior;
mod interval;
mod local;
mod mixed;
mod nonlinear;
mod program;
mod proof;
mod registry;
mod solver;
mod squares;

pub use clarabel::Clarabel;
#[doc(hidden)]
pub use elastic::Elastic;
pub use expr::{Expr, Var};
#[cfg(feature = "highs")]
pub use highs::Highs;
#[doc(hidden)]
pub use integer::branch_and_cut;
pub use interior::Native;
pub use interval::Interval;
pub use local::{solve_elastically, solve_locally};
#[doc(hidden)]
pub use mixed::{Budget, Mixed, Searched};
pub use nonlinear::{Curve, Definition, Limits, Start};
pub use program::{Program, Row};
pub use proof::Proof;
pub use registry::{SOLVER_NAMES, solver_named};
pub use solver::{Goal, Solution, Solver, Status};
