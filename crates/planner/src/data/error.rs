//! Why a solve gave no plan.

use heatwatt_network::Faults;

/// Why a solve gave no plan.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The case lacks something that these options need.
    #[error(transparent)]
    Invalid(#[from] Faults),
    /// The options contradict each other or are out of range.
    #[error("{0}")]
    Options(String),
    /// It is proven that no plan exists. Each entry names periods and the limits that conflict.
    #[error("the case is infeasible\n  {}", .0.join("\n  "))]
    Infeasible(Vec<String>),
    /// No plan was found, but one may exist: a time limit, a cancellation or numerical trouble.
    #[error("no plan was found: {0}")]
    NoPlan(String),
}
