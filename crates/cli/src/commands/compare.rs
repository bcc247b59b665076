//! `heatwatt compare`

use heatwatt_formats::Reading;
use heatwatt_network::{Losses, Regulation};
use heatwatt_planner::Options;

use crate::destination::{Claims, Destination};
use crate::earlier::FromArg;
use crate::failure::Result;
use crate::flags::{SearchFlags, choice};
use crate::input::StretchArg;
use crate::outputs::OutputFlags;
use crate::watch::Watch;

const EXAMPLES: &str = "\
Examples:
  heatwatt compare bus6-node8
  heatwatt compare barry-island-day --time-limit 10 --html methods.html

--time-limit holds for each run.";

/// Set all methods and regulation modes side by side
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: StretchArg,
    #[command(flatten)]
    from: FromArg,
    /// The mode that every method runs under; the default method also runs under the others
    #[arg(long, value_parser = choice!(Regulation), default_value_t)]
    regulation: Regulation,
    /// One law of pipe losses for all methods [default: each method's own]
    #[arg(long, value_parser = choice!(Losses))]
    losses: Option<Losses>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    output: OutputFlags,
    /// Write the table as Markdown
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    markdown: Option<Destination>,
}

pub fn run(args: Args) -> Result {
    let mut options = Options::default();
    (options.regulation, options.losses) = (args.regulation, args.losses);
    args.search.apply(&mut options)?;
    let Reading { network, stretch, files, .. } = args.from.read_for(&args.case, options.regulation)?;
    let mut claims = Claims::reading_case(&[args.case.path()], &files);
    args.output.claim(&mut claims)?;
    claims.file("--markdown", args.markdown.as_ref())?;
    let mut runs = heatwatt_planner::compare(&network, &options, &Watch::start(None))?;
    runs.iter_mut().flat_map(|run| &mut run.plan).for_each(|plan| plan.stretch = stretch.clone());
    let comparison = heatwatt_report::Comparison::new(&runs);
    if let Some(json) = &args.output.json {
        json.write(&serde_json::to_string(&runs).expect("a run has only strings as keys"))?;
    }
    if let Some(markdown) = &args.markdown {
        markdown.write(&comparison.markdown())?;
    }
    if let Some(folder) = &args.output.views.csv {
        claims.fill("--csv", folder, &[("comparison.csv".to_owned(), comparison.csv())])?;
    }
    if let Some(html) = &args.output.views.html {
        html.write(&heatwatt_report::comparison_html(&network, &runs)?)?;
    }
    args.output.show(&claims, || comparison.text())
}
