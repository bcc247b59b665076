//! `heatwatt examples`

use heatwatt_fixtures::EXAMPLES;

use crate::console;
use crate::failure::Result;

/// List the built-in example cases
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  heatwatt examples\n  heatwatt solve barry-island-day")]
pub struct Args {}

pub fn run(_: Args) -> Result {
    let width = EXAMPLES.iter().map(|example| example.name.len()).max().unwrap_or(0);
    let lines = EXAMPLES.iter().map(|example| format!("{:width$}  {}\n", example.name, example.summary));
    console::print(&String::from_iter(lines))
}
