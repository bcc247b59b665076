//! The keys of real plants: on and off, outages, efficiency, stores, heating curves, and water that takes time.

use heatwatt_formats::{parse_case, parse_plan, plan_to_json, read_stretch};
use heatwatt_network::case::Series;
use heatwatt_network::plan::Stretch;
use heatwatt_network::{Network, NodeOwner, Physics, Severity};
use serde_json::{Value, json};

use crate::rules::{expect, faults};
use crate::timed::{read, refused};
use crate::workbooks::{SHOWN, workbook};

pub const ROOM: &str = include_str!("data/plant-room.toml");

fn supply_limits_at_the_far_node(network: &Network) -> Vec<(f64, f64)> {
    let node = &network.circuit().nodes[1];
    assert!(matches!(node.owner, NodeOwner::Supply(_)));
    (0..network.periods()).map(|t| network.limits_c(node, t)).collect()
}

#[test]
fn a_limit_is_a_number_or_a_curve() {
    let network = parse_case(ROOM, ".".as_ref()).unwrap();
    assert_eq!(supply_limits_at_the_far_node(&network), [(76.0, 99.0), (70.0, 98.0), (61.0, 97.0)]);
    let heat = network.case().heat.as_ref().unwrap();
    assert_eq!((heat.supply_max_c, &heat.supply_max_curve), (Some(100.0), &None));
    assert_eq!(heat.supply_min_c, None);
}

#[test]
fn each_key_keeps_its_rule() {
    let edits = [
        ("min_up_h = 12.0", "min_up = 12.0", "wood", "min_up_h"),
        ("min_up_h = 12.0", "min_up_h = -12.0", "wood", "min_up_h"),
        ("stop_cost = 5.0", "stop_cost = -5.0", "wood", "stop_cost"),
        ("[60.0, 61.0, 62.0]", "[60.0, 61.0]", "wood", "start_cost"),
        ("[24.0, 150.0]", "[24.0, 80.0]", "wood", "does not rise"),
        ("[24.0, 150.0]", "[24.0]", "wood", "a list of 2"),
        ("initial_h = 30.0", "initial_h = 0", "wood", "neither on nor off"),
        ("[1.0, 0.0, 0.0]", "[1.0, 0.5, 0.0]", "wood", "period 2"),
        ("[0.0, 1.0, 1.0]", "[0.0, 1.0, 2.0]", "cells", "0 or 1"),
        ("cost = { p = 50.0 }", "commitment = {}", "spot", "switched"),
        ("[0.5, 0.6, 0.7]", "-1", "", "reserve_mw"),
        ("p_loss_per_k = 0.002", "p_loss_per_k = 0.2", "turbine", "per cent"),
        ("carnot_share = 0.5", "carnot_share = 50", "air", "carnot_share"),
        ("h_max_mw = 1.0", "cop = 3.0\nh_max_mw = 1.0", "air", "cop stands beside"),
        ("[0.1, 0.2, 0.3]", "[0.1, 7.0, 0.3]", "tank", "capacity_mwh"),
        ("final_mwh = 1.0", "final_mwh = 7.0", "tank", "capacity_mwh"),
        ("capacity_mwh = 2.0", "initial_mwh = 1.0\ncapacity_mwh = 2.0", "cells", "cyclic"),
        ("supply_ramp_k_per_h = 5.0", "supply_ramp_k_per_h = -5.0", "works", "supply_ramp_k_per_h"),
        ("[99.0, 98.0, 97.0]", "[99.0, 65.0, 97.0]", "n2", "period 2"),
        ("[45.0, 44.0, 43.0]", "{ profile = \"ari\" }", "c", "ari"),
        ("diameter_m = 0.15, ", "", "p", "diameter_m"),
        ("= 7000.0", "= -7000.0", "p", "wall_j_per_m_k"),
        ("{ cyclic = true }", "{ ciclic = true }", "", "cyclic"),
    ];
    expect(ROOM, Severity::Error, &edits);
    expect(ROOM, Severity::Warning, &[("[60.0, 58.0, 56.0]", "[333.0, 331.0, 329.0]", "", "elvin")]);
}

#[test]
fn a_key_that_needs_another_asks_for_it_once() {
    for (line, key) in [
        ("rated_supply_c = 85.0\n", "rated_supply_c"),
        ("carnot_share = 0.5\n", "carnot_share"),
        ("initial_mwh = 3.0\n", "initial_mwh"),
    ] {
        let found = faults(&ROOM.replace(line, ""));
        assert!(matches!(&found[..], [only] if only.problem == format!("{key} is missing")), "{found:?}");
    }
}

#[test]
fn a_value_of_the_wrong_kind_is_one_fault() {
    for (old, new) in [
        ("carnot_share = 0.5", "carnot_share = 'half'"),
        ("p_loss_per_k = 0.002", "p_loss_per_k = '0.2 %'"),
        ("start_cost = [60.0, 61.0, 62.0]", "start_cost = true"),
        ("[24.0, 150.0]", "[24.0, 'dear']"),
        ("available = [0.0, 1.0, 1.0]", "available = false"),
        ("commitment = {}", "commitment = true"),
        ("dynamics = { cyclic = true }", "dynamics = true"),
    ] {
        let found = faults(&ROOM.replacen(old, new, 1));
        assert_eq!(found.len(), 1, "{found:#?}");
    }
}

#[test]
fn a_tank_that_cannot_charge_and_markets_that_trade_with_each_other_are_warned_of() {
    expect(ROOM, Severity::Warning, &[(", reversible = true", "", "hill", "can never charge")]);
    let buyer = "cost = { p = 50.0 }\n[[market]]\nid = 'feed-in'\nbus = 'b'\np_min_mw = -5\np_max_mw = 0\n";
    let paying = |prices: &str| format!("{buyer}cost.p = {prices}");
    let old = "cost = { p = 50.0 }";
    expect(ROOM, Severity::Warning, &[(old, &paying("[40, 50, 60]"), "spot", "in period 3")]);
    assert_eq!(faults(&ROOM.replace(old, &paying("[40, 50, 50]"))), []);
}

#[test]
fn another_stretch_cuts_every_series_and_no_other_list() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("room.toml");
    // As many cold starts as periods.
    std::fs::write(&path, ROOM.replace("[24.0, 150.0]", "[24.0, 150.0], [48.0, 200.0]")).unwrap();
    let mut stretch = Stretch::default();
    (stretch.start, stretch.periods) = (Some("2026-01-15 01:00".into()), Some(2));
    let network = read_stretch(path, &stretch).unwrap().network;
    assert_eq!(supply_limits_at_the_far_node(&network), [(70.0, 98.0), (61.0, 97.0)]);
    let case = serde_json::to_value(network.case()).unwrap();
    for (key, expected) in [
        ("/power/reserve_mw", json!([0.6, 0.7])),
        ("/heat/return_max_c", json!([58.0, 56.0])),
        ("/heat/consumer/0/return_min_c", json!([44.0, 43.0])),
        ("/boiler/0/commitment/start_cost", json!([61.0, 62.0])),
        ("/boiler/0/commitment/must_run", json!([0.0, 0.0])),
        ("/boiler/0/commitment/cold_starts/0", json!([8.0, 90.0])),
        ("/heat_storage/0/min_mwh", json!([0.2, 0.3])),
        ("/battery/0/available", json!([1.0, 1.0])),
    ] {
        assert_eq!(case.pointer(key), Some(&expected), "{key}");
    }
}

#[test]
fn a_table_in_a_file_takes_a_commitment_in_dotted_columns() {
    let rows = [
        "id|bus|p_max_mw|available|commitment.min_up_h|commitment.start_cost",
        "switched|a|5|up|4|2 * price",
        "steady|a|5|||",
    ];
    let tables = "profiles = { price = [1, 2], up = [1, 0] }\nthermal = 'data'";
    for file in [rows.join("\n").replace('|', ",").into_bytes(), workbook(&[(SHOWN, &rows, &[])], "")] {
        let network = read("periods = 2", tables, &file, &Stretch::default()).unwrap().network;
        let [switched, steady, ..] = network.units() else { panic!("two units are missing") };
        let rules = switched.commitment.as_ref().unwrap();
        assert_eq!((rules.min_up_h, &rules.start_cost), (4.0, &Series::profile("price", 2.0)));
        assert_eq!([0, 1].map(|t| network.is_available(switched, t)), [true, false]);
        assert_eq!((&steady.commitment, &steady.available), (&None, &None));
    }
    let slip = b"id,bus,p_max_mw,commitment.min_up\ng,a,5,4";
    refused(read("periods = 2", tables, slip, &Stretch::default()), &["data:1:", "\"min_up_h\"?"]);
}

#[test]
fn a_table_in_a_file_takes_a_heating_curve() {
    let heat = "profiles.price = [0, 10]
        heat = { ambient_c = 8, supply_max_c = 99, return_min_c = 30, return_max_c = 60, node = 'data' }";
    let nodes = b"id;supply_min_c\nnear;60,5\nfar;-1,5 * price + 80";
    let network = read("periods = 2", heat, nodes, &Stretch::default()).unwrap().network;
    assert_eq!(network.nodes()[0].supply_min_c, Some(60.5));
    assert_eq!(supply_limits_at_the_far_node(&network), [(80.0, 99.0), (65.0, 99.0)]);
}

#[test]
fn a_plan_keeps_its_states_its_physics_and_its_beginning() {
    let written = json!({
        "format": 1, "cost": 1.0, "physics": "plug-flow", "bound_basis": "a word", "ambient_c": [8.0, 7.0],
        "initial": {
            "units": { "wood": { "output_mw": 2.0, "hours": 3.0 }, "tank": { "level_mwh": 0.1 } },
            "supply_c": { "works": 85.0 },
            "pipes": { "p": { "supply": [[900.0, 85.0], [100.0, 80.0]], "return": [[1000.0, 45.0]] } },
        },
        "units": { "wood": { "h_mw": [2.0, 0.0], "on": [true, false] } },
        "plants": { "hill": { "flow_kg_s": [-1.0, 1.0], "return_c": [40.0, 41.0] } },
    });
    let plan = parse_plan(&written.to_string()).unwrap();
    let again: Value = serde_json::from_str(&plan_to_json(&plan)).unwrap();
    for (key, value) in written.as_object().unwrap() {
        assert_eq!(&again[key], value, "{key}");
    }
    assert_eq!(parse_plan(r#"{ "format": 1, "cost": 1 }"#).unwrap().physics, Physics::Steady);
}
