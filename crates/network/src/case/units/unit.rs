//! Every kind of unit in one form: a unit is the capabilities that it has.
//!
//! The model and the audit read this form alone.

use super::cost::{Cost, Emissions};
use crate::case::Series;
use crate::{BusId, PlantId, named_choices};

macro_rules! kinds {
    ($($(#[$doc:meta])* $word:literal $table:ident: $row:ident as $kind:ident,)*) => {
        /// The table that a unit comes from.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum UnitKind {
            $($(#[$doc])* $kind,)*
        }

        named_choices!(UnitKind, "kind of unit", { $($kind => $word),* });
    };
}
super::with_unit_tables!(kinds);

/// One of a unit's two outputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// P, fed to its bus.
    Power,
    /// H, fed to its plant.
    Heat,
}

/// A limit on how fast an output changes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ramp {
    /// The output that is limited.
    pub output: Output,
    /// The fastest change.
    pub mw_per_h: f64,
    /// The output before the first period, if known.
    pub initial_mw: Option<f64>,
}

impl Ramp {
    /// From a table's two keys.
    pub(super) fn of(output: Output, mw_per_h: Option<f64>, initial_mw: Option<f64>) -> Option<Self> {
        Some(Self { output, mw_per_h: mw_per_h?, initial_mw })
    }
}

/// A unit's store of energy, which its one output charges (negative) or discharges (positive).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Store {
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// The level at the start, and the least at the end.
    pub initial_mwh: f64,
    /// The share of the level lost each hour.
    pub loss_per_h: f64,
    /// The share of what is drawn that is stored.
    pub charge_efficiency: f64,
    /// The share of what is taken out that is delivered.
    pub discharge_efficiency: f64,
}

/// A unit of any kind. It has a power output if it has a bus, and a heat output if it has a plant.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// Its name.
    pub id: String,
    /// The table that it comes from.
    pub kind: UnitKind,
    /// The bus that it feeds.
    pub bus: Option<BusId>,
    /// The plant that it feeds.
    pub plant: Option<PlantId>,
    /// The least and greatest P, where they are given as such.
    pub power_mw: Option<(Series, Series)>,
    /// The least and greatest H, where they are given as such.
    pub heat_mw: Option<(Series, Series)>,
    /// Rows `[A, B, D]` for A·P + B·H ≤ D, scaled so that a miss is in MW.
    pub region: Vec<[f64; 3]>,
    /// The corners `[P, H]` of that region, in order round it.
    pub corners: Vec<[f64; 2]>,
    /// If present, P = −H / COP.
    pub cop: Option<Series>,
    /// Its store of energy.
    pub store: Option<Store>,
    /// Its ramp limit.
    pub ramp: Option<Ramp>,
    /// Its cost per hour, without CO2.
    pub cost: Cost,
    /// Its emissions.
    pub co2_t_per_mwh: Emissions,
}

impl Unit {
    /// A unit that can do nothing yet.
    pub(crate) fn bare(id: &str, kind: UnitKind, bus: Option<BusId>, plant: Option<PlantId>) -> Self {
        Self {
            id: id.to_owned(),
            kind,
            bus,
            plant,
            power_mw: None,
            heat_mw: None,
            region: Vec::new(),
            corners: Vec::new(),
            cop: None,
            store: None,
            ramp: None,
            cost: Cost::default(),
            co2_t_per_mwh: Emissions::default(),
        }
    }
}
