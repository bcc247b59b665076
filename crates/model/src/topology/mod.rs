//! The circuit as the model sees it: one-way flows, with the duplicates merged if asked.

mod merging;
mod passages;

use std::collections::{HashMap, HashSet};

use heatwatt_network::case::Layout;
use heatwatt_network::{
    ConsumerId, DisjointSets, FlowId, FlowOwner, JunctionId, Losses, Network, NodeOwner, PlantId, Regulation,
};
use heatwatt_solver::Interval;

use crate::direction::forced_sources;
use crate::skeleton::{Run, Skeleton};
use crate::{Form, Passage};

/// A one-way mass flow.
pub(crate) struct Stream {
    pub flow: FlowId,
    pub range: Interval,
    /// The other direction of the same pipe, while both are possible.
    pub opposite: Option<usize>,
}

/// An arc, in the direction of its stream.
pub(crate) struct Edge {
    pub arc: usize,
    pub stream: usize,
    pub tail: usize,
    pub head: usize,
    pub conductance_w_per_k: f64,
    /// The limits on the temperature at its outlet.
    pub outlet_c: Interval,
    /// In a run of pipes, the last node before the head, and the conductance up to there.
    pub waypoint: Option<(JunctionId, f64)>,
    /// For the supply edge of a twin pipe, its return edge.
    pub twin: Option<usize>,
}

/// Circuit nodes that share one temperature and one heat balance.
pub(crate) struct Vertex {
    pub node: JunctionId,
    /// The temperature limits, apart from a plant's fixed `supply_c`.
    pub limits_c: Interval,
    /// Those of its nodes whose limits change with time.
    pub curved: Vec<JunctionId>,
    /// The reversible plant whose intake it is.
    pub intake: Option<PlantId>,
    /// The passage whose outlet it is.
    pub passage: Option<usize>,
    pub consumers: Vec<ConsumerId>,
    pub plant: Option<PlantId>,
    pub inflows: Vec<usize>,
    pub outflows: Vec<usize>,
}

impl Vertex {
    fn bare(index: usize) -> Self {
        Self {
            node: JunctionId::new(index),
            limits_c: Interval::ALL,
            curved: Vec::new(),
            intake: None,
            passage: None,
            consumers: Vec::new(),
            plant: None,
            inflows: Vec::new(),
            outflows: Vec::new(),
        }
    }

    /// Its limits in one period.
    pub fn limits_in(&self, network: &Network, period: usize) -> Interval {
        let curves =
            self.curved.iter().map(|node| network.limits_c(&network.circuit().nodes[node.index()], period));
        curves.fold(self.limits_c, |limits, (low, high)| limits.intersect(Interval::new(low, high)))
    }

    fn only_mixes(&self) -> bool {
        self.consumers.is_empty() && self.plant.is_none() && self.intake.is_none() && self.passage.is_none()
    }
}

#[derive(Default)]
pub(crate) struct Topology {
    pub passages: Vec<Passage>,
    pub skeleton: Skeleton,
    pub streams: Vec<Stream>,
    /// Each circuit flow as a signed sum of one or two streams.
    pub ways: Vec<Vec<(usize, f64)>>,
    pub edges: Vec<Edge>,
    /// In the order that water reaches them from the plants.
    pub vertices: Vec<Vertex>,
    /// By circuit node. A node inside a run has the vertex of the run's first end.
    pub vertex_of: Vec<usize>,
    /// The independent mass balances (1b), each a signed sum of streams.
    pub balances: Vec<(JunctionId, Vec<(usize, f64)>)>,
}

impl Topology {
    pub fn new(network: &Network, regulation: Regulation, losses: Losses, form: Form) -> Self {
        let mut topology = Self::default();
        // Taylor losses in series do not add up to one Taylor loss.
        if form == Form::Skeleton && regulation != Regulation::Quality && losses == Losses::Exact {
            topology.skeleton = Skeleton::new(network);
        }
        topology.lay_streams(network, regulation);
        topology.lay_vertices(network, regulation);
        // Nominal flows balance only to their rounding, so under quality regulation nothing is merged or balanced.
        if regulation != Regulation::Quality {
            if form != Form::Full {
                topology.merge_streams();
            }
            topology.lay_balances(network);
        }
        if network.dynamics().is_some() {
            topology.lay_passages(network);
        }
        if form != Form::Full && (regulation != Regulation::Quality || network.dynamics().is_some()) {
            topology.merge_vertices(network, regulation);
        }
        topology.order_vertices(network.nodes().len());
        topology.name_outlets(network);
        topology.follow_vertices();
        if network.dynamics().is_none() {
            topology.pair_edges(network);
        }
        topology
    }

    fn lay_streams(&mut self, network: &Network, regulation: Regulation) {
        let circuit = network.circuit();
        let any_reversible = circuit.flows.iter().any(|flow| flow.reversible);
        let sources = if any_reversible { forced_sources(network) } else { Vec::new() };
        let mut arcs_of = vec![Vec::new(); circuit.flows.len()];
        circuit.arcs.iter().enumerate().for_each(|(i, arc)| arcs_of[arc.flow.index()].push(i));
        self.ways = vec![Vec::new(); circuit.flows.len()];
        for (i, arcs) in arcs_of.iter().enumerate() {
            let run = self.skeleton.run_of(i);
            if run.is_some_and(|run| run.lead() != i) {
                continue;
            }
            let (first, directions) = (self.streams.len(), directions(network, i, run, regulation, &sources));
            for (k, &(sign, range)) in directions.iter().enumerate() {
                let (stream, opposite) = (first + k, (directions.len() == 2).then(|| first + 1 - k));
                self.streams.push(Stream { flow: FlowId::new(i), range, opposite });
                if let Some(run) = run {
                    run.pipes
                        .iter()
                        .for_each(|(pipe, own)| self.ways[pipe.index()].push((stream, sign * own)));
                    self.edges.extend(edges_of_run(network, run, arcs, stream, sign));
                    continue;
                }
                self.ways[i].push((stream, sign));
                self.edges.extend(arcs.iter().map(|&arc| {
                    let own = &circuit.arcs[arc];
                    let ends = (own.tail.index(), own.head.index());
                    let (tail, head) = if sign > 0.0 { ends } else { (ends.1, ends.0) };
                    Edge {
                        arc,
                        stream,
                        tail,
                        head,
                        conductance_w_per_k: own.conductance_w_per_k,
                        outlet_c: outlet_limits(network, own, regulation),
                        waypoint: None,
                        twin: None,
                    }
                }));
            }
        }
    }

    fn lay_vertices(&mut self, network: &Network, regulation: Regulation) {
        let vertices = network.circuit().nodes.iter().enumerate().map(|(i, node)| {
            let fixed = node.plant.is_some() && regulation == Regulation::Quantity;
            let limits_c = if fixed { Interval::ALL } else { Interval::new(node.min_c, node.max_c) };
            Vertex {
                limits_c,
                curved: Vec::from_iter(node.curves.as_ref().filter(|_| !fixed).map(|_| JunctionId::new(i))),
                intake: if let NodeOwner::Intake(plant) = node.owner { Some(plant) } else { None },
                consumers: node.consumers.clone(),
                plant: node.plant,
                ..Vertex::bare(i)
            }
        });
        self.vertices = vertices.collect();
        self.vertex_of = (0..self.vertices.len()).collect();
        self.connect();
    }

    fn connect(&mut self) {
        for vertex in &mut self.vertices {
            vertex.inflows.clear();
            vertex.outflows.clear();
        }
        for (i, edge) in self.edges.iter().enumerate() {
            self.vertices[edge.tail].outflows.push(i);
            self.vertices[edge.head].inflows.push(i);
        }
    }

    /// Puts the streams' new numbers wherever they are named.
    fn renumber_streams(&mut self, renumbered: &[usize]) {
        let opposites = self.streams.iter_mut().flat_map(|stream| &mut stream.opposite);
        let users = self
            .edges
            .iter_mut()
            .map(|edge| &mut edge.stream)
            .chain(self.ways.iter_mut().flatten().map(|way| &mut way.0));
        let balanced = self.balances.iter_mut().flat_map(|balance| &mut balance.1).map(|term| &mut term.0);
        users.chain(opposites).chain(balanced).for_each(|stream| *stream = renumbered[*stream]);
    }

    /// A twin node's two balances are the same, and in a circuit any one follows from the rest.
    fn lay_balances(&mut self, network: &Network) {
        let is_circuit = network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Circuit);
        let mut parts = DisjointSets::default();
        self.edges.iter().for_each(|edge| _ = parts.attach(edge.tail, edge.head));
        let mut seen = HashSet::new();
        for (i, vertex) in self.vertices.iter().enumerate() {
            let streams = |edges: &[usize]| {
                let mut streams: Vec<usize> = edges.iter().map(|&edge| self.edges[edge].stream).collect();
                streams.sort_unstable();
                streams
            };
            let (entering, leaving) = (streams(&vertex.inflows), streams(&vertex.outflows));
            let terms =
                entering.iter().map(|&s| (s, 1.0)).chain(leaving.iter().map(|&s| (s, -1.0))).collect();
            let follows = entering == leaving || (is_circuit && parts.root(i) == i);
            if !follows
                && seen.insert(if entering < leaving { (entering, leaving) } else { (leaving, entering) })
            {
                self.balances.push((vertex.node, terms));
            }
        }
    }

    /// Drops the merged vertices, and sorts the rest by a depth-first search that does not pass through plants.
    fn order_vertices(&mut self, nodes: usize) {
        let count = self.vertices.len();
        for run in &self.skeleton.runs {
            for side in [0, nodes] {
                let end = self.vertex_of[side + run.nodes[0]];
                run.inner_nodes().iter().for_each(|&node| self.vertex_of[side + node] = end);
            }
        }
        let kept = (0..count).filter(|&i| self.vertex_of[i] == i);
        let (plants, others): (Vec<usize>, Vec<usize>) =
            kept.partition(|&i| self.vertices[i].plant.is_some());
        let (mut seen, mut finished) = (vec![false; self.vertices.len()], Vec::new());
        plants.iter().for_each(|&i| seen[i] = true);
        for &root in plants.iter().chain(&others) {
            let fresh = !std::mem::replace(&mut seen[root], true) || self.vertices[root].plant.is_some();
            let mut path = if fresh { vec![(root, 0)] } else { Vec::new() };
            while let Some((vertex, next)) = path.pop() {
                let Some(&edge) = self.vertices[vertex].outflows.get(next) else {
                    finished.push(vertex);
                    continue;
                };
                path.push((vertex, next + 1));
                let head = self.edges[edge].head;
                path.extend((!std::mem::replace(&mut seen[head], true)).then_some((head, 0)));
            }
        }
        let mut rank = vec![usize::MAX; self.vertices.len()];
        finished.iter().rev().enumerate().for_each(|(k, &i)| rank[i] = k);
        self.vertices.sort_by_key(|vertex| rank[vertex.node.index()]);
        self.vertices.truncate(finished.len());
        let ends = self.edges.iter_mut().flat_map(|edge| [&mut edge.tail, &mut edge.head]);
        ends.chain(&mut self.vertex_of).for_each(|vertex| *vertex = rank[*vertex]);
    }

    /// Sorts all else by the vertices. Neighbours in the network are then neighbours in memory, which a large one needs.
    fn follow_vertices(&mut self) {
        self.edges.sort_by_key(|edge| edge.head);
        self.connect();
        self.balances.sort_by_key(|balance| self.vertex_of[balance.0.index()]);
        let mut reached = vec![usize::MAX; self.ways.len()];
        for (k, edge) in self.edges.iter().enumerate().rev() {
            reached[self.streams[edge.stream].flow.index()] = k;
        }
        let mut streams: Vec<(usize, Stream)> =
            std::mem::take(&mut self.streams).into_iter().enumerate().collect();
        streams.sort_by_key(|(_, stream)| reached[stream.flow.index()]);
        let mut renumbered = vec![0; streams.len()];
        streams.iter().enumerate().for_each(|(new, &(old, _))| renumbered[old] = new);
        self.streams = streams.into_iter().map(|(_, stream)| stream).collect();
        self.renumber_streams(&renumbered);
    }

    /// A twin pipe's two arcs follow each other in the circuit, and share each of its streams.
    fn pair_edges(&mut self, network: &Network) {
        let circuit = network.circuit();
        let places: HashMap<(usize, usize), usize> =
            self.edges.iter().enumerate().map(|(i, edge)| ((edge.arc, edge.stream), i)).collect();
        for edge in &mut self.edges {
            let [own, next] = [edge.arc, edge.arc + 1].map(|arc| circuit.arcs.get(arc).map(|arc| arc.flow));
            if own == next && own.is_some_and(|flow| flow.index() < network.pipes().len()) {
                edge.twin = places.get(&(edge.arc + 1, edge.stream)).copied();
            }
        }
    }
}

/// A pipe's own limits; and an intake takes only water that is as hot as any that its plant may deliver.
fn outlet_limits(network: &Network, arc: &heatwatt_network::Arc, regulation: Regulation) -> Interval {
    match network.circuit().nodes[arc.head.index()].owner {
        NodeOwner::Intake(plant) => Interval::at_least(network.charging_c(plant, regulation)),
        _ => Interval::new(
            arc.outlet_min_c.unwrap_or(f64::NEG_INFINITY),
            arc.outlet_max_c.unwrap_or(f64::INFINITY),
        ),
    }
}

/// The supply and the return arc of a run, for water that goes along it (`sign` 1) or against it.
fn edges_of_run(network: &Network, run: &Run, arcs: &[usize], stream: usize, sign: f64) -> [Edge; 2] {
    let conductances: Vec<f64> = run.conductances(network).collect();
    let (last, total) = (conductances.len(), conductances.iter().sum());
    [0, 1].map(|side| {
        let node = |k: usize| run.nodes[k] + side * network.nodes().len();
        let (tail, head, waypoint, before) = if (sign > 0.0) == (side == 0) {
            (node(0), node(last), node(last - 1), &conductances[..last - 1])
        } else {
            (node(last), node(0), node(1), &conductances[1..])
        };
        let waypoint = Some((JunctionId::new(waypoint), before.iter().sum()));
        Edge {
            arc: arcs[side],
            stream,
            tail,
            head,
            conductance_w_per_k: total,
            outlet_c: Interval::ALL,
            waypoint,
            twin: None,
        }
    })
}

/// The directions that a flow, or the run that it leads, may take: each with its sign and range.
///
/// Their order depends on the nodes alone, so it does not matter which way round a pipe was entered.
fn directions(
    network: &Network,
    index: usize,
    run: Option<&Run>,
    regulation: Regulation,
    sources: &[Option<usize>],
) -> Vec<(f64, Interval)> {
    let flows = &network.circuit().flows;
    let flow = &flows[index];
    let fixed = flow.nominal_kg_s.filter(|_| regulation == Regulation::Quality);
    let others = run.iter().flat_map(|run| &run.pipes).map(|(pipe, _)| flows[pipe.index()].max_kg_s);
    let limits = Interval::new(flow.min_kg_s, others.fold(flow.max_kg_s, f64::min));
    let range = fixed.map_or(limits, |nominal| Interval::point(nominal.abs()));
    let (FlowOwner::Pipe(pipe), true) = (flow.owner, flow.reversible) else {
        return vec![(1.0, range)];
    };
    let own = network.pipe_ends()[pipe.index()];
    let [from, to] = run.map_or([own.0.index(), own.1.index()], Run::ends);
    let forced = match fixed {
        Some(nominal) => (nominal != 0.0).then(|| nominal.signum()),
        None => sources[pipe.index()].map(|source| if source == from { 1.0 } else { -1.0 }),
    };
    // A shut valve holds pressure either way, which takes both directions to say.
    let may_shut = network.pipes()[pipe.index()].valve && range.lo == 0.0;
    match forced {
        Some(sign) if !may_shut => vec![(sign, range)],
        _ => {
            let first = if from < to { 1.0 } else { -1.0 };
            let most = |sign| if forced.is_none_or(|only| only == sign) { range.hi } else { 0.0 };
            [first, -first].map(|sign| (sign, Interval::new(0.0, most(sign)))).to_vec()
        }
    }
}
