//! The water that a simulation carries from period to period, and from lap to lap if it is cyclic.

use heatwatt_network::Network;

use crate::transport::{Circulation, Lap, Origin};

pub(super) struct Dynamics<'a> {
    network: &'a Network,
    pub water: Circulation<'a>,
    /// None until the pipes are filled.
    lap: Option<Lap>,
}

impl<'a> Dynamics<'a> {
    /// None if the case has no dynamics. `is_free` names the plants' circuit nodes that hold no temperature.
    pub fn of(network: &'a Network, is_free: impl Fn(usize) -> bool) -> Option<Self> {
        network.dynamics().map(|_| Self { network, water: Circulation::new(network, is_free), lap: None })
    }

    pub fn is_filled(&self) -> bool {
        self.lap.is_some()
    }

    /// Fills the pipes with the water that the network begins with, or else with the steady state of the period.
    pub fn fill(&mut self) {
        self.water.fill_steadily(self.water.period.ambient_c);
        self.water.fill(&Origin::water_in(self.network, &self.network.case().initial));
        self.lap = Some(Lap::new(&self.water));
    }

    /// Moves the water to the end of the period that was swept.
    pub fn advance(&mut self) {
        self.water.advance();
        self.lap.iter_mut().for_each(|lap| lap.add_period(&self.water));
    }

    /// Begins a new lap, and says whether the water ended the last as it began it.
    pub fn close_lap(&mut self) -> bool {
        self.lap.replace(Lap::new(&self.water)).is_some_and(|lap| lap.is_closed(&self.water))
    }
}
