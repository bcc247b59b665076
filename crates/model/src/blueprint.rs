//! What all the models of one network share.

use heatwatt_network::{Losses, Network, PlantId, Regulation};
use heatwatt_solver::Interval;

use crate::link::{Link, links};
use crate::topology::Topology;
use crate::transit::water_range;
use crate::{Circulation, Form, Friction};

/// A network under one regulation mode and loss model, ready to give a [`Model`](crate::Model) of any periods.
pub struct Blueprint<'a> {
    pub(crate) network: &'a Network,
    pub(crate) regulation: Regulation,
    pub(crate) losses: Losses,
    pub(crate) topology: Topology,
    /// Each pipe's friction law; none without hydraulics.
    pub(crate) frictions: Vec<Friction>,
    /// How many times the power fed in a line can carry.
    pub(crate) amplification: f64,
    pub(crate) links: Vec<Option<Link>>,
    /// For each plant that [holds its supply temperature](Network::holds_supply), its range in each period; else empty.
    pub(crate) held_c: Vec<Vec<(f64, f64)>>,
    /// With dynamics, the temperatures that any water in the pipes lies between.
    pub(crate) water_c: Interval,
    circulation: Circulation,
}

impl<'a> Blueprint<'a> {
    /// The network must [support](Network::supports) the regulation mode.
    pub fn new(network: &'a Network, regulation: Regulation, losses: Losses, form: Form) -> Self {
        let frictions = network
            .hydraulics()
            .map(|water| network.pipes().iter().map(|pipe| Friction::new(pipe, water)).collect());
        let is_downhill = network.lines().iter().all(|line| line.reactance_pu > 0.0);
        let held_c = |plant| {
            if network.holds_supply(plant) { network.supply_ranges_c(plant, regulation) } else { Vec::new() }
        };
        Self {
            network,
            regulation,
            losses,
            topology: Topology::new(network, regulation, losses, form),
            frictions: frictions.unwrap_or_default(),
            amplification: if is_downhill { 1.0 } else { f64::INFINITY },
            links: links(network, regulation),
            held_c: (0..network.plants().len()).map(PlantId::new).map(held_c).collect(),
            water_c: network.dynamics().map_or(Interval::ALL, |_| water_range(network, regulation)),
            circulation: Circulation::of(network),
        }
    }

    /// The same, knowing that no line carries more than this many times what all buses feed in.
    ///
    /// Proofs need a range for every angle. A grid has one without this, unless it has negative reactances and unrated lines.
    pub fn with_loop_flow_factor(self, factor: f64) -> Self {
        Self { amplification: factor.min(self.amplification), ..self }
    }

    /// How many numbers a state has; see [`Span`](crate::Span).
    pub fn state_size(&self) -> usize {
        self.links.len()
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The regulation mode.
    pub fn regulation(&self) -> Regulation {
        self.regulation
    }

    /// The loss model.
    pub fn losses(&self) -> Losses {
        self.losses
    }

    /// Whether water can circle without passing a plant.
    pub fn circulation(&self) -> Circulation {
        self.circulation
    }

    /// c, in MW per kg/s and kelvin.
    pub fn specific_heat(&self) -> f64 {
        self.network.case().heat.as_ref().map_or(0.0, |heat| heat.specific_heat_j_per_kg_k * 1e-6)
    }

    /// The ambient temperature, from which the model's temperatures count.
    pub fn ambient_c(&self, period: usize) -> f64 {
        self.network.case().heat.as_ref().map_or(0.0, |heat| self.network.at(&heat.ambient_c, period))
    }
}
