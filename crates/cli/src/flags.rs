//! The flags that become the planner's [`Options`].

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use heatwatt_network::{Losses, Regulation};
use heatwatt_planner::{Epsilons, Method, Options, SOLVER_NAMES, solver_named};

use crate::failure::{Failure, Result};

/// A parser of one of the planner's enums that lists its words in `--help` and in completions.
macro_rules! choice {
    ($type:ty) => {
        clap::builder::TypedValueParser::try_map(
            clap::builder::PossibleValuesParser::new(<$type>::ALL.iter().map(|choice| choice.name())),
            |word| word.parse::<$type>(),
        )
    };
}
pub(crate) use choice;

/// Which model is solved.
#[derive(clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelFlags {
    /// How the plan is found. local, certified and global give operable plans; the others are relaxations
    #[arg(long, short, value_parser = choice!(Method), default_value_t)]
    pub method: Method,
    /// What may vary: mass flows (quantity), supply temperatures (quality), or both
    #[arg(long, value_parser = choice!(Regulation), default_value_t)]
    regulation: Regulation,
    /// The law of pipe losses [default: taylor for none, mccormick, tightened and piecewise; else exact]
    #[arg(long, value_parser = choice!(Losses))]
    losses: Option<Losses>,
}

impl ModelFlags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.method, options.regulation, options.losses) = (self.method, self.regulation, self.losses);
        options
    }
}

/// How hard the search works.
#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    #[arg(long, value_name = "G", value_parser = share, allow_negative_numbers = true,
        help = with_default("global, piecewise: the relative gap at which to stop", Options::default().gap))]
    gap: Option<f64>,
    #[arg(long, value_name = "N", help = partitions_help())]
    partitions: Option<NonZeroUsize>,
    /// Stop after this long, with the best found so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// How many threads to use; the result does not depend on it [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The solver of convex programs [default: the one that suits the method]
    #[arg(long, value_parser = PossibleValuesParser::new(SOLVER_NAMES))]
    solver: Option<String>,
    #[command(flatten)]
    tightened: TightenedFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Algorithm 1 (--method tightened)")]
struct TightenedFlags {
    #[arg(long, value_name = "D", value_parser = share, allow_negative_numbers = true,
        help = with_default("δ: the bilinear error at which to stop", Options::default().tightened.delta))]
    delta: Option<f64>,
    #[arg(long, value_name = "N", help = with_default("N: the most solves", Options::default().tightened.iterations))]
    iterations: Option<NonZeroUsize>,
    #[arg(long, visible_alias = "epsilon", value_name = "SEQUENCE", help = with_default(
        "ε: geometric:FIRST,RATIO, linear:FIRST,STEP, or a list such as 0.5,0.2,0.1",
        Options::default().tightened.epsilons,
    ))]
    epsilons: Option<Epsilons>,
    /// Stop at an infeasible box, as the printed algorithm does, instead of recovering
    #[arg(long)]
    as_printed: bool,
}

impl SearchFlags {
    /// Refuses the flags that `method` would ignore.
    pub fn suit(&self, method: Method) -> Result {
        let TightenedFlags { delta, iterations, epsilons, as_printed } = &self.tightened;
        only_for("--gap", self.gap.is_some(), &[Method::Global, Method::Piecewise], method)?;
        only_for("--partitions", self.partitions.is_some(), &[Method::Piecewise], method)?;
        only_for("--delta", delta.is_some(), &[Method::Tightened], method)?;
        only_for("--iterations", iterations.is_some(), &[Method::Tightened], method)?;
        only_for("--epsilons", epsilons.is_some(), &[Method::Tightened], method)?;
        only_for("--as-printed", *as_printed, &[Method::Tightened], method)
    }

    pub fn apply(&self, options: &mut Options) -> Result {
        options.gap = self.gap.unwrap_or(options.gap);
        options.partitions = self.partitions.map_or(options.partitions, usize::from);
        options.time_limit = self.time_limit;
        options.threads = self.threads.map(usize::from);
        let solver = self.solver.as_deref().map(solver_named).transpose();
        options.solver = solver.map_err(heatwatt_planner::SolveError::Options)?;
        let (flags, settings) = (&self.tightened, &mut options.tightened);
        settings.delta = flags.delta.unwrap_or(settings.delta);
        settings.iterations = flags.iterations.map_or(settings.iterations, usize::from);
        settings.epsilons = flags.epsilons.as_ref().unwrap_or(&settings.epsilons).clone();
        settings.recover = !flags.as_printed;
        Ok(())
    }

    /// Every setting that decides the result, as flags, with defaults spelled out.
    pub fn spell(&self, options: &Options) -> String {
        let Options { method, regulation, gap, partitions, tightened, .. } = options;
        let losses = options.losses.unwrap_or(method.default_losses());
        let mut flags = format!("--method {method} --regulation {regulation} --losses {losses}");
        flags += &match method {
            Method::Global => format!(" --gap {gap}"),
            Method::Piecewise => format!(" --gap {gap} --partitions {partitions}"),
            Method::Tightened => format!(
                " --delta {} --iterations {} --epsilons {}{}",
                tightened.delta,
                tightened.iterations,
                tightened.epsilons,
                if tightened.recover { "" } else { " --as-printed" }
            ),
            _ => String::new(),
        };
        flags.extend(self.solver.iter().map(|solver| format!(" --solver {solver}")));
        flags.extend(options.rolling.map(|r| format!(" --window {} --overlap {}", r.window, r.overlap)));
        flags
    }
}

/// Refuses a flag that was `given`, unless `method` is among those that read it.
pub fn only_for(flag: &str, given: bool, readers: &[Method], method: Method) -> Result {
    if !given || readers.contains(&method) {
        return Ok(());
    }
    let readers = Vec::from_iter(readers.iter().map(|reader| reader.name())).join(" or ");
    let remedy = format!("use --method {readers}, or leave out {flag}");
    Err(Failure::usage(format!("{flag} does not apply to the method {method}"), remedy))
}

pub fn partitions_help() -> String {
    with_default(
        "piecewise: into how many parts each temperature range is cut",
        Options::default().partitions,
    )
}

fn with_default(help: &str, default: impl std::fmt::Display) -> String {
    format!("{help} [default: {default}]")
}

fn share(text: &str) -> std::result::Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..1.0).contains(share));
    share.ok_or("give a share from 0 to below 1, such as 1e-4 for 0.01 %")
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    // Any longer limit is no limit, and could overflow the clock.
    const CENTURY_S: f64 = 3.2e9;
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    seconds
        .map(|s| Duration::from_secs_f64(s.min(CENTURY_S)))
        .ok_or("give a number of seconds, such as 30 or 0.5")
}
