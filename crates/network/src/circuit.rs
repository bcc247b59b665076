//! The heat network as one closed directed circuit, whichever layout it was drawn in.

use crate::case::{Case, Heat, Layout, Series, limit_keys};
use crate::{ConsumerId, FlowId, JunctionId, NodeId, PipeId, PlantId};

/// The item of the case whose temperature a circuit node is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeOwner {
    /// A node in circuit layout: `temp_c`.
    Node(NodeId),
    /// The supply side of a twin node: `supply_c`.
    Supply(NodeId),
    /// The return side of a twin node: `return_c`.
    Return(NodeId),
    /// A twin consumer: `return_c`.
    Consumer(ConsumerId),
    /// A twin plant: `supply_c`.
    Plant(PlantId),
    /// A reversible plant, while it takes water from the supply side: `return_c`. The heat goes to that plant's node.
    Intake(PlantId),
}

/// The item of the case whose mass flow a flow is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum FlowOwner {
    Pipe(PipeId),
    Consumer(ConsumerId),
    Plant(PlantId),
    /// A reversible plant's flow from supply to return. A plan holds its `Plant` flow less this; one of the two is zero.
    Intake(PlantId),
}

/// A place where water mixes. Its temperature is that of the water leaving it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CircuitNode {
    /// Where a plan holds its temperature.
    pub owner: NodeOwner,
    /// The lowest temperature while water moves, in any period; see [`Network::limits_c`](crate::Network::limits_c).
    pub min_c: f64,
    /// The highest temperature while water moves, in any period.
    pub max_c: f64,
    /// The two limits, if either changes with time.
    pub curves: Option<Box<[Series; 2]>>,
    /// The consumers that take heat here.
    pub consumers: Vec<ConsumerId>,
    /// The plant that adds heat here.
    pub plant: Option<PlantId>,
}

/// A mass flow. In twin layout two arcs share each.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Where a plan holds it.
    pub owner: FlowOwner,
    /// The least magnitude.
    pub min_kg_s: f64,
    /// The greatest magnitude.
    pub max_kg_s: f64,
    /// The flow under quality regulation; signed if reversible.
    pub nominal_kg_s: Option<f64>,
    /// Whether it may be negative, which turns its arcs round.
    pub reversible: bool,
}

/// Water moving from one circuit node to another.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Where a positive flow starts.
    pub tail: JunctionId,
    /// Where it ends.
    pub head: JunctionId,
    /// Its mass flow.
    pub flow: FlowId,
    /// The loss coefficient times the length, υ·L.
    pub conductance_w_per_k: f64,
    /// The lowest outlet temperature.
    pub outlet_min_c: Option<f64>,
    /// The highest outlet temperature.
    pub outlet_max_c: Option<f64>,
}

/// The directed circuit. Flows come as pipes, then consumers, then plants, then intakes, each in the case's order.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Circuit {
    /// Indexed by [`JunctionId`].
    pub nodes: Vec<CircuitNode>,
    /// The arcs.
    pub arcs: Vec<Arc>,
    /// Indexed by [`FlowId`].
    pub flows: Vec<Flow>,
}

/// An item's limits on one side, or else the network's. Validation has made sure of one of them.
macro_rules! limits {
    ($heat:ident, $item:ident, $side:tt) => {{
        let ([own_low, own_high], [low, high]) = (limit_keys!($item, $side), limit_keys!($heat, $side));
        [own_low.1.or(low.1), own_high.1.or(high.1)].map(Option::unwrap_or_default)
    }};
}

macro_rules! flow {
    ($item:ident, $owner:expr, $reversible:expr) => {
        Flow {
            owner: $owner,
            min_kg_s: $item.flow_min_kg_s.unwrap_or(0.0),
            max_kg_s: $item.flow_max_kg_s.unwrap_or(f64::NAN),
            nominal_kg_s: $item.flow_nominal_kg_s,
            reversible: $reversible,
        }
    };
}

impl Circuit {
    pub(crate) fn new(case: &Case, heat: &Heat, node: impl Fn(&str) -> NodeId) -> Self {
        let mut circuit = Self::default();
        match heat.layout {
            Layout::Twin => circuit.lay_twin(heat, |id| node(id).index()),
            Layout::Circuit => circuit.lay_directly(heat, |id| node(id).index()),
        }
        for node in &mut circuit.nodes {
            if let Some([low, high]) = node.curves.as_deref() {
                node.min_c = (0..case.horizon.periods).map(|t| case.at(low, t)).fold(f64::INFINITY, f64::min);
                node.max_c =
                    (0..case.horizon.periods).map(|t| case.at(high, t)).fold(f64::NEG_INFINITY, f64::max);
            }
        }
        circuit
    }

    fn lay_directly(&mut self, heat: &Heat, node: impl Fn(&str) -> usize) {
        for (i, n) in heat.node.iter().enumerate() {
            self.add_node(NodeOwner::Node(NodeId::new(i)), limits!(heat, n, temp));
        }
        for (i, pipe) in heat.pipe.iter().enumerate() {
            self.flows.push(flow!(pipe, FlowOwner::Pipe(PipeId::new(i)), false));
            let arc = self.arc(node(&pipe.from), node(&pipe.to), pipe.length_m * pipe.loss_w_per_m_k);
            self.arcs.push(Arc { outlet_min_c: pipe.outlet_min_c, outlet_max_c: pipe.outlet_max_c, ..arc });
        }
        for (i, consumer) in heat.consumer.iter().enumerate() {
            self.nodes[node(&consumer.node)].consumers.push(ConsumerId::new(i));
        }
        for (i, plant) in heat.plant.iter().enumerate() {
            self.nodes[node(&plant.node)].plant = Some(PlantId::new(i));
        }
    }

    fn lay_twin(&mut self, heat: &Heat, supply: impl Fn(&str) -> usize) {
        let back = |id: &str| heat.node.len() + supply(id);
        for (i, n) in heat.node.iter().enumerate() {
            self.add_node(NodeOwner::Supply(NodeId::new(i)), limits!(heat, n, supply));
        }
        for (i, n) in heat.node.iter().enumerate() {
            self.add_node(NodeOwner::Return(NodeId::new(i)), limits!(heat, n, return));
        }
        for (i, pipe) in heat.pipe.iter().enumerate() {
            self.flows.push(flow!(
                pipe,
                FlowOwner::Pipe(PipeId::new(i)),
                pipe.reversible.unwrap_or(heat.reversible)
            ));
            let conductance = pipe.length_m * pipe.loss_w_per_m_k;
            self.arcs.push(self.arc(supply(&pipe.from), supply(&pipe.to), conductance));
            self.arcs.push(self.arc(back(&pipe.to), back(&pipe.from), conductance));
        }
        for (i, consumer) in heat.consumer.iter().enumerate() {
            let id = ConsumerId::new(i);
            let own = self.add_node(NodeOwner::Consumer(id), limits!(heat, consumer, return));
            self.nodes[own].consumers.push(id);
            self.flows.push(flow!(consumer, FlowOwner::Consumer(id), false));
            self.pass_through(supply(&consumer.node), own, back(&consumer.node));
        }
        for (i, plant) in heat.plant.iter().enumerate() {
            let id = PlantId::new(i);
            let own = self.add_node(NodeOwner::Plant(id), limits!(heat, plant, supply));
            self.nodes[own].plant = Some(id);
            let flow = flow!(plant, FlowOwner::Plant(id), false);
            // The least flow of a reversible plant holds for its two flows together.
            self.flows.push(if plant.reversible { Flow { min_kg_s: 0.0, ..flow } } else { flow });
            self.pass_through(back(&plant.node), own, supply(&plant.node));
        }
        for (i, plant) in heat.plant.iter().enumerate().filter(|(_, plant)| plant.reversible) {
            let (id, node) = (PlantId::new(i), &heat.node[supply(&plant.node)]);
            let own = self.add_node(NodeOwner::Intake(id), limits!(heat, node, return));
            let flow = flow!(plant, FlowOwner::Intake(id), false);
            self.flows.push(Flow { min_kg_s: 0.0, nominal_kg_s: Some(0.0), ..flow });
            self.pass_through(supply(&plant.node), own, back(&plant.node));
        }
    }

    fn add_node(&mut self, owner: NodeOwner, limits: [Series; 2]) -> usize {
        let (min_c, max_c, curves) = match limits {
            [Series::Constant(low), Series::Constant(high)] => (low, high, None),
            curves => (f64::NAN, f64::NAN, Some(Box::new(curves))),
        };
        self.nodes.push(CircuitNode { owner, min_c, max_c, curves, consumers: Vec::new(), plant: None });
        self.nodes.len() - 1
    }

    fn pass_through(&mut self, from: usize, own: usize, to: usize) {
        self.arcs.extend([self.arc(from, own, 0.0), self.arc(own, to, 0.0)]);
    }

    /// An arc that carries the flow added last.
    fn arc(&self, tail: usize, head: usize, conductance_w_per_k: f64) -> Arc {
        Arc {
            tail: JunctionId::new(tail),
            head: JunctionId::new(head),
            flow: FlowId::new(self.flows.len() - 1),
            conductance_w_per_k,
            outlet_min_c: None,
            outlet_max_c: None,
        }
    }
}
