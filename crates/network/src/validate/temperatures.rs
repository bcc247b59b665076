//! The rules of temperature limits.

use super::checker::{Checker, Rule};
use crate::Place;
use crate::case::Series;

pub(super) const KELVIN: (&str, &str) = ("kelvin", "°C");
pub(super) const HOTTEST_C: f64 = 250.0;
/// No ground or air round a pipe is colder.
pub(super) const COLDEST_AMBIENT_C: f64 = -70.0;
pub(super) const IN_TWIN: &str = "in twin layout";
pub(super) const IN_CIRCUIT: &str = "in circuit layout";

/// A lower and an upper limit, by key and value.
type Limits = [(&'static str, Option<Series>); 2];

pub(super) fn given(limits: &Limits) -> [(&'static str, bool); 2] {
    limits.each_ref().map(|(key, value)| (*key, value.is_some()))
}

impl Checker<'_> {
    pub(super) fn optional_temperatures(&mut self, place: &Place, limits: &Limits) {
        for (key, series) in limits {
            let span = series.as_ref().and_then(|series| self.series(place, key, series, Rule::Any));
            self.slip(place, key, span.map(|span| span.1), HOTTEST_C, KELVIN);
            self.ice(place, key, span.map(|span| span.0));
        }
        if let [(low_key, Some(low)), (high_key, Some(high))] = limits {
            self.crossing(place, (low_key, low), (high_key, high), "");
        }
    }

    pub(super) fn ice(&mut self, place: &Place, key: &str, value: Option<f64>) {
        // A specific heat well below that of water tells of a brine.
        let is_water = self.case.heat.as_ref().is_some_and(|heat| heat.specific_heat_j_per_kg_k > 4100.0);
        if let Some(value) = value.filter(|&value| value < if is_water { 0.0 } else { COLDEST_AMBIENT_C }) {
            self.warn(
                &place.key(key),
                format!("{key} = {value} lets the water freeze"),
                "give 0 °C or more; for a brine, give its specific_heat_j_per_kg_k",
            );
        }
    }

    /// An item's temperature limits, which it needs if they `apply` in this layout, and must not have otherwise.
    pub(super) fn temperatures(&mut self, place: &Place, apply: bool, own: Limits, defaults: Limits) {
        if !apply {
            return self.refuse(
                place,
                &given(&own),
                if own[0].0.starts_with("temp") { IN_TWIN } else { IN_CIRCUIT },
            );
        }
        self.optional_temperatures(place, &own);
        let limits = [0, 1].map(|side| own[side].1.as_ref().or(defaults[side].1.as_ref()));
        for ((key, _), _) in own.iter().zip(limits).filter(|entry| entry.1.is_none()) {
            self.error(
                &place.key(key),
                format!("{key} is missing"),
                "give it here, or under [heat] for all items",
            );
        }
        if let ([Some(low), Some(high)], true) = (limits, own[0].1.is_some() != own[1].1.is_some()) {
            self.crossing(place, (own[0].0, low), (own[1].0, high), ", one of them from [heat]");
        }
    }
}
