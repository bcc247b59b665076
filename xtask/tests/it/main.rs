//! Rules that hold for the workspace as a whole.

mod layers;
mod modules;
