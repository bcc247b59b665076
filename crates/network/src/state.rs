//! The state of a network at one moment: all that the periods before hand to those after.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// A state to begin in. What it leaves out begins as the case says.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct State {
    /// By unit id.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub units: IndexMap<String, UnitState>,
    /// The supply temperatures, by plant id.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub supply_c: IndexMap<String, f64>,
    /// The water, by pipe id: for all pipes, or for none.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub pipes: IndexMap<String, PipeWater>,
}

/// The state of a unit.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnitState {
    /// A store's level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level_mwh: Option<f64>,
    /// Its [main output](crate::Unit::main_output); none if it is off or out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output_mw: Option<f64>,
    /// The hours for which it has been on (positive) or off (negative).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hours: Option<f64>,
}

/// The water in a pipe, as slugs `[kg, °C]` from its `from` end to its `to` end.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PipeWater {
    /// In the supply pipe; in circuit layout, in the only one.
    pub supply: Vec<[f64; 2]>,
    /// In the return pipe.
    #[serde(rename = "return", default, skip_serializing_if = "Vec::is_empty")]
    pub back: Vec<[f64; 2]>,
}

impl State {
    /// The hours of a unit that has always been as it is.
    pub const LONG_H: f64 = 1e9;
}
