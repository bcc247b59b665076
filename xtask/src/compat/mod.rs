//! The promise to the last release: its programs and its files work with today's code.

mod api;
mod checkpoint;
mod files;
mod programs;
mod release;

use std::time::Instant;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use release::Release;

/// Check that the programs and files of the last release work with today's code
#[derive(clap::Args)]
pub struct Args {
    /// The checks to run [default: all]
    checks: Vec<Check>,
    /// The release, as git names it
    #[arg(long, value_name = "COMMIT", default_value = "44ef0d3")]
    release: String,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Check {
    /// cargo-semver-checks on each library crate
    Api,
    /// Its command and tests compile against today's crates, and its examples run
    Rust,
    /// Its manual's commands run, and each of its flags is still there
    Manual,
    /// Its Python tests pass
    Python,
    /// Its cases, settings and plans open whole, and its exact plans pass the audit
    Files,
    /// Its checkpoint resumes, or is refused by name and kept
    Checkpoint,
}

pub fn run(args: Args) -> Result<()> {
    let release = Release::unpack(&args.release)?;
    let checks = if args.checks.is_empty() { Check::value_variants() } else { &args.checks };
    let mut broken = Vec::new();
    for check in checks {
        let start = Instant::now();
        let outcome = match check {
            Check::Api => api::check(&release),
            Check::Rust => programs::rust(&release),
            Check::Manual => programs::manual(&release),
            Check::Python => programs::python(&release),
            Check::Files => files::check(&release),
            Check::Checkpoint => checkpoint::check(&release),
        };
        match outcome {
            Ok(()) => println!("{check:?}: compatible ({:.0?})", start.elapsed()),
            Err(error) => {
                eprintln!("{check:?}: {error:#}");
                broken.push(check);
            }
        }
    }
    ensure!(broken.is_empty(), "these checks against {} failed: {broken:?}", args.release);
    Ok(())
}
