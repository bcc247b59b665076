//! `heatwatt export`

use std::num::NonZeroUsize;
use std::ops::Range;

use heatwatt_formats::Reading;
use heatwatt_planner::Method;

use crate::console::count;
use crate::destination::{Claims, Destination};
use crate::earlier::FromArg;
use crate::failure::{Failure, Result};
use crate::flags::{ModelFlags, only_for, partitions_help};
use crate::input::{CaseArg, StretchArg};

const EXAMPLES: &str = "\
Examples:
  heatwatt export bus6-node8 --method mccormick --output relaxed.lp
  heatwatt export bus6-node8 --losses taylor --periods 18 --output bilinear.lp";

/// Write a method's model as an LP file, for SCIP, Gurobi and others
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    #[command(flatten)]
    from: FromArg,
    /// The file to write; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-", value_hint = clap::ValueHint::FilePath)]
    output: Destination,
    /// One period or a range, counted from 1: 18, or 1-6 [default: all]
    #[arg(long, value_name = "FIRST[-LAST]", value_parser = periods)]
    periods: Option<Range<usize>>,
    #[command(flatten)]
    model: ModelFlags,
    #[arg(long, value_name = "N", help = partitions_help())]
    partitions: Option<NonZeroUsize>,
}

pub fn run(args: Args) -> Result {
    let mut options = args.model.options();
    only_for("--partitions", args.partitions.is_some(), &[Method::Piecewise], options.method)?;
    options.partitions = args.partitions.map_or(options.partitions, usize::from);
    let case = StretchArg::from(args.case);
    let Reading { network, files, .. } = args.from.read_for(&case, options.regulation)?;
    Claims::reading_case(&[case.path()], &files).file("--output", Some(&args.output))?;
    let all = network.periods();
    let periods = args.periods.unwrap_or(0..all);
    if periods.end > all {
        let problem =
            format!("--periods reaches period {}, but the case has {}", periods.end, count(all, "period"));
        return Err(Failure::usage(problem, format!("choose from 1-{all}")));
    }
    args.output.write(&heatwatt_planner::export_lp(&network, &options, periods)?)
}

/// From a user's `1-6` to the planner's `0..6`.
fn periods(text: &str) -> std::result::Result<Range<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first - 1..last),
        _ => Err("give a period such as 18 or a range such as 1-6, counted from 1"),
    }
}
