//! `heatwatt schema`

use crate::console;
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  heatwatt schema > case.schema.json

Editors that use Taplo then complete and check a case whose first line is: #:schema case.schema.json";

/// Print the JSON Schema of the case file, for editors
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

pub fn run(_: Args) -> Result {
    console::print(&heatwatt_formats::case_schema())
}
