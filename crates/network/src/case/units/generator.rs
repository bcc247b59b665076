//! Thermal units, renewables and markets.

use serde::{Deserialize, Serialize};

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::rules::{Rule, Rules};
use super::table::{Running, UnitRow};
use super::unit::Unit;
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
    /// 1 while it can run, and 0 for an outage.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Series>,
    /// Lets the planner switch it on and off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commitment: Option<Commitment>,
}

impl UnitRow for Generator {
    fn id(&self) -> &str {
        &self.id
    }

    fn bus(&self) -> Option<&str> {
        Some(&self.bus)
    }

    fn available(&self) -> Option<&Series> {
        self.available.as_ref()
    }

    fn running(&self) -> Running<'_> {
        Running {
            commitment: self.commitment.as_ref(),
            ramp_mw_per_h: self.ramp_mw_per_h,
            initial_mw: self.initial_mw,
        }
    }

    fn check(&self, rules: &mut dyn Rules) {
        rules.range(("p_min_mw", &self.p_min_mw), ("p_max_mw", &self.p_max_mw), Rule::Any);
        rules.cost(&self.cost, &self.co2_t_per_mwh);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            power_mw: Some((self.p_min_mw.clone(), self.p_max_mw.clone())),
            cost: self.cost.clone(),
            co2_t_per_mwh: self.co2_t_per_mwh.clone(),
            ..bare
        }
    }
}
