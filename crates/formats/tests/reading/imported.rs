//! What the tests of the importers share.

use std::path::Path;

use heatwatt_formats::{Imported, parse_case};
use heatwatt_network::{Network, Regulation};

/// The case as a user has it after taking the comment marks off the boilers. Its nominal flows must balance.
pub fn with_boilers(imported: &Imported) -> Network {
    let (case, boilers) = imported.toml.split_once("# [[boiler]]").unwrap();
    let text = format!("{case}[[boiler]]{}", boilers.replace("# ", ""));
    let network = parse_case(&text, Path::new(".")).unwrap_or_else(|faults| panic!("{faults}\n{text}"));
    network.supports(Regulation::Quality).unwrap();
    network.supports(Regulation::Quantity).unwrap();
    network
}

/// Each pipe as `from>to`, or `from=to` if it is reversible.
pub fn ends(network: &Network) -> Vec<String> {
    let sign = |reversible| if reversible == Some(true) { '=' } else { '>' };
    network.pipes().iter().map(|pipe| format!("{}{}{}", pipe.from, sign(pipe.reversible), pipe.to)).collect()
}

#[track_caller]
pub fn assert_noted(notes: &[String], expected: &str) {
    assert!(notes.iter().any(|note| note.contains(expected)), "no {expected:?} in {notes:#?}");
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}
