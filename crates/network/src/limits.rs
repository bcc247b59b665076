//! The largest case that is accepted. Later releases may raise these.

/// Periods: more than five years of quarter-hours.
pub const PERIODS: usize = 200_000;
/// Rows of all tables together.
pub const ITEMS: usize = 1_000_000;
/// Items times periods.
pub const ITEM_PERIODS: usize = 100_000_000;
/// The magnitude of any number.
pub const MAGNITUDE: f64 = 1e12;
