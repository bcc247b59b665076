//! Heat pumps.

use serde::{Deserialize, Serialize};

use super::cost::{Cost, Emissions};
use super::table::{Rule, Rules, UnitRow};
use super::unit::{Output, Ramp, Unit};
use crate::case::{Series, is_default};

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

impl UnitRow for HeatPump {
    fn id(&self) -> &str {
        &self.id
    }

    fn bus(&self) -> Option<&str> {
        Some(&self.bus)
    }

    fn plant(&self) -> Option<&str> {
        Some(&self.plant)
    }

    fn check(&self, rules: &mut dyn Rules) {
        rules.range(("h_min_mw", &self.h_min_mw), ("h_max_mw", &self.h_max_mw), Rule::NotNegative);
        rules.series("cop", &self.cop, Rule::Positive);
        rules.cost(&self.cost, &self.co2_t_per_mwh);
        rules.ramp(self.ramp_mw_per_h, self.initial_mw);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            heat_mw: Some((self.h_min_mw.clone(), self.h_max_mw.clone())),
            cop: Some(self.cop.clone()),
            ramp: Ramp::of(Output::Heat, self.ramp_mw_per_h, self.initial_mw),
            cost: self.cost.clone(),
            co2_t_per_mwh: self.co2_t_per_mwh.clone(),
            ..bare
        }
    }
}
