//! A model's arcs and junctions as a graph.

use heatwatt_model::{Bounds, Model};

/// The ends of each arc, as positions among the junctions.
pub(crate) struct Graph<'a> {
    pub model: &'a Model<'a>,
    pub tails: Vec<usize>,
    pub heads: Vec<usize>,
    /// Whether each arc is a pipe's, and not a consumer's or a plant's.
    pub is_pipe: Vec<bool>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let count = model.arcs().len();
        let mut graph =
            Self { model, tails: vec![0; count], heads: vec![0; count], is_pipe: vec![false; count] };
        for (i, junction) in model.junctions().iter().enumerate() {
            junction.inflows.iter().for_each(|&arc| graph.heads[arc] = i);
            junction.outflows.iter().for_each(|&arc| graph.tails[arc] = i);
        }
        for (supply, back) in model.arcs().iter().enumerate().filter_map(|(i, arc)| Some((i, arc.twin?))) {
            (graph.is_pipe[supply], graph.is_pipe[back]) = (true, true);
        }
        graph
    }

    /// Whether nothing heats or cools a junction's water.
    pub fn only_mixes(&self, junction: usize) -> bool {
        let junction = &self.model.junctions()[junction];
        junction.sources.is_empty() && !junction.is_held && junction.load_mw == 0.0
    }

    /// Whether an arc's water comes straight from a plant or a consumer.
    pub fn is_entry(&self, arc: usize) -> bool {
        !(self.is_pipe[arc] && self.only_mixes(self.tails[arc]))
    }

    /// The sets of two or more junctions that the `linking` arcs join, each in the model's order.
    pub fn parts(&self, linking: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let junctions = self.model.junctions();
        let (mut seen, mut parts) = (vec![false; junctions.len()], Vec::new());
        for first in 0..junctions.len() {
            let (mut part, mut next) = (Vec::new(), vec![first]);
            while let Some(i) = next.pop() {
                if !std::mem::replace(&mut seen[i], true) {
                    part.push(i);
                    let links = junctions[i]
                        .inflows
                        .iter()
                        .chain(&junctions[i].outflows)
                        .filter(|&&arc| linking(arc));
                    next.extend(links.map(|&arc| self.tails[arc] + self.heads[arc] - i));
                }
            }
            part.sort_unstable();
            parts.extend((part.len() > 1).then_some(part));
        }
        parts
    }

    /// The arcs that may bring water to an arc's tail while it flows: all but its own pipe the other way.
    pub fn feeders(&self, arc: usize, bounds: &Bounds) -> impl Iterator<Item = usize> {
        let arcs = self.model.arcs();
        let inflows = self.model.junctions()[self.tails[arc]].inflows.iter().copied();
        inflows.filter(move |&i| bounds[arcs[i].flow].hi > 0.0 && Some(arcs[i].flow) != arcs[arc].opposite)
    }

    /// The least water that these arcs carry together.
    pub fn least_flow(&self, arcs: &[usize], bounds: &Bounds) -> f64 {
        arcs.iter().map(|&i| bounds[self.model.arcs()[i].flow].lo).sum()
    }

    /// The least water that passes a junction.
    pub fn least_through(&self, junction: usize, bounds: &Bounds) -> f64 {
        let junction = &self.model.junctions()[junction];
        self.least_flow(&junction.inflows, bounds).max(self.least_flow(&junction.outflows, bounds))
    }
}
