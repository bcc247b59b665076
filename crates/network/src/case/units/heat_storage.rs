//! Hot-water tanks.

use serde::{Deserialize, Serialize};

use super::rules::Rules;
use super::store::{Store, is_no_level, no_level};
use super::table::UnitRow;
use super::unit::Unit;
use crate::case::{Series, is_default};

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
}

impl UnitRow for HeatStorage {
    fn id(&self) -> &str {
        &self.id
    }

    fn plant(&self) -> Option<&str> {
        Some(&self.plant)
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
            heat_mw: Some(((-self.charge_max_mw).into(), self.discharge_max_mw.into())),
            store: Some(self.store().settled()),
            min_level_mwh: self.min_mwh.clone(),
            ..bare
        }
    }
}

impl HeatStorage {
    fn store(&self) -> Store {
        Store {
            capacity_mwh: self.capacity_mwh,
            initial_mwh: self.initial_mwh,
            final_mwh: self.final_mwh.unwrap_or(f64::NEG_INFINITY),
            cyclic: self.cyclic,
            loss_per_h: self.loss_per_h,
            charge_efficiency: 1.0,
            discharge_efficiency: 1.0,
        }
    }
}
