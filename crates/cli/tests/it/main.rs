//! The command, run as a user runs it.

mod cases;
mod checkpoints;
mod common;
mod days;
mod importing;
#[cfg(unix)]
mod manual;
mod outputs;
mod rolling;
mod solve;
#[cfg(unix)]
mod streams;
mod time;
mod usage;
