//! What to solve, and how.

use std::sync::Arc;
use std::time::Duration;

use heatwatt_network::{Losses, Regulation, named_choices};
use heatwatt_relax::{Relaxation, Tightened};

use crate::SolveError;

/// How a plan is found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The model (11) without its bilinear rows (11f).
    None,
    /// The McCormick relaxation (16).
    McCormick,
    /// Algorithm 1 of Deng et al.: McCormick on shrinking boxes.
    Tightened,
    /// McCormick on a partition of each node's temperature range.
    Piecewise,
    /// McCormick on propagated bounds, with node envelopes and cuts for the exact loss.
    Strengthened,
    /// A locally optimal plan that obeys the exact physics.
    Local,
    /// The local plan, and a proven lower bound from the strengthened relaxation.
    #[default]
    Certified,
    /// Bound tightening and spatial branch-and-bound, down to the requested gap.
    Global,
}

named_choices!(Method, "method", {
    None => "none",
    McCormick => "mccormick",
    Tightened => "tightened",
    Piecewise => "piecewise",
    Strengthened => "strengthened",
    Local => "local",
    Certified => "certified",
    Global => "global",
});

impl Method {
    /// The loss model that it uses unless told otherwise: the paper's methods use the paper's.
    pub fn default_losses(self) -> Losses {
        match self {
            Self::None | Self::McCormick | Self::Tightened | Self::Piecewise => Losses::Taylor,
            _ => Losses::Exact,
        }
    }
}

/// A rolling horizon, in periods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rolling {
    /// How many periods are planned at once.
    pub window: usize,
    /// How many of them are planned again by the next window.
    pub overlap: usize,
}

impl Rolling {
    /// Windows of `window` periods, of which the last `overlap` only look ahead.
    pub fn new(window: usize, overlap: usize) -> Self {
        Self { window, overlap }
    }
}

/// The settings of a solve. Start from `Options::default()`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// What the heat network's operator may vary.
    pub regulation: Regulation,
    /// The loss model; by default [`Method::default_losses`].
    pub losses: Option<Losses>,
    /// The relative gap at which `global` stops.
    pub gap: f64,
    /// When to stop and return the best found so far.
    pub time_limit: Option<Duration>,
    /// How many threads to use; by default one per core, and never more than four per core. The result does not depend on it.
    pub threads: Option<usize>,
    /// The settings of `tightened`.
    pub tightened: Tightened,
    /// Into how many parts `piecewise` cuts each temperature range.
    pub partitions: usize,
    /// Plans a tied horizon window by window.
    pub rolling: Option<Rolling>,
    /// The solver of convex programs; by default the one that suits the method.
    pub solver: Option<Arc<dyn heatwatt_solver::Solver>>,
    /// A relaxation of the caller's own, to be solved in place of `method`.
    pub relaxation: Option<Arc<dyn Relaxation>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            regulation: Regulation::default(),
            losses: None,
            gap: 1e-4,
            time_limit: None,
            threads: None,
            tightened: Tightened::default(),
            partitions: 3,
            rolling: None,
            solver: None,
            relaxation: None,
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<(), SolveError> {
        let rules = [
            (self.gap >= 0.0 && self.gap.is_finite(), "the gap must be a number from 0 up, such as 1e-4"),
            (self.threads != Some(0), "the number of threads must be at least 1"),
            (self.partitions >= 1, "the number of partitions must be at least 1"),
            (self.tightened.delta >= 0.0, "δ must be a number from 0 up, such as 1e-3"),
            (self.tightened.iterations >= 1, "the number of iterations must be at least 1"),
            (
                self.rolling.is_none_or(|rolling| rolling.overlap < rolling.window),
                "the window must be longer than its overlap, as in a window of 48 periods with an overlap of 24",
            ),
        ];
        rules.iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(SolveError::Options(rule.1.into())))
    }
}
