//! The temperatures that the water in each pipe lies between, at every instant of the horizon.
//!
//! Water enters within the range of its junction, and moves towards ambient for as long as the least flow leaves it in
//! the pipe. A junction that only mixes lies within what reaches it. Each sweep of these rules keeps every true operation.

use heatwatt_model::{Bounds, Model, Passage, Span};
use heatwatt_network::Network;
use heatwatt_solver::Interval;

use crate::data::Job;

const SWEEPS: usize = 3;
/// The kelvins that each range gives way for rounding.
const GIVE_K: f64 = 1e-7;

pub(super) struct Ranges {
    /// By passage, in °C.
    pub held_c: Vec<Interval>,
    /// By passage and period.
    pub flows: Vec<Vec<Interval>>,
    pub ambient_c: Interval,
}

/// What the box of some periods says: each passage's flows, and each junction's own limits in °C.
pub(super) struct Seen {
    flows: Vec<Vec<Interval>>,
    limits_c: Vec<Interval>,
}

fn hull(ranges: impl IntoIterator<Item = Interval>) -> Interval {
    ranges.into_iter().reduce(Interval::hull).unwrap_or(Interval::new(f64::INFINITY, f64::NEG_INFINITY))
}

impl Ranges {
    pub fn widest(job: &Job<'_>) -> Self {
        let ambient_c = hull((0..job.network.periods()).map(|t| Interval::point(job.blueprint.ambient_c(t))));
        Self { held_c: vec![Interval::ALL; job.blueprint.passages().len()], flows: Vec::new(), ambient_c }
    }

    /// Propagated temperatures are means, and so say nothing of an instant.
    pub fn seen_in(model: &Model<'_>, bounds: &Bounds) -> Seen {
        let flows = |passage: usize| {
            model.periods().map(move |t| bounds[model.arcs()[model.transits(t)[passage].arc].flow])
        };
        let own = |junction: usize, t: usize| {
            model.program().bounds(model.junctions_in(t)[junction].temperature)
                + Interval::point(model.blueprint().ambient_c(t))
        };
        Seen {
            flows: (0..model.blueprint().passages().len()).map(|passage| flows(passage).collect()).collect(),
            limits_c: (0..model.junction_nodes().count())
                .map(|i| hull(model.periods().map(|t| own(i, t))))
                .collect(),
        }
    }

    pub fn from_seen(job: &Job<'_>, seen: &[Seen]) -> Self {
        let (mut ranges, model) = (Self::widest(job), job.blueprint.model(&Span::new(0..1)));
        let (junctions, transits, network) = (model.junctions(), model.transits(0), job.network);
        ranges.flows =
            (0..transits.len()).map(|i| seen.iter().flat_map(|own| own.flows[i].clone()).collect()).collect();
        let mut junctions_c: Vec<Interval> =
            (0..junctions.len()).map(|i| hull(seen.iter().map(|own| own.limits_c[i]))).collect();
        let (mut tails, mut passage_of) = (vec![0; model.arcs().len()], vec![None; model.arcs().len()]);
        junctions
            .iter()
            .enumerate()
            .for_each(|(i, junction)| junction.outflows.iter().for_each(|&arc| tails[arc] = i));
        transits.iter().enumerate().for_each(|(passage, transit)| passage_of[transit.arc] = Some(passage));
        let nodes: Vec<Option<usize>> = model.junction_nodes().collect();
        for i in (0..SWEEPS).flat_map(|_| 0..junctions.len()) {
            let arriving = |&arc: &usize| match passage_of[arc] {
                Some(passage) => {
                    ranges.held_c[passage] =
                        ranges.held(job, passage, |other| junctions_c[tails[transits[other].arc]]);
                    ranges.held_c[passage]
                }
                None => junctions_c[tails[arc]],
            };
            let both = hull(junctions[i].inflows.iter().map(arriving)).intersect(junctions_c[i]);
            let trades = nodes[i]
                .map(|node| &network.circuit().nodes[node])
                .is_some_and(|node| !node.consumers.is_empty());
            let is_outlet = junctions[i].inflows.iter().any(|&arc| passage_of[arc].is_some());
            let only_mixes =
                is_outlet || (!trades && junctions[i].sources.is_empty() && !junctions[i].is_held);
            if only_mixes && !both.is_empty() {
                junctions_c[i] = both;
            }
        }
        ranges
    }

    /// Whether water may ever run the other way.
    pub fn may_turn(&self, passage: &Passage) -> bool {
        passage.opposite.is_some_and(|other| self.flows[other].iter().any(|flow| flow.hi > 0.0))
    }

    /// A pipe's range, which is the same for its two ways.
    fn held(&self, job: &Job<'_>, index: usize, inlet_c: impl Fn(usize) -> Interval) -> Interval {
        let passage = &job.blueprint.passages()[index];
        let ways = || [index].into_iter().chain(passage.opposite);
        let used = ways().filter(|&way| self.flows[way].iter().any(|flow| flow.hi > 0.0));
        let entering = hull(
            used.map(inlet_c).chain(first_slugs(job.network, passage).map(|slug| Interval::point(slug[1]))),
        );
        let least = ways().map(|way| hull(self.flows[way].iter().copied()).lo).fold(0.0, f64::max);
        // However much water a pipe holds, each drop keeps e^(−υL/(c·m)) at the least flow m.
        let kept = (-1e-6 * passage.conductance_w_per_k / (job.blueprint.specific_heat() * least)).exp();
        let cooled =
            if least > 0.0 { entering * kept + self.ambient_c * (1.0 - kept) } else { self.ambient_c };
        entering.hull(cooled).widen(GIVE_K)
    }
}

/// The slugs `[kg, °C]` of a passage in the state that the case begins in, scaled to its pipes' masses.
pub(super) fn first_slugs<'a>(
    network: &'a Network,
    passage: &'a Passage,
) -> impl Iterator<Item = [f64; 2]> + 'a {
    let arcs = &network.circuit().arcs;
    let of_arc = move |&(arc, _): &(usize, f64)| {
        let pipe = &network.pipes()[arcs[arc].flow.index()];
        let water = network.case().initial.pipes.get(&pipe.id)?;
        let slugs = if arc > 0 && arcs[arc - 1].flow == arcs[arc].flow { &water.back } else { &water.supply };
        let scale = network.pipe_mass_kg(pipe)?
            / slugs.iter().map(|slug| slug[0]).sum::<f64>().max(f64::MIN_POSITIVE);
        Some(slugs.iter().map(move |&[kg, celsius]| [kg * scale, celsius]))
    };
    passage.arcs.iter().filter_map(of_arc).flatten()
}
