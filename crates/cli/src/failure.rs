//! Why a command failed, and the exit code that says so.

use std::io;
use std::path::Path;

use heatwatt_network::Faults;
use heatwatt_planner::SolveError;

pub type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// An input file is at fault.
    #[error(transparent)]
    Input(#[from] Faults),
    /// The command line is at fault.
    #[error("{problem}\n  remedy: {remedy}")]
    Usage { problem: String, remedy: String },
    #[error(transparent)]
    Solve(#[from] SolveError),
    #[error("cannot write {what}: {source}")]
    Write { what: String, source: io::Error },
    /// `check` has already said why.
    #[error("the plan fails the audit")]
    Audit,
}

impl Failure {
    pub fn usage(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Usage { problem: problem.into(), remedy: remedy.into() }
    }

    pub fn write(path: &Path, source: io::Error) -> Self {
        Self::Write { what: path.display().to_string(), source }
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_)
            | Self::Usage { .. }
            | Self::Solve(SolveError::Invalid(_) | SolveError::Options(_)) => 2,
            Self::Solve(SolveError::Infeasible(_)) => 3,
            Self::Solve(SolveError::NoPlan(_)) => 4,
            Self::Solve(_) | Self::Write { .. } | Self::Audit => 1,
        }
    }
}
