//! What a kind of unit must say about itself.

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::rules::Rules;
use super::unit::{Ramp, Unit, UnitKind};
use crate::case::Series;
use crate::{BusId, PlantId};

/// The keys that tie a unit's output to the periods before.
#[derive(Default)]
pub(crate) struct Running<'a> {
    pub commitment: Option<&'a Commitment>,
    pub ramp_mw_per_h: Option<f64>,
    pub initial_mw: Option<f64>,
}

/// A row of one of the unit tables.
pub(crate) trait UnitRow {
    fn id(&self) -> &str;

    /// The bus that it feeds, if it has a power output.
    fn bus(&self) -> Option<&str> {
        None
    }

    /// The plant that it feeds, if it has a heat output.
    fn plant(&self) -> Option<&str> {
        None
    }

    /// Whether it only gives back what it has taken.
    fn is_store(&self) -> bool {
        false
    }

    fn available(&self) -> Option<&Series>;

    fn running(&self) -> Running<'_> {
        Running::default()
    }

    /// Checks all of its keys but those above.
    fn check(&self, rules: &mut dyn Rules);

    /// Gives a bare unit its capabilities. The row has passed its checks.
    fn lower(&self, bare: Unit) -> Unit;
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
}
