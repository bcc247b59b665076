//! The circuit as the model sees it: one-way flows, with the duplicates merged if asked.

use std::collections::{HashMap, HashSet};

use heatwatt_network::case::Layout;
use heatwatt_network::{ConsumerId, FlowId, FlowOwner, JunctionId, Losses, Network, PlantId, Regulation};
use heatwatt_solver::Interval;

use crate::Form;
use crate::direction::forced_sources;
use crate::skeleton::{Run, Skeleton};

const ROUNDING: f64 = 1e-12;

/// A one-way mass flow.
pub(crate) struct Stream {
    pub flow: FlowId,
    pub range: Interval,
    /// The other direction of the same pipe, while both are possible.
    pub opposite: Option<usize>,
}

/// An arc, in the direction of its stream.
pub(crate) struct Lane {
    pub arc: usize,
    pub stream: usize,
    pub tail: usize,
    pub head: usize,
    pub conductance_w_per_k: f64,
    /// In a run of pipes, the last node before the head, and the conductance up to there.
    pub waypoint: Option<(JunctionId, f64)>,
    /// For the supply lane of a twin pipe, its return lane.
    pub twin: Option<usize>,
}

/// Circuit nodes that share one temperature and one heat balance.
pub(crate) struct Mixer {
    pub node: JunctionId,
    /// The temperature limits, apart from a plant's fixed `supply_c`.
    pub limits_c: Interval,
    pub consumers: Vec<ConsumerId>,
    pub plant: Option<PlantId>,
    pub inflows: Vec<usize>,
    pub outflows: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Topology {
    pub skeleton: Skeleton,
    pub streams: Vec<Stream>,
    /// Each circuit flow as a signed sum of one or two streams.
    pub ways: Vec<Vec<(usize, f64)>>,
    pub lanes: Vec<Lane>,
    /// In the order that water reaches them from the plants.
    pub mixers: Vec<Mixer>,
    /// By circuit node. A node inside a run has the mixer of the run's first end.
    pub mixer_of: Vec<usize>,
    /// The independent mass balances (1b), each a signed sum of streams.
    pub balances: Vec<(JunctionId, Vec<(usize, f64)>)>,
}

/// Disjoint sets, each named by one member.
pub(crate) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn root(&mut self, mut i: usize) -> usize {
        while self.0[i] != i {
            self.0[i] = self.0[self.0[i]];
            i = self.0[i];
        }
        i
    }

    /// Puts `member`'s set into `into`'s.
    pub fn join(&mut self, member: usize, into: usize) {
        let (member, into) = (self.root(member), self.root(into));
        self.0[member] = into;
    }
}

impl Topology {
    pub fn new(network: &Network, regulation: Regulation, losses: Losses, form: Form) -> Self {
        let mut topology = Self::default();
        // Taylor losses in series do not add up to one Taylor loss.
        if form == Form::Skeleton && regulation != Regulation::Quality && losses == Losses::Exact {
            topology.skeleton = Skeleton::new(network);
        }
        topology.lay_streams(network, regulation);
        topology.lay_mixers(network, regulation);
        // Nominal flows balance only to their rounding, so under quality regulation nothing is merged or balanced.
        if regulation != Regulation::Quality {
            if form != Form::Full {
                topology.merge_streams();
            }
            topology.lay_balances(network);
            if form != Form::Full {
                topology.merge_mixers(network, regulation);
            }
        }
        topology.order_mixers(network.nodes().len());
        topology.follow_mixers();
        topology.pair_lanes(network);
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
                    self.lanes.extend(lanes_of_run(network, run, arcs, stream, sign));
                    continue;
                }
                self.ways[i].push((stream, sign));
                self.lanes.extend(arcs.iter().map(|&arc| {
                    let own = &circuit.arcs[arc];
                    let ends = (own.tail.index(), own.head.index());
                    let (tail, head) = if sign > 0.0 { ends } else { (ends.1, ends.0) };
                    Lane {
                        arc,
                        stream,
                        tail,
                        head,
                        conductance_w_per_k: own.conductance_w_per_k,
                        waypoint: None,
                        twin: None,
                    }
                }));
            }
        }
    }

    fn lay_mixers(&mut self, network: &Network, regulation: Regulation) {
        let mixers = network.circuit().nodes.iter().enumerate().map(|(i, node)| {
            let fixed = node.plant.is_some() && regulation == Regulation::Quantity;
            let limits_c = if fixed { Interval::ALL } else { Interval::new(node.min_c, node.max_c) };
            Mixer {
                node: JunctionId::new(i),
                limits_c,
                consumers: node.consumers.clone(),
                plant: node.plant,
                inflows: Vec::new(),
                outflows: Vec::new(),
            }
        });
        self.mixers = mixers.collect();
        self.mixer_of = (0..self.mixers.len()).collect();
        self.connect();
    }

    fn connect(&mut self) {
        for mixer in &mut self.mixers {
            mixer.inflows.clear();
            mixer.outflows.clear();
        }
        for (i, lane) in self.lanes.iter().enumerate() {
            self.mixers[lane.tail].outflows.push(i);
            self.mixers[lane.head].inflows.push(i);
        }
    }

    /// Where one stream enters a node and one leaves it, the two are one variable.
    fn merge_streams(&mut self) {
        let mut sets = Sets::new(self.streams.len());
        for mixer in &self.mixers {
            if let (&[inflow], &[outflow]) = (&mixer.inflows[..], &mixer.outflows[..]) {
                let pair = [inflow, outflow].map(|lane| sets.root(self.lanes[lane].stream));
                if pair.iter().all(|&stream| self.streams[stream].opposite.is_none()) {
                    let (kept, gone) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
                    self.streams[kept].range = shared(self.streams[kept].range, self.streams[gone].range);
                    sets.join(gone, kept);
                }
            }
        }
        let (mut renumbered, old) = (Vec::new(), std::mem::take(&mut self.streams));
        for (i, stream) in old.into_iter().enumerate() {
            let root = sets.root(i);
            renumbered.push(if root == i { self.streams.len() } else { renumbered[root] });
            self.streams.extend((root == i).then_some(stream));
        }
        self.renumber_streams(&renumbered);
    }

    /// Puts the streams' new numbers wherever they are named.
    fn renumber_streams(&mut self, renumbered: &[usize]) {
        let opposites = self.streams.iter_mut().flat_map(|stream| &mut stream.opposite);
        let users = self
            .lanes
            .iter_mut()
            .map(|lane| &mut lane.stream)
            .chain(self.ways.iter_mut().flatten().map(|way| &mut way.0));
        let balanced = self.balances.iter_mut().flat_map(|balance| &mut balance.1).map(|term| &mut term.0);
        users.chain(opposites).chain(balanced).for_each(|stream| *stream = renumbered[*stream]);
    }

    /// A twin node's two balances are the same, and in a circuit any one follows from the rest.
    fn lay_balances(&mut self, network: &Network) {
        let is_circuit = network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Circuit);
        let mut parts = Sets::new(self.mixers.len());
        self.lanes.iter().for_each(|lane| parts.join(lane.tail, lane.head));
        let mut seen = HashSet::new();
        for (i, mixer) in self.mixers.iter().enumerate() {
            let streams = |lanes: &[usize]| {
                let mut streams: Vec<usize> = lanes.iter().map(|&lane| self.lanes[lane].stream).collect();
                streams.sort_unstable();
                streams
            };
            let (entering, leaving) = (streams(&mixer.inflows), streams(&mixer.outflows));
            let terms =
                entering.iter().map(|&s| (s, 1.0)).chain(leaving.iter().map(|&s| (s, -1.0))).collect();
            let follows = entering == leaving || (is_circuit && parts.root(i) == i);
            if !follows
                && seen.insert(if entering < leaving { (entering, leaving) } else { (leaving, entering) })
            {
                self.balances.push((mixer.node, terms));
            }
        }
    }

    /// A plain node fed only by all of another's water, without loss, has that one's temperature.
    fn merge_mixers(&mut self, network: &Network, regulation: Regulation) {
        let mut sets = Sets::new(self.mixers.len());
        let mut gone = vec![false; self.lanes.len()];
        for (i, lane) in self.lanes.iter().enumerate() {
            let (arc, head, root) =
                (&network.circuit().arcs[lane.arc], &self.mixers[lane.head], sets.root(lane.tail));
            let plain = head.consumers.is_empty() && head.plant.is_none() && head.inflows.len() == 1;
            let lossless = lane.conductance_w_per_k == 0.0 && arc.outlet_min_c.or(arc.outlet_max_c).is_none();
            if !(plain && lossless && self.mixers[lane.tail].outflows.len() == 1 && root != lane.head) {
                continue;
            }
            let limits_c = self.mixers[root].limits_c.intersect(head.limits_c);
            let fixed = self.mixers[root].plant.filter(|_| regulation == Regulation::Quantity);
            let supply = fixed.and_then(|plant| network.plants()[plant.index()].supply_c.as_ref());
            let fits = |supply| {
                (0..network.periods()).all(|t| limits_c.covers(Interval::point(network.at(supply, t))))
            };
            if !limits_c.is_empty() && supply.is_none_or(fits) {
                self.mixers[root].limits_c = limits_c;
                sets.join(lane.head, root);
                gone[i] = true;
            }
        }
        let mut gone = gone.into_iter();
        self.lanes.retain(|_| gone.next() == Some(false));
        self.mixer_of = (0..self.mixers.len()).map(|i| sets.root(i)).collect();
        for lane in &mut self.lanes {
            (lane.tail, lane.head) = (self.mixer_of[lane.tail], self.mixer_of[lane.head]);
        }
        self.connect();
    }

    /// Drops the merged mixers, and sorts the rest by a depth-first search that does not pass through plants.
    fn order_mixers(&mut self, nodes: usize) {
        let count = self.mixers.len();
        for run in &self.skeleton.runs {
            for side in [0, nodes] {
                let end = self.mixer_of[side + run.nodes[0]];
                run.inner_nodes().iter().for_each(|&node| self.mixer_of[side + node] = end);
            }
        }
        let kept = (0..count).filter(|&i| self.mixer_of[i] == i);
        let (plants, others): (Vec<usize>, Vec<usize>) = kept.partition(|&i| self.mixers[i].plant.is_some());
        let (mut seen, mut finished) = (vec![false; self.mixers.len()], Vec::new());
        plants.iter().for_each(|&i| seen[i] = true);
        for &root in plants.iter().chain(&others) {
            let fresh = !std::mem::replace(&mut seen[root], true) || self.mixers[root].plant.is_some();
            let mut path = if fresh { vec![(root, 0)] } else { Vec::new() };
            while let Some((mixer, next)) = path.pop() {
                let Some(&lane) = self.mixers[mixer].outflows.get(next) else {
                    finished.push(mixer);
                    continue;
                };
                path.push((mixer, next + 1));
                let head = self.lanes[lane].head;
                path.extend((!std::mem::replace(&mut seen[head], true)).then_some((head, 0)));
            }
        }
        let mut rank = vec![usize::MAX; self.mixers.len()];
        finished.iter().rev().enumerate().for_each(|(k, &i)| rank[i] = k);
        self.mixers.sort_by_key(|mixer| rank[mixer.node.index()]);
        self.mixers.truncate(finished.len());
        let ends = self.lanes.iter_mut().flat_map(|lane| [&mut lane.tail, &mut lane.head]);
        ends.chain(&mut self.mixer_of).for_each(|mixer| *mixer = rank[*mixer]);
    }

    /// Sorts all else by the mixers. Neighbours in the network are then neighbours in memory, which a large one needs.
    fn follow_mixers(&mut self) {
        self.lanes.sort_by_key(|lane| lane.head);
        self.connect();
        self.balances.sort_by_key(|balance| self.mixer_of[balance.0.index()]);
        let mut reached = vec![usize::MAX; self.ways.len()];
        for (k, lane) in self.lanes.iter().enumerate().rev() {
            reached[self.streams[lane.stream].flow.index()] = k;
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
    fn pair_lanes(&mut self, network: &Network) {
        let circuit = network.circuit();
        let places: HashMap<(usize, usize), usize> =
            self.lanes.iter().enumerate().map(|(i, lane)| ((lane.arc, lane.stream), i)).collect();
        for lane in &mut self.lanes {
            let [own, next] = [lane.arc, lane.arc + 1].map(|arc| circuit.arcs.get(arc).map(|arc| arc.flow));
            if own == next && own.is_some_and(|flow| flow.index() < network.pipes().len()) {
                lane.twin = places.get(&(lane.arc + 1, lane.stream)).copied();
            }
        }
    }
}

/// What two ranges of one flow have in common. Limits that were computed may miss each other by rounding alone.
fn shared(a: Interval, b: Interval) -> Interval {
    let both = a.intersect(b);
    if both.is_empty() && both.lo - both.hi <= ROUNDING * both.lo { Interval::point(both.hi) } else { both }
}

/// The supply and the return arc of a run, for water that goes along it (`sign` 1) or against it.
fn lanes_of_run(network: &Network, run: &Run, arcs: &[usize], stream: usize, sign: f64) -> [Lane; 2] {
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
        Lane { arc: arcs[side], stream, tail, head, conductance_w_per_k: total, waypoint, twin: None }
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
