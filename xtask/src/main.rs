//! The project's chores, one file per task. Run `cargo xtask` for the list.

mod measure;
mod shell;
mod table;
mod venv;

mod compare;
mod compat;
mod generate;
mod imports;
mod install;
mod matpower;
mod peers;
mod replay;
mod scale;
mod sweep;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Compare(compare::Args),
    Compat(compat::Args),
    Generate(generate::Args),
    Imports(imports::Args),
    Install(install::Args),
    Matpower(matpower::Args),
    Peers(peers::Args),
    Replay(replay::Args),
    Scale(scale::Args),
    Sweep(sweep::Args),
    Venv(venv::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Compare(args) => compare::run(args),
        Task::Compat(args) => compat::run(args),
        Task::Generate(args) => generate::run(args),
        Task::Imports(args) => imports::run(args),
        Task::Install(args) => install::run(args),
        Task::Matpower(args) => matpower::run(args),
        Task::Peers(args) => peers::run(args),
        Task::Replay(args) => replay::run(args),
        Task::Scale(args) => scale::run(args),
        Task::Sweep(args) => sweep::run(args),
        Task::Venv(args) => venv::run(args),
    }
}
