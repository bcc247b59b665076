//! Batteries.

use serde::{Deserialize, Serialize};

use super::rules::Rules;
use super::store::{Store, is_no_level, no_level};
use super::table::UnitRow;
use super::unit::Unit;
use crate::case::{Series, is_default, one};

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
    /// The level at the start; needed unless it is `cyclic`.
    #[serde(default = "no_level", skip_serializing_if = "is_no_level")]
    #[cfg_attr(feature = "schema", schemars(with = "Option<f64>", !default, !skip_serializing_if))]
    pub initial_mwh: f64,
    /// The lowest level.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_mwh: Series,
    /// The lowest level at the end; by default `initial_mwh`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub final_mwh: Option<f64>,
    /// Whether it ends at the level at which it began, which is then free.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cyclic: bool,
    /// 1 while it can run, and 0 for an outage.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Series>,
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
            min_mwh: Series::default(),
            final_mwh: None,
            cyclic: false,
            available: None,
            charge_max_mw: 0.0,
            discharge_max_mw: 0.0,
            loss_per_h: 0.0,
            charge_efficiency: one(),
            discharge_efficiency: one(),
        }
    }
}

impl UnitRow for Battery {
    fn id(&self) -> &str {
        &self.id
    }

    fn bus(&self) -> Option<&str> {
        Some(&self.bus)
    }

    fn is_store(&self) -> bool {
        true
    }

    fn available(&self) -> Option<&Series> {
        self.available.as_ref()
    }

    fn check(&self, rules: &mut dyn Rules) {
        rules.store(self.store(), &self.min_mwh, [self.charge_max_mw, self.discharge_max_mw]);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            power_mw: Some(((-self.charge_max_mw).into(), self.discharge_max_mw.into())),
            store: Some(self.store().settled()),
            min_level_mwh: self.min_mwh.clone(),
            ..bare
        }
    }
}

impl Battery {
    fn store(&self) -> Store {
        Store {
            capacity_mwh: self.capacity_mwh,
            initial_mwh: self.initial_mwh,
            final_mwh: self.final_mwh.unwrap_or(f64::NEG_INFINITY),
            cyclic: self.cyclic,
            loss_per_h: self.loss_per_h,
            charge_efficiency: self.charge_efficiency,
            discharge_efficiency: self.discharge_efficiency,
        }
    }
}
