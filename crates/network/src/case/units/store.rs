//! What tanks and batteries have in common.

/// A unit's store of energy, which its one output charges (negative) or discharges (positive).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Store {
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// The level at the start; 0 if it is `cyclic`.
    pub initial_mwh: f64,
    /// The least level at the end; 0 if it is `cyclic`.
    pub final_mwh: f64,
    /// Whether it ends at the level at which it began, which is free.
    pub cyclic: bool,
    /// The share of the level lost each hour.
    pub loss_per_h: f64,
    /// The share of what is drawn that is stored.
    pub charge_efficiency: f64,
    /// The share of what is taken out that is delivered.
    pub discharge_efficiency: f64,
}

/// What stands for a level that a file leaves out.
pub(crate) fn no_level() -> f64 {
    f64::NEG_INFINITY
}

pub(crate) fn is_no_level(level: &f64) -> bool {
    *level == no_level()
}

impl Store {
    /// With the defaults in place of the levels that were left out.
    pub(super) fn settled(self) -> Self {
        let initial_mwh = self.initial_mwh.max(0.0);
        let final_mwh = if is_no_level(&self.final_mwh) { initial_mwh } else { self.final_mwh };
        Self { initial_mwh, final_mwh, ..self }
    }
}
