//! Series of numbers packed as short text, each stored once. `assets/data.js` unpacks them.
//!
//! A series is the number of its decimals, then its steps from one rounded value to the next. A step
//! is zigzag-coded and written five bits to a digit, low bits first, with a sixth bit that says
//! "more". A dot is a missing value. Steps of zero at the end are left out.

use indexmap::IndexSet;
use serde::Serialize;

use crate::number::range;

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
/// Up to here a step, doubled, is still exact in JavaScript.
const LARGEST: f64 = (1_u64 << 50) as f64;

/// A series' place in the pool.
#[derive(Debug, Clone, Copy, Serialize)]
pub(super) struct Packed(usize);

#[derive(Debug, Default, Serialize)]
pub(super) struct Pool(IndexSet<String>);

impl Pool {
    /// Keeps four figures of the largest value, and from two to six decimals.
    pub fn add(&mut self, values: &[f64]) -> Packed {
        let largest = range(values.iter().map(|value| value.abs())).map_or(0.0, |ends| ends.1);
        let decimals = (3.0 - largest.log10().floor()).clamp(2.0, 6.0) as i32;
        let (mut text, mut before) = (decimals.to_string(), 0);
        let mut needed = text.len();
        for value in values {
            let scaled = (value * 10_f64.powi(decimals)).round();
            let step = (scaled.abs() < LARGEST).then(|| scaled as i64 - before);
            match step {
                Some(step) => write_step(&mut text, step),
                None => text.push('.'),
            }
            before += step.unwrap_or(0);
            if step != Some(0) {
                needed = text.len();
            }
        }
        text.truncate(needed);
        Packed(self.0.insert_full(text).0)
    }
}

fn write_step(text: &mut String, step: i64) {
    let mut rest = ((step << 1) ^ (step >> 63)) as u64;
    while rest >= 32 {
        text.push(DIGITS[32 + (rest % 32) as usize].into());
        rest /= 32;
    }
    text.push(DIGITS[rest as usize].into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_packed_and_a_repeated_series_is_stored_once() {
        let mut pool = Pool::default();
        let values = [10.0, 9.99, f64::NAN, 9.99, 9.99];
        let places = [pool.add(&values).0, pool.add(&[0.0; 99]).0, pool.add(&values).0];
        // A step of 1000 is 2000 = 16 + 30·32 + 1·32² in zigzag, and one of -1 is 1.
        assert_eq!(pool.0.iter().collect::<Vec<_>>(), ["2w-BB.", "6"]);
        assert_eq!(places, [0, 1, 0]);
    }
}
