//! Typed cases and plans for district heating and electric power.
//!
//! A [`case::Case`] is what a user wrote. A [`Network`] is a case that passed validation, with its
//! references resolved and its heat network laid out as one directed [`Circuit`]. A [`plan::Plan`]
//! says how to run it.

mod axis;
pub mod case;
mod circuit;
mod fault;
mod ids;
pub mod limits;
mod modes;
mod network;
pub mod plan;
mod sets;
pub mod state;
mod supply;
mod validate;

#[doc(hidden)]
pub use axis::Axis;
pub use case::units::store::Store;
pub use case::units::unit::{Carnot, Output, Piece, PowerLoss, Ramp, Unit, UnitKind};
pub use circuit::{Arc, Circuit, CircuitNode, Flow, FlowOwner, NodeOwner};
pub use fault::{Fault, Faults, Place, Severity, nearest};
pub use ids::{BusId, ConsumerId, FlowId, JunctionId, NodeId, PipeId, PlantId};
pub use modes::{Losses, Physics, Regulation, UnknownChoice};
pub use network::Network;
#[doc(hidden)]
pub use sets::DisjointSets;
