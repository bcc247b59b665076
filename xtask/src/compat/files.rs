//! The release's cases and settings, and the plans that its command writes for them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use heatwatt_physics::Settings;
use serde_json::Value;

use super::release::Release;
use crate::shell;

/// Cases that use every key, beside the built-in examples.
const TEST_CASES: &str = "crates/formats/tests/reading";

/// Commands whose plans are exact, run among the examples' files. Each names its case second.
const EXACT: &[&str] = &[
    "solve bus6-node8.toml",
    "solve bus6-node8.toml --method global --gap 1e-3",
    "solve bus6-node8.toml --regulation quality",
    "solve bus6-node8.toml --regulation quality-quantity",
    "solve bus118-node33.toml --method local",
    "solve barry-island-peak.toml",
    "solve barry-island-day.toml --method local",
    "solve barry-island-week.toml --method local --window 24",
    "solve barry-island-hydraulic.toml --method local",
    "simulate barry-island-hydraulic.toml --settings barry-island-hydraulic.settings.toml",
];
/// Commands whose plans miss the physics, and open all the same.
const RELAXED: &[&str] =
    &["solve bus6-node8.toml --method mccormick", "solve barry-island-peak.toml --method tightened"];

pub fn check(release: &Release) -> Result<()> {
    let (examples, tests) = (release.root.join("fixtures"), release.root.join(TEST_CASES));
    let mut files = toml_files(&examples)?;
    files.extend(["format-1/case.toml", "data/every-table.toml"].map(|name| tests.join(name)));
    for file in &files {
        toml_opens_whole(file).with_context(|| file.display().to_string())?;
    }
    plan_opens_whole(&tests.join("format-1/plan.json")).context("the stored plan")?;

    let (released, today) = (release.heatwatt()?, shell::heatwatt()?);
    let scratch = tempfile::tempdir()?;
    let plan = scratch.path().join("plan.json");
    let run = |heatwatt: &Path, line: &str| {
        let mut command = Command::new(heatwatt);
        let output = command.args(line.split(' ')).arg(&plan).current_dir(&examples).output()?;
        let said = [output.stdout, output.stderr].concat();
        ensure!(output.status.success(), "heatwatt {line}: {}", String::from_utf8_lossy(&said));
        Ok(())
    };
    for line in EXACT.iter().chain(RELAXED) {
        let case = line.split(' ').nth(1).unwrap_or_default();
        let reader = if EXACT.contains(line) { "check" } else { "report" };
        run(&released, &format!("{line} --json"))?;
        let opened = plan_opens_whole(&plan).and_then(|()| run(&today, &format!("{reader} {case}")));
        opened.with_context(|| format!("the release's plan from `{line}`"))?;
    }
    Ok(())
}

fn toml_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| {
        file.extension().is_some_and(|found| found == "toml") && !file.ends_with("Cargo.toml")
    });
    ensure!(!files.is_empty(), "{} holds no cases", folder.display());
    Ok(files)
}

fn toml_opens_whole(file: &Path) -> Result<()> {
    let read = if file.to_string_lossy().ends_with(".settings.toml") {
        serde_json::to_value(heatwatt_formats::read_toml::<Settings>(file)?)?
    } else {
        serde_json::to_value(heatwatt_formats::read_case(file)?.case())?
    };
    is_within(&heatwatt_formats::read_toml(file)?, &read, "")
}

fn plan_opens_whole(file: &Path) -> Result<()> {
    let text = fs::read_to_string(file)?;
    let again = heatwatt_formats::plan_to_json(&heatwatt_formats::parse_plan(&text)?);
    is_within(&serde_json::from_str(&text)?, &serde_json::from_str(&again)?, "")
}

/// Fails at the first value of `stored` that `read` lacks or has otherwise. New keys are allowed, and
/// the writers leave out a 0 or a false.
fn is_within(stored: &Value, read: &Value, place: &str) -> Result<()> {
    match (stored, read) {
        (Value::Object(entries), Value::Object(_) | Value::Null) => entries
            .iter()
            .try_for_each(|(key, value)| is_within(value, &read[key], &format!("{place}/{key}"))),
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            (0..items.len()).try_for_each(|i| is_within(&items[i], &others[i], &format!("{place}/{i}")))
        }
        (Value::Number(a), Value::Number(b)) if a.as_f64() == b.as_f64() => Ok(()),
        (_, Value::Null) if *stored == 0.0 || *stored == false => Ok(()),
        _ if stored == read => Ok(()),
        _ => bail!("{place} is {:.60}, and reads as {:.60}", stored.to_string(), read.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::is_within;

    #[test]
    fn only_new_keys_are_let_through() {
        let stored = json!({ "pipe": [{ "length_m": 20 }] });
        let outcome = |read| is_within(&stored, &read, "").map_err(|error| error.to_string());
        assert_eq!(outcome(json!({ "pipe": [{ "length_m": 20.0, "new": 1 }] })), Ok(()));
        assert_eq!(outcome(json!({ "pipe": [{}] })), Err("/pipe/0/length_m is 20, and reads as null".into()));
        assert!(outcome(json!({ "pipe": [{ "length_m": 21 }] })).is_err());
        assert!(outcome(json!({ "pipe": [{ "length_m": 20 }, {}] })).is_err());
    }
}
