//! `examples`, `init`, `validate`, `import` and `schema`.

use crate::common::{Folder, TWO_BUSES, assert_close};

/// The same grid as [`TWO_BUSES`].
const MATPOWER: &str = "function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 1 50 0 0 0 1 1 0 110 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 100 0; 2 0 0 0 0 1 100 1 100 0];
mpc.branch = [1 2 0 0.1 0 30 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];
";

#[test]
fn every_example_is_written_out_valid() {
    let folder = Folder::new();
    let listed = folder.run("examples").out;
    assert_eq!(listed.lines().count(), heatwatt_fixtures::EXAMPLES.len());
    for name in listed.lines().filter_map(|line| line.split_whitespace().next()) {
        folder.run(&format!("init {name}"));
        folder.run(&format!("validate {name}.toml")).prints(&["is valid: "]);
    }
    folder.run("simulate barry-island-hydraulic.toml --settings barry-island-hydraulic.settings.toml");
}

#[test]
fn init_replaces_nothing_unless_forced() {
    let folder = Folder::with("town.settings.toml", "mine");
    folder
        .exits(2, "init barry-island-hydraulic --output town.toml")
        .says(&["town.settings.toml", "--force"]);
    assert_eq!(folder.names(), ["town.settings.toml"]);
    assert_eq!(folder.read("town.settings.toml"), "mine");
    folder.run("init barry-island-hydraulic --output town.toml --force");
    assert_eq!(folder.read("town.toml"), folder.run("init barry-island-hydraulic --output -").out);
}

#[test]
fn an_invalid_case_exits_2_with_every_fault_placed() {
    let broken =
        TWO_BUSES.replace(r#"to = "b""#, r#"to = "c""#).replace("reactance_pu = 0.1", "reactance_pu = 0.0");
    let folder = Folder::with("grid.toml", &broken);
    for command in ["validate", "solve", "compare", "export", "simulate"] {
        let printed = folder.exits(2, &format!("{command} grid.toml"));
        printed.says(&["error: grid.toml:12: ", "\"ab\"", "reactance_pu", "\"c\"", "remedy: "]);
        assert_eq!(printed.out, "");
    }
    folder.exits(2, "solve absent.toml").says(&["absent.toml"]);
}

#[test]
fn what_a_regulation_mode_lacks_is_placed_too() {
    let case = heatwatt_fixtures::find("bus6-node8").unwrap().toml.replace(", supply_c = 85.0", "");
    let line = 1 + case.lines().position(|line| line.contains(r#"id = "east""#)).unwrap();
    let folder = Folder::with("town.toml", &case);
    folder.exits(2, "solve town.toml").says(&[&format!("town.toml:{line}: "), "supply_c"]);
    folder.run("validate town.toml --regulation quality");
}

#[test]
fn a_matpower_file_solves_directly_and_once_imported() {
    let folder = Folder::with("grid.v2.m", MATPOWER);
    folder.run("import grid.v2.m").prints(&["grid.v2.toml"]);
    for case in ["grid.v2.m", "grid.v2.toml"] {
        assert_close(&folder.run(&format!("solve {case} --json -")).json()["cost"], 1300.0, 1e-7);
    }
    folder.write("grid.v2.toml", "edited");
    folder.exits(2, "import grid.v2.m").says(&["--force"]);
    folder.exits(2, "import grid.v2.m --output grid.v2.m --force").says(&["an input"]);
    assert_eq!(folder.read("grid.v2.toml"), "edited");
}

#[test]
fn the_schema_describes_a_case() {
    assert!(Folder::new().run("schema").json()["properties"]["heat"].is_object());
}
