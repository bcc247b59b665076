//! `--from`: the plan whose state a run begins in.

use std::path::{Path, PathBuf};

use heatwatt_formats::Reading;
use heatwatt_network::Regulation;

use crate::console;
use crate::failure::Result;
use crate::input::{StretchArg, in_file};

#[derive(clap::Args)]
pub struct FromArg {
    /// Begin in the state that this plan has reached by then: levels, outputs, hours on or off, and the water
    #[arg(long, value_name = "PLAN.json", value_hint = clap::ValueHint::FilePath)]
    from: Option<PathBuf>,
}

impl FromArg {
    pub fn path(&self) -> Option<&Path> {
        self.from.as_deref()
    }

    /// Reads a case that begins in that state. The plan is then among its files, which no output may replace.
    pub fn read(&self, case: &StretchArg) -> Result<Reading> {
        let mut reading = case.read()?;
        let Some(path) = &self.from else { return Ok(reading) };
        let earlier = heatwatt_formats::read_plan(path)?;
        let state = heatwatt_physics::state_after(&reading.network, &earlier);
        let begun = state.and_then(|state| reading.network.starting_in(state));
        reading.network = begun.map_err(|faults| in_file(faults, path))?;
        for gap in heatwatt_physics::state_gaps(&reading.network, &earlier) {
            console::warn(format_args!("{}: {gap}", path.display()));
        }
        reading.files.push(path.clone());
        if !earlier.feasible {
            console::warn(format_args!(
                "{} is not marked feasible, so the network may never reach the state that is taken from it",
                path.display()
            ));
        }
        Ok(reading)
    }

    /// The same for a case that is to be planned under `regulation`.
    pub fn read_for(&self, case: &StretchArg, regulation: Regulation) -> Result<Reading> {
        case.suited(self.read(case)?, regulation)
    }
}
