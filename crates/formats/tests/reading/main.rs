//! Cases and plans: as people save them, with their faults, and as earlier releases wrote them.

mod alignment;
mod dhnx;
mod downloads;
mod faults;
mod forms;
mod horizon;
mod imported;
mod mat_files;
mod matpower;
mod pandapipes;
mod plants;
mod properties;
mod rules;
mod stored;
mod temperatures;
mod timed;
mod workbooks;

use std::fs;
use std::path::Path;

use heatwatt_network::{Faults, Network};

const CASE: &str = include_str!("data/village.toml");
const PIPES: &str = include_str!("data/pipes.csv");
const PROFILES: &str = include_str!("data/profiles.csv");

/// Reads the village from a folder in which some files are replaced or added.
fn village_with(files: &[(&str, &[u8])]) -> Result<Network, Faults> {
    let folder = tempfile::tempdir().unwrap();
    let clean = [
        ("village.toml", CASE.as_bytes()),
        ("pipes.csv", PIPES.as_bytes()),
        ("profiles.csv", PROFILES.as_bytes()),
    ];
    clean.iter().chain(files).for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let tidy = |mut faults: Faults| {
        for file in faults.list.iter_mut().flat_map(|fault| &mut fault.place.file) {
            *file = Path::new(file).file_name().unwrap().to_string_lossy().into_owned();
        }
        faults
    };
    heatwatt_formats::read_case(folder.path().join("village.toml")).map_err(tidy)
}

/// The village with pieces of its case file replaced.
fn edited(edits: &[(&str, &str)]) -> Result<Network, Faults> {
    let text = edits.iter().fold(CASE.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    });
    village_with(&[("village.toml", text.as_bytes())])
}

#[track_caller]
fn assert_refused(result: Result<Network, Faults>, words: &str) {
    let message = result.map(drop).expect_err(words).to_string();
    assert!(message.contains(words), "wanted `{words}` in:\n{message}");
}
