//! Importing DHNx folders.

use std::fs;

use heatwatt_formats::{Imported, import};
use heatwatt_network::Faults;

use crate::imported::{assert_close, assert_noted, ends, with_boilers};

const PIPES: &str = "id,from_node,to_node,length,diameter,heat_transfer_coeff,roughness
0,producers-0,forks-0,300,100,0.25,0.05
1,forks-0,consumers-0,80,32,0.15,0.05
2,consumers-1,forks-0,120,32,0.15,0.05
";
const FLOWS: &str = "sequences/consumers-mass_flow.csv";
const LANE: [(&str, &str); 8] = [
    ("pipes.csv", PIPES),
    ("producers.csv", "id,lat,lon\n0,60.0,10.0\n"),
    ("forks.csv", "id,lat,lon\n0,60.0,10.002\n"),
    ("consumers.csv", "id,lat,lon,zeta_inlet\n0,60.001,10.002,2\n1,59.999,10.002,2\n"),
    (FLOWS, "snapshot,1,0\n0,0.5,1.0\n1,0.25,2.0\n"),
    ("sequences/consumers-delta_temp_drop.csv", "snapshot,0,1\n0,20,40\n1,25,40\n"),
    ("sequences/producers-temp_inlet.csv", "snapshot,0\n0,85\n1,90\n"),
    ("sequences/environment-temp_env.csv", "snapshot,temp_env\n0,-2\n1,4\n"),
];

/// Imports the lane with some files replaced or added. An empty text removes a file.
fn lane_with(files: &[(&str, &str)]) -> Result<Imported, Faults> {
    let dir = tempfile::tempdir().unwrap();
    let lane = dir.path().join("lane");
    fs::create_dir_all(lane.join("sequences")).unwrap();
    let kept = LANE.iter().filter(|(name, _)| files.iter().all(|file| file.0 != *name));
    for (name, text) in kept.chain(files).filter(|(_, text)| !text.is_empty()) {
        fs::write(lane.join(name), text).unwrap();
    }
    import(lane)
}

/// The lane without its sequences, and then with these files.
fn bare_lane_with(files: &[(&str, &str)]) -> Imported {
    let removed = LANE[4..].iter().map(|&(name, _)| (name, ""));
    lane_with(&removed.chain(files.iter().copied()).collect::<Vec<_>>()).unwrap()
}

#[test]
fn a_simulation_s_flows_and_drops_become_loads() {
    let imported = lane_with(&[("sequences/pipes-temp_return.csv", "snapshot,0\n0,1\n")]).unwrap();
    let network = with_boilers(&imported);
    assert_eq!(ends(&network), ["producers-0>forks-0", "forks-0>consumers-0", "forks-0>consumers-1"]);
    let pipe = &network.pipes()[0];
    assert_eq!((pipe.length_m, pipe.diameter_m, pipe.loss_w_per_m_k), (300.0, Some(0.1), 0.25));
    assert_close(network.at(&network.consumers()[0].load_mw, 1), 4182e-6 * 2.0 * 25.0);
    assert_close(network.at(&network.consumers()[1].load_mw, 0), 4182e-6 * 0.5 * 40.0);
    assert_eq!(network.plants()[0].supply_c, Some(vec![85.0, 90.0].into()));
    assert_eq!(network.case().heat.as_ref().unwrap().ambient_c, vec![-2.0, 4.0].into());
    // At 60° north, a degree east is half as long as a degree north.
    assert_eq!((network.nodes()[1].x, network.nodes()[1].y), (Some(111.2), Some(111.2)));
    assert_noted(&imported.assumed, "turned round: pipes-2.");
    assert_noted(&imported.left_out, "Columns of consumers.csv: zeta_inlet.");
    assert_noted(&imported.left_out, "Files: sequences/pipes-temp_return.csv.");
    assert_eq!(imported.to_supply.len(), 1);
}

#[test]
fn an_investment_study_gives_loads_in_kw_and_lacks_the_rest() {
    let imported = bare_lane_with(&[
        ("pipes.csv", "id,from_node,to_node,existing\n0,producers-0,forks-0,1\n1,forks-0,consumers-0,0\n"),
        ("consumers.csv", "id,lat,lon,active\n0,60.001,10.002,1\n1,59.999,10.002,0\n"),
        ("sequences/consumers-heat_flow.csv", ",0,1\n2024-01-01 00:00,80,9\n2024-01-01 00:15,120,9\n"),
    ]);
    let network = with_boilers(&imported);
    let [consumer] = network.consumers() else { panic!("one consumer is active") };
    assert_eq!(consumer.load_mw, vec![0.08, 0.12].into());
    let horizon = &network.case().horizon;
    assert_eq!((horizon.step_hours, horizon.time[1].as_str()), (0.25, "2024-01-01 00:15"));
    assert_eq!(network.pipes()[1].length_m, 111.2);
    assert_noted(&imported.assumed, "are built: pipes-1.");
    assert_noted(&imported.left_out, "Not active: consumers-1.");
    for key in ["`supply_c`", "`loss_w_per_m_k`", "`return_min_c`", "`ambient_c`"] {
        assert_noted(&imported.to_supply, key);
    }
}

#[test]
fn values_in_a_row_stand_in_for_sequences() {
    let imported =
        bare_lane_with(&[("consumers.csv", "id,mass_flow,temperature_drop,P_heat_max\n0,2,10,\n1,,,15\n")]);
    let loads: Vec<_> = with_boilers(&imported).consumers().iter().map(|c| c.load_mw.clone()).collect();
    assert_eq!(loads, [0.08364.into(), 0.015.into()]);
}

#[test]
fn a_sequence_under_a_wrong_id_is_listed_and_its_demand_asked_for() {
    let imported = lane_with(&[(FLOWS, "snapshot,0,5\n0,1,1\n1,1,1\n")]).unwrap();
    assert_noted(&imported.left_out, "no component has: \"5\" of consumers-mass_flow.");
    assert_noted(&imported.to_supply, "`load_mw`, now 0, of: consumers-1.");
}

#[test]
fn the_simulator_s_coefficient_is_per_square_metre() {
    let imported = lane_with(&[("pipes.csv", &PIPES.replace("_coeff", "_coefficient"))]).unwrap();
    assert_close(with_boilers(&imported).pipes()[0].loss_w_per_m_k, 0.25 * std::f64::consts::PI * 0.1);
    assert_noted(&imported.assumed, "W/(m²·K)");
}

#[test]
fn the_first_column_holds_the_ids() {
    for index in ["", "Unnamed: 0", "index"] {
        let imported =
            bare_lane_with(&[("consumers.csv", &format!("{index},id,P_heat_max\n0,1,20\n1,0,300\n"))]);
        let network = with_boilers(&imported);
        assert_eq!(
            (network.consumers()[0].id.as_str(), &network.consumers()[0].load_mw),
            ("consumers-0", &0.02.into())
        );
        assert_noted(&imported.assumed, "ids of consumers.csv are its first column");
    }
}

#[test]
fn kelvin_become_celsius() {
    let supply = ("sequences/producers-temp_inlet.csv", "snapshot,0\n0,358.15\n1,363.15\n");
    let ground = ("sequences/environment-temp_env.csv", "snapshot,temp_env\n0,271.15\n1,277.15\n");
    let imported = lane_with(&[supply, ground]).unwrap();
    assert_eq!(with_boilers(&imported).case(), with_boilers(&lane_with(&[]).unwrap()).case());
    assert_noted(&imported.assumed, "into °C: temp_inlet of producers-0, temp_env.");
    let in_row = bare_lane_with(&[("environment.csv", "id,temp_env\n0,280.15\n")]);
    assert_eq!(with_boilers(&in_row).case().heat.as_ref().unwrap().ambient_c, 7.0.into());
}

#[test]
fn coordinates_too_far_apart_for_degrees_are_metres() {
    let pipes = ("pipes.csv", "id,from_node,to_node\n0,producers-0,forks-0\n1,forks-0,consumers-0\n");
    let consumers = ("consumers.csv", "id,lat,lon\n0,30,50\n");
    let imported = bare_lane_with(&[pipes, consumers, ("forks.csv", "id,lat,lon\n0,60,50\n")]);
    assert_eq!(
        Vec::from_iter(with_boilers(&imported).pipes().iter().map(|pipe| pipe.length_m)),
        [40.0, 30.0]
    );
    assert_noted(&imported.assumed, "plain coordinates in metres");
    // A stray point among degrees, and a sketch within one unit.
    for stray in [consumers, ("consumers.csv", "id,lat,lon\n0,60.5,10.5\n")] {
        assert!(lane_with(&[pipes, stray]).unwrap_err().to_string().contains("give its length in m"));
    }
}

#[test]
fn sequences_are_the_settings_and_come_before_a_peak() {
    let imported = lane_with(&[("consumers.csv", "id,P_heat_max\n0,999\n1,999\n")]).unwrap();
    let network = with_boilers(&imported);
    assert_close(network.at(&network.consumers()[0].load_mw, 0), 4182e-6 * 20.0);
    let settings: toml::Table = imported.settings.unwrap().parse().unwrap();
    assert_eq!(settings["consumers"]["consumers-1"]["flow_kg_s"], vec![0.5, 0.25].into());
}

#[test]
fn a_loop_is_reversible() {
    let ring = format!("{PIPES}3,consumers-0,consumers-1,50,32,0.15,0.05\n");
    let network = with_boilers(&lane_with(&[("pipes.csv", &ring)]).unwrap());
    assert_eq!(ends(&network).iter().filter(|pipe| pipe.contains('=')).count(), 3);
}

#[test]
fn older_names_and_spreadsheet_forms_give_the_same_case() {
    let clean = lane_with(&[]).unwrap();
    let older = PIPES.replace(
        "length,diameter,heat_transfer_coeff",
        "length_m,diameter_mm,heat_transfer_coefficient_W/mK",
    );
    let german =
        format!("\u{feff}Netz\r\n\r\n{}", PIPES.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    for file in [
        ("pipes.csv", older.as_str()),
        ("pipes.csv", &german),
        ("forks.csv", ",lat,lon\n0.0,60.0,10.002\n"),
        (FLOWS, "Snapshot;1;0\n0;0,5;1\n1;0,25;2\n"),
    ] {
        assert_eq!(lane_with(&[file]).unwrap(), clean, "{file:?}");
    }
}

#[test]
fn faults_name_their_file_line_and_item() {
    let dangling = PIPES.replace("consumers-0", "consumers-7").replace("120", "12 km");
    for (file, expected) in [
        (("pipes.csv", ""), "this folder has no pipes.csv"),
        (("pipes.csv", &dangling), "pipes.csv:3: pipes-1: to_node is \"consumers-7\""),
        (("pipes.csv", &dangling), "pipes.csv:4: pipes-2: length: \"12 km\" is not a number"),
        (("pipes.csv", &PIPES.replace("300", "-300")), "pipes.csv:2: pipes-0: length is -300"),
        (("forks.csv", "id\n0\n0\n"), "forks.csv:3: the id 0 is also on line 2"),
        (("forks.csv", "lat,lon\n1,2\n"), "forks.csv:1: there is no `id` column"),
        (("sequences/producers-temp_inlet.csv", "snapshot,0\n0,85\n1,360\n"), "mixes °C and kelvin"),
        (("producers.csv", "id,active\n0,0\n"), "no consumer is connected"),
        ((FLOWS, "snapshot,0,0.0\n0,1,1\n1,1,1\n"), "mass_flow.csv:1: 0 has two columns"),
        ((FLOWS, "snapshot,0,1\n0,1,1\n1,,1\n"), "mass_flow.csv:3: column \"0\": the cell is empty"),
        ((FLOWS, "snapshot,0,1\n0,1,1\n1,1,-1\n"), "mass_flow.csv:3: column \"1\": -1.0 is out of range"),
        ((FLOWS, "snapshot,0,1\n0,1,1\n1,1,1\n3,1,1\n"), "mass_flow.csv:4: there is a gap"),
        ((FLOWS, "snapshot,0,1\n0,1,1\n"), "its 1 periods are not the 2 of"),
    ] {
        let message = lane_with(&[file]).expect_err(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}
