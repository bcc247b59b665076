//! Every node that takes water is fed by some pipe, and that pipe loses its heat in full.
//!
//! An arc's *share* is its part of the water that reaches its head. At a junction that only passes water on, the shares are
//! scaled by the greatest share of the arcs that leave. Shares obey the rows of a directed Steiner tree from the plants to
//! the takers, and the loss is concave in the flow, so an arc loses at least its share of the loss at the takers' least flow.
//!
//! One small taker would spoil that flow for all the pipes that may lead to it. So there is a second tree, to the larger half of them.

use heatwatt_model::{Bounds, Law};
use heatwatt_solver::{Curve, Interval, Program, Var};

use super::{Deficits, GIVE, Graph, is_undecided};

/// The steps in which an arc is credited with the warmth of the water that it draws itself.
const SHARES: [f64; 7] = [1.0, 0.8, 0.55, 0.3, 0.12, 0.04, 0.0];

pub(super) fn add(program: &mut Program, graph: &Graph<'_>, bounds: &Bounds, deficits: &Deficits) {
    let (arcs, junctions) = (graph.model.arcs(), graph.model.junctions());
    let is_open = |i: usize| {
        let mut inflows = junctions[i].inflows.iter();
        graph.least_flow(&junctions[i].inflows, bounds) == 0.0
            && inflows.any(|&arc| arcs[arc].twin.is_some() && is_undecided(&arcs[arc], bounds))
    };
    let draw = |i: usize| is_open(i).then(|| (1.0 - GIVE) * graph.least_through(i, bounds));
    let feeds = Feeds { graph, bounds, deficits, draws: (0..junctions.len()).map(draw).collect() };
    let mut takers: Vec<(usize, f64)> =
        (0..junctions.len()).filter_map(|i| Some((i, feeds.draws[i].filter(|&draw| draw > 0.0)?))).collect();
    takers.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut shares = vec![None; arcs.len()];
    for &(taker, draw) in &takers {
        let own = feeds.charge(program, taker, draw, &mut shares);
        program.add_row(own.iter().map(|&(_, share)| (share, 1.0)), Interval::point(1.0));
        feeds.warmth_on_arrival(program, taker, &own);
    }
    let large = &takers[takers.len() / 2..];
    if large.len() < takers.len() {
        let mut of_large = vec![None; arcs.len()];
        large
            .iter()
            .flat_map(|taker| &junctions[taker.0].inflows)
            .for_each(|&arc| of_large[arc] = shares[arc]);
        feeds.tree(program, large, of_large);
    }
    feeds.tree(program, &takers, shares);
}

struct Feeds<'a> {
    graph: &'a Graph<'a>,
    bounds: &'a Bounds,
    deficits: &'a Deficits,
    /// The least flow through each junction of the supply side that no arc is known to feed.
    draws: Vec<Option<f64>>,
}

impl Feeds<'_> {
    /// Joins takers to the plants. They come by rising flow, and `shares` has those of their inflows.
    fn tree(&self, program: &mut Program, takers: &[(usize, f64)], mut shares: Vec<Option<Var>>) {
        let (arcs, junctions) = (self.graph.model.arcs(), self.graph.model.junctions());
        let mut is_member = vec![false; junctions.len()];
        takers.iter().for_each(|taker| is_member[taker.0] = true);
        // A junction on the way passes on at least the least flow of the takers that it can feed.
        for &(taker, draw) in takers {
            let mut next = vec![taker];
            while let Some(i) = next.pop() {
                let feeds = junctions[i].inflows.iter().filter(|&&arc| self.bounds[arcs[arc].flow].hi > 0.0);
                for tail in feeds.map(|&arc| self.graph.tails[arc]) {
                    if self.draws[tail].is_some() && !std::mem::replace(&mut is_member[tail], true) {
                        let own = self.charge(program, tail, draw, &mut shares);
                        program.add_row(own.iter().map(|&(_, share)| (share, 1.0)), Interval::at_most(1.0));
                        next.push(tail);
                    }
                }
            }
        }
        // What leaves a junction must have come in, and not by its own pipe.
        for (arc, share) in (0..arcs.len()).filter_map(|arc| Some((arc, shares[arc]?))) {
            if is_member[self.graph.tails[arc]] {
                let feeders = self.graph.feeders(arc, self.bounds).filter_map(|i| Some((shares[i]?, 1.0)));
                program.add_row(feeders.chain([(share, -1.0)]), Interval::at_least(0.0));
            }
        }
    }

    /// Gives each inflow of a junction a share, with which it carries that share of `flow` and loses heat there and back.
    fn charge(
        &self,
        program: &mut Program,
        head: usize,
        flow: f64,
        shares: &mut [Option<Var>],
    ) -> Vec<(usize, Var)> {
        let arcs = self.graph.model.arcs();
        let inflows = self.graph.model.junctions()[head].inflows.iter().copied();
        let charge = |arc: usize| {
            let share = program.add_var(Interval::at_least(0.0));
            program.imply(share, Interval::new(0.0, 1.0));
            program.add_row([(arcs[arc].flow, 1.0), (share, -flow)], Interval::at_least(0.0));
            for arc in [arc].into_iter().chain(arcs[arc].twin) {
                if let Some((loss, least)) = arcs[arc].loss.zip(self.least_loss(arc, flow)) {
                    program.add_row([(loss, 1.0), (share, -least)], Interval::at_least(0.0));
                }
            }
            shares[arc] = Some(share);
            (arc, share)
        };
        inflows.filter(|&arc| is_undecided(&arcs[arc], self.bounds)).map(charge).collect()
    }

    /// A loss L such that the arc loses at least s·L while it carries at least s·`flow`, for any share s.
    ///
    /// The loss is τ·G(m) with G concave. So for s between two steps a > b, it is at least τ(b·m)·s·G(a·m)/a.
    fn least_loss(&self, arc: usize, flow: f64) -> Option<f64> {
        let model = self.graph.model;
        let law = Law::loss(model.blueprint().specific_heat(), model.arcs()[arc].decay_kg_s);
        let between = |steps: &[f64]| {
            let coldest = self.deficits.coldest(self.graph, self.bounds, arc, steps[1] * flow);
            coldest * law.at(steps[0] * flow)[0] / steps[0]
        };
        Some((1.0 - GIVE) * SHARES.windows(2).map(between).fold(f64::INFINITY, f64::min))
            .filter(|&loss| loss > 0.0)
    }

    /// A pipe that flows loses at least υL times its τ on arrival, and those τ, by their shares, make up the taker's.
    fn warmth_on_arrival(&self, program: &mut Program, taker: usize, shares: &[(usize, Var)]) {
        let (model, junction) = (self.graph.model, &self.graph.model.junctions()[taker]);
        let starts = shares.iter().map(|&(arc, _)| self.bounds[model.arcs()[arc].temperature]);
        if starts.clone().any(|start| start.lo < 0.0) {
            return;
        }
        let mut parts = vec![(junction.temperature, -1.0)];
        for (&(arc, share), start) in shares.iter().zip(starts) {
            let (arc, part) = (&model.arcs()[arc], program.add_var(Interval::at_least(0.0)));
            program.imply(part, Interval::new(0.0, start.hi));
            program.add_row([(part, 1.0), (share, -start.hi)], Interval::at_most(0.0));
            if let Some(loss) = arc.loss {
                let conductance = (1.0 - GIVE) * model.blueprint().specific_heat() * arc.decay_kg_s;
                program.add_row([(loss, 1.0), (part, -conductance)], Interval::at_least(0.0));
            }
            parts.push((part, 1.0));
        }
        program.add_row(parts, Interval::at_least(0.0));
    }
}
