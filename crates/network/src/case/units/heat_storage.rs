//! Hot-water tanks.

use serde::{Deserialize, Serialize};

use super::table::{Rules, UnitRow};
use super::unit::{Store, Unit};
use crate::case::is_default;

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

    fn check(&self, rules: &mut dyn Rules) {
        rules.store(self.store(), [self.charge_max_mw, self.discharge_max_mw]);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            heat_mw: Some(((-self.charge_max_mw).into(), self.discharge_max_mw.into())),
            store: Some(self.store()),
            ..bare
        }
    }
}

impl HeatStorage {
    fn store(&self) -> Store {
        Store {
            capacity_mwh: self.capacity_mwh,
            initial_mwh: self.initial_mwh,
            loss_per_h: self.loss_per_h,
            charge_efficiency: 1.0,
            discharge_efficiency: 1.0,
        }
    }
}
