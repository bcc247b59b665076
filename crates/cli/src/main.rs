//! The `heatwatt` command.

fn main() {}
