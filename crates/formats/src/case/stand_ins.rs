//! The values that the reader reported and replaced. What validation says of those would only mislead.

use std::collections::HashSet;

use heatwatt_network::{Fault, Place};

/// Each one's table, id (empty for a key of the table itself) and key.
pub(super) struct StandIns(HashSet<[String; 3]>);

fn id(place: &Place) -> &str {
    place.id.as_deref().unwrap_or("")
}

impl StandIns {
    pub fn of(faults: &[Fault]) -> Self {
        let spot = |Fault { place, .. }: &Fault| {
            Some([place.table.as_str(), id(place), place.key.as_deref()?].map(str::to_owned))
        };
        Self(faults.iter().filter_map(spot).collect())
    }

    fn has(&self, table: &str, id: &str, key: &str) -> bool {
        self.0.contains(&[table, id, key].map(str::to_owned))
    }

    /// Whether the fault is at a stand-in, or holds a value against one of its item or of `[heat]`.
    pub fn explain(&self, fault: &Fault) -> bool {
        let place = &fault.place;
        let Some(key) = place.key.as_deref().filter(|_| !self.0.is_empty()) else { return false };
        let is_own = |key: &str| self.has(&place.table, id(place), key);
        let mut words = fault.problem.split(|c: char| !c.is_alphanumeric() && c != '_');
        is_own(key)
            || words.any(|word| {
                word.contains('_') && (is_own(word) || self.has("heat", "", word))
                    || is_own(&format!("{key}.{word}"))
            })
    }
}
