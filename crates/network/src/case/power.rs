//! The `power` tables.

use serde::{Deserialize, Serialize};

use super::{Series, is_default};

fn base_mva() -> f64 {
    100.0
}

/// The electric grid, under DC power flow.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Power {
    /// The base of the per-unit reactances.
    #[serde(default = "base_mva")]
    pub base_mva: f64,
    /// How far the thermal units that are on must together stay below their `p_max_mw`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reserve_mw: Option<Series>,
    /// The buses. The first of each island has angle 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub bus: Vec<Bus>,
    /// The lines and transformers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub line: Vec<Line>,
}

impl Default for Power {
    fn default() -> Self {
        Self { base_mva: base_mva(), reserve_mw: None, bus: Vec::new(), line: Vec::new() }
    }
}

/// A bus.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bus {
    /// Its name.
    pub id: String,
    /// The demand.
    #[serde(default, skip_serializing_if = "is_default")]
    pub load_mw: Series,
    /// A constant draw beside the demand, which cannot be left unserved.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shunt_mw: f64,
}

/// A line: its flow is `base_mva` · (θ_from − θ_to − shift) / `reactance_pu`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Line {
    /// Its name.
    pub id: String,
    /// The bus that a positive flow leaves.
    pub from: String,
    /// The bus that a positive flow reaches.
    pub to: String,
    /// The reactance, times the tap ratio of a transformer. May be negative.
    pub reactance_pu: f64,
    /// The most that it carries, either way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit_mw: Option<f64>,
    /// The phase shift of a transformer.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shift_deg: f64,
    /// The least θ_from − θ_to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub angle_min_deg: Option<f64>,
    /// The greatest θ_from − θ_to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub angle_max_deg: Option<f64>,
}
