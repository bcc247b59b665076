//! What a unit costs and emits.

use serde::{Deserialize, Serialize};

use crate::case::{Series, is_default};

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
