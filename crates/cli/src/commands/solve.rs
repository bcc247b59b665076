//! `heatwatt solve`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use heatwatt_formats::Reading;
use heatwatt_network::Network;
use heatwatt_planner::{Method, Options, Rolling, SolveError};

use crate::checkpoint::{Checkpoint, Fingerprint};
use crate::console;
use crate::destination::{Claims, Destination, with_suffix};
use crate::earlier::FromArg;
use crate::failure::{Failure, Result};
use crate::flags::{ModelFlags, SearchFlags, only_for};
use crate::input::StretchArg;
use crate::outputs::OutputFlags;
use crate::watch::Watch;

const EXAMPLES: &str = "\
Examples:
  heatwatt solve bus118-node33
  heatwatt solve town.toml --json plan.json --html plan.html --csv tables
  heatwatt solve town.toml --start tomorrow --from today.json --json tomorrow.json
  heatwatt solve bus6-node8 --method global --gap 1e-6 --time-limit 60
  heatwatt solve bus6-node8 --method tightened --epsilons geometric:0.5,0.5 --trace
  heatwatt solve year.toml --window 48 --overlap 24 --json year.json --resume";

/// Plan a case at least cost, and audit the plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: StretchArg,
    #[command(flatten)]
    from: FromArg,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    rolling: RollingFlags,
    #[command(flatten)]
    output: OutputFlags,
    /// tightened, global: add a line for each iteration to the summary
    #[arg(long, conflicts_with = "quiet")]
    trace: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rolling horizon")]
struct RollingFlags {
    /// Plan this many periods at a time
    #[arg(long, value_name = "N")]
    window: Option<NonZeroUsize>,
    /// How many periods of each window only look ahead, and are planned again by the next [default: 0]
    #[arg(long, value_name = "M", requires = "window")]
    overlap: Option<usize>,
    /// Go on from the windows that a stopped run finished
    #[arg(long, requires = "window")]
    resume: bool,
    /// Where to keep finished windows [default: the --json file or the case's name, plus .checkpoint]
    #[arg(long, value_name = "FILE", requires = "window")]
    checkpoint: Option<PathBuf>,
}

pub fn run(args: Args) -> Result {
    let options = args.options()?;
    let Reading { network, stretch, mut files, .. } = args.from.read_for(&args.case, options.regulation)?;
    let replaced = args.replaced_plan();
    files.retain(|file| Some(file.as_path()) != replaced);
    let mut claims = Claims::reading_case(&[args.case.path()], &files);
    args.output.claim(&mut claims)?;
    claims.file("--checkpoint", args.rolling.checkpoint.clone().map(Destination::File).as_ref())?;
    let checkpoint = args.checkpoint(&network, &options)?;
    let solved = heatwatt_planner::solve(&network, &options, &Watch::start(checkpoint.as_ref()));
    let written = solved.map_err(Failure::from).and_then(|mut plan| {
        if let Some(path) = replaced.filter(|_| !plan.feasible) {
            let problem = format!("the new plan is not feasible, so it does not replace {}", path.display());
            return Err(Failure::usage(problem, "give --json another name"));
        }
        plan.stretch = stretch;
        args.output.write(&claims, &network, &plan).map(|()| plan)
    });
    match (checkpoint, &written) {
        (None, _) => {}
        (Some(checkpoint), Ok(_) | Err(Failure::Solve(SolveError::Infeasible(_)))) => checkpoint.remove(),
        (Some(checkpoint), Err(_)) => checkpoint.keep(),
    }
    let plan = written?;
    args.output.show(&claims, || {
        let trace = if args.trace { heatwatt_report::trace(&plan) + "\n" } else { String::new() };
        trace + &heatwatt_report::summary(&network, &plan)
    })
}

impl Args {
    fn options(&self) -> Result<Options> {
        let mut options = self.model.options();
        self.search.suit(options.method)?;
        only_for("--trace", self.trace, &[Method::Tightened, Method::Global], options.method)?;
        self.search.apply(&mut options)?;
        let overlap = self.rolling.overlap.unwrap_or(0);
        options.rolling = self.rolling.window.map(|window| Rolling::new(window.get(), overlap));
        Ok(options)
    }

    /// The `--from` plan, if `--json` names it too. A finished, feasible plan then takes its place in one step.
    fn replaced_plan(&self) -> Option<&Path> {
        let json = self.output.json.as_ref()?.path()?.canonicalize().ok()?;
        self.from.path().filter(|from| from.canonicalize().is_ok_and(|from| from == json))
    }

    fn checkpoint(&self, network: &Network, options: &Options) -> Result<Option<Checkpoint>> {
        if options.rolling.is_none() {
            return Ok(None);
        }
        let path = self.rolling.checkpoint.clone().unwrap_or_else(|| self.default_checkpoint());
        let fingerprint = Fingerprint::new(network.case(), self.search.spell(options));
        if self.rolling.resume {
            return Checkpoint::resume(&path, &fingerprint).map(Some);
        }
        match Checkpoint::start(&path, &fingerprint) {
            // A file that nobody asked for is no reason to give no plan.
            Err(failure) if self.rolling.checkpoint.is_none() => {
                console::warn(format_args!("this run cannot be resumed: {failure}"));
                Ok(None)
            }
            started => started.map(Some),
        }
    }

    fn default_checkpoint(&self) -> PathBuf {
        let case_name = Path::new(self.case.path().file_stem().unwrap_or_default());
        with_suffix(self.output.json.as_ref().and_then(Destination::path).unwrap_or(case_name), ".checkpoint")
    }
}
