//! `heatwatt check`

use std::path::PathBuf;

use crate::console;
use crate::failure::{Failure, Result};
use crate::input::StretchArg;

const EXAMPLES: &str = "\
Examples:
  heatwatt solve bus6-node8 --json plan.json
  heatwatt check bus6-node8 plan.json

Exits 0 if the plan is feasible, and 1 if it is not. The replay counts towards that only if the case has dynamics.";

/// Audit any plan, name its worst misses, and replay it with water that takes time
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: StretchArg,
    /// A plan file (JSON), from heatwatt or from any other tool
    plan: PathBuf,
}

pub fn run(args: Args) -> Result {
    let (reading, plan, audit) = args.case.read_audited(&args.plan)?;
    console::print(&heatwatt_report::check_text(&reading.network, &plan)?)?;
    if audit.feasible() { Ok(()) } else { Err(Failure::Audit) }
}
