//! The kinds of unit, one file each. A new kind is registered here, and nowhere else.

pub(crate) mod rules;
pub(crate) mod store;
pub(crate) mod table;
pub(crate) mod unit;

mod commitment;
mod cost;
mod polygon;

mod battery;
mod boiler;
mod chp;
mod generator;
mod heat_pump;
mod heat_storage;

/// The types that `case` offers.
pub(super) mod types {
    pub use super::battery::Battery;
    pub use super::boiler::Boiler;
    pub use super::chp::Chp;
    pub use super::commitment::Commitment;
    pub use super::cost::{Cost, Emissions};
    pub use super::generator::Generator;
    pub use super::heat_pump::HeatPump;
    pub use super::heat_storage::HeatStorage;
}

/// Calls a macro with every unit table: its name as a word and as a field of the case, its row, and its kind.
macro_rules! with_unit_tables {
    ($then:ident) => {
        $then! {
            /// Power plants that make no heat.
            "thermal" thermal: Generator as Thermal,
            /// Wind, sun and other units whose output may be curtailed.
            "renewable" renewable: Generator as Renewable,
            /// Connections that buy power; a negative output sells it.
            "market" market: Generator as Market,
            /// Combined heat and power units.
            "chp" chp: Chp as Chp,
            /// Units that make heat alone.
            "boiler" boiler: Boiler as Boiler,
            /// Heat pumps and electric boilers.
            "heat_pump" heat_pump: HeatPump as HeatPump,
            /// Hot-water tanks.
            "heat_storage" heat_storage: HeatStorage as HeatStorage,
            /// Stores of electricity.
            "battery" battery: Battery as Battery,
        }
    };
}
pub(super) use with_unit_tables;
