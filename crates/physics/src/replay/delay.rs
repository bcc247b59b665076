//! How long water takes from the plants to each consumer.
//!
//! Age is carried and mixed as temperature is. So water that leaves every plant at 0, meets no load, and in every pipe
//! warms by one degree an hour, has its age as its temperature. It warms so if ambient is far off, and the rate is slow.

use heatwatt_network::Network;

use crate::S_PER_H;
use crate::transport::{Circulation, Course, Duty, Horizon, Origin, Period};

/// The far ambient, and the time constant of all pipes. An age is then short by its own share of this, halved.
const FAR_H: f64 = 1e7;

/// By consumer, then period. Unless it is cyclic, the water begins with the ages of the first period's steady state.
pub(super) fn delays_h(network: &Network, course: &Course) -> Vec<Vec<Option<f64>>> {
    let is_cyclic =
        network.case().initial.pipes.is_empty() && matches!(Origin::of(network, &[]), Origin::Cyclic);
    let drive = |k, period: &mut Period| {
        course.drive(network, k, period);
        period.ambient_c = FAR_H;
        for duty in &mut period.duties {
            *duty = if matches!(duty, Duty::Hold(_)) { Duty::Hold(0.0) } else { Duty::Load(0.0) };
        }
    };
    let origin = if is_cyclic { Origin::Cyclic } else { Origin::Steady };
    let horizon = Horizon { periods: network.periods(), origin, drive: &drive, still_c: Some(0.0) };
    let mut water = Circulation::new(network, |_| false);
    water.cool_all_at(1.0 / (FAR_H * S_PER_H));
    let mut delays = vec![vec![None; network.periods()]; network.consumers().len()];
    horizon.follow(&mut water, &mut |boundary, water| {
        let Some(t) = boundary.checked_sub(1) else { return };
        for (delays, node) in delays.iter_mut().zip(network.consumer_nodes()) {
            delays[t] = water.is_fed(node.index()).then(|| water.mean_c(node.index()).max(0.0));
        }
    });
    delays
}
