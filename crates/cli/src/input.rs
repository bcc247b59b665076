//! The case and the plan that a command is given.

use std::num::NonZeroUsize;
use std::path::Path;

use heatwatt_formats::Reading;
use heatwatt_network::plan::{Plan, Stretch};
use heatwatt_network::{Faults, Regulation};
use heatwatt_physics::Audit;

use crate::console;
use crate::failure::Result;

#[derive(clap::Args)]
pub struct CaseArg {
    /// A case file, a MATPOWER .m file, or the name of a built-in example
    #[arg(value_name = "CASE", value_hint = clap::ValueHint::FilePath)]
    spec: String,
    /// Begin at this local time instead of horizon.start: 2025-01-31, "2025-01-31 06:00", today or tomorrow
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
}

/// A case, and how much of it to take.
#[derive(clap::Args)]
pub struct StretchArg {
    #[command(flatten)]
    case: CaseArg,
    /// Take this many periods instead of horizon.periods
    #[arg(long, value_name = "N")]
    periods: Option<NonZeroUsize>,
}

impl From<CaseArg> for StretchArg {
    fn from(case: CaseArg) -> Self {
        Self { case, periods: None }
    }
}

impl StretchArg {
    pub fn path(&self) -> &Path {
        Path::new(&self.case.spec)
    }

    /// Reads the case and shows its warnings.
    pub fn read(&self) -> Result<Reading> {
        self.read_over(Stretch::default())
    }

    /// The flags override `stretch`.
    fn read_over(&self, mut stretch: Stretch) -> Result<Reading> {
        stretch.start = self.case.start.clone().or(stretch.start);
        stretch.periods = self.periods.map(usize::from).or(stretch.periods);
        let reading = heatwatt_formats::read_stretch(self.path(), &stretch)?;
        console::faults(reading.network.warnings());
        Ok(reading)
    }

    /// Reads a case that is to be planned under `regulation`.
    pub fn read_for(&self, regulation: Regulation) -> Result<Reading> {
        self.suited(self.read()?, regulation)
    }

    /// Refuses a case that cannot be planned under `regulation`.
    pub fn suited(&self, reading: Reading, regulation: Regulation) -> Result<Reading> {
        reading.network.supports(regulation).map_err(|faults| self.locate(faults))?;
        Ok(reading)
    }

    /// Adds files and lines to faults that were found after reading.
    pub fn locate(&self, faults: Faults) -> Faults {
        heatwatt_formats::locate(self.path(), faults)
    }

    /// Reads a plan file and the stretch of the case that it is for, and holds it against the physics.
    pub fn read_audited(&self, path: &Path) -> Result<(Reading, Plan, Audit)> {
        let plan = heatwatt_formats::read_plan(path);
        let stretch = plan.as_ref().map(|plan| plan.stretch.clone()).unwrap_or_default();
        let (reading, plan) = (self.read_over(stretch)?, plan?);
        let network = &reading.network;
        let (own, planned) = (network.stamps().first(), plan.time.first());
        if reading.stretch != Stretch::default() {
            let from = own.map_or(String::new(), |start| format!(" from {start}"));
            console::say(format_args!("taking {}{from}", console::count(network.periods(), "period")));
        }
        if let Some((own, planned)) =
            own.zip(planned).filter(|(own, planned)| own != planned && network.case().horizon.start.is_some())
        {
            console::warn(format_args!(
                "the plan begins at {planned}, and the case at {own}; --start moves the case"
            ));
        }
        let audit = heatwatt_physics::audit(network, &plan).map_err(|faults| in_file(faults, path))?;
        Ok((reading, plan, audit))
    }
}

/// Lays the faults that name no file at this one.
pub fn in_file(mut faults: Faults, path: &Path) -> Faults {
    for fault in &mut faults.list {
        fault.place.file.get_or_insert_with(|| path.display().to_string());
    }
    faults
}
