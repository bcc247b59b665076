//! Skeletonisation: pipes in series become one, which changes no solution.
//!
//! Surveyed networks have a node at every bend and change of bore. Between two branches the flow is one number,
//! the drops in pressure add up, and so do the exponents of the loss law. The temperature moves towards ambient all
//! the way, so of the nodes in between only the last can break a limit that the first end keeps.

use heatwatt_network::case::Layout;
use heatwatt_network::{Network, PipeId};

/// Pipes in series.
pub(crate) struct Run {
    /// The ends, and the nodes between them.
    pub nodes: Vec<usize>,
    /// Each pipe, with 1 if it is drawn along the run and −1 if against it.
    pub pipes: Vec<(PipeId, f64)>,
}

impl Run {
    pub fn ends(&self) -> [usize; 2] {
        [self.nodes[0], self.nodes[self.pipes.len()]]
    }

    pub fn inner_nodes(&self) -> &[usize] {
        &self.nodes[1..self.pipes.len()]
    }

    /// The pipe whose flow stands for all.
    pub fn lead(&self) -> usize {
        self.pipes[0].0.index()
    }

    /// Each pipe's υ·L in W/K.
    pub fn conductances(&self, network: &Network) -> impl DoubleEndedIterator<Item = f64> {
        let pipes = self.pipes.iter().map(|(id, _)| &network.pipes()[id.index()]);
        pipes.map(|pipe| pipe.length_m * pipe.loss_w_per_m_k)
    }
}

/// The runs of two or more pipes in a twin network.
#[derive(Default)]
pub(crate) struct Skeleton {
    pub runs: Vec<Run>,
    /// The run of each pipe; empty if there are no runs.
    run_of: Vec<Option<usize>>,
}

impl Skeleton {
    pub fn new(network: &Network) -> Self {
        if network.case().heat.as_ref().is_none_or(|heat| heat.layout != Layout::Twin) {
            return Self::default();
        }
        let ends: Vec<[usize; 2]> =
            network.pipe_ends().iter().map(|(from, to)| [from.index(), to.index()]).collect();
        let joints = plain_joints(network, &ends);
        let mut skeleton = Self { runs: Vec::new(), run_of: vec![None; ends.len()] };
        let starts = ends.iter().enumerate().flat_map(|(pipe, pair)| pair.map(|node| (pipe, node)));
        for (first, start) in starts.filter(|&(_, node)| joints[node].is_none()) {
            let (mut run, mut next) = (Run { nodes: vec![start], pipes: Vec::new() }, Some((first, start)));
            while let Some((pipe, node)) = next {
                let far = ends[pipe][0] + ends[pipe][1] - node;
                // A ring keeps its last pipe apart, so that a run has two ends.
                if far == start || skeleton.run_of[pipe].is_some() {
                    break;
                }
                run.nodes.push(far);
                run.pipes.push((PipeId::new(pipe), if ends[pipe][0] == node { 1.0 } else { -1.0 }));
                next = joints[far].map(|[a, b]| (a + b - pipe, far));
            }
            skeleton.add(run);
        }
        skeleton
    }

    fn add(&mut self, mut run: Run) {
        if run.pipes.len() > 1 {
            // One-way pipes all point the same way, and the run must point with them.
            if run.pipes.iter().all(|pipe| pipe.1 < 0.0) {
                run.nodes.reverse();
                run.pipes = run.pipes.iter().rev().map(|&(pipe, sign)| (pipe, -sign)).collect();
            }
            run.pipes.iter().for_each(|(pipe, _)| self.run_of[pipe.index()] = Some(self.runs.len()));
            self.runs.push(run);
        }
    }

    /// The run that a flow of the circuit is part of.
    pub fn run_of(&self, flow: usize) -> Option<&Run> {
        Some(&self.runs[(*self.run_of.get(flow)?)?])
    }
}

/// The two pipes at each node where nothing happens but that one ends and the other begins.
fn plain_joints(network: &Network, ends: &[[usize; 2]]) -> Vec<Option<[usize; 2]>> {
    let (circuit, count) = (network.circuit(), network.nodes().len());
    let mut pipes_at = vec![Vec::new(); count];
    ends.iter().enumerate().for_each(|(pipe, pair)| pair.iter().for_each(|&node| pipes_at[node].push(pipe)));
    network
        .consumer_nodes()
        .iter()
        .chain(network.plant_nodes())
        .for_each(|node| pipes_at[node.index()].clear());
    let limits = |node: usize| {
        [node, count + node].map(|i| &circuit.nodes[i]).map(|own| (own.min_c, own.max_c, &own.curves))
    };
    let joint = |(node, pipes): (usize, &Vec<usize>)| {
        let pair @ [a, b] = <[usize; 2]>::try_from(&pipes[..]).ok()?;
        let [first, second] = pair.map(|pipe| &circuit.flows[pipe]);
        let passes = first.reversible || (ends[a][1] == node) != (ends[b][1] == node);
        let is_alike = first.reversible == second.reversible && first.min_kg_s == second.min_kg_s;
        let is_plain =
            |pipe: usize| !network.pipes()[pipe].valve && limits(ends[pipe][0]) == limits(ends[pipe][1]);
        (a != b && passes && is_alike && is_plain(a) && is_plain(b)).then_some(pair)
    };
    pipes_at.iter().enumerate().map(joint).collect()
}
