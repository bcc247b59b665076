//! A heatwatt case as a mathematical program.
//!
//! A [`Model`] holds each linear equation once, and lists the nonconvex relations without relaxing
//! them. Equation numbers are those of Deng et al., arXiv 2011.13652. Temperatures are in kelvin
//! above ambient, flows in kg/s, heat and power in MW, and pressures in bar.

mod blueprint;
mod bounds;
mod build;
mod circulation;
mod direction;
mod label;
mod law;
mod loop_flow;
mod model;
mod plan;
mod point;
mod skeleton;
mod snapshot;
mod span;
mod topology;

pub use blueprint::{Blueprint, Form};
pub use bounds::Bounds;
pub use circulation::Circulation;
pub use label::{Item, Label};
pub use law::{Friction, Law};
pub use model::{Arc, Choice, Junction, Model, Waypoint};
pub use plan::assemble_plan;
pub use snapshot::{Errors, Snapshot};
pub use span::{Entry, Span, tied_blocks};
