//! How a network is run today, as a user writes it.

use heatwatt_network::case::Series;
use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize};

/// The settings of a simulation. Every key is optional, and a series may name the case's profiles.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The plant that makes whatever heat the others do not. By default, of the plants whose output is
    /// not set, the one with the greatest `flow_max_kg_s`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slack: Option<String>,
    /// The supply temperature of plants that set none; by default the case's `supply_c`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply_c: Option<Series>,
    /// The return temperature of consumers that set nothing; by default their `return_min_c`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub return_c: Option<Series>,
    /// The temperature drop of consumers that set nothing, in place of `return_c`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drop_k: Option<Series>,
    /// By plant id.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub plants: IndexMap<String, PlantSettings>,
    /// By consumer id.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub consumers: IndexMap<String, ConsumerSettings>,
    /// By pipe id.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub pipes: IndexMap<String, PipeSettings>,
    /// By unit id.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub units: IndexMap<String, UnitSettings>,
}

/// A plant's settings. Its output is at most one of `heat_mw`, `load_share` and `flow_kg_s`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlantSettings {
    /// Its supply temperature.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply_c: Option<Series>,
    /// The heat that it feeds in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_mw: Option<Series>,
    /// The same as a share, from 0 to 1, of its network's consumers' load.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_share: Option<Series>,
    /// Its mass flow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_kg_s: Option<Series>,
    /// The slack plant's head; by default the least that gives every consumer its `dp_min_bar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_bar: Option<Series>,
}

/// A consumer's setting: one of the three.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ConsumerSettings {
    /// The temperature that it cools its water to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub return_c: Option<Series>,
    /// By how much it cools its water.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drop_k: Option<Series>,
    /// Its mass flow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_kg_s: Option<Series>,
}

/// A pipe's setting.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PipeSettings {
    /// The flow that its valve holds; 0 shuts it. By default a valve is fully open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_kg_s: Option<Series>,
}

/// A unit's outputs. What is not set is loaded cheapest first.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct UnitSettings {
    /// The power that it feeds to the grid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_mw: Option<Series>,
    /// The heat that it feeds to its plant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h_mw: Option<Series>,
    /// 1 while a unit with a commitment is on, and 0 while it is off; a file may say `true` and `false`.
    /// By default it is on while a set output is not zero, or else as a priority list has it. An outage comes first.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "switch")]
    pub on: Option<Series>,
}

/// Reads a series, or booleans as a plan has them.
fn switch<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Series>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "true or false, 1 or 0, a list of those, or a profile")]
    enum Switch {
        Always(bool),
        ByPeriod(Vec<bool>),
        Series(Series),
    }
    Ok(Option::deserialize(from)?.map(|switch| match switch {
        Switch::Always(is_on) => f64::from(is_on).into(),
        Switch::ByPeriod(states) => Series::Values(states.into_iter().map(f64::from).collect()),
        Switch::Series(series) => series,
    }))
}
