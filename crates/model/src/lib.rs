//! A heatwatt case as a mathematical program.
//!
//! A [`Model`] holds each linear equation once, and lists the nonconvex relations without relaxing
//! them. Equation numbers are those of Deng et al., arXiv 2011.13652. Temperatures are in kelvin
//! above ambient, flows in kg/s, heat and power in MW, and pressures in bar.

mod aim;
mod blueprint;
mod bounds;
mod build;
mod choice;
mod circulation;
mod direction;
mod form;
mod label;
mod law;
mod link;
mod model;
mod outputs;
mod plan;
mod point;
mod presolve;
mod skeleton;
mod snapshot;
mod span;
mod state;
mod switch;
mod topology;
mod transit;
mod water;

pub use blueprint::Blueprint;
pub use bounds::Bounds;
pub use choice::{Choice, ChoiceKind, Disjunction, Side};
pub use circulation::Circulation;
pub use form::Form;
pub use label::{Item, Label, LabelKind};
pub use law::{Friction, Law};
pub use model::{Arc, Junction, Model, Waypoint};
pub use plan::assemble_plan;
pub use snapshot::{Errors, Snapshot};
pub use span::{Entry, Span, tied_blocks};
pub use switch::Switch;
#[doc(hidden)]
pub use transit::{Passage, Transit};
