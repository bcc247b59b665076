//! The views of a plan that is small enough to work out by hand.

mod comparison;
mod page;
mod running;
mod tables;
mod text;
mod water;

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;
use serde_json::json;

/// A lossless pipe feeds 1 MW at 40 K. A 30 MW line holds the cheap unit back; half-hour steps.
const CASE: &str = r#"
format = 1
name = "by hand"
horizon = { periods = 2, step_hours = 0.5, time = ["2030-01-01 00:00", "2030-01-01 00:30"] }
prices = { co2_per_t = 10.0, unserved_power_per_mwh = 1000.0 }
thermal = [
  { id = "cheap", bus = "a", p_max_mw = 100.0, cost = { p = 10.0 } },
  { id = "dear", bus = "b", p_max_mw = 40.0, cost = { p = 50.0 }, ramp_mw_per_h = 40.0 },
]
boiler = [{ id = "gas", plant = "works", h_max_mw = 5.0, cost = { h = 20.0 }, co2_t_per_mwh = { h = 0.2 } }]

[power]
bus = [{ id = "a" }, { id = "b", load_mw = [20.0, 50.0] }]
line = [{ id = "tie", from = "a", to = "b", reactance_pu = 0.1, limit_mw = 30.0 }]

[heat]
ambient_c = 10.0
specific_heat_j_per_kg_k = 4000.0
supply_min_c = 60.0
supply_max_c = 100.0
return_min_c = 30.0
return_max_c = 70.0
node = [{ id = "n1" }, { id = "n2" }]
pipe = [{ id = "main", from = "n1", to = "n2", length_m = 100.0, loss_w_per_m_k = 0.0, flow_max_kg_s = 10.0 }]
consumer = [{ id = "school", node = "n2", load_mw = 1.0, flow_max_kg_s = 10.0, return_min_c = 40.0 }]
plant = [{ id = "works", node = "n1", supply_c = 80.0, flow_max_kg_s = 10.0 }]
"#;

/// The case and its optimal plan, with the boiler under the given id.
///
/// The cost is (20 + 30)·10/2 + 20·50/2 + (20 + 0.2·10) = 250 + 500 + 22.
fn with_boiler(id: &str) -> (Network, Plan) {
    let mut case: heatwatt_network::case::Case = toml::from_str(CASE).unwrap();
    case.boiler[0].id = id.to_owned();
    let (flow, hot, cold) = ([6.25; 2], [80.0; 2], [40.0; 2]);
    let plan = json!({
        "format": 1, "method": "certified", "feasible": true,
        "cost": 772.0, "lower_bound": 764.28, "gap": 0.01,
        "units": { "cheap": { "p_mw": [20, 30] }, "dear": { "p_mw": [0, 20] }, id: { "h_mw": [1, 1] } },
        "buses": {
            "a": { "angle_rad": [0, 0], "price": [10, 10] },
            "b": { "angle_rad": [-0.02, -0.03], "price": [10, 50] },
        },
        "lines": { "tie": { "flow_mw": [20, 30] } },
        "nodes": { "n1": { "supply_c": hot, "return_c": cold }, "n2": { "supply_c": hot, "return_c": cold } },
        "pipes": { "main": { "flow_kg_s": flow } },
        "consumers": { "school": { "flow_kg_s": flow, "return_c": cold, "price": [22, 22] } },
        "plants": { "works": { "flow_kg_s": flow, "supply_c": hot } },
    });
    (Network::new(case).unwrap(), serde_json::from_value(plan).unwrap())
}

fn solved() -> (Network, Plan) {
    with_boiler("gas")
}

/// Asserts that some line of `text` begins with `words`, however they are spaced.
#[track_caller]
fn assert_line(text: &str, words: &str) {
    let mut lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    assert!(lines.any(|line| line.starts_with(words)), "no line begins with {words:?} in\n{text}");
}
