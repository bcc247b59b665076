//! What all the models of one network share.

use heatwatt_network::{Losses, Network, Regulation};

use crate::topology::Topology;
use crate::{Circulation, Friction, Model, Span, build, loop_flow};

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

/// A network under one regulation mode and loss model, ready to give a [`Model`] of any periods.
pub struct Blueprint<'a> {
    pub(crate) network: &'a Network,
    pub(crate) regulation: Regulation,
    pub(crate) losses: Losses,
    pub(crate) topology: Topology,
    /// Each pipe's friction law; none without hydraulics.
    pub(crate) frictions: Vec<Friction>,
    /// How many times the power fed in a line can carry.
    pub(crate) amplification: f64,
    circulation: Circulation,
}

impl<'a> Blueprint<'a> {
    /// The network must [support](Network::supports) the regulation mode.
    pub fn new(network: &'a Network, regulation: Regulation, losses: Losses, form: Form) -> Self {
        let frictions = network
            .hydraulics()
            .map(|water| network.pipes().iter().map(|pipe| Friction::new(pipe, water)).collect());
        Self {
            network,
            regulation,
            losses,
            topology: Topology::new(network, regulation, losses, form),
            frictions: frictions.unwrap_or_default(),
            amplification: loop_flow::amplification(network),
            circulation: Circulation::of(network),
        }
    }

    /// The planning problem (15) over these periods.
    pub fn model(&self, span: &Span) -> Model<'_> {
        build::model(self, span)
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
