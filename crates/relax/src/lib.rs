//! Convex relaxations of the heatwatt model.
//!
//! A [`Relaxation`] turns a model and a box into a convex program that contains all of the model's
//! points in that box. The functions in [`cuts`] are the pieces that the built-in ones are made of.

mod attempt;
pub mod cuts;
mod epsilons;
mod graph;
mod meshes;
mod paper;
mod piecewise;
mod propagate;
mod relaxation;
mod strengthened;
mod supplies;
mod tightened;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod tree;

#[doc(hidden)]
pub use attempt::attempt_from;
pub use attempt::{Attempt, attempt};
pub use epsilons::Epsilons;
pub use paper::{McCormick, RemoveBilinear};
pub use piecewise::Piecewise;
#[doc(hidden)]
pub use propagate::propagate_roughly;
pub use propagate::{propagate, propagate_within};
pub use relaxation::{Context, Failure, Relaxation, Relaxed, Step};
pub use strengthened::Strengthened;
pub use tightened::Tightened;
