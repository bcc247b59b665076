//! Tests of the audit and of the simulation.

mod audit;
mod common;
mod dispatch;
mod published;
mod random;
mod settings;
mod simulate;
mod small;
