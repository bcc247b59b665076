//! Plug flow through the heat network.
//!
//! There is no inner time step. Within a period each node's temperature is a signal of steps, which a pipe delays and
//! cools, and which mix at nodes; what has not left a pipe by the period's end stays in it as slugs. Fronts thus stay
//! sharp and arrive on time, and heat is conserved to rounding. The one approximation is that nearly equal steps are joined.

mod circulation;
mod course;
mod horizon;
mod order;
mod plug;
mod signal;
mod slug;

use heatwatt_network::Network;
use heatwatt_network::state::PipeWater;

use crate::sites::sites;
pub(crate) use circulation::{Circulation, Duty, Period};
pub use course::Course;
pub use horizon::Origin;
pub(crate) use horizon::{Horizon, Lap, most_laps};

/// What the water does on a [`Course`]. The second index of each counts its periods, or their boundaries, from 0.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Transport {
    /// By circuit node: period means; ambient where the water is still.
    pub temperatures_c: Vec<Vec<f64>>,
    /// By circuit arc: the mean of what leaves, at whichever end; if it is still, of the water at its head.
    pub outlets_c: Vec<Vec<f64>>,
    /// By circuit arc: the water at its tail and at its head, at each boundary.
    pub edges_c: Vec<Vec<[f64; 2]>>,
    /// By circuit arc: the heat above 0 °C at each boundary; zeros for an arc that is no pipe.
    pub stored_mwh: Vec<Vec<f64>>,
    /// By plant: what its units must make.
    pub plant_heat_mw: Vec<Vec<f64>>,
    /// By pipe: the water after `keep` periods, in at most 50 slugs with the same heat. Empty without `keep`.
    pub water: Vec<PipeWater>,
}

/// Moves the water along a course. A pipe without a diameter holds no water.
///
/// # Panics
/// The course lacks a value for one of the network's items in one of its periods.
pub fn transport(network: &Network, course: &Course, origin: Origin<'_>, keep: Option<usize>) -> Transport {
    let (circuit, periods, sites) = (network.circuit(), course.periods.len(), sites(network));
    let mut found = Transport {
        temperatures_c: vec![vec![0.0; periods]; circuit.nodes.len()],
        outlets_c: vec![vec![0.0; periods]; circuit.arcs.len()],
        edges_c: vec![vec![[0.0; 2]; periods + 1]; circuit.arcs.len()],
        stored_mwh: vec![vec![0.0; periods + 1]; circuit.arcs.len()],
        plant_heat_mw: vec![vec![0.0; periods]; sites.len()],
        water: Vec::new(),
    };
    let drive = |k, period: &mut Period| course.drive(network, k, period);
    let horizon = Horizon { periods, origin, drive: &drive, still_c: None };
    horizon.follow(&mut Circulation::new(network, |_| false), &mut |boundary, water| {
        found.add_boundary(boundary, water);
        if keep == Some(boundary) {
            found.water = water.water();
        }
        let Some(k) = boundary.checked_sub(1) else { return };
        found.add_period(k, water);
        for (heat_mw, &site) in found.plant_heat_mw.iter_mut().zip(&sites) {
            heat_mw[k] = course.plant_heat_mw(network, water, site, k);
        }
    });
    found
}

impl Transport {
    fn add_boundary(&mut self, boundary: usize, water: &Circulation<'_>) {
        for (arc, (edges, stored)) in self.edges_c.iter_mut().zip(&mut self.stored_mwh).enumerate() {
            (edges[boundary], stored[boundary]) = (water.ends_c(arc, boundary.min(1)), water.stored_mwh(arc));
        }
    }

    fn add_period(&mut self, k: usize, water: &Circulation<'_>) {
        self.temperatures_c.iter_mut().enumerate().for_each(|(node, means)| means[k] = water.mean_c(node));
        self.outlets_c.iter_mut().enumerate().for_each(|(arc, means)| means[k] = water.outlet_c(arc));
    }
}
