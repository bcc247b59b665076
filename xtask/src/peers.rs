//! heatwatt beside IPOPT, HiGHS and SCIP, on the same cases in one run.

use std::collections::BTreeSet;
use std::fs;

use anyhow::Result;
use heatwatt_network::Network;
use serde::Deserialize;

use crate::measure::{Heatwatt, cores};
use crate::table::{Table, fixed, scientific};
use crate::{generate, shell, venv};

const DEFAULT_CASES: [&str; 3] = ["bus6-node8", "bus118-node33", "barry-island-day"];

/// Measure heatwatt beside IPOPT, HiGHS and SCIP, which are installed from PyPI
#[derive(clap::Args)]
pub struct Args {
    /// Case files or examples [default, without --town: bus6-node8 bus118-node33 barry-island-day]
    cases: Vec<String>,
    /// Add a generated radial town of this many nodes; may be repeated
    #[arg(long, value_name = "NODES", value_parser = clap::value_parser!(u32).range(10..=50_000))]
    town: Vec<u32>,
    /// Measure against this peer alone. HiGHS joins IPOPT where units are switched
    #[arg(long)]
    only: Option<Peer>,
    /// The gap at which SCIP and `global` stop
    #[arg(long, default_value_t = 1e-4)]
    gap: f64,
    /// The time limit of SCIP and `global`, for each period
    #[arg(long, default_value_t = 20.0)]
    seconds: f64,
    /// The gap at which HiGHS stops, and the least saving for which it goes on
    #[arg(long, default_value_t = 1e-3)]
    schedule_gap: f64,
    /// The seconds that IPOPT and HiGHS have for a period, or for the horizon where that is tied
    #[arg(long, default_value_t = 600.0)]
    time_limit: f64,
    /// The runs of `local` and `certified`, of which the median counts
    #[arg(long, default_value_t = 5)]
    repeats: u8,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Peer {
    Ipopt,
    Scip,
}

/// What `python/peers` writes.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Reply {
    Solved(Answer),
    /// The names of what the case has and the peer's statement lacks.
    Refused(Vec<String>),
}

#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    blocks: usize,
    blocks_planned: usize,
    ways: Vec<Way>,
}

/// How IPOPT gets round what it cannot plan itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Way {
    Schedules,
    Directions,
    Cells,
}

impl Way {
    fn label(self) -> &'static str {
        match self {
            Self::Schedules => "with HiGHS",
            Self::Directions => "fixed directions",
            Self::Cells => "upwind cells",
        }
    }

    fn note(self, args: &Args) -> String {
        let note = match self {
            Self::Schedules => &format!(
                "HiGHS switches the units on a linear stand-in for the network, to a gap of {:e}, and IPOPT \
                 plans the rest, in turns, for at most {} s.",
                args.schedule_gap, args.time_limit
            ),
            Self::Directions => {
                "the peer's reversible pipes run as in `heatwatt simulate`, which is not timed. heatwatt \
                 chooses its own directions."
            }
            Self::Cells => {
                "the peer's pipes are rows of mixed cells, an approximation of plug flow. Its cost is that of \
                 the approximation, and its plan is not replayed."
            }
        };
        format!("\n\n\"{}\": {note}", self.label())
    }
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
    let mut ways = BTreeSet::new();
    for case in &cases(&args)? {
        for peer in [Peer::Ipopt, Peer::Scip] {
            if args.only.is_none_or(|only| only == peer) {
                ways.extend(race(&args, &heatwatt, case, peer, &mut table)?);
            }
        }
    }
    let caption = format!(
        "Exact losses, and quantity regulation or, with dynamics, quality-quantity, on {} cores. \
         A peer's time is its solver's alone, on one thread, \
         summed period by period, or over the whole horizon where that is tied. heatwatt's is its whole process. \
         SCIP and `global` stop at a gap of {:e}, or after {} s a period.",
        cores(),
        args.gap,
        args.seconds
    );
    let notes = String::from_iter(ways.iter().map(|way| way.note(&args)));
    table.publish("peers", "peers", &(caption + &notes))
}

fn cases(args: &Args) -> Result<Vec<String>> {
    let mut cases = args.cases.clone();
    for &nodes in &args.town {
        cases.push(generate::save_radial(nodes)?.display().to_string());
    }
    Ok(if cases.is_empty() { DEFAULT_CASES.map(String::from).into() } else { cases })
}

/// Pipes store heat only where the supply temperature may move.
fn regulation(network: &Network) -> &'static str {
    let has_dynamics = network.case().heat.as_ref().is_some_and(|heat| heat.dynamics.is_some());
    if has_dynamics { "quality-quantity" } else { "quantity" }
}

/// Adds the peer's row, then those of the methods that do the same job.
fn race(args: &Args, heatwatt: &Heatwatt, case: &str, peer: Peer, table: &mut Table) -> Result<Vec<Way>> {
    let network = heatwatt_formats::read_case(case)?;
    let (gap, limit) = (args.gap.to_string(), (args.seconds * network.periods() as f64).to_string());
    let (name, methods, flags, repeats) = match peer {
        Peer::Ipopt => ("IPOPT", &["local", "certified"][..], vec![], args.repeats),
        Peer::Scip => ("SCIP", &["global"][..], vec!["--gap", &gap, "--time-limit", &limit], 1),
    };
    eprintln!("{case}: {name}");
    let answer = match ask(args, heatwatt, case, &network, peer)? {
        Reply::Solved(answer) => answer,
        Reply::Refused(names) => {
            let refusal = format!("refused: its statement has no {}", names.join(", "));
            eprintln!("  {refusal}");
            table.push([&network.case().name, name, "-", &refusal, "-", "-", "-", "-"].map(String::from));
            return Ok(Vec::new());
        }
    };
    let peer_gap =
        answer.cost.zip(answer.lower_bound).map(|(cost, bound)| (cost - bound) / cost.abs().max(1.0));
    let mut push = |solver: String, threads: usize, plans: String, cost, gap, seconds: f64| {
        let (case, ratio) = (network.case().name.clone(), format!("{:.1}", answer.seconds / seconds));
        let seconds = format!("{seconds:.3}");
        table.push([case, solver, threads.to_string(), plans, fixed(cost), scientific(gap), seconds, ratio]);
    };
    let plans = format!("{} of {}", answer.blocks_planned, answer.blocks);
    let labels = Vec::from_iter([name].into_iter().chain(answer.ways.iter().map(|way| way.label())));
    push(labels.join(", "), 1, plans, answer.cost, peer_gap, answer.seconds);
    for method in methods {
        for threads in [cores(), 1] {
            let count = threads.to_string();
            let common = ["--method", method, "--regulation", regulation(&network), "--threads", &count];
            let flags = [&common, &flags[..]].concat();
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
    Ok(answer.ways)
}

fn ask(args: &Args, heatwatt: &Heatwatt, case: &str, network: &Network, peer: Peer) -> Result<Reply> {
    let (solver, packages) = match peer {
        Peer::Ipopt => ("ipopt", &["casadi", "highspy"][..]),
        Peer::Scip => ("scip", &["casadi", "highspy", "pyscipopt"][..]),
    };
    let folder = shell::out_dir("peers")?;
    let (file, reply) = (folder.join("case.json"), folder.join("answer.json"));
    fs::write(&file, serde_json::to_vec(network.case())?)?;
    let mut python = venv::python(packages)?;
    python.envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
    python.env("PYTHONPATH", shell::root().join("xtask/python"));
    python.args(["-m", "peers", solver]).args([&file, &reply]).arg("--heatwatt").arg(heatwatt.path());
    python.args([
        format!("--name={case}"),
        format!("--regulation={}", regulation(network)),
        format!("--gap={}", args.gap),
        format!("--seconds={}", args.seconds),
        format!("--schedule-gap={}", args.schedule_gap),
        format!("--time-limit={}", args.time_limit),
    ]);
    shell::output(&mut python)?;
    Ok(serde_json::from_slice(&fs::read(reply)?)?)
}
