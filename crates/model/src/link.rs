//! What joins one period to the next.

use heatwatt_network::{Network, Ramp, Store};

use crate::outputs::output_range;

/// One number that a period hands to the next.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Link {
    /// A store's level.
    Level(Store),
    /// An output that has a ramp limit.
    Output(Ramp),
}

impl Link {
    /// Whether it can keep a period from doing what it would alone.
    pub fn binds(self, network: &Network, unit: usize, period: usize) -> bool {
        match self {
            Self::Level(store) => store.capacity_mwh > 0.0,
            Self::Output(ramp) => {
                let [before, now] = [period - 1, period]
                    .map(|t| output_range(network, &network.units()[unit], ramp.output, t));
                (now - before).magnitude() > ramp.mw_per_h * network.step_hours()
            }
        }
    }
}

/// The entries of a state, each a unit and its link: first one for every unit, if it has any, and then the units' further ones.
pub(crate) fn links(network: &Network) -> Vec<Option<(usize, Link)>> {
    let (mut first, mut further) = (Vec::new(), Vec::new());
    for (i, unit) in network.units().iter().enumerate() {
        let mut own =
            unit.store.map(Link::Level).into_iter().chain(unit.ramp.map(Link::Output)).map(|link| (i, link));
        first.push(own.next());
        further.extend(own.map(Some));
    }
    [first, further].concat()
}
