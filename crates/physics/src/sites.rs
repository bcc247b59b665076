//! Where each plant is in the circuit.

use heatwatt_network::{FlowOwner, Network, NodeOwner};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Site {
    /// The circuit node at which it adds its heat.
    pub node: usize,
    pub intake: Option<Intake>,
}

/// The way by which a reversible plant takes water from the supply side.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Intake {
    pub flow: usize,
    /// The circuit node that the water comes from.
    pub source: usize,
    /// The circuit node at which it gives up its heat.
    pub node: usize,
}

/// By plant.
pub(crate) fn sites(network: &Network) -> Vec<Site> {
    let (circuit, mut sites) = (network.circuit(), vec![Site::default(); network.plants().len()]);
    for (i, node) in circuit.nodes.iter().enumerate() {
        node.plant.iter().for_each(|plant| sites[plant.index()].node = i);
    }
    for arc in &circuit.arcs {
        let (flow, source, node) = (arc.flow.index(), arc.tail.index(), arc.head.index());
        if let (FlowOwner::Intake(plant), NodeOwner::Intake(_)) =
            (circuit.flows[flow].owner, circuit.nodes[node].owner)
        {
            sites[plant.index()].intake = Some(Intake { flow, source, node });
        }
    }
    sites
}
