//! Watching, stopping and resuming a solve.

use heatwatt_model::Snapshot;
use heatwatt_network::state::PipeWater;
use serde::{Deserialize, Serialize};

/// How far a solve has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as `planning` or `closing the gap`.
    pub stage: &'static str,
    /// The periods finished in this stage.
    pub done: usize,
    /// The periods in all; 0 in a stage that ends on its gap.
    pub total: usize,
    /// The gap so far, where there is one.
    pub gap: Option<f64>,
}

/// A finished window of a rolling horizon: all that is needed to go on after it.
///
/// Store it with serde, in a format that keeps floats exactly.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub(crate) start: usize,
    /// The periods that it keeps.
    pub(crate) snapshots: Vec<Snapshot>,
    /// Each unit's state after them, and its price.
    pub(crate) state: Vec<f64>,
    pub(crate) state_prices: Vec<f64>,
    /// Their share of the lower bound, if one is proven.
    pub(crate) bound: Option<f64>,
    /// Whether the plan contradicts what was proven of them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_contradicted: bool,
    pub(crate) notes: Vec<String>,
    /// With dynamics, the water after them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) water: Option<Water>,
}

/// The water between two windows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Water {
    pub pipes: Vec<PipeWater>,
    /// The heat that all pipes held when the horizon began, above 0 °C.
    pub first_mwh: f64,
}

/// The caller's side of a running solve. Its methods are called from worker threads.
pub trait Observer: Sync {
    /// Called often; must be quick.
    fn progress(&self, _progress: Progress) {}

    /// Polled often. Once true, the solve returns the best that it has.
    fn cancelled(&self) -> bool {
        false
    }

    /// The windows that an earlier run of the same case and options finished, in order.
    fn finished_windows(&self) -> Vec<Window> {
        Vec::new()
    }

    /// Called with each newly finished window, in order.
    fn window_finished(&self, _window: &Window) {}
}

/// Observes nothing.
impl Observer for () {}
