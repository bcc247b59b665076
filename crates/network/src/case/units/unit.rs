//! Every kind of unit in one form: a unit is the capabilities that it has.
//!
//! The model and the audit read this form alone.

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::store::Store;
use crate::case::Series;
use crate::state::State;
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
    /// The output that ramps, starts and stops limit, and that charges a store: H of boilers, heat pumps and tanks, or else P.
    pub fn main_output(&self) -> Output {
        if self.plant.is_some() && self.kind != UnitKind::Chp { Output::Heat } else { Output::Power }
    }

    /// Whether its efficiency follows its plant's supply temperature.
    pub fn follows_temperature(&self) -> bool {
        self.carnot.is_some() || self.power_loss.is_some()
    }

    /// The unit as it is when it begins in this state. A cyclic store must end no lower than it then begins.
    pub(crate) fn beginning_in(mut self, state: &State) -> Self {
        let Some(state) = state.units.get(&self.id) else { return self };
        if let Some((store, level)) = self.store.as_mut().zip(state.level_mwh) {
            store.initial_mwh = level.clamp(0.0, store.capacity_mwh);
            if std::mem::take(&mut store.cyclic) {
                store.final_mwh = store.initial_mwh;
            }
        }
        self.initial_mw = state.output_mw;
        self.ramp.iter_mut().for_each(|ramp| ramp.initial_mw = state.output_mw);
        self.commitment.iter_mut().for_each(|rules| rules.initial_h = state.hours.or(rules.initial_h));
        self
    }
}
