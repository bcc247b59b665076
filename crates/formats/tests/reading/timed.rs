//! A small case whose price comes from a file.

use std::fs;

use heatwatt_formats::{Reading, read_stretch};
use heatwatt_network::plan::Stretch;

pub const BERLIN: &str = "timezone = 'Europe/Berlin'";

/// Reads a case of these `horizon` keys and further tables, beside the file `data`. Faults come as text, without the folder.
pub fn read(horizon: &str, tables: &str, data: &[u8], stretch: &Stretch) -> Result<Reading, String> {
    let folder = tempfile::tempdir().unwrap();
    let case = format!(
        "format = 1\nname = 'timed'\nhorizon = {{ {horizon} }}\npower.bus = [{{ id = 'a' }}]
        market = [{{ id = 'm', bus = 'a', p_max_mw = 1, cost.p = {{ profile = 'price' }} }}]\n{tables}"
    );
    fs::write(folder.path().join("case.toml"), case).unwrap();
    fs::write(folder.path().join("data"), data).unwrap();
    let prefix = folder.path().join("").display().to_string();
    read_stretch(folder.path().join("case.toml"), stretch)
        .map_err(|faults| faults.to_string().replace(&prefix, ""))
}

/// The price is the file's column with these keys.
pub fn download(horizon: &str, keys: &str, data: impl AsRef<[u8]>) -> Result<Reading, String> {
    read(
        horizon,
        &format!("profiles.price = {{ file = 'data', {keys} }}"),
        data.as_ref(),
        &Stretch::default(),
    )
}

/// The file is `profiles_file`.
pub fn by_row(horizon: &str, data: impl AsRef<[u8]>) -> Result<Reading, String> {
    read(&format!("{horizon}, profiles_file = 'data'"), "", data.as_ref(), &Stretch::default())
}

/// So many hours in Berlin.
pub fn hours(start: &str, periods: usize) -> String {
    format!("start = '{start}', {BERLIN}, periods = {periods}")
}

#[track_caller]
pub fn prices(result: Result<Reading, String>) -> Vec<f64> {
    result.unwrap_or_else(|faults| panic!("{faults}")).network.case().profiles["price"].clone()
}

/// The one fault has all these words.
#[track_caller]
pub fn refused(result: Result<Reading, String>, words: &[&str]) {
    let message = result.map(|reading| reading.profiles).expect_err(words[0]);
    assert!(words.iter().all(|part| message.contains(part)), "wanted {words:?} in:\n{message}");
    assert_eq!(message.matches("remedy:").count(), 1, "{message}");
}

#[track_caller]
pub fn warned(result: Result<Reading, String>, words: &str) {
    let warnings = result.unwrap_or_else(|faults| panic!("{faults}")).network.warnings().to_vec();
    assert!(
        matches!(&warnings[..], [only] if only.to_string().contains(words)),
        "wanted `{words}` in {warnings:?}"
    );
}
