//! The importers, on files that the tools themselves write.

use anyhow::Result;

use crate::{shell, venv};

/// Import networks that pandapipes, DHNx and SciPy write, and compare each with its tool's own result
#[derive(clap::Args)]
pub struct Args {
    /// Run only the tests whose names contain this
    #[arg(long, default_value = "")]
    only: String,
}

pub fn run(args: Args) -> Result<()> {
    let heatwatt = shell::heatwatt()?;
    let mut pytest = venv::python(&["pytest", "pandapipes>=0.16", "dhnx", "scipy"])?;
    pytest
        .args(["-m", "pytest", "--quiet", "--disable-warnings", "-k", &args.only])
        .arg(shell::root().join("xtask/python/imports"));
    shell::run(pytest.env("HEATWATT", heatwatt))
}
