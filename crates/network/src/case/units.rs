//! The unit tables.

use serde::{Deserialize, Serialize};

use super::{Series, is_default, one};

/// A convex cost per hour in the power output P and the heat output H, both in MW.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cost {
    /// The part that does not depend on output.
    #[serde(default, skip_serializing_if = "is_default")]
    pub constant: Series,
    /// The factor on P.
    #[serde(default, skip_serializing_if = "is_default")]
    pub p: Series,
    /// The factor on P².
    #[serde(default, skip_serializing_if = "is_default")]
    pub pp: f64,
    /// The factor on H.
    #[serde(default, skip_serializing_if = "is_default")]
    pub h: Series,
    /// The factor on H².
    #[serde(default, skip_serializing_if = "is_default")]
    pub hh: f64,
    /// The factor on P·H.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ph: f64,
    /// Points `[P, cost]` by rising P. Adds the greatest of the lines through neighbouring points.
    #[serde(default, skip_serializing_if = "is_default")]
    pub piecewise: Vec<[f64; 2]>,
}

impl Cost {
    /// The lines of `piecewise`, each as (slope, value at P = 0).
    pub fn segments(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.piecewise.windows(2).map(|pair| {
            let slope = (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]);
            (slope, pair[0][1] - slope * pair[0][0])
        })
    }
}

/// Tonnes of CO2 per MWh of output.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Emissions {
    /// Per MWh of power. A market's exports count negatively.
    #[serde(default, skip_serializing_if = "is_default")]
    pub p: Series,
    /// Per MWh of heat.
    #[serde(default, skip_serializing_if = "is_default")]
    pub h: Series,
}

/// A unit that makes or trades power alone.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Generator {
    /// Its name.
    pub id: String,
    /// The bus that it is connected to.
    pub bus: String,
    /// The least output.
    #[serde(default, skip_serializing_if = "is_default")]
    pub p_min_mw: Series,
    /// The greatest output.
    pub p_max_mw: Series,
    /// Its cost per hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Cost,
    /// Its emissions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub co2_t_per_mwh: Emissions,
    /// The fastest change of its power output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ramp_mw_per_h: Option<f64>,
    /// Its power output before the first period, from which it ramps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_mw: Option<f64>,
}

/// A combined heat and power unit. Give `corners` or `limits`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Chp {
    /// Its name.
    pub id: String,
    /// The bus that it is connected to.
    pub bus: String,
    /// The plant that it feeds.
    pub plant: String,
    /// Points `[P, H]` in order round its convex region; two make a back-pressure line.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corners: Vec<[f64; 2]>,
    /// Rows `[A, B, D]` for A·P + B·H ≤ D.
    #[serde(default, skip_serializing_if = "is_default")]
    pub limits: Vec<[f64; 3]>,
    /// Its cost per hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Cost,
    /// Its emissions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub co2_t_per_mwh: Emissions,
    /// The fastest change of its power output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ramp_mw_per_h: Option<f64>,
    /// Its power output before the first period, from which it ramps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_mw: Option<f64>,
}

/// A unit that makes heat from fuel.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Boiler {
    /// Its name.
    pub id: String,
    /// The plant that it feeds.
    pub plant: String,
    /// The least heat output.
    #[serde(default, skip_serializing_if = "is_default")]
    pub h_min_mw: Series,
    /// The greatest heat output.
    pub h_max_mw: Series,
    /// Its cost per hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Cost,
    /// Its emissions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub co2_t_per_mwh: Emissions,
    /// The fastest change of its heat output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ramp_mw_per_h: Option<f64>,
    /// Its heat output before the first period, from which it ramps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_mw: Option<f64>,
}

/// A unit that makes heat from power: its P is −H / `cop`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HeatPump {
    /// Its name.
    pub id: String,
    /// The bus that it is connected to.
    pub bus: String,
    /// The plant that it feeds.
    pub plant: String,
    /// The least heat output.
    #[serde(default, skip_serializing_if = "is_default")]
    pub h_min_mw: Series,
    /// The greatest heat output.
    pub h_max_mw: Series,
    /// Heat made per unit of power drawn.
    pub cop: Series,
    /// Its cost per hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Cost,
    /// Its emissions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub co2_t_per_mwh: Emissions,
    /// The fastest change of its heat output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ramp_mw_per_h: Option<f64>,
    /// Its heat output before the first period, from which it ramps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_mw: Option<f64>,
}

/// A hot-water tank. A positive output discharges it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HeatStorage {
    /// Its name.
    pub id: String,
    /// The plant that it feeds.
    pub plant: String,
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// The level at the start, and the least at the end.
    pub initial_mwh: f64,
    /// The fastest charging.
    pub charge_max_mw: f64,
    /// The fastest discharging.
    pub discharge_max_mw: f64,
    /// The share of the level lost each hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub loss_per_h: f64,
}

/// A store of electricity. A positive output discharges it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Battery {
    /// Its name.
    pub id: String,
    /// The bus that it is connected to.
    pub bus: String,
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// The level at the start, and the least at the end.
    pub initial_mwh: f64,
    /// The fastest charging.
    pub charge_max_mw: f64,
    /// The fastest discharging.
    pub discharge_max_mw: f64,
    /// The share of the level lost each hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub loss_per_h: f64,
    /// The share of the power drawn that is stored.
    #[serde(default = "one")]
    pub charge_efficiency: f64,
    /// The share of the energy taken out that reaches the bus.
    #[serde(default = "one")]
    pub discharge_efficiency: f64,
}

impl Default for Battery {
    fn default() -> Self {
        Self {
            id: String::new(),
            bus: String::new(),
            capacity_mwh: 0.0,
            initial_mwh: 0.0,
            charge_max_mw: 0.0,
            discharge_max_mw: 0.0,
            loss_per_h: 0.0,
            charge_efficiency: one(),
            discharge_efficiency: one(),
        }
    }
}
