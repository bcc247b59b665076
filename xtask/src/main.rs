//! The project's chores, one file per task. Run `cargo xtask` for the list.

mod shell;
mod venv;

mod compare;
mod generate;
mod replay;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Compare(compare::Args),
    Generate(generate::Args),
    Replay(replay::Args),
    Venv(venv::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Compare(args) => compare::run(args),
        Task::Generate(args) => generate::run(args),
        Task::Replay(args) => replay::run(args),
        Task::Venv(args) => venv::run(args),
    }
}
