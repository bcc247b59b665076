//! `heatwatt solve` as a user runs it: a process of its own, timed from start to exit.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use heatwatt_network::plan::Plan;
use wait4::Wait4;

use crate::shell;

pub struct Heatwatt(PathBuf);

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub peak_mb: f64,
}

impl Heatwatt {
    pub fn build() -> Result<Self> {
        shell::heatwatt().map(Self)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn plan(&self, case: &str, flags: &[&str]) -> Result<Plan> {
        let json = shell::output(self.solve(case, flags).args(["--quiet", "--json", "-"]))?;
        Ok(serde_json::from_str(&json)?)
    }

    /// The run of median time among `repeats`. Each reads the case, solves, audits and prints its summary.
    pub fn usage(&self, case: &str, flags: &[&str], repeats: u8) -> Result<Usage> {
        let mut runs = (0..repeats.max(1)).map(|_| self.once(case, flags)).collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(runs[runs.len() / 2])
    }

    fn once(&self, case: &str, flags: &[&str]) -> Result<Usage> {
        let mut command = self.solve(case, flags);
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let began = Instant::now();
        let ended = command.spawn()?.wait4()?;
        let seconds = began.elapsed().as_secs_f64();
        ensure!(ended.status.success(), "{command:?} failed ({})", ended.status);
        Ok(Usage { seconds, peak_mb: ended.rusage.maxrss as f64 / 1e6 })
    }

    fn solve(&self, case: &str, flags: &[&str]) -> Command {
        let mut command = Command::new(&self.0);
        command.args(["solve", case]).args(flags);
        command
    }
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
