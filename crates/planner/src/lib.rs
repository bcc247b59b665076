//! Plans district heating and electric power together, with a proof of optimality.

mod control;
mod error;
mod options;

use heatwatt_network::Network;
use heatwatt_network::plan::{Plan, Run};

pub use control::{Observer, Progress, Window};
pub use error::SolveError;
pub use heatwatt_relax::{Epsilons, Tightened};
pub use heatwatt_solver::{SOLVER_NAMES, solver_named};
pub use options::{Method, Options, Rolling};

/// Plans a network, and audits the plan.
pub fn solve(_network: &Network, _options: &Options, _observer: &dyn Observer) -> Result<Plan, SolveError> {
    Err(SolveError::NoPlan("no method is built yet".into()))
}

/// Runs every method and regulation mode, one after another.
pub fn compare(
    _network: &Network,
    _options: &Options,
    _observer: &dyn Observer,
) -> Result<Vec<Run>, SolveError> {
    Err(SolveError::NoPlan("no method is built yet".into()))
}

/// The model that `options.method` solves, over `periods`, as the text of an LP file.
pub fn export_lp(
    _network: &Network,
    _options: &Options,
    _periods: std::ops::Range<usize>,
) -> Result<String, SolveError> {
    Err(SolveError::NoPlan("no method is built yet".into()))
}
