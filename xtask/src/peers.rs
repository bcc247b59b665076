//! heatwatt beside IPOPT and SCIP, on the same cases in one run.

use std::fs;
use std::path::Path;

use anyhow::Result;
use serde::Deserialize;

use crate::measure::{Heatwatt, cores};
use crate::table::{Table, fixed, scientific};
use crate::{shell, venv};

/// Measure heatwatt beside IPOPT and SCIP, which are installed from PyPI
#[derive(clap::Args)]
pub struct Args {
    /// Case files or examples
    #[arg(default_values = ["bus6-node8", "bus118-node33", "barry-island-day"])]
    cases: Vec<String>,
    /// Measure against this peer alone
    #[arg(long)]
    only: Option<Peer>,
    /// The gap at which SCIP and `global` stop
    #[arg(long, default_value_t = 1e-4)]
    gap: f64,
    /// The time limit of SCIP and `global`, for each period
    #[arg(long, default_value_t = 20.0)]
    seconds: f64,
    /// The runs of `local` and `certified`, of which the median counts
    #[arg(long, default_value_t = 5)]
    repeats: u8,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Peer {
    Ipopt,
    Scip,
}

/// What `python/peers.py` writes.
#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    blocks: usize,
    blocks_planned: usize,
}

pub fn run(args: Args) -> Result<()> {
    let heatwatt = Heatwatt::build()?;
    let mut table = Table::new(&[
        "case",
        "solver",
        "threads",
        "plans",
        "cost",
        "gap",
        "seconds",
        "times as fast as the peer",
    ]);
    for case in &args.cases {
        for peer in [Peer::Ipopt, Peer::Scip] {
            if args.only.is_none_or(|only| only == peer) {
                race(&args, &heatwatt, case, peer, &mut table)?;
            }
        }
    }
    let caption = format!(
        "Quantity regulation and exact losses, on {} cores. A peer's time is its solver's alone, on one thread, \
         summed period by period, or over the whole horizon where that is tied. heatwatt's is its whole process. \
         SCIP and `global` stop at a gap of {:e}, or after {} s a period.",
        cores(),
        args.gap,
        args.seconds
    );
    table.publish("peers", "peers", &caption)
}

/// Adds the peer's row, then those of the methods that do the same job.
fn race(args: &Args, heatwatt: &Heatwatt, case: &str, peer: Peer, table: &mut Table) -> Result<()> {
    let network = heatwatt_formats::read_case(case)?;
    let file = shell::out_dir("peers")?.join("case.json");
    fs::write(&file, serde_json::to_vec(network.case())?)?;
    let (gap, limit) = (args.gap.to_string(), (args.seconds * network.periods() as f64).to_string());
    let (name, methods, flags, repeats) = match peer {
        Peer::Ipopt => ("IPOPT", &["local", "certified"][..], vec![], args.repeats),
        Peer::Scip => ("SCIP", &["global"][..], vec!["--gap", &gap, "--time-limit", &limit], 1),
    };
    eprintln!("{case}: {name}");
    let answer = ask(args, peer, &file)?;
    let peer_gap =
        answer.cost.zip(answer.lower_bound).map(|(cost, bound)| (cost - bound) / cost.abs().max(1.0));
    let mut push = |solver: String, threads: usize, plans: String, cost, gap, seconds: f64| {
        let (case, ratio) = (network.case().name.clone(), format!("{:.1}", answer.seconds / seconds));
        let seconds = format!("{seconds:.3}");
        table.push([case, solver, threads.to_string(), plans, fixed(cost), scientific(gap), seconds, ratio]);
    };
    let plans = format!("{} of {}", answer.blocks_planned, answer.blocks);
    push(name.into(), 1, plans, answer.cost, peer_gap, answer.seconds);
    for method in methods {
        for threads in [cores(), 1] {
            let count = threads.to_string();
            let flags = [&["--method", method, "--threads", &count], &flags[..]].concat();
            let (plan, usage) = (heatwatt.plan(case, &flags)?, heatwatt.usage(case, &flags, repeats)?);
            let verdict = if plan.feasible { "all" } else { "not feasible" };
            push(
                format!("heatwatt {method}"),
                threads,
                verdict.into(),
                Some(plan.cost),
                plan.gap,
                usage.seconds,
            );
        }
    }
    Ok(())
}

fn ask(args: &Args, peer: Peer, case: &Path) -> Result<Answer> {
    let (solver, package) = match peer {
        Peer::Ipopt => ("ipopt", "casadi"),
        Peer::Scip => ("scip", "pyscipopt"),
    };
    let answer = case.with_file_name("answer.json");
    let mut python = venv::python(&[package])?;
    python.envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
    python.arg(shell::root().join("xtask/python/peers.py")).arg(solver).arg(case).arg(&answer);
    shell::output(python.arg(format!("--gap={}", args.gap)).arg(format!("--seconds={}", args.seconds)))?;
    Ok(serde_json::from_slice(&fs::read(answer)?)?)
}
