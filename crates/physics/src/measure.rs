//! The quantities that the audit measures, and its tolerance for each.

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
    /// The greatest miss that a feasible plan may have. Small items and small cases are allowed less: see [`Miss::tolerance`](crate::Miss::tolerance).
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
