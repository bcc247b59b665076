//! The case and the plan that a command is given.

use std::path::Path;

use heatwatt_network::plan::Plan;
use heatwatt_network::{Faults, Network, Regulation};
use heatwatt_physics::Audit;

use crate::console;
use crate::failure::Result;

#[derive(clap::Args)]
pub struct CaseArg {
    /// A case file, a MATPOWER .m file, or the name of a built-in example
    #[arg(value_name = "CASE", value_hint = clap::ValueHint::FilePath)]
    spec: String,
}

impl CaseArg {
    pub fn path(&self) -> &Path {
        Path::new(&self.spec)
    }

    /// Reads the case and shows its warnings.
    pub fn read(&self) -> Result<Network> {
        let network = heatwatt_formats::read_case(&self.spec)?;
        console::faults(network.warnings());
        Ok(network)
    }

    /// Reads a case that is to be planned under `regulation`.
    pub fn read_for(&self, regulation: Regulation) -> Result<Network> {
        let network = self.read()?;
        network.supports(regulation).map_err(|faults| self.locate(faults))?;
        Ok(network)
    }

    /// Adds files and lines to faults that were found after reading.
    pub fn locate(&self, faults: Faults) -> Faults {
        heatwatt_formats::locate(&self.spec, faults)
    }
}

/// Reads a plan file, and holds it against the physics of `network`.
pub fn read_audited(network: &Network, path: &Path) -> Result<(Plan, Audit)> {
    let plan = heatwatt_formats::read_plan(path)?;
    let audit = heatwatt_physics::audit(network, &plan).map_err(|mut faults| {
        for fault in &mut faults.list {
            fault.place.file.get_or_insert_with(|| path.display().to_string());
        }
        faults
    })?;
    Ok((plan, audit))
}
