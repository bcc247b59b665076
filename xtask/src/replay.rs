//! Optimised plans, replayed in pandapipes.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{generate, shell, venv};

/// Replay optimised plans of a radial and two meshed cases in pandapipes, to 0.1 K and 2 % of pressure drop
#[derive(clap::Args)]
pub struct Args {
    /// Replay the results of `heatwatt simulate` instead
    #[arg(long)]
    simulate: bool,
}

pub fn run(args: Args) -> Result<()> {
    let (heatwatt, dir) = (shell::heatwatt()?, shell::out_dir("replay")?);
    let python = venv::python(&["pandapipes>=0.16"])?;
    let valved = fs::read_to_string(shell::root().join("fixtures/barry-island-hydraulic.toml"))?;
    let open =
        valved.replace(", valve = true", "").replace("barry-island-hydraulic", "barry-island-no-valve");
    let mut missed = Vec::new();
    for (name, text) in
        [("radial", generate::radial_with_hydraulics(60)), ("meshed", open), ("valved", valved)]
    {
        let [case, plan] = ["toml", "json"].map(|extension| dir.join(name).with_extension(extension));
        fs::write(&case, text)?;
        let verb = if args.simulate { "simulate" } else { "solve" };
        shell::output(Command::new(&heatwatt).arg(verb).arg(&case).arg("--json").arg(&plan))?;
        let script = shell::root().join("xtask/python/replay.py");
        if !Command::new(python.get_program()).args([script, case, plan]).status()?.success() {
            missed.push(name);
        }
    }
    ensure!(missed.is_empty(), "pandapipes does not confirm: {}", missed.join(", "));
    Ok(())
}
