//! No cut and no propagated bound may exclude a true point.

mod cuts;
mod epsilons;
mod holds;
mod meshes;
mod points;
mod propagation;
#[allow(dead_code, unused_imports, reason = "shared with the planner's tests, which use all of it")]
#[path = "../../../planner/tests/it/random/mod.rs"]
mod random;
