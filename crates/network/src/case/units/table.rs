//! What a kind of unit must say about itself.

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::unit::{Store, Unit};
use crate::case::Series;

/// What a finite number must also be.
#[derive(Clone, Copy)]
pub(crate) enum Rule {
    Any,
    NotNegative,
    Positive,
    /// Above 0 and at most 1.
    Share,
}

/// The checks that a row may ask for. Each reports its own faults at that row.
pub(crate) trait Rules {
    /// Whether the number is sound.
    fn number(&mut self, key: &str, value: f64, rule: Rule) -> bool;
    fn series(&mut self, key: &str, series: &Series, rule: Rule);
    /// Two keys that are a least and a greatest value.
    fn range(&mut self, low: (&str, &Series), high: (&str, &Series), rule: Rule);
    /// The keys `cost` and `co2_t_per_mwh`.
    fn cost(&mut self, cost: &Cost, co2: &Emissions);
    /// A series of 0 and 1.
    fn switch(&mut self, key: &str, series: &Series);
    /// A series in °C.
    fn temperature(&mut self, key: &str, series: &Series);
    /// The greatest value of a series; 0 if it has a fault, which is not reported.
    fn peak(&mut self, series: &Series) -> f64;
    /// The keys of a store as they were written, with `min_mwh`, `charge_max_mw` and `discharge_max_mw`.
    fn store(&mut self, store: Store, min_mwh: &Series, rates_mw: [f64; 2]);
    fn error(&mut self, key: &str, problem: String, remedy: &str);
}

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
