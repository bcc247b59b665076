//! The `heatwatt` command: arguments, progress and exit codes round the planner.

mod checkpoint;
mod commands;
mod console;
mod destination;
mod earlier;
mod failure;
mod flags;
mod input;
mod outputs;
mod progress;
mod watch;

use std::process::ExitCode;

use clap::Parser;

const AFTER_HELP: &str = "\
Examples:
  heatwatt solve bus118-node33               Plan a built-in example
  heatwatt init barry-island-day             Write an example out, to edit
  heatwatt solve town.toml --html plan.html  Plan your own case, and draw the plan

Exit codes: 0 a result, 2 bad input or usage, 3 proven infeasible, 4 no plan found, 1 anything else.";

/// Plans district heating and electric power together
#[derive(Parser)]
#[command(name = "heatwatt", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::failure(&failure);
            ExitCode::from(failure.exit_code())
        }
    }
}
