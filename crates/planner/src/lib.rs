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

mod backed;
mod baseline;
mod block;
mod certify;
mod circling;
mod compare;
mod control;
mod error;
mod explain;
mod export;
mod global;
mod horizon;
mod job;
mod local;
mod options;
mod proof;
mod relaxed;
mod rolling;
mod verdict;

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;

pub use compare::compare;
pub use control::{Observer, Progress, Window};
pub use error::SolveError;
pub use export::export_lp;
pub use heatwatt_relax::{Epsilons, Relaxation, Tightened};
pub use heatwatt_solver::{SOLVER_NAMES, Solver, solver_named};
pub use options::{Method, Options, Rolling};
/// The layers that a relaxation or a solver of one's own is written against.
pub use {
    heatwatt_model as model, heatwatt_network as network, heatwatt_relax as relax, heatwatt_solver as solver,
};

/// Plans a network, and audits the plan against the exact physics. Pass `&()` to observe nothing.
///
/// # Errors
/// The options do not fit the case, the case is proven infeasible, or no plan was found.
pub fn solve(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Plan, SolveError> {
    let job = job::Job::new(network, options, observer)?;
    // Idle workers spin, so far more threads than cores would bring the machine to a halt.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads.map_or(cores, |threads| threads.min(4 * cores)))
        .build();
    let pool = pool.map_err(|error| {
        SolveError::Options(format!("the threads could not be started ({error}): ask for fewer"))
    })?;
    pool.install(|| verdict::finish(&job, horizon::solve(&job)))
}
