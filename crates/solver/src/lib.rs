//! Solver-neutral sparse programs, and solvers for them.

use std::sync::Arc;

/// A solver of convex programs.
pub trait Solver: Send + Sync {}

/// The names that [`solver_named`] knows.
pub const SOLVER_NAMES: &[&str] = &["native", "clarabel", "highs"];

/// The built-in solver of that name, or a message on why there is none.
pub fn solver_named(name: &str) -> Result<Arc<dyn Solver>, String> {
    Err(format!("no solver {name}"))
}
