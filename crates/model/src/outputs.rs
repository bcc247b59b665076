//! What a unit's outputs can be.

use heatwatt_network::{Network, Output, Unit};
use heatwatt_solver::Interval;

/// The range of one of a unit's outputs in a period while it is on, by (14a) and (14c) or from its region.
pub(crate) fn running_range(network: &Network, unit: &Unit, output: Output, period: usize) -> Interval {
    let is_power = output == Output::Power;
    if let Some((lo, hi)) = if is_power { &unit.power_mw } else { &unit.heat_mw } {
        return Interval::new(network.at(lo, period), network.at(hi, period));
    }
    if let (Some(cop), true) = (&unit.cop, is_power) {
        return running_range(network, unit, Output::Heat, period) * (-1.0 / network.at(cop, period));
    }
    corner_range(&unit.corners, output)
}

pub(crate) fn corner_range(corners: &[[f64; 2]], output: Output) -> Interval {
    let values = corners.iter().map(|corner| Interval::point(corner[usize::from(output != Output::Power)]));
    values.reduce(Interval::hull).unwrap_or(Interval::ALL)
}

/// The same, whether it is on, off or out.
pub(crate) fn output_range(network: &Network, unit: &Unit, output: Output, period: usize) -> Interval {
    let running = running_range(network, unit, output, period);
    match unit.commitment {
        _ if !network.is_available(unit, period) => Interval::ZERO,
        Some(_) => running.hull(Interval::ZERO),
        None => running,
    }
}
