//! The shortest routes from the plants, and the pipes in which water has no other way to run.

use super::sketch::Sketch;
use heatwatt_network::DisjointSets;

/// A node with the way that water reaches it.
pub(super) struct Step {
    pub node: usize,
    /// The pipe and the node before it; none at a plant.
    pub feed: Option<(usize, usize)>,
    /// The plant at the start of its route.
    pub plant: usize,
}

pub(super) struct Tree {
    /// Each node that a plant reaches, after the node that feeds it.
    pub steps: Vec<Step>,
    /// For each node, its position in `steps`.
    positions: Vec<Option<usize>>,
    /// For each pipe, the node that it feeds, unless it closes a loop.
    pub feeds: Vec<Option<usize>>,
    /// For each pipe, whether it lies in a loop or between two plants.
    pub is_two_way: Vec<bool>,
}

/// For each node, its pipes with their other ends.
type Neighbours = Vec<Vec<(usize, usize)>>;

fn neighbours(sketch: &Sketch) -> Neighbours {
    let mut neighbours = vec![Vec::new(); sketch.nodes.len()];
    for (index, pipe) in sketch.pipes.iter().enumerate() {
        neighbours[pipe.from].push((index, pipe.to));
        neighbours[pipe.to].push((index, pipe.from));
    }
    neighbours
}

impl Tree {
    /// The routes from all plants at once.
    pub fn new(sketch: &Sketch) -> Self {
        let mut tree = Self::empty(sketch);
        tree.spread(sketch, &neighbours(sketch), 0..sketch.plants.len());
        tree.mark_loops(sketch);
        tree
    }

    /// The routes from the plants that set no flow. A network that has none of those has its first plant as the root.
    pub fn from_slack_plants(sketch: &Sketch) -> Self {
        let (mut tree, neighbours) = (Self::empty(sketch), neighbours(sketch));
        let plants = 0..sketch.plants.len();
        tree.spread(
            sketch,
            &neighbours,
            plants.clone().filter(|&plant| sketch.plants[plant].flow_kg_s.is_none()),
        );
        plants.for_each(|plant| tree.spread(sketch, &neighbours, [plant]));
        tree
    }

    fn empty(sketch: &Sketch) -> Self {
        Self {
            steps: Vec::new(),
            positions: vec![None; sketch.nodes.len()],
            feeds: vec![None; sketch.pipes.len()],
            is_two_way: vec![false; sketch.pipes.len()],
        }
    }

    /// Whether routes start at this plant. Of plants at one node, one is the root.
    pub fn is_root(&self, sketch: &Sketch, plant: usize) -> bool {
        self.step(sketch.plants[plant].node).is_some_and(|step| step.plant == plant)
    }

    pub fn step(&self, node: usize) -> Option<&Step> {
        self.positions[node].map(|position| &self.steps[position])
    }

    fn reach(&mut self, step: Step) {
        if self.positions[step.node].is_none() {
            self.positions[step.node] = Some(self.steps.len());
            if let Some((pipe, _)) = step.feed {
                self.feeds[pipe] = Some(step.node);
            }
            self.steps.push(step);
        }
    }

    fn spread(&mut self, sketch: &Sketch, neighbours: &Neighbours, plants: impl IntoIterator<Item = usize>) {
        let mut next = self.steps.len();
        for plant in plants {
            self.reach(Step { node: sketch.plants[plant].node, feed: None, plant });
        }
        while let Some(&Step { node: here, plant, .. }) = self.steps.get(next) {
            for &(pipe, node) in &neighbours[here] {
                self.reach(Step { node, feed: Some((pipe, here)), plant });
            }
            next += 1;
        }
    }

    /// Climbs from both ends of each pipe outside the tree until the routes meet. Nodes are ranked in the
    /// order reached, and all plants hang from rank 0, so that a route between two plants is a loop too.
    fn mark_loops(&mut self, sketch: &Sketch) {
        let rank = |node: usize| self.positions[node].map_or(0, |position| position + 1);
        let mut climbed = DisjointSets::default();
        for (index, pipe) in sketch.pipes.iter().enumerate().filter(|(index, _)| self.feeds[*index].is_none())
        {
            self.is_two_way[index] = true;
            loop {
                let (a, b) = (climbed.root(rank(pipe.from)), climbed.root(rank(pipe.to)));
                if a == b {
                    break;
                }
                let feed = self.steps[a.max(b) - 1].feed;
                climbed.join(a.max(b), feed.map_or(0, |(_, above)| rank(above)));
                if let Some((pipe, _)) = feed {
                    self.is_two_way[pipe] = true;
                }
            }
        }
    }
}
