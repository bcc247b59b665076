//! Every kind of unit in one form: a unit is the capabilities that it has.
//!
//! The model and the audit read this form alone.

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::table::UnitRow;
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

/// A unit's store of energy, which its one output charges (negative) or discharges (positive).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Store {
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// The level at the start; 0 if it is `cyclic`.
    pub initial_mwh: f64,
    /// The least level at the end; 0 if it is `cyclic`.
    pub final_mwh: f64,
    /// Whether it ends at the level at which it began, which is free.
    pub cyclic: bool,
    /// The share of the level lost each hour.
    pub loss_per_h: f64,
    /// The share of what is drawn that is stored.
    pub charge_efficiency: f64,
    /// The share of what is taken out that is delivered.
    pub discharge_efficiency: f64,
}

/// What stands for a level that a file leaves out.
pub(crate) fn no_level() -> f64 {
    f64::NEG_INFINITY
}

pub(crate) fn is_no_level(level: &f64) -> bool {
    *level == no_level()
}

impl Store {
    /// With the defaults in place of the levels that were left out.
    pub(super) fn settled(self) -> Self {
        let initial_mwh = self.initial_mwh.max(0.0);
        let final_mwh = if is_no_level(&self.final_mwh) { initial_mwh } else { self.final_mwh };
        Self { initial_mwh, final_mwh, ..self }
    }
}

/// A COP that follows the supply temperature T of the unit's plant: `share` · (T + 273.15) / (T − `source_c`).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Carnot {
    /// The temperature of the heat source.
    pub source_c: Series,
    /// The share of Carnot's COP.
    pub share: f64,
}

/// Power lost to the supply temperature T: the bus gets P − `per_k` · H · (T − `rated_supply_c`).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PowerLoss {
    /// MW of power per MW of heat and kelvin.
    pub per_k: f64,
    /// The supply temperature at which nothing is lost.
    pub rated_supply_c: f64,
}

/// A convex part of a region.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Its rows, as in [`Unit::region`].
    pub region: Vec<[f64; 3]>,
    /// Its corners `[P, H]`.
    pub corners: Vec<[f64; 2]>,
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
    /// Rows `[A, B, D]` for A·P + B·H ≤ D, scaled so that a miss is in MW. Of a region that is not convex, the hull.
    pub region: Vec<[f64; 3]>,
    /// The corners `[P, H]` of that region, in order round it.
    pub corners: Vec<[f64; 2]>,
    /// If the region is not convex, the pieces that together make it.
    pub pieces: Vec<Piece>,
    /// What its bus gets less than P. Its region, cost and ramps hold for P.
    pub power_loss: Option<PowerLoss>,
    /// If present, P = −H / COP, with a COP that follows the supply temperature.
    pub carnot: Option<Carnot>,
    /// If present, P = −H / COP.
    pub cop: Option<Series>,
    /// Its store of energy.
    pub store: Option<Store>,
    /// The lowest level of its store.
    pub min_level_mwh: Series,
    /// Its ramp limit, which holds between two periods in which it is on.
    pub ramp: Option<Ramp>,
    /// Its [main output](Self::main_output) before the first period, if known.
    pub initial_mw: Option<f64>,
    /// 0 in an outage, in which it has no output and no cost.
    pub available: Option<Series>,
    /// If present, the planner switches it on and off.
    pub commitment: Option<Commitment>,
    /// Its cost per hour, without CO2.
    pub cost: Cost,
    /// Its emissions.
    pub co2_t_per_mwh: Emissions,
}

impl Unit {
    /// A unit with what all tables share, which can do nothing yet.
    pub(crate) fn bare(
        row: &dyn UnitRow,
        kind: UnitKind,
        bus: Option<BusId>,
        plant: Option<PlantId>,
    ) -> Self {
        let running = row.running();
        let mut unit = Self {
            id: row.id().to_owned(),
            kind,
            bus,
            plant,
            power_mw: None,
            heat_mw: None,
            region: Vec::new(),
            corners: Vec::new(),
            pieces: Vec::new(),
            power_loss: None,
            carnot: None,
            cop: None,
            store: None,
            min_level_mwh: Series::default(),
            ramp: None,
            initial_mw: running.initial_mw,
            available: row.available().cloned(),
            commitment: running.commitment.cloned(),
            cost: Cost::default(),
            co2_t_per_mwh: Emissions::default(),
        };
        let (output, initial_mw) = (unit.main_output(), unit.initial_mw);
        unit.ramp = running.ramp_mw_per_h.map(|mw_per_h| Ramp { output, mw_per_h, initial_mw });
        unit
    }

    /// The output that ramps, starts and stops limit, and that charges a store: H of boilers, heat pumps and tanks, or else P.
    pub fn main_output(&self) -> Output {
        if self.plant.is_some() && self.kind != UnitKind::Chp { Output::Heat } else { Output::Power }
    }

    /// Whether its efficiency follows its plant's supply temperature.
    pub fn follows_temperature(&self) -> bool {
        self.carnot.is_some() || self.power_loss.is_some()
    }
}
