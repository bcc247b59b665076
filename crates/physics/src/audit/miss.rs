//! What the audit reports.

use std::fmt;

use crate::Measure;

/// One item's worst miss of one rule. It displays as a line for the user.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Miss {
    /// What it is measured in.
    pub measure: Measure,
    /// By how much the rule is missed; infinite where the plan's value is not finite.
    pub size: f64,
    /// By how much this item may miss this rule in that period.
    pub tolerance: f64,
    /// The kind of item, such as `pipe` or `boiler`; empty for the plan as a whole.
    pub table: &'static str,
    /// The item's id; empty for a whole table, such as `power`.
    pub id: String,
    /// The period, from 0; none for the horizon as a whole.
    pub period: Option<usize>,
    /// In how many periods this item misses this rule by more than the tolerance.
    pub periods: usize,
    /// The item and the period in words, such as `pipe "p4", period 18`.
    pub place: String,
    /// What is wrong, such as `flow is 0.25 kg/s above its limit`.
    pub problem: String,
}

impl Miss {
    /// Whether a feasible plan may have it.
    pub fn within_tolerance(&self) -> bool {
        self.size <= self.tolerance
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.problem)?;
        if self.periods > 1 {
            write!(f, " (the worst of {} periods)", self.periods)?;
        }
        Ok(())
    }
}
