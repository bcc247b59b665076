//! Tests of the audit, the simulation, the replay and the state after a plan.

mod audit;
mod commitment;
mod common;
mod dispatch;
mod measured;
mod plants;
mod published;
mod random;
mod replay;
mod settings;
mod simulate;
mod small;
mod state;
mod transport;
