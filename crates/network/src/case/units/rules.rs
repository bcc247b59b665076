//! The checks that a row of a unit table may ask for.

use super::cost::{Cost, Emissions};
use super::store::Store;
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
