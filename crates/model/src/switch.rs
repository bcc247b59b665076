//! Variables that are 0 or 1.

use heatwatt_solver::Var;

/// A variable that must be 0 or 1: whether a unit is on, or works in one piece of its region.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Switch {
    /// The variable.
    pub on: Var,
    /// Those that are zero while it is.
    pub gated: Vec<Var>,
}
