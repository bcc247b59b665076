//! Each way of installing heatwatt, tried as a user would: in an empty folder outside the checkout.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use heatwatt_network::plan::Plan;

use crate::{shell, venv};

/// The example of a real network, whose data must travel with every package.
const EXAMPLE: &str = "verbier-hour";

/// Install heatwatt each way into a temporary folder, and solve an example there
#[derive(clap::Args)]
pub struct Args {
    /// The ways to try [default: all]
    ways: Vec<Way>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Way {
    /// `cargo install --git`, of the last commit
    Git,
    /// `cargo install` of the archives that `cargo package` makes
    Crates,
    /// `pip install` of the wheel that maturin builds
    Wheel,
}

pub fn run(args: Args) -> Result<()> {
    let ways = if args.ways.is_empty() { Way::value_variants() } else { &args.ways };
    for way in ways {
        let (prefix, empty) = (tempfile::tempdir()?, tempfile::tempdir()?);
        let mut solve = match way {
            Way::Git => from_git(prefix.path())?,
            Way::Crates => from_crates(prefix.path())?,
            Way::Wheel => from_wheel(prefix.path())?,
        };
        shell::output(solve.current_dir(&empty))?;
        let plan: Plan = serde_json::from_slice(&fs::read(empty.path().join("plan.json"))?)?;
        ensure!(plan.feasible && plan.gap.is_some(), "{way:?}: the plan is not feasible and certified");
        println!("{way:?}: {EXAMPLE} is feasible at a cost of {:.2}", plan.cost);
    }
    Ok(())
}

fn from_git(prefix: &Path) -> Result<Command> {
    let url = format!("file://{}", shell::root().display());
    cargo_install(prefix, shell::cargo().args(["install", "--locked", "--git", &url, "heatwatt"]))
}

/// The archives stand in for a registry, so the build sees only the files that were packaged.
fn from_crates(prefix: &Path) -> Result<Command> {
    let mut package = shell::cargo();
    package.args(["package", "--workspace", "--exclude=xtask", "--exclude=heatwatt-benches"]);
    shell::run(package.args(["--no-verify", "--allow-dirty", "--target-dir"]).arg(prefix))?;
    let mut install = shell::cargo();
    install.arg("install");
    let suffix = concat!("-", env!("CARGO_PKG_VERSION"));
    for archive in files(&prefix.join("package"), "crate")? {
        shell::run(Command::new("tar").arg("-xzf").arg(&archive).arg("-C").arg(prefix))?;
        let folder = archive.file_stem().context("an archive has a name")?.to_string_lossy();
        let source = prefix.join(&*folder);
        match folder.trim_end_matches(suffix) {
            "heatwatt" => install.arg("--path").arg(source),
            name => install.arg(format!("--config=patch.crates-io.{name}.path='{}'", source.display())),
        };
    }
    cargo_install(prefix, &mut install)
}

fn cargo_install(prefix: &Path, install: &mut Command) -> Result<Command> {
    install.arg("--root").arg(prefix).arg("--target-dir").arg(shell::out_dir("install")?);
    shell::run(install.current_dir(prefix))?;
    let mut solve = Command::new(prefix.join(format!("bin/heatwatt{EXE_SUFFIX}")));
    solve.args(["solve", EXAMPLE, "--json", "plan.json"]);
    Ok(solve)
}

fn from_wheel(prefix: &Path) -> Result<Command> {
    let mut maturin = venv::python(&["maturin"])?;
    maturin.args(["-m", "maturin", "build", "--release", "--out"]).arg(prefix);
    maturin.arg("--target-dir").arg(shell::out_dir("install")?);
    shell::run(maturin.current_dir(shell::root().join("crates/python")))?;
    let python = venv::create(&prefix.join("venv"))?;
    shell::run(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(files(prefix, "whl")?))?;
    let mut solve = Command::new(python);
    solve.arg("-c").arg(format!("import heatwatt; heatwatt.solve('{EXAMPLE}').to_json('plan.json')"));
    Ok(solve)
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    Ok(paths)
}
