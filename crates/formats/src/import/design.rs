//! How the source runs its network, with water on the shortest routes.
//!
//! Sources give operating points and no limits. Limits drawn round this state leave the case feasible.

use super::sketch::{Consumer, Sketch, Values};
use super::tree::Tree;

pub(super) const DEFAULT_SUPPLY_C: f64 = 80.0;
pub(super) const DEFAULT_AMBIENT_C: f64 = 10.0;
pub(super) const DEFAULT_DROP_K: f64 = 30.0;
/// That of a pre-insulated pipe of middling size.
pub(super) const DEFAULT_LOSS_W_PER_M_K: f64 = 0.25;

/// A flow that brings no water warm enough grows by this factor.
const GROWTH: f64 = 1.5;
const MOST_ROUNDS: usize = 200;
/// The flows are settled once none changes by this share.
const SETTLED: f64 = 1e-7;

/// One consumer over all periods.
pub(super) struct Duty {
    pub load_mw: Values,
    pub peak_flow_kg_s: f64,
    pub coldest_return_c: f64,
}

pub(super) fn duties(sketch: &Sketch, tree: &Tree) -> Vec<Duty> {
    let idle = |_| Duty { load_mw: Values(Vec::new()), peak_flow_kg_s: 0.0, coldest_return_c: f64::INFINITY };
    let is_meshed = tree.is_two_way.contains(&true);
    let mut duties: Vec<Duty> = sketch.consumers.iter().map(idle).collect();
    for period in 0..sketch.horizon.periods {
        let state = State { sketch, tree, period };
        let (flows, supply_c) = state.settle();
        for ((consumer, duty), flow) in sketch.consumers.iter().zip(&mut duties).zip(flows) {
            let inlet_c = consumer.inlet_c.filter(|_| is_meshed).unwrap_or(supply_c[consumer.node]);
            let load = state.load(consumer, flow, inlet_c);
            duty.load_mw.0.push(load);
            duty.peak_flow_kg_s = duty.peak_flow_kg_s.max(flow);
            if flow > 0.0 {
                let outlet_c = inlet_c - load / (sketch.specific_heat_mj_per_kg_k() * flow);
                duty.coldest_return_c =
                    duty.coldest_return_c.min(state.set_return_c(consumer).unwrap_or(outlet_c));
            }
        }
    }
    for (consumer, duty) in sketch.consumers.iter().zip(&mut duties) {
        if duty.peak_flow_kg_s == 0.0 {
            duty.coldest_return_c = State { sketch, tree, period: 0 }.usual_return_c(consumer);
        }
    }
    duties
}

/// The flow into each node from its feed, given what is drawn at some nodes.
pub(super) fn node_flows(
    sketch: &Sketch,
    tree: &Tree,
    drawn: impl Iterator<Item = (usize, f64)>,
) -> Vec<f64> {
    let mut flows = vec![0.0; sketch.nodes.len()];
    drawn.for_each(|(node, flow)| flows[node] += flow);
    for step in tree.steps.iter().rev() {
        if let Some((_, above)) = step.feed {
            flows[above] += flows[step.node];
        }
    }
    flows
}

struct State<'a> {
    sketch: &'a Sketch,
    tree: &'a Tree,
    period: usize,
}

impl State<'_> {
    fn at(&self, values: &Option<Values>) -> Option<f64> {
        values.as_ref().map(|values| values.at(self.period))
    }

    /// The supply temperature of the plant that serves a node.
    fn source_c(&self, node: usize) -> f64 {
        let plant = self.tree.step(node).map(|step| &self.sketch.plants[step.plant]);
        plant.and_then(|plant| self.at(&plant.supply_c)).unwrap_or(DEFAULT_SUPPLY_C)
    }

    fn ambient_c(&self) -> f64 {
        self.at(&self.sketch.ambient_c).unwrap_or(DEFAULT_AMBIENT_C)
    }

    /// Where the source is silent, a consumer cools its water by the default, but no further than the ground
    /// would, and not to ice.
    fn assumed_drop_k(&self, inlet_c: f64) -> f64 {
        (inlet_c - self.ambient_c().max(0.0)).clamp(0.0, DEFAULT_DROP_K)
    }

    fn usual_return_c(&self, consumer: &Consumer) -> f64 {
        let source_c = self.source_c(consumer.node);
        let drop_k = self.at(&consumer.drop_k).unwrap_or(DEFAULT_DROP_K.min(source_c));
        consumer.return_c.unwrap_or(source_c - drop_k)
    }

    /// The return temperature of a consumer whose flow follows from its load and its inlet temperature.
    fn set_return_c(&self, consumer: &Consumer) -> Option<f64> {
        (consumer.flow_kg_s.is_none() && consumer.drop_k.is_none()).then(|| self.usual_return_c(consumer))
    }

    fn load(&self, consumer: &Consumer, flow: f64, inlet_c: f64) -> f64 {
        let to_return = consumer.return_c.map(|return_c| (inlet_c - return_c).max(0.0));
        let drop_k = self.at(&consumer.drop_k).or(to_return).unwrap_or_else(|| self.assumed_drop_k(inlet_c));
        self.at(&consumer.load_mw).unwrap_or(self.sketch.specific_heat_mj_per_kg_k() * flow * drop_k)
    }

    /// The consumer's flow if pipes lost no heat.
    fn lossless_flow(&self, consumer: &Consumer) -> f64 {
        let drop_k = self.source_c(consumer.node) - self.usual_return_c(consumer);
        let load = self.at(&consumer.load_mw).unwrap_or(0.0);
        let needed = load
            / (self.sketch.specific_heat_mj_per_kg_k() * if drop_k > 0.0 { drop_k } else { DEFAULT_DROP_K });
        self.at(&consumer.flow_kg_s).filter(|flow| *flow > 0.0).unwrap_or(needed)
    }

    /// Consumers' flows that carry their loads, and the nodes' supply temperatures at those flows.
    fn settle(&self) -> (Vec<f64>, Vec<f64>) {
        let consumers = &self.sketch.consumers;
        let mut flows: Vec<f64> = consumers.iter().map(|consumer| self.lossless_flow(consumer)).collect();
        let mut supply_c = self.supply_c(&flows);
        for _ in 0..MOST_ROUNDS {
            let mut is_settled = true;
            for (consumer, flow) in consumers.iter().zip(&mut flows).filter(|(_, flow)| **flow > 0.0) {
                let next = self.next_flow(consumer, *flow, supply_c[consumer.node]);
                is_settled &= (next - *flow).abs() <= SETTLED * *flow;
                *flow = next;
            }
            if is_settled {
                break;
            }
            supply_c = self.supply_c(&flows);
        }
        (flows, supply_c)
    }

    /// A step of Newton's method towards the flow that carries the load down to a set return temperature.
    ///
    /// The inlet warms as if all flows on its route grew alike. That is the most it can, so the steps do not overshoot.
    fn next_flow(&self, consumer: &Consumer, flow: f64, inlet_c: f64) -> f64 {
        let (source_c, ambient_c) = (self.source_c(consumer.node), self.ambient_c());
        let Some(return_c) = self.set_return_c(consumer).filter(|return_c| *return_c < source_c) else {
            return flow;
        };
        if inlet_c <= return_c {
            return GROWTH * flow;
        }
        let (drop_k, kept) = (inlet_c - return_c, (inlet_c - ambient_c) / (source_c - ambient_c));
        let warming_k = (-(inlet_c - ambient_c) * kept.ln()).max(0.0);
        let needed = self.load(consumer, flow, inlet_c) / self.sketch.specific_heat_mj_per_kg_k();
        flow + (needed - flow * drop_k) / (drop_k + warming_k)
    }

    fn supply_c(&self, consumer_flows: &[f64]) -> Vec<f64> {
        let nodes = self.sketch.consumers.iter().map(|consumer| consumer.node);
        let flows = node_flows(self.sketch, self.tree, nodes.zip(consumer_flows.iter().copied()));
        let ambient_c = self.ambient_c();
        let mut supply_c = vec![ambient_c; flows.len()];
        for step in self.tree.steps.iter().filter(|step| flows[step.node] > 0.0) {
            supply_c[step.node] = step.feed.map_or(self.source_c(step.node), |(pipe, above)| {
                let pipe = &self.sketch.pipes[pipe];
                let loss_mw_per_k =
                    1e-6 * pipe.loss_w_per_m_k.unwrap_or(DEFAULT_LOSS_W_PER_M_K) * pipe.length_m;
                let kept =
                    (-loss_mw_per_k / (self.sketch.specific_heat_mj_per_kg_k() * flows[step.node])).exp();
                ambient_c + (supply_c[above] - ambient_c) * kept
            });
        }
        supply_c
    }
}
