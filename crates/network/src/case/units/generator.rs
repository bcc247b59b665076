//! Thermal units, renewables and markets.

use serde::{Deserialize, Serialize};

use super::cost::{Cost, Emissions};
use super::table::{Rule, Rules, UnitRow};
use super::unit::{Output, Ramp, Unit};
use crate::case::{Series, is_default};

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

impl UnitRow for Generator {
    fn id(&self) -> &str {
        &self.id
    }

    fn bus(&self) -> Option<&str> {
        Some(&self.bus)
    }

    fn check(&self, rules: &mut dyn Rules) {
        rules.range(("p_min_mw", &self.p_min_mw), ("p_max_mw", &self.p_max_mw), Rule::Any);
        rules.cost(&self.cost, &self.co2_t_per_mwh);
        rules.ramp(self.ramp_mw_per_h, self.initial_mw);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            power_mw: Some((self.p_min_mw.clone(), self.p_max_mw.clone())),
            ramp: Ramp::of(Output::Power, self.ramp_mw_per_h, self.initial_mw),
            cost: self.cost.clone(),
            co2_t_per_mwh: self.co2_t_per_mwh.clone(),
            ..bare
        }
    }
}
