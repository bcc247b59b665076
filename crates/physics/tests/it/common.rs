use heatwatt_network::Network;
use heatwatt_network::case::Case;
use heatwatt_network::plan::Plan;
use heatwatt_physics::{audit, simulate};

pub fn network(text: &str) -> Network {
    Network::new(toml::from_str(text).unwrap()).unwrap()
}

pub fn example(name: &str) -> Case {
    toml::from_str(heatwatt_fixtures::find(name).unwrap().toml).unwrap()
}

pub fn run(network: &Network, settings: &str) -> Plan {
    simulate(network, &toml::from_str(settings).unwrap()).unwrap_or_else(|faults| panic!("{faults}"))
}

pub fn refusal(network: &Network, settings: &str) -> String {
    simulate(network, &toml::from_str(settings).unwrap()).unwrap_err().to_string()
}

pub fn misses(network: &Network, plan: &Plan) -> Vec<String> {
    audit(network, plan).unwrap().misses.iter().map(ToString::to_string).collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} is not within {within} of {expected}");
}

/// A plant at `a` and a consumer of 0.8 MW at `b`, with water of 4,000 J/(kg·K): 5 kg/s cool by 40 K.
///
/// `pipes` may use nodes `a` and `b`; `rest` follows the `[heat]` table.
pub fn two_nodes(pipes: &str, rest: &str) -> String {
    format!(
        r#"
        format = 1
        name = "two-nodes"
        horizon = {{ periods = 2, step_hours = 0.5, time = ["2024-01-01T06:00", "2024-01-01T06:30"] }}
        [heat]
        ambient_c = 10.0
        specific_heat_j_per_kg_k = 4000.0
        supply_min_c = 60.0
        supply_max_c = 100.0
        return_min_c = 30.0
        return_max_c = 60.0
        node = [{{ id = "a" }}, {{ id = "b" }}]
        pipe = [{pipes}]
        consumer = [{{ id = "c", node = "b", load_mw = 0.8, flow_max_kg_s = 20.0 }}]
        plant = [{{ id = "s", node = "a", supply_c = 80.0, flow_max_kg_s = 20.0 }}]
        {rest}
        "#
    )
}

/// A pipe from `a` to `b` with a bore of 0.1 m.
pub fn pipe(id: &str, length_m: f64, loss_w_per_m_k: f64, more: &str) -> String {
    format!(
        "{{ id = '{id}', from = 'a', to = 'b', length_m = {length_m:?}, loss_w_per_m_k = {loss_w_per_m_k:?}, \
         diameter_m = 0.1, flow_max_kg_s = 20.0 {more} }},"
    )
}

pub const BOILER: &str = "[[boiler]]\nid = 'gas'\nplant = 's'\nh_max_mw = 2.0\ncost = { h = 30.0 }\n";

/// Water of 1,000 kg/m³ and 1 mPa·s, so that Re = 12,732 for each kg/s in a bore of 0.1 m.
pub const HYDRAULICS: &str = "[heat.hydraulics]\ndensity_kg_m3 = 1000.0\nviscosity_pa_s = 1e-3\n\
                              roughness_mm = 0.1\ndp_min_bar = 0.5\nhead_max_bar = 4.0\n";

/// Asserts that a plan has a miss with these words, whatever cost it states.
#[track_caller]
pub fn assert_miss(network: &Network, plan: &Plan, words: &str) {
    let found = misses(network, plan);
    assert!(found.iter().any(|miss| miss.contains(words)), "no \"{words}\" in {found:#?}");
}

#[track_caller]
pub fn assert_operable(network: &Network, plan: &Plan) {
    assert!(audit(network, plan).unwrap().operable(), "{:#?}", misses(network, plan));
}

#[track_caller]
pub fn assert_all_near(found: &[f64], expected: &[f64], within: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not within {within} of {expected:?}");
}

/// Half of the length of [`main_line`] holds 11,250 kg.
const HALF_M: f64 = 11_250.0 / (983.2 * std::f64::consts::PI * 0.0025);

/// [`two_nodes`] over six hours with a boiler, through a pipe that holds 22,500 kg: 1.25 h of 5 kg/s.
pub fn main_line(loss_w_per_m_k: f64, rest: &str) -> String {
    let text = two_nodes(&pipe("p", 2.0 * HALF_M, loss_w_per_m_k, ""), &format!("{rest}\n{BOILER}"));
    let horizon = text.lines().find(|line| line.contains("horizon")).unwrap();
    text.replace(horizon, "horizon = { periods = 6, start = '2025-01-01 00:00' }")
}
