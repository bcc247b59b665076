//! Which sequence ε serves Algorithm 1 best: the question that Deng et al. leave open.

use anyhow::Result;

use crate::measure::Heatwatt;
use crate::table::{Table, fixed, scientific};

/// Compare sequences ε of the tightened method, with recovery and as printed
#[derive(clap::Args)]
pub struct Args {
    /// Case files or examples
    #[arg(default_values = ["bus6-node8", "bus118-node33", "barry-island-peak", "barry-island-day"])]
    cases: Vec<String>,
    /// A sequence to try; may be repeated
    #[arg(long = "epsilons", value_name = "SEQUENCE", default_values = [
        "geometric:0.5,0.8", "geometric:0.5,0.5", "geometric:0.5,0.25", "geometric:0.2,0.5",
        "geometric:0.2,0.25", "geometric:0.1,0.5", "geometric:0.05,0.25", "linear:0.5,0.05", "linear:0.1,0.01",
    ])]
    sequences: Vec<String>,
}

/// A sequence's record over all cases.
#[derive(Default)]
struct Score {
    worst_error: f64,
    worst_distance: f64,
    solves: usize,
    recoveries: usize,
    seconds: f64,
}

pub fn run(args: Args) -> Result<()> {
    let heatwatt = Heatwatt::build()?;
    let mut scores: Vec<Score> = args.sequences.iter().map(|_| Score::default()).collect();
    let mut runs = Table::new(&[
        "case",
        "ε",
        "cost",
        "from optimum",
        "max error",
        "solves",
        "recoveries",
        "seconds",
        "max error as printed",
    ]);
    for case in &args.cases {
        let optimum = heatwatt.plan(case, &["--method", "local", "--losses", "taylor"])?.cost;
        for (sequence, score) in args.sequences.iter().zip(&mut scores) {
            let flags = ["--method", "tightened", "--epsilons", sequence];
            let plan = heatwatt.plan(case, &flags)?;
            let printed = heatwatt.plan(case, &[&flags[..], &["--as-printed"]].concat())?;
            let seconds = heatwatt.usage(case, &flags, 1)?.seconds;
            let distance = (plan.cost - optimum) / optimum.abs().max(1.0);
            let recoveries: usize = plan.trace.iter().map(|iteration| iteration.recoveries).sum();
            score.worst_error = score.worst_error.max(plan.bilinear_error.max);
            score.worst_distance = score.worst_distance.max(distance.abs());
            score.solves += plan.trace.len();
            score.recoveries += recoveries;
            score.seconds += seconds;
            runs.push([
                plan.case,
                sequence.clone(),
                fixed(Some(plan.cost)),
                scientific(Some(distance)),
                scientific(Some(plan.bilinear_error.max)),
                plan.trace.len().to_string(),
                recoveries.to_string(),
                format!("{seconds:.3}"),
                scientific(Some(printed.bilinear_error.max)),
            ]);
        }
    }
    let caption =
        "Algorithm 1 under each sequence. The optimum is that of `local` with the same Taylor losses.";
    runs.publish("sweep", "runs", caption)?;
    summarise(&args.sequences, &scores).publish("sweep", "sequences", "Each sequence over all cases.")
}

fn summarise(sequences: &[String], scores: &[Score]) -> Table {
    let mut table =
        Table::new(&["ε", "worst error", "furthest from optimum", "solves", "recoveries", "seconds"]);
    for (sequence, score) in sequences.iter().zip(scores) {
        table.push([
            sequence.clone(),
            scientific(Some(score.worst_error)),
            scientific(Some(score.worst_distance)),
            score.solves.to_string(),
            score.recoveries.to_string(),
            format!("{:.3}", score.seconds),
        ]);
    }
    table
}
