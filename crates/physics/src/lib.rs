//! The exact physics of a heat network and its grid, in steady states and under plug flow.
//!
//! [`audit`] holds any plan against it, [`totals`] adds a plan up, and [`simulate`] finds the state
//! that given settings lead to. [`replay`] follows the water of any plan through the pipes, and
//! [`state_after`] says where a plan leaves off. This crate shares no code with the optimisation model,
//! so that it can catch that model's mistakes.

mod audit;
mod friction;
mod graph;
mod measure;
mod replay;
mod schedule;
mod series;
mod simulate;
mod sites;
mod sparse;
mod state;
mod totals;
#[doc(hidden)]
pub mod transport;
mod view;

pub use audit::{Audit, Miss, audit};
pub use measure::Measure;
pub use replay::{Replay, replay};
pub use simulate::{ConsumerSettings, PipeSettings, PlantSettings, Settings, UnitSettings, simulate};
pub use state::{state_after, state_gaps};
pub use totals::{KindTotals, Totals, UnitTotals, totals};

/// Up to this mass flow water is still, and has no temperature to speak of.
const STILL_KG_S: f64 = 1e-6;
/// Up to a watt is no load: the water that it needs would count as still.
const NO_LOAD_MW: f64 = 1e-6;
const W_PER_MW: f64 = 1e6;
const S_PER_H: f64 = 3600.0;
const PA_PER_BAR: f64 = 1e5;

/// A period, from 0, as a user knows it.
fn period_name(network: &heatwatt_network::Network, period: usize) -> String {
    match network.stamps().get(period) {
        Some(stamp) => format!("period {} ({stamp})", period + 1),
        None => format!("period {}", period + 1),
    }
}
