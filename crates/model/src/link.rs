//! What joins one period to the next.

use heatwatt_network::{Network, PlantId, Regulation, Unit};

use crate::outputs::output_range;

/// One number that a period hands to the next. All but the last are of a unit, by its position.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Link {
    /// A store's level.
    Level(usize),
    /// The level at which a cyclic store began.
    Origin(usize),
    /// An output that a ramp or a stop limits.
    Output(usize),
    /// Whether a unit is on.
    On(usize),
    /// For how many hours it has been so. It is no variable, and has no price.
    Timer(usize),
    /// A supply temperature that has a ramp limit.
    Supply(PlantId),
}

impl Link {
    /// Whether it can keep a period from doing what it would alone.
    pub fn binds(self, network: &Network, period: usize) -> bool {
        match self {
            Self::Level(i) | Self::Origin(i) => {
                network.units()[i].store.is_some_and(|store| store.capacity_mwh > 0.0)
            }
            Self::Output(i) => {
                let (unit, both) = (&network.units()[i], [period - 1, period]);
                let [before, now] = both.map(|t| output_range(network, unit, unit.main_output(), t));
                both.iter().all(|&t| network.is_available(unit, t))
                    && unit
                        .ramp
                        .is_some_and(|ramp| (now - before).magnitude() > ramp.mw_per_h * network.step_hours())
            }
            Self::On(_) | Self::Timer(_) | Self::Supply(_) => true,
        }
    }
}

fn of_unit(i: usize, unit: &Unit) -> impl Iterator<Item = Link> {
    let has_stop_limit = unit.commitment.as_ref().is_some_and(|rules| rules.stop_mw.is_some());
    let links = [
        (unit.store.is_some(), Link::Level(i)),
        (unit.store.is_some_and(|store| store.cyclic), Link::Origin(i)),
        (unit.ramp.is_some() || has_stop_limit, Link::Output(i)),
        (unit.commitment.is_some(), Link::On(i)),
        (unit.commitment.is_some(), Link::Timer(i)),
    ];
    links.into_iter().filter_map(|(has, link)| has.then_some(link))
}

/// The entries of a state: first one for every unit, if it has any, then the units' further ones, and then the plants'.
pub(crate) fn links(network: &Network, regulation: Regulation) -> Vec<Option<Link>> {
    let (mut first, mut further) = (Vec::new(), Vec::new());
    for (i, unit) in network.units().iter().enumerate() {
        let mut own = of_unit(i, unit);
        first.push(own.next());
        further.extend(own.map(Some));
    }
    // Set temperatures have been checked against their ramps already.
    let ramped = network.plants().iter().enumerate().filter(|(_, plant)| plant.supply_ramp_k_per_h.is_some());
    further.extend(
        ramped
            .filter(|_| regulation != Regulation::Quantity)
            .map(|(i, _)| Some(Link::Supply(PlantId::new(i)))),
    );
    [first, further].concat()
}
