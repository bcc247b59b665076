//! The network as it runs under default settings: a point to start from, and a cost to beat.

use std::ops::Range;

use heatwatt_network::plan::Plan;
use heatwatt_network::{Losses, Network, NodeOwner, Regulation};
use heatwatt_physics::{Settings, audit, simulate, totals};

/// A cooling that needs no iteration, for a network that has no steady state with its water cooled to the limit.
const PLAIN_DROP_K: f64 = 20.0;

/// The share of the audit's tolerances that a simulation's own error may take.
const EXACT: f64 = 1e-3;

pub(crate) struct Baseline {
    pub plan: Plan,
    /// Whether it is a plan of the problem at hand: it passes the audit under the same regulation mode and losses.
    pub is_feasible: bool,
    /// Whether it is one without the help of the audit's tolerances, and so may be held against a proof.
    pub is_exact: bool,
    /// Its cost in each period, if it is feasible.
    costs: Option<Vec<f64>>,
}

impl Baseline {
    /// None if the flows are not free, or water takes time, or the simulation finds no steady state.
    pub fn new(network: &Network, regulation: Regulation, losses: Losses) -> Option<Self> {
        if network.case().heat.is_none() || network.dynamics().is_some() || regulation == Regulation::Quality
        {
            return None;
        }
        let mut settings = Settings::default();
        for node in &network.circuit().nodes {
            if let NodeOwner::Plant(id) = node.owner
                && let plant = &network.plants()[id.index()]
                && plant.supply_c.is_none()
            {
                let hottest = node.curves.as_deref().map_or(node.max_c.into(), |[_, high]| high.clone());
                settings.plants.entry(plant.id.clone()).or_default().supply_c = Some(hottest);
            }
        }
        let plan = simulate(network, &settings).or_else(|_| {
            settings.drop_k = Some(PLAIN_DROP_K.into());
            simulate(network, &settings)
        });
        let mut plan = plan.ok()?;
        plan.regulation = regulation;
        let verdict = plan.feasible.then(|| audit(network, &plan).ok()).flatten();
        let verdict = verdict.filter(|verdict| verdict.feasible() && losses == Losses::Exact);
        let is_exact = verdict
            .as_ref()
            .is_some_and(|verdict| verdict.worst.iter().all(|miss| miss.size <= EXACT * miss.tolerance));
        let costs = verdict.as_ref().and_then(|_| Some(totals(network, &plan).ok()?.period_cost));
        Some(Self { plan, is_feasible: verdict.is_some(), is_exact, costs })
    }

    /// Its cost in these periods, if it is feasible.
    pub fn cost_in(&self, periods: Range<usize>) -> Option<f64> {
        Some(self.costs.as_ref()?[periods].iter().sum())
    }
}
