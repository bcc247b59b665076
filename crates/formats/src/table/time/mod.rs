//! The time in a table: which columns hold it, how it is spelled, and in which zone it is.
//!
//! A [`Timeline`] gives each row its stretch of real time. A [`Sequence`] takes the rows for the periods, and checks that.

mod check;
mod clock;
mod columns;
mod header;
mod intervals;
mod lengths;
mod listed;
mod reading;
mod search;
mod sequence;
mod spacing;
mod stamp;
mod zone;

use columns::Columns;
pub(super) use intervals::{Doubt, Interval, Timeline};
pub(crate) use listed::{check_listed, listed_start};
pub(super) use reading::Hints;
pub(crate) use sequence::{Sequence, index_stamps};
pub(super) use stamp::is_dated;
pub(crate) use zone::Zone;

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;

fn seconds_of(hours: f64) -> i64 {
    (3600.0 * hours).round().clamp(0.0, 1e15) as i64
}
