//! Units that start, stop and fail, and the limits that come with real plants.

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;
use heatwatt_report::{csv_files, html, summary};
use serde_json::json;

use crate::assert_line;

/// A lossless pipe feeds 1 MW at 40 K, in half-hours. The tank on the hill takes as much again in the first.
const CASE: &str = r#"
format = 1
name = "plant room"
horizon = { periods = 4, step_hours = 0.5 }
power.bus = [{ id = "a" }]
market = [{ id = "spot", bus = "a", p_min_mw = -9.0, p_max_mw = 9.0 }]
boiler = [{ id = "gas", plant = "works", h_min_mw = 0.5, h_max_mw = 5.0, available = [1, 0, 1, 1] }]

[[chp]]
id = "engine"
bus = "a"
plant = "works"
corners = [[0.0, 0.0], [4.0, 0.0], [1.0, 1.0], [0.0, 4.0]]
p_loss_per_k = 0.01
rated_supply_c = 70.0
commitment = { start_cost = 7.0, stop_cost = 2.0, start_mw = 1.0, initial_h = -1.0 }

[[heat_storage]]
id = "tank"
plant = "hill"
capacity_mwh = 9.0
initial_mwh = 0.0
min_mwh = 0.5
charge_max_mw = 3.0
discharge_max_mw = 3.0

[heat]
ambient_c = 10.0
specific_heat_j_per_kg_k = 4000.0
supply_min_c = 60.0
supply_max_c = 100.0
return_min_c = 30.0
return_max_c = 70.0
node = [{ id = "n1" }, { id = "n2", supply_min_c = [60.0, 70.0, 80.0, 70.0], return_min_c = 40.0 }]
pipe = [{ id = "main", from = "n1", to = "n2", length_m = 100.0, loss_w_per_m_k = 0.0, flow_max_kg_s = 20.0 }]
consumer = [{ id = "school", node = "n2", load_mw = 1.0, flow_max_kg_s = 10.0 }]
plant = [
  { id = "works", node = "n1", supply_c = 80.0, flow_max_kg_s = 20.0 },
  { id = "hill", node = "n2", supply_c = 80.0, flow_max_kg_s = 6.25, reversible = true },
]
"#;

/// The engine stands in while the boiler is out, in the notch of its region, and loses 0.1 MW to the temperature.
fn planned() -> (Network, Plan) {
    let (main, hot, cold) = ([12.5, 6.25, 6.25, 6.25], [80.0; 4], [40.0; 4]);
    let sides = json!({ "supply_c": hot, "return_c": cold });
    let plan = json!({
        "format": 1, "cost": 9.0, "lower_bound": 9.0, "gap": 0.0, "bound_basis": "a solver's word",
        "units": {
            "spot": { "p_mw": [0, -0.9, 0, 0] },
            "engine": { "p_mw": [0, 0.9, 0, 0], "h_mw": [0, 1, 0, 0], "on": [false, true, false, false] },
            "gas": { "h_mw": [2, 0, 1, 1] },
            "tank": { "h_mw": [-1, 0, 0, 0], "level_mwh": [0.5, 0.5, 0.5, 0.5] },
        },
        "buses": { "a": { "angle_rad": [0, 0, 0, 0], "price": [0, 0, 0, 0] } },
        "nodes": { "n1": sides, "n2": sides },
        "pipes": { "main": { "flow_kg_s": main } },
        "consumers": { "school": { "flow_kg_s": [6.25, 6.25, 6.25, 6.25], "return_c": cold } },
        "plants": {
            "works": { "flow_kg_s": main, "supply_c": hot },
            "hill": { "flow_kg_s": [-6.25, 0, 0, 0], "supply_c": hot, "return_c": cold },
        },
    });
    (Network::new(toml::from_str(CASE).unwrap()).unwrap(), serde_json::from_value(plan).unwrap())
}

fn file(name: &str) -> String {
    let (network, plan) = planned();
    csv_files(&network, &plan).unwrap().into_iter().find(|file| file.0 == name).unwrap().1
}

#[test]
fn the_summary_shows_what_runs_when_and_what_prices_and_the_bound_rest_on() {
    let (network, plan) = planned();
    let text = summary(&network, &plan);
    for line in [
        "Feasible.",
        "Lower bound 9.00 rests on a solver's word",
        "engine ·█·· 1 0.5 - 9.00",
        "gas █x██ - 1.5 0.5 -",
        "A mark is 0.5 h",
        "Power price 0.00 per MWh, over buses and periods, at these on/off states",
    ] {
        assert_line(&text, line);
    }
    assert!(html(&network, &plan).unwrap().contains("Prices hold with the units on and off as planned."));
}

#[test]
fn the_tables_say_what_is_on_and_what_a_plant_returns() {
    let units = file("units.csv");
    assert_line(&units, "period,unit,kind,bus,plant,p_mw,h_mw,level_mwh,on");
    let off = units.lines().filter_map(|line| line.strip_suffix(",false")?.split("\",").next());
    assert_eq!(Vec::from_iter(off), ["1,\"engine", "2,\"gas", "3,\"engine", "4,\"engine"]);
    assert_line(&file("plants.csv"), r#"1,"hill","n2",-1.0,-6.25,80.0,40.0"#);
    assert_line(&file("totals.csv"), r#""engine","chp",9.0,0.45,0.5,0.0,1,0.5,9.0"#);
}

#[test]
fn limits_follow_curves_and_pass_over_units_that_are_off() {
    let expected = r#"limit,id,periods,first_period
"Plant at its greatest flow","hill",1,1
"Node at its coldest supply","n2",1,3
"Node at its coldest return","n2",4,1
"Plant at its coldest return","hill",1,1
"CHP at the edge of its region","engine",1,2
"Unit starting at its limit","engine",1,2
"Store at its lowest level","tank",4,1
"#;
    assert_eq!(file("limits.csv"), expected);
}
