//! What the audit reports.

use std::fmt;

use heatwatt_network::named_choices;

/// What a miss is measured in. Each has its own tolerance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Electric power, in MW.
    Power,
    /// Heat, in MW.
    Heat,
    /// Mass flow, in kg/s.
    Flow,
    /// Temperature, in K.
    Temperature,
    /// Stored energy, in MWh.
    Storage,
    /// Pressure, in bar.
    Pressure,
    /// Voltage angle, in rad.
    Angle,
    /// The stated cost's error, as a share of the true cost, or of 1 if that is smaller.
    Cost,
    /// Time on or off, in hours.
    Time,
}

named_choices!(Measure, "measure", {
    Power => "power",
    Heat => "heat",
    Flow => "flow",
    Temperature => "temperature",
    Storage => "storage",
    Pressure => "pressure",
    Angle => "angle",
    Cost => "cost",
    Time => "time",
});

impl Measure {
    /// The greatest miss that a feasible plan may have. Small items and small cases are allowed less: see [`Miss::tolerance`].
    pub const fn tolerance(self) -> f64 {
        match self {
            Self::Power | Self::Heat | Self::Flow | Self::Storage | Self::Pressure => 1e-4,
            Self::Temperature => 1e-3,
            Self::Angle => 1e-6,
            Self::Cost => 1e-7,
            Self::Time => crate::schedule::SAME_H,
        }
    }

    /// The unit of a miss.
    pub const fn unit(self) -> &'static str {
        match self {
            Self::Power | Self::Heat => "MW",
            Self::Flow => "kg/s",
            Self::Temperature => "K",
            Self::Storage => "MWh",
            Self::Pressure => "bar",
            Self::Angle => "rad",
            Self::Cost => "of the cost",
            Self::Time => "h",
        }
    }
}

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
