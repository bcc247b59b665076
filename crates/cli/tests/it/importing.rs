//! A heat network imported, and run as its source runs it.

use crate::common::{Folder, assert_close};

fn lane() -> Folder {
    let folder = Folder::with(
        "lane/pipes.csv",
        "id,from_node,to_node,length,heat_transfer_coeff\n0,producers-0,consumers-0,400,0.3\n",
    );
    folder.write("lane/producers.csv", "id,temp_inlet\n0,85\n");
    folder.write("lane/consumers.csv", "id,delta_temp_drop\n0,20\n");
    folder.write("lane/environment.csv", "id,temp_env\n0,5\n");
    folder.write("lane/sequences/consumers-mass_flow.csv", "snapshot,0\n0,0.5\n1,2\n");
    folder
}

#[test]
fn the_settings_give_the_source_s_operating_point() {
    let folder = lane();
    folder.run("import lane").prints(&["heatwatt simulate lane.toml --settings lane.settings.toml"]);
    let plan = folder.run("simulate lane.toml --settings lane.settings.toml --json -").json();
    for (period, flow) in [0.5, 2.0].into_iter().enumerate() {
        let inlet_c = 5.0 + 80.0 * (-120.0_f64 / (4182.0 * flow)).exp();
        assert_close(&plan["consumers"]["consumers-0"]["return_c"][period], inlet_c - 20.0, 1e-8);
    }
    folder.run("validate lane.toml").says(&["no unit makes heat"]);
    folder.exits(3, "solve lane.toml").says(&["no unit makes heat for consumer consumers-0"]);
}

#[test]
fn edited_settings_are_replaced_only_by_force() {
    let folder = lane();
    folder.write("lane.settings.toml", "supply_c = 70.0\n");
    folder.run("import lane").says(&["lane.settings.toml exists"]);
    assert_eq!(folder.read("lane.settings.toml"), "supply_c = 70.0\n");
    folder.run("import lane --force");
    assert!(folder.read("lane.settings.toml").contains("flow_kg_s"));
}
