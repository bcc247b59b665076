//! What the planner writes besides plans: reasons for infeasibility, and LP files.

mod cures;
#[path = "../it/random/dice.rs"]
mod dice;
mod explain;
mod export;
mod outages;

use heatwatt_network::Network;

/// One lossless pipe. With c = 4000, water cooled from 80 °C to 30 °C carries 0.2 MW per kg/s.
const STREET: &str = r#"
    format = 1
    name = "street"
    horizon.periods = 2
    boiler = [{ id = "gas", plant = "works", h_max_mw = 9.0, cost = { h = 30.0 } }]
    [heat]
    ambient_c = 10.0
    specific_heat_j_per_kg_k = 4000.0
    supply_min_c = 60.0
    supply_max_c = 95.0
    return_min_c = 30.0
    return_max_c = 50.0
    node = [{ id = "a" }, { id = "b" }]
    pipe = [{ id = "a-b", from = "a", to = "b", length_m = 100.0, loss_w_per_m_k = 0.0, flow_max_kg_s = 10.0 }]
    consumer = [{ id = "school", node = "b", load_mw = [1.0, 1.5], flow_max_kg_s = 50.0 }]
    plant = [{ id = "works", node = "a", supply_c = 80.0, flow_max_kg_s = 50.0 }]
"#;

fn edited(text: &str, edits: &[(&str, &str)]) -> Network {
    let text = edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    Network::new(toml::from_str(&text).unwrap()).unwrap()
}
