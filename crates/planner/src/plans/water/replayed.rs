//! A plan's periods, and what the water does under them.

use heatwatt_model::{Blueprint, Snapshot, Span};
use heatwatt_network::case::Consumer;
use heatwatt_network::state::PipeWater;
use heatwatt_network::{Network, NodeOwner};
use heatwatt_physics::Replay;
use heatwatt_physics::transport::{Course, Origin, Transport, transport};

use crate::data::{Block, Job, Water};

/// The share of the audit's tolerances within which a plan holds, and that share of its tolerance on temperatures.
pub(super) const HOLDS: f64 = 0.8;
pub(super) const NEAR_K: f64 = HOLDS * Replay::BELOW_LIMIT_K;
pub(super) const STILL_KG_S: f64 = 1e-6;
const ROUNDING_KG_S: f64 = 1e-10;

/// Periods to plan, and the water before them.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub span: &'a Span,
    /// None at the horizon's start.
    pub before: Option<&'a Water>,
    /// After how many periods the water is wanted.
    pub keep: usize,
}

impl<'a> Stretch<'a> {
    /// `given` is the water that the case begins with, if any.
    pub(super) fn origin(self, network: &Network, given: &'a [PipeWater]) -> Origin<'a> {
        self.before.map_or(Origin::of(network, given), |before| Origin::Water(&before.pipes))
    }
}

/// A plan, and what the water does under it.
#[derive(Clone)]
pub(super) struct Replayed {
    pub snapshots: Vec<Snapshot>,
    pub course: Course,
    pub water: Transport,
}

impl Replayed {
    pub fn of(job: &Job<'_>, stretch: Stretch<'_>, origin: Origin<'_>, blocks: &[Block]) -> Self {
        Self::new(job, stretch, origin, blocks.iter().flat_map(|block| block.snapshots.clone()).collect())
    }

    pub fn new(job: &Job<'_>, stretch: Stretch<'_>, origin: Origin<'_>, snapshots: Vec<Snapshot>) -> Self {
        let (network, periods) = (job.network, stretch.span.periods.clone());
        let series = |value: &dyn Fn(usize, &Snapshot) -> f64| -> Vec<f64> {
            periods.clone().zip(&snapshots).map(|(period, snapshot)| value(period, snapshot)).collect()
        };
        let served = |(i, consumer): (usize, &Consumer)| {
            series(&|period, snapshot| network.at(&consumer.load_mw, period) - snapshot.unserved_mw(i))
        };
        let moving = |flow: f64| if flow.abs() > ROUNDING_KG_S { flow } else { 0.0 };
        let mut course = Course {
            periods: periods.clone(),
            flows_kg_s: (0..network.circuit().flows.len())
                .map(|i| series(&|_, own| moving(own.flows_kg_s()[i])))
                .collect(),
            supply_c: vec![Vec::new(); network.plants().len()],
            return_c: vec![Vec::new(); network.plants().len()],
            loads_mw: network.consumers().iter().enumerate().map(served).collect(),
        };
        for (i, node) in network.circuit().nodes.iter().enumerate() {
            match (node.plant, node.owner) {
                (Some(plant), _) => {
                    course.supply_c[plant.index()] = series(&|_, own| own.temperatures_c()[i])
                }
                (_, NodeOwner::Intake(plant)) => {
                    course.return_c[plant.index()] = series(&|_, own| own.temperatures_c()[i])
                }
                _ => {}
            }
        }
        Self { water: transport(network, &course, origin, Some(stretch.keep)), course, snapshots }
    }

    /// The heat in all pipes at a boundary between periods, from 0.
    pub fn stored_mwh(&self, boundary: usize) -> f64 {
        self.water.stored_mwh.iter().map(|stored| stored[boundary]).sum()
    }

    /// The nodes between pipes in series get the replay's temperatures, or their limits where those are as near as the
    /// plan's other temperatures must be.
    pub fn fill_inner_nodes(&mut self, blueprint: &Blueprint<'_>) {
        for (node, k, kept_c, miss_k) in self.inner_nodes(blueprint) {
            self.snapshots[k].set_temperature(
                node,
                if miss_k <= NEAR_K { kept_c } else { self.water.temperatures_c[node][k] },
            );
        }
    }

    /// Each such node in each period, with the temperature within its limits that is nearest to the replay's, and how far
    /// that is. Still water has no limits.
    pub fn inner_nodes(&self, blueprint: &Blueprint<'_>) -> Vec<(usize, usize, f64, f64)> {
        let (network, mut found) = (blueprint.network(), Vec::new());
        for &(arc, sign) in blueprint.passages().iter().flat_map(|passage| &passage.arcs[1..]) {
            let arc = &network.circuit().arcs[arc];
            let node = if sign > 0.0 { arc.tail } else { arc.head }.index();
            for (k, period) in self.course.periods.clone().enumerate() {
                let (celsius, (low, high)) = (
                    self.water.temperatures_c[node][k],
                    network.limits_c(&network.circuit().nodes[node], period),
                );
                let kept_c = if self.course.flows_kg_s[arc.flow.index()][k].abs() > STILL_KG_S {
                    celsius.max(low).min(high)
                } else {
                    celsius
                };
                found.push((node, k, kept_c, (kept_c - celsius).abs()));
            }
        }
        found
    }
}
