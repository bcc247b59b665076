//! Dependencies between the crates point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use toml::{Table, Value};

/// Each crate, from the top down, with the crates that it may use.
///
/// What a row leaves out is what that crate knows nothing of: the front ends of mathematics, `report`
/// of solvers, `planner` of files, `solver` of heat and power, and `physics` of the model, whose
/// mistakes it must be able to catch.
const LAYERS: &[(&str, &[&str])] = &[
    ("cli", FRONT_END),
    ("python", FRONT_END),
    ("report", &["physics", "network"]),
    ("planner", &["relax", "model", "solver", "physics", "network"]),
    ("relax", &["model", "solver", "network"]),
    ("model", &["solver", "network"]),
    ("solver", &[]),
    ("physics", &["network"]),
    ("formats", &["network", "fixtures"]),
    ("network", &[]),
    ("fixtures", &[]),
];
const FRONT_END: &[&str] = &["report", "planner", "physics", "formats", "network", "fixtures"];

/// Outside libraries that bring a kind of knowledge with them, and the only crates that may use them.
const CONFINED: &[(&[&str], &[&str])] = &[
    (&["clarabel", "highs", "highs-sys"], &["solver"]),
    (&["sprs"], &["solver", "model", "relax", "planner", "physics"]),
    (&["toml", "toml_edit", "calamine"], &["formats"]),
    (&["csv"], &["formats", "report"]),
    (&["clap"], &["cli"]),
    (&["pyo3"], &["python"]),
];

/// The packages that a manifest needs in order to build, on any target. Its tests may use more.
fn dependencies(manifest: &Table) -> BTreeSet<String> {
    let targets = manifest.get("target").and_then(Value::as_table).into_iter().flat_map(Table::values);
    let sections = targets.filter_map(Value::as_table).chain([manifest]);
    sections
        .flat_map(|section| ["dependencies", "build-dependencies"].map(|kind| section.get(kind)))
        .filter_map(|table| table?.as_table())
        .flatten()
        .map(|(name, spec)| spec.get("package").and_then(Value::as_str).unwrap_or(name).to_owned())
        .collect()
}

/// The dependencies of every crate, by the name of its folder.
fn workspace() -> BTreeMap<String, BTreeSet<String>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let crates = fs::read_dir(root.join("crates")).unwrap().map(|entry| entry.unwrap().path());
    crates
        .chain([root.join("fixtures")])
        .filter(|dir| dir.is_dir())
        .map(|dir| {
            let manifest = fs::read_to_string(dir.join("Cargo.toml")).unwrap().parse().unwrap();
            (dir.file_name().unwrap().to_string_lossy().into_owned(), dependencies(&manifest))
        })
        .collect()
}

fn may_use(name: &str, package: &str) -> bool {
    let (_, below) =
        LAYERS.iter().find(|(layer, _)| *layer == name).expect("every crate has a row in LAYERS");
    match package.strip_prefix("heatwatt") {
        Some(ours) => below.contains(&ours.trim_start_matches('-')),
        None => {
            CONFINED.iter().all(|(libraries, users)| !libraries.contains(&package) || users.contains(&name))
        }
    }
}

#[test]
fn every_crate_keeps_to_its_layer() {
    let mut breaches = Vec::new();
    for (name, packages) in workspace() {
        let forbidden = packages.iter().filter(|package| !may_use(&name, package));
        breaches.extend(forbidden.map(|package| format!("{name} must not depend on {package}")));
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn the_table_itself_points_down() {
    for (row, (name, uses)) in LAYERS.iter().enumerate() {
        for used in *uses {
            assert!(LAYERS[row + 1..].iter().any(|(lower, _)| lower == used), "{name} uses {used}");
        }
    }
}

#[test]
fn a_renamed_or_conditional_dependency_is_caught() {
    let manifest = r#"
        dependencies.equations = { package = "heatwatt-model" }
        dependencies.heatwatt-network = "0.1"
        target.'cfg(unix)'.dependencies.clarabel = "0.11"
    "#;
    let mut packages = dependencies(&manifest.parse().unwrap());
    packages.retain(|package| !may_use("physics", package));
    assert_eq!(Vec::from_iter(packages), ["clarabel", "heatwatt-model"]);
}
