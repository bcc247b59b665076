//! The planner, held against hand-solved cases, independent solves and random networks.

mod by_hand;
mod commitment;
mod dynamics;
mod global;
mod hydraulics;
mod patterns;
mod plants;
mod prices;
mod proofs;
mod properties;
mod random;
mod real;
mod references;
mod reversal;
mod rolling;
mod support;
mod time;
