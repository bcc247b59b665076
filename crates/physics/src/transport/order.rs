//! The order in which water reaches the nodes of a circuit.

use std::ops::Range;

use heatwatt_network::Arc;

use crate::STILL_KG_S;
use crate::graph::Groups;

/// A moving arc, seen from the node that it feeds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Feed {
    pub arc: usize,
    pub flow: usize,
    pub from: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Order {
    /// By flow: 1, −1, or 0 if it is still.
    ways: Vec<i8>,
    /// By node.
    pub feeds: Groups<Feed>,
    /// Each node after those that feed it, except within a ring, and except that held nodes come last.
    pub nodes: Vec<usize>,
    /// Runs of `nodes` in which water circles past no held node.
    pub rings: Vec<Range<usize>>,
}

fn way(flow_kg_s: f64) -> i8 {
    i8::from(flow_kg_s > STILL_KG_S) - i8::from(flow_kg_s < -STILL_KG_S)
}

impl Order {
    /// A held node's temperature does not depend on what feeds it.
    pub fn new(arcs: &[Arc], flows_kg_s: &[f64], is_held: &[bool]) -> Self {
        let ways: Vec<i8> = flows_kg_s.iter().map(|&flow| way(flow)).collect();
        let feeds =
            arcs.iter().enumerate().filter(|(_, own)| ways[own.flow.index()] != 0).map(|(arc, own)| {
                let (flow, tail, head) = (own.flow.index(), own.tail.index(), own.head.index());
                let (from, to) = if ways[flow] > 0 { (tail, head) } else { (head, tail) };
                (to, Feed { arc, flow, from })
            });
        let feeds = Groups::new(is_held.len(), feeds);
        let mut nodes = upstream_first(&feeds, is_held);
        let rings = rings(&feeds, &nodes, is_held.len());
        nodes.extend((0..is_held.len()).filter(|&node| is_held[node]));
        Self { ways, feeds, nodes, rings }
    }

    pub fn fits(&self, flows_kg_s: &[f64]) -> bool {
        self.ways.iter().zip(flows_kg_s).all(|(&known, &flow)| known == way(flow))
    }
}

/// The nodes that are not held, in the postorder of a depth-first search upstream.
fn upstream_first(feeds: &Groups<Feed>, is_held: &[bool]) -> Vec<usize> {
    let (mut nodes, mut is_seen, mut path) =
        (Vec::with_capacity(is_held.len()), is_held.to_vec(), Vec::new());
    for root in 0..is_held.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, feeds.of(root).iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            if let Some(feed) = rest.find(|feed| !is_seen[feed.from]) {
                is_seen[feed.from] = true;
                path.push((feed.from, feeds.of(feed.from).iter()));
            } else {
                nodes.push(*node);
                path.pop();
            }
        }
    }
    nodes
}

/// The runs from each node that a later one feeds to that one, joined where they overlap.
fn rings(feeds: &Groups<Feed>, nodes: &[usize], all: usize) -> Vec<Range<usize>> {
    let mut positions = vec![None; all];
    nodes.iter().enumerate().for_each(|(position, &node)| positions[node] = Some(position));
    let mut rings: Vec<Range<usize>> = Vec::new();
    for (position, &node) in nodes.iter().enumerate() {
        let latest = feeds.of(node).iter().filter_map(|feed| positions[feed.from]).max();
        let Some(latest) = latest.filter(|&latest| latest >= position) else { continue };
        match rings.last_mut().filter(|ring| ring.contains(&position)) {
            Some(ring) => ring.end = ring.end.max(latest + 1),
            None => rings.push(position..latest + 1),
        }
    }
    rings
}
