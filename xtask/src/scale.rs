//! How the default method's time and memory grow with the network.

use std::process::Command;

use anyhow::Result;

use crate::measure::{Heatwatt, cores};
use crate::shell;
use crate::table::{Table, scientific};

/// Measure the time and peak memory of the default method on generated towns
#[derive(clap::Args)]
pub struct Args {
    /// The sizes, in heat nodes
    #[arg(default_values_t = [1000, 10_000])]
    nodes: Vec<u32>,
    /// The same seed gives the same towns
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Radial towns without pressures, in place of meshed ones
    #[arg(long)]
    radial: bool,
    /// The runs at each size, of which the median counts
    #[arg(long, default_value_t = 3)]
    repeats: u8,
}

pub fn run(args: Args) -> Result<()> {
    let heatwatt = Heatwatt::build()?;
    // Linux counts a parent's peak memory into its child's. So this process stays small until all is
    // measured: another one generates the towns, and the plans are read last.
    let towns = args.nodes.iter().map(|&nodes| generate(nodes, &args)).collect::<Result<Vec<_>>>()?;
    let usages =
        towns.iter().map(|town| heatwatt.usage(town, &[], args.repeats)).collect::<Result<Vec<_>>>()?;
    let mut table =
        Table::new(&["nodes", "feasible", "gap", "seconds", "peak MB", "time growth", "memory growth"]);
    for ((nodes, town), usage) in args.nodes.iter().zip(&towns).zip(&usages) {
        let plan = heatwatt.plan(town, &[])?;
        table.push([
            nodes.to_string(),
            plan.feasible.to_string(),
            scientific(plan.gap),
            format!("{:.3}", usage.seconds),
            format!("{:.0}", usage.peak_mb),
            format!("{:.1}", usage.seconds / usages[0].seconds),
            format!("{:.1}", usage.peak_mb / usages[0].peak_mb),
        ]);
    }
    let caption = format!("The whole process of `heatwatt solve` over 24 hours, on {} cores.", cores());
    table.publish("scale", "scale", &caption)
}

/// The path of the town's case file.
fn generate(nodes: u32, args: &Args) -> Result<String> {
    let mut xtask = Command::new(std::env::current_exe()?);
    xtask.arg("generate").arg(format!("--nodes={nodes}")).arg(format!("--seed={}", args.seed));
    let printed = shell::output(xtask.args((!args.radial).then_some("--meshed")))?;
    Ok(printed.trim().to_owned())
}
