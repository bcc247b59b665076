//! A rolling run that the release began, and today's command goes on with.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::release::Release;
use crate::shell;

const SOLVE: &str = "solve week.toml --window 8 --overlap 4 --json plan.json";
const CHECKPOINT: &str = "plan.json.checkpoint";

pub fn check(release: &Release) -> Result<()> {
    let (released, today, folder) = (release.heatwatt()?, shell::heatwatt()?, tempfile::tempdir()?);
    let run = |heatwatt: &Path, line: &str| {
        let mut command = Command::new(heatwatt);
        command.args(line.split(' ')).current_dir(&folder);
        command
    };
    fs::copy(release.root.join("fixtures/barry-island-week.toml"), folder.path().join("week.toml"))?;
    let checkpoint = folder.path().join(CHECKPOINT);
    kill_after_two_windows(&mut run(&released, SOLVE), &checkpoint)?;
    let stored = fs::read(&checkpoint)?;

    let output = run(&today, SOLVE).arg("--resume").output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    if output.status.success() {
        ensure!(said.contains("resuming after") && !said.contains("after 0"), "it started afresh: {said}");
        shell::output(&mut run(&today, "check week.toml plan.json"))?;
        println!("the checkpoint resumes");
    } else {
        ensure!(output.status.code() == Some(2) && said.contains(CHECKPOINT), "{}: {said}", output.status);
        ensure!(fs::read(&checkpoint)? == stored, "the checkpoint was refused, and changed");
        println!("the checkpoint is refused and kept: {said}");
    }
    Ok(())
}

fn kill_after_two_windows(solve: &mut Command, checkpoint: &Path) -> Result<()> {
    let mut child = solve.stdout(Stdio::null()).spawn()?;
    while fs::read_to_string(checkpoint).unwrap_or_default().matches('\n').count() < 3 {
        ensure!(child.try_wait()?.is_none(), "the release ended before it could be stopped");
        thread::sleep(Duration::from_millis(2));
    }
    child.kill()?;
    child.wait()?;
    Ok(())
}
