//! Boilers.

use serde::{Deserialize, Serialize};

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::rules::{Rule, Rules};
use super::table::{Running, UnitRow};
use super::unit::Unit;
use crate::case::{Series, is_default};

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
    /// 1 while it can run, and 0 for an outage.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Series>,
    /// Lets the planner switch it on and off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commitment: Option<Commitment>,
}

impl UnitRow for Boiler {
    fn id(&self) -> &str {
        &self.id
    }

    fn plant(&self) -> Option<&str> {
        Some(&self.plant)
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
        rules.range(("h_min_mw", &self.h_min_mw), ("h_max_mw", &self.h_max_mw), Rule::Any);
        rules.cost(&self.cost, &self.co2_t_per_mwh);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            heat_mw: Some((self.h_min_mw.clone(), self.h_max_mw.clone())),
            cost: self.cost.clone(),
            co2_t_per_mwh: self.co2_t_per_mwh.clone(),
            ..bare
        }
    }
}
