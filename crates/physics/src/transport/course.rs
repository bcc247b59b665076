//! What a plan does to the water.

use std::ops::Range;

use heatwatt_network::plan::Plan;
use heatwatt_network::{Faults, Network, NodeOwner};

use super::circulation::{Circulation, Duty, Period};
use crate::series::Values;
use crate::sites::Site;
use crate::view::View;

/// Flows, set temperatures and loads. The second index of each counts periods from `periods.start`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Course {
    /// Periods of the network.
    pub periods: Range<usize>,
    /// By circuit flow; signed.
    pub flows_kg_s: Vec<Vec<f64>>,
    /// By plant.
    pub supply_c: Vec<Vec<f64>>,
    /// By plant: the temperature at which its intake returns water. Only read for reversible plants.
    pub return_c: Vec<Vec<f64>>,
    /// By consumer, as served.
    pub loads_mw: Vec<Vec<f64>>,
}

impl Course {
    /// The course of a whole plan.
    ///
    /// # Errors
    /// The plan does not fit the case.
    pub fn of(network: &Network, plan: &Plan) -> Result<Self, Faults> {
        View::new(network, plan).map(|view| Self::seen_in(&view))
    }

    pub(crate) fn seen_in(view: &View<'_>) -> Self {
        let (network, periods) = (view.network, 0..view.network.periods());
        let held = |node: usize| view.temperatures[node].to_vec();
        let served = network.consumers().iter().zip(&view.unserved_heat).map(|(consumer, unserved)| {
            let load = Values::of(network, &consumer.load_mw);
            periods.clone().map(|t| load.at(t) - unserved.at(t)).collect()
        });
        Self {
            flows_kg_s: view.flows.iter().map(|flows| flows.to_vec()).collect(),
            supply_c: view.sites.iter().map(|site| held(site.node)).collect(),
            return_c: (view.sites.iter())
                .map(|site| site.intake.map(|intake| held(intake.node)).unwrap_or_default())
                .collect(),
            loads_mw: served.collect(),
            periods,
        }
    }

    fn load_mw(&self, network: &Network, node: usize, k: usize) -> f64 {
        network.circuit().nodes[node].consumers.iter().map(|id| self.loads_mw[id.index()][k]).sum()
    }

    pub(crate) fn drive(&self, network: &Network, k: usize, period: &mut Period) {
        for (flow, values) in period.flows_kg_s.iter_mut().zip(&self.flows_kg_s) {
            *flow = values[k];
        }
        for (i, (duty, node)) in period.duties.iter_mut().zip(&network.circuit().nodes).enumerate() {
            *duty = match (node.plant, node.owner) {
                (Some(plant), _) => Duty::Hold(self.supply_c[plant.index()][k]),
                (_, NodeOwner::Intake(plant)) => Duty::Hold(self.return_c[plant.index()][k]),
                _ => Duty::Load(self.load_mw(network, i, k)),
            };
        }
        let heat = network.case().heat.as_ref();
        period.ambient_c = heat.map_or(0.0, |heat| network.at(&heat.ambient_c, self.periods.start + k));
    }

    /// What a plant's units must make in the period that was swept.
    pub(crate) fn plant_heat_mw(
        &self,
        network: &Network,
        water: &Circulation<'_>,
        site: Site,
        k: usize,
    ) -> f64 {
        let by_intake = site.intake.map_or(0.0, |intake| water.gained_mw(intake.node));
        water.gained_mw(site.node) + by_intake + self.load_mw(network, site.node, k)
    }
}
