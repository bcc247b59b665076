//! The model's laws, and how it cuts the horizon.

mod blocks;
mod laws;

use heatwatt_network::Network;

fn network(periods: usize, tables: &str) -> Network {
    let text = format!("format = 1\nname = 'test'\nhorizon.periods = {periods}\n{tables}");
    Network::new(toml::from_str(&text).unwrap()).unwrap()
}
