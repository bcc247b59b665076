//! DHNx takes temperatures in °C or in kelvin, and does not say which.

use crate::import::sketch::{Values, ZERO_C_IN_K};

/// Nothing in a heat network is this hot in °C, or this cold in kelvin.
const DIVIDE: f64 = 220.0;

/// The values in °C, and whether they were in kelvin. None if they are some of each.
pub(super) fn in_celsius(values: &Values) -> Option<(Values, bool)> {
    match [values.least(), values.most()].map(|value| value > DIVIDE) {
        [true, true] => Some((values.map(|kelvin| kelvin - ZERO_C_IN_K), true)),
        [false, false] => Some((values.clone(), false)),
        _ => None,
    }
}
