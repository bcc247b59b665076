//! The built-in solvers, by name.

use std::sync::Arc;

use crate::{Clarabel, Native, Solver};

/// The names that [`solver_named`] knows.
pub const SOLVER_NAMES: &[&str] = &["native", "clarabel", "highs"];

/// The built-in solver of that name.
///
/// # Errors
/// A message, if there is no such solver or it was left out of this build.
pub fn solver_named(name: &str) -> Result<Arc<dyn Solver>, String> {
    match name {
        "native" => Ok(Arc::new(Native)),
        "clarabel" => Ok(Arc::new(Clarabel)),
        #[cfg(feature = "highs")]
        "highs" => Ok(Arc::new(crate::Highs)),
        #[cfg(not(feature = "highs"))]
        "highs" => {
            Err("this build has no HiGHS: build with `--features highs`, which needs cmake and libclang"
                .into())
        }
        _ => Err(format!("unknown solver \"{name}\": choose one of {}", SOLVER_NAMES.join(", "))),
    }
}
