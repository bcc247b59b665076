//! `heatwatt report`

use std::path::PathBuf;

use heatwatt_formats::Reading;

use crate::console;
use crate::destination::{Claims, Destination};
use crate::failure::Result;
use crate::input::StretchArg;
use crate::outputs::ViewFlags;

const EXAMPLES: &str = "\
Examples:
  heatwatt report town.toml plan.json
  heatwatt report town.toml plan.json --html winter.html --csv tables

With neither flag, it writes a page beside the plan: plan.html for plan.json.";

/// Draw a saved plan as an HTML page, or write it as CSV tables
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: StretchArg,
    /// A plan file (JSON)
    plan: PathBuf,
    #[command(flatten)]
    views: ViewFlags,
}

pub fn run(mut args: Args) -> Result {
    if args.views.html.is_none() && args.views.csv.is_none() {
        args.views.html = Some(Destination::File(args.plan.with_extension("html")));
    }
    let (Reading { network, files, .. }, plan, _) = args.case.read_audited(&args.plan)?;
    let mut claims = Claims::reading_case(&[args.case.path(), &args.plan], &files);
    args.views.claim(&mut claims)?;
    args.views.write(&claims, &network, &plan)?;
    if let Some(page) = args.views.html.as_ref().and_then(Destination::path) {
        console::say(format_args!("wrote {}", page.display()));
    }
    Ok(())
}
