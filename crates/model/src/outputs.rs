//! What a unit's outputs can be.

use heatwatt_network::{Network, Output, Unit};
use heatwatt_solver::Interval;

/// The range of one of a unit's outputs in a period, by (14a) and (14c) or from its region.
pub(crate) fn output_range(network: &Network, unit: &Unit, output: Output, period: usize) -> Interval {
    let is_power = output == Output::Power;
    if let Some((lo, hi)) = if is_power { &unit.power_mw } else { &unit.heat_mw } {
        return Interval::new(network.at(lo, period), network.at(hi, period));
    }
    if let (Some(cop), true) = (&unit.cop, is_power) {
        return output_range(network, unit, Output::Heat, period) * (-1.0 / network.at(cop, period));
    }
    let corners = unit.corners.iter().map(|corner| Interval::point(corner[usize::from(!is_power)]));
    corners.reduce(Interval::hull).unwrap_or(Interval::ALL)
}
