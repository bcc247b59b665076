//! Plans district heating and electric power together, with a proof of optimality.
//!
//! ```
//! use heatwatt_network::Network;
//! use heatwatt_planner::{Options, solve};
//!
//! let example = heatwatt_fixtures::find("bus6-node8").unwrap();
//! let network = Network::new(toml::from_str(example.toml)?)?;
//! let plan = solve(&network, &Options::default(), &())?;
//! assert!(plan.feasible && plan.gap.unwrap() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Floors, from the bottom. Each uses only those before it, and `bounds` and `plans` do not know each other.
mod data;

mod bounds;
mod plans;

mod search;

mod horizon;

mod facade;

pub use data::{Method, Observer, Options, Progress, Rolling, SolveError, Window};
pub use facade::{compare, export_lp, solve};
pub use heatwatt_relax::{Epsilons, Relaxation, Tightened};
pub use heatwatt_solver::{SOLVER_NAMES, Solver, solver_named};
/// The layers that a relaxation or a solver of one's own is written against.
pub use {
    heatwatt_model as model, heatwatt_network as network, heatwatt_relax as relax, heatwatt_solver as solver,
};
