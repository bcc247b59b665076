//! A Python environment with packages from PyPI, for the tasks that measure against other tools.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::shell;

/// Install packages in the tasks' Python environment, and print the path of its interpreter
#[derive(clap::Args)]
pub struct Args {
    /// Requirements, as pip takes them
    packages: Vec<String>,
}

pub fn run(args: Args) -> Result<()> {
    let packages: Vec<&str> = args.packages.iter().map(String::as_str).collect();
    println!("{}", python(&packages)?.get_program().display());
    Ok(())
}

/// Python, with `packages` installed, in `target/venv` or in the environment that `HEATWATT_VENV` names.
pub fn python(packages: &[&str]) -> Result<Command> {
    let dir = env::var_os("HEATWATT_VENV").map_or_else(|| shell::target_dir().join("venv"), PathBuf::from);
    let interpreter = create(&dir)?;
    if !packages.is_empty() {
        shell::output(Command::new(&interpreter).args(["-m", "pip", "install", "--quiet"]).args(packages))?;
    }
    Ok(Command::new(interpreter))
}

/// The interpreter of the environment in `dir`, which is created if there is none.
pub fn create(dir: &Path) -> Result<PathBuf> {
    let (system, inside) =
        if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let interpreter = dir.join(inside);
    if !interpreter.exists() {
        shell::run(Command::new(system).args(["-m", "venv"]).arg(dir))?;
    }
    Ok(interpreter)
}
