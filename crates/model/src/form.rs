//! The ways of writing a heat network down.

/// How the heat network is written down. All forms have the same exact solutions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A variable for every flow and temperature of the case, with the case's own limits, as in the paper.
    Full,
    /// Flows and temperatures that must be equal are one variable. Smaller, and tighter when relaxed.
    Reduced,
    /// As [`Self::Reduced`], and pipes in series are one arc, labelled with the first of them.
    Skeleton,
}
