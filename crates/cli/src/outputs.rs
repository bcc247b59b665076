//! The forms in which a plan is written.

use std::path::PathBuf;

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;

use crate::console;
use crate::destination::{Claims, Destination};
use crate::failure::Result;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// Write the result as JSON; - is standard output
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub json: Option<Destination>,
    #[command(flatten)]
    pub views: ViewFlags,
    /// Print no summary
    #[arg(long, short)]
    quiet: bool,
}

#[derive(clap::Args)]
pub struct ViewFlags {
    /// Write a report: one page that works offline
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub html: Option<Destination>,
    /// Write tidy CSV tables to this folder, which is created if need be
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub csv: Option<PathBuf>,
}

impl OutputFlags {
    pub fn claim(&self, claims: &mut Claims) -> Result {
        claims.file("--json", self.json.as_ref())?;
        self.views.claim(claims)
    }

    pub fn write(&self, claims: &Claims, network: &Network, plan: &Plan) -> Result {
        if let Some(json) = &self.json {
            json.write(&heatwatt_formats::plan_to_json(plan))?;
        }
        self.views.write(claims, network, plan)
    }

    /// Prints a summary: on standard error, if a file has taken standard output.
    pub fn show(&self, claims: &Claims, summary: impl FnOnce() -> String) -> Result {
        match (self.quiet, claims.has_stdout()) {
            (true, _) => {}
            (false, true) => console::say(summary().trim_end()),
            (false, false) => console::print(&summary())?,
        }
        Ok(())
    }
}

impl ViewFlags {
    pub fn claim(&self, claims: &mut Claims) -> Result {
        claims.folder("--csv", self.csv.as_deref())?;
        claims.file("--html", self.html.as_ref())
    }

    pub fn write(&self, claims: &Claims, network: &Network, plan: &Plan) -> Result {
        if let Some(folder) = &self.csv {
            claims.fill("--csv", folder, &heatwatt_report::csv_files(network, plan)?)?;
        }
        if let Some(html) = &self.html {
            html.write(&heatwatt_report::html(network, plan)?)?;
        }
        Ok(())
    }
}
