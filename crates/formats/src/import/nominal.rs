//! Flows that balance at every node, with all consumers at their peaks.

use super::design::node_flows;
use super::rounding::rounded;
use super::sketch::Sketch;
use super::tree::Tree;

/// Enough to hide the noise of adding up.
const DIGITS: usize = 12;

pub(super) struct Nominal<'a> {
    tree: &'a Tree,
    /// The flow into each node from its feed.
    flows: Vec<f64>,
    /// What each plant that is no root feeds in.
    fed: Vec<f64>,
}

impl<'a> Nominal<'a> {
    /// Plants that set their flow feed it in, and the roots of the tree make up the rest.
    pub fn along(sketch: &Sketch, tree: &'a Tree, peaks: &[f64]) -> Self {
        let own = |index: usize| sketch.plants[index].flow_kg_s.filter(|_| !tree.is_root(sketch, index));
        let fed = (0..sketch.plants.len()).map(|index| own(index).map_or(0.0, |flow| rounded(flow, 4)));
        Self::new(sketch, tree, peaks, fed.collect())
    }

    /// Each consumer draws on the root that is nearest.
    pub fn from_nearest_plants(sketch: &Sketch, tree: &'a Tree, peaks: &[f64]) -> Self {
        Self::new(sketch, tree, peaks, vec![0.0; sketch.plants.len()])
    }

    fn new(sketch: &Sketch, tree: &'a Tree, peaks: &[f64], fed: Vec<f64>) -> Self {
        let drawn = sketch.consumers.iter().zip(peaks).map(|(consumer, &peak)| (consumer.node, peak));
        let given = sketch.plants.iter().zip(&fed).map(|(plant, &flow)| (plant.node, -flow));
        Self { tree, flows: node_flows(sketch, tree, drawn.chain(given)), fed }
    }

    /// Positive if it runs away from the node `from`.
    pub fn of_pipe(&self, pipe: usize, from: usize) -> f64 {
        let Some(node) = self.tree.feeds[pipe] else { return 0.0 };
        rounded(if node == from { -self.flows[node] } else { self.flows[node] }, DIGITS) + 0.0
    }

    pub fn of_plant(&self, sketch: &Sketch, plant: usize) -> f64 {
        let is_root = self.tree.is_root(sketch, plant);
        if is_root { rounded(self.flows[sketch.plants[plant].node], DIGITS) } else { self.fed[plant] }
    }
}
