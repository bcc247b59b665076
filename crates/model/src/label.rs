//! What each variable and row stands for.

use heatwatt_network::{
    BusId, ConsumerId, FlowId, FlowOwner, JunctionId, Network, NodeId, NodeOwner, PipeId, PlantId,
};

/// An item of the network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Item {
    /// By position in [`Network::units`].
    Unit(usize),
    Bus(BusId),
    /// By position in [`Network::lines`].
    Line(usize),
    Node(NodeId),
    Pipe(PipeId),
    Consumer(ConsumerId),
    Plant(PlantId),
    /// A node of the circuit.
    Junction(JunctionId),
    /// A mass flow of the circuit.
    Flow(FlowId),
    /// By position among the circuit's arcs.
    Arc(usize),
}

impl Item {
    /// Its kind and its id, such as `("supply node", "n7")`.
    pub fn describe(self, network: &Network) -> (&'static str, &str) {
        let circuit = network.circuit();
        let node = |kind, id: NodeId| (kind, network.nodes()[id.index()].id.as_str());
        match self {
            Self::Unit(i) => (network.units()[i].kind.name(), &network.units()[i].id),
            Self::Bus(id) => ("bus", &network.buses()[id.index()].id),
            Self::Line(i) => ("line", &network.lines()[i].id),
            Self::Node(id) => node("node", id),
            Self::Pipe(id) => ("pipe", &network.pipes()[id.index()].id),
            Self::Consumer(id) => ("consumer", &network.consumers()[id.index()].id),
            Self::Plant(id) => ("plant", &network.plants()[id.index()].id),
            Self::Junction(id) => match circuit.nodes[id.index()].owner {
                NodeOwner::Node(id) => node("node", id),
                NodeOwner::Supply(id) => node("supply node", id),
                NodeOwner::Return(id) => node("return node", id),
                NodeOwner::Consumer(id) => Self::Consumer(id).describe(network),
                NodeOwner::Plant(id) => Self::Plant(id).describe(network),
                _ => ("node", ""),
            },
            Self::Flow(id) => match circuit.flows[id.index()].owner {
                FlowOwner::Pipe(id) => Self::Pipe(id).describe(network),
                FlowOwner::Consumer(id) => Self::Consumer(id).describe(network),
                FlowOwner::Plant(id) => Self::Plant(id).describe(network),
                _ => ("flow", ""),
            },
            Self::Arc(i) => Self::Flow(circuit.arcs[i].flow).describe(network),
        }
    }
}

/// The meaning of a variable or a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Label {
    /// The quantity or the constraint, such as `flow` or `heat_balance`.
    pub what: &'static str,
    /// The item that it belongs to.
    pub item: Item,
    /// The period, from 0.
    pub period: usize,
}
