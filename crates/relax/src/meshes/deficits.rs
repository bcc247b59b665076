//! Lower limits on temperatures, by passing messages along the pipes.
//!
//! Intervals let any amount of the coldest water reach every pipe of a mesh, though there is little of it. So each
//! arc gets, for a scale of levels θ, an upper limit on its *deficit* m·(θ − τ) on arrival. Deficits add up where water
//! mixes, which says how cold a given flow can be.
//!
//! The limits rise from below until none of the rules raises one. That is valid though the rules form circles: at fixed
//! flows the temperatures are the limit of sweeps from hot water downwards, and each sweep keeps within the limits.

use heatwatt_model::{Bounds, Circulation, Law};
use heatwatt_solver::{Curve, Interval};

use super::{Graph, is_undecided};

const LEVELS: usize = 24;
/// A limit that rises again after this many sweeps is raised by a growing share more, which ends the rise.
const EXACT_SWEEPS: usize = 3;
const FIRST_WIDENING: f64 = 0.01;
const MOST_SWEEPS: usize = 40;
/// The kelvins that each temperature gives way for rounding, far more than the sums of a large network can lose.
const GIVE_K: f64 = 1e-6;

/// One value for each level.
type Profile = [f64; LEVELS];

/// The deficit of the water that an arc leaves from, while it flows.
#[derive(Clone)]
struct Source {
    levels: Profile,
    deficit: Profile,
}

impl Source {
    /// The lowest temperature of the mix, if at least `total` passes.
    ///
    /// A deficit D at θ gives τ ≥ θ − D/total. The true deficit is linear in θ, so limits may be interpolated.
    fn coldest(&self, total: f64) -> f64 {
        let Self { levels, deficit } = self;
        let at_level = |k: usize| match deficit[k] {
            own if own > 0.0 => levels[k] - own / total,
            own => match deficit.get(k + 1) {
                Some(&next) if next > 0.0 => levels[k] + (levels[k + 1] - levels[k]) * own / (own - next),
                _ => levels[k],
            },
        };
        (0..LEVELS).map(at_level).fold(f64::NEG_INFINITY, f64::max) - GIVE_K
    }
}

/// What is known of the water in the pipes that may be still.
pub(super) struct Deficits(Vec<Option<Box<Source>>>);

impl Deficits {
    /// Works them out, and raises the lowest temperatures in `bounds`.
    pub fn settle(graph: &Graph<'_>, bounds: &mut Bounds) -> Self {
        let arcs = graph.model.arcs();
        let (mut known, mut messages) = (Self(vec![None; arcs.len()]), vec![[0.0; LEVELS]; arcs.len()]);
        // Water that circles without loss may have any temperature.
        if graph.model.blueprint().circulation() == Circulation::Lossless {
            return known;
        }
        // A network's supply side comes before its return side.
        for junctions in graph.parts(|arc| graph.is_pipe[arc]) {
            let Some(mut side) = Side::new(graph, bounds, &junctions, &mut messages) else { continue };
            if !side.settle() {
                continue;
            }
            for &arc in side.arcs.iter().filter(|&&arc| is_undecided(&arcs[arc], bounds)) {
                known.0[arc] = side.source(arc).map(Box::new);
            }
            let mixes: Vec<Option<Source>> = junctions.iter().map(|&junction| side.mix(junction)).collect();
            for (&junction, mix) in junctions.iter().zip(mixes) {
                raise(graph, junction, mix, bounds);
            }
        }
        known
    }

    /// The lowest τ at which water enters an arc, while the arc carries at least `flow`, and more than nothing.
    pub fn coldest(&self, graph: &Graph<'_>, bounds: &Bounds, arc: usize, flow: f64) -> f64 {
        let (own, tail) = (&graph.model.arcs()[arc], graph.tails[arc]);
        let others = graph.least_flow(&graph.model.junctions()[tail].outflows, bounds) - bounds[own.flow].lo;
        let total = graph.least_through(tail, bounds).max(flow + others);
        let floor = bounds[own.temperature].lo;
        self.0[arc].as_ref().map_or(floor, |source| source.coldest(total).max(floor))
    }
}

/// The share of τ that an arc keeps at its least flow.
fn least_kept(graph: &Graph<'_>, arc: usize, bounds: &Bounds) -> f64 {
    let arc = &graph.model.arcs()[arc];
    if arc.decay_kg_s == 0.0 { 1.0 } else { (-arc.decay_kg_s / (bounds[arc.flow].lo + 0.0)).exp() }
}

/// The lowest τ at which any water reaches a junction. Water below ambient only warms.
fn coldest_arrival(graph: &Graph<'_>, junction: usize, bounds: &Bounds) -> f64 {
    let arcs = graph.model.arcs();
    let inflows =
        graph.model.junctions()[junction].inflows.iter().filter(|&&i| bounds[arcs[i].flow].hi > 0.0);
    let arrival = |&i: &usize| {
        let start = bounds[arcs[i].temperature].lo;
        start.min(start * least_kept(graph, i, bounds))
    };
    inflows.map(arrival).fold(f64::INFINITY, f64::min) - GIVE_K
}

/// A mix is no colder than its deficits allow, nor than its coldest part. If no value is left it is still, and any will do.
fn raise(graph: &Graph<'_>, junction: usize, mix: Option<Source>, bounds: &mut Bounds) {
    let Some(mix) = mix else { return };
    let coldest =
        mix.coldest(graph.least_through(junction, bounds)).max(coldest_arrival(graph, junction, bounds));
    let range = &mut bounds[graph.model.junctions()[junction].temperature];
    range.lo = range.clamp(coldest);
}

/// The supply or the return side of one network in one period.
struct Side<'a> {
    graph: &'a Graph<'a>,
    bounds: &'a Bounds,
    /// The arcs that may bring water to its mixing junctions, in the order of their tails.
    arcs: Vec<usize>,
    levels: Profile,
    /// No arc has a greater deficit than all that enters the side or arises in it, unless water can circle.
    ceiling: Profile,
    messages: &'a mut [Profile],
}

impl<'a> Side<'a> {
    fn new(
        graph: &'a Graph<'a>,
        bounds: &'a Bounds,
        junctions: &[usize],
        messages: &'a mut [Profile],
    ) -> Option<Self> {
        let (model, all) = (graph.model, graph.model.arcs());
        let mixing = junctions.iter().filter(|&&junction| graph.only_mixes(junction));
        let mut arcs: Vec<usize> =
            mixing.flat_map(|&junction| &model.junctions()[junction].inflows).copied().collect();
        arcs.retain(|&arc| bounds[all[arc].flow].hi > 0.0);
        let mut side =
            Self { graph, bounds, arcs, levels: [0.0; LEVELS], ceiling: [f64::INFINITY; LEVELS], messages };
        let mut arcs = std::mem::take(&mut side.arcs);
        arcs.sort_by_key(|&arc| (!graph.is_entry(arc), graph.tails[arc]));
        let lowest = |arcs: &[usize]| {
            arcs.iter().map(|&arc| Interval::point(bounds[all[arc].temperature].lo)).reduce(Interval::hull)
        };
        let entries = arcs.partition_point(|&arc| graph.is_entry(arc));
        let (low, high) = (lowest(&arcs)?.lo.max(0.0), lowest(&arcs[..entries])?.hi);
        if high <= low {
            return None;
        }
        side.levels = std::array::from_fn(|k| low + (high - low) * k as f64 / (LEVELS - 1) as f64);
        let (mut entering, mut decay) = ([0.0; LEVELS], 0.0);
        for &arc in &arcs[..entries] {
            side.messages[arc] = side.message(arc);
            entering.iter_mut().zip(side.messages[arc]).for_each(|(sum, own)| *sum += own.max(0.0));
        }
        side.arcs = arcs.split_off(entries);
        for arc in side.arcs.iter().map(|&arc| &all[arc]) {
            let is_two_way = arc.opposite.is_some_and(|other| bounds[other].hi > 0.0);
            decay += arc.decay_kg_s * if is_two_way { 0.5 } else { 1.0 };
        }
        if model.blueprint().circulation() == Circulation::Impossible {
            // The other way of a pipe may be an entry, whose half is then missing.
            let halves: f64 = arcs.iter().map(|&arc| 0.5 * all[arc].decay_kg_s).sum();
            side.ceiling = std::array::from_fn(|k| entering[k] + side.levels[k] * (decay + halves));
        }
        Some(side)
    }

    fn sum(&self, arcs: impl Iterator<Item = usize>) -> Source {
        let mut deficit = [0.0; LEVELS];
        arcs.for_each(|arc| deficit.iter_mut().zip(&self.messages[arc]).for_each(|(sum, own)| *sum += own));
        deficit.iter_mut().zip(self.ceiling).for_each(|(sum, most)| *sum = sum.min(most));
        Source { levels: self.levels, deficit }
    }

    fn source(&self, arc: usize) -> Option<Source> {
        (!self.graph.is_entry(arc)).then(|| self.sum(self.graph.feeders(arc, self.bounds)))
    }

    fn mix(&self, junction: usize) -> Option<Source> {
        let model = self.graph.model;
        let inflows = model.junctions()[junction].inflows.iter().copied();
        let open = inflows.filter(|&arc| self.bounds[model.arcs()[arc].flow].hi > 0.0);
        self.graph.only_mixes(junction).then(|| self.sum(open))
    }

    /// Sweeps back and forth until no limit rises. False if that does not happen.
    fn settle(&mut self) -> bool {
        let mut is_stale = vec![true; self.graph.model.junctions().len()];
        for sweep in 0..MOST_SWEEPS {
            let widening =
                sweep.checked_sub(EXACT_SWEEPS).map_or(0.0, |n| FIRST_WIDENING * 1.4_f64.powi(n as i32));
            let (mut is_due, mut has_risen) = (vec![false; is_stale.len()], false);
            for k in 0..self.arcs.len() {
                let arc = self.arcs[if sweep % 2 == 0 { k } else { self.arcs.len() - 1 - k }];
                let (tail, head) = (self.graph.tails[arc], self.graph.heads[arc]);
                if !(is_stale[tail] || is_due[tail]) {
                    continue;
                }
                let (new, mut rises) = (self.message(arc), sweep == 0);
                for (old, new) in self.messages[arc].iter_mut().zip(new) {
                    if sweep == 0 || new > *old {
                        (*old, rises) = (new + widening * new.abs(), true);
                    }
                }
                is_due[head] |= rises;
                has_risen |= rises;
            }
            if !has_risen {
                return true;
            }
            is_stale = is_due;
        }
        false
    }

    /// The limit on an arc's deficit on arrival.
    ///
    /// A pipe that keeps the share a of τ turns the deficit X into a·X + θ·m·(1 − a), where m·(1 − a) rises with m.
    fn message(&self, arc: usize) -> Profile {
        let own = &self.graph.model.arcs()[arc];
        let (flow, coldest) = (self.bounds[own.flow], self.bounds[own.temperature].lo);
        let lost = if own.decay_kg_s > 0.0 { Law::loss(1.0, own.decay_kg_s).at(flow.hi)[0] } else { 0.0 };
        let kept = least_kept(self.graph, arc, self.bounds);
        let leaving =
            self.source(arc).map_or_else(|| self.entering(arc), |source| self.share_of(arc, &source));
        std::array::from_fn(|k| {
            let deficit = leaving[k].min((flow * (self.levels[k] - coldest)).hi);
            deficit.max(kept * deficit) + self.levels[k] * lost
        })
    }

    /// The deficit of water from a consumer, which is colder than it came by its load over its flow.
    fn entering(&self, arc: usize) -> Profile {
        let (model, tail) = (self.graph.model, self.graph.tails[arc]);
        let (own, junction) = (&model.arcs()[arc], &model.junctions()[tail]);
        let (flow, coldest) = (self.bounds[own.flow], self.bounds[own.temperature].lo);
        let supplied: f64 = junction.sources.iter().map(|&source| self.bounds[source].lo).sum();
        let taken = (junction.load_mw - supplied).max(0.0) / model.blueprint().specific_heat();
        let arrival = coldest_arrival(self.graph, tail, self.bounds);
        if !(taken.is_finite() && arrival.is_finite() && arrival > coldest) {
            return [f64::INFINITY; LEVELS];
        }
        // The lesser of two lines in m is greatest at an end of the range, or where they cross.
        let flows = [flow.lo, flow.clamp(taken / (arrival - coldest)), flow.hi];
        self.levels.map(|level| {
            let deficit = |m: f64| (m * (level - coldest)).min(m * (level - arrival) + taken);
            flows.map(deficit).into_iter().fold(f64::NEG_INFINITY, f64::max)
        })
    }

    /// An arc's part of the deficit at its tail, where other arcs take the rest of the water.
    fn share_of(&self, arc: usize, source: &Source) -> Profile {
        let (model, tail) = (self.graph.model, self.graph.tails[arc]);
        let flow = self.bounds[model.arcs()[arc].flow];
        let fellows = model.junctions()[tail].outflows.iter().filter(|&&other| other != arc);
        let others: Interval = fellows.map(|&other| self.bounds[model.arcs()[other].flow]).sum();
        let least = if others.hi == 0.0 { 1.0 } else { flow.lo / (flow.lo + others.hi) };
        let most = flow.hi / (flow.hi + others.lo);
        let mut share = source.deficit.map(|deficit| deficit * if deficit < 0.0 { least } else { most });
        if flow.lo == 0.0 && others.lo > 0.0 {
            // With d taken by the others, the deficit at Δ below a level where the tail has D is at most
            // m·D/(m + d) − m·Δ. Over all m that peaks at (√D − √(d·Δ))².
            let roots = source.deficit.map(|deficit| deficit.max(0.0).sqrt());
            let drops = self.levels.map(|level| (others.lo * (level - self.levels[0])).sqrt());
            for (k, own) in share.iter_mut().enumerate() {
                let root = roots[k..]
                    .iter()
                    .zip(&drops)
                    .map(|(root, drop)| root - drop)
                    .fold(f64::INFINITY, f64::min);
                *own = own.min(root.max(0.0).powi(2));
            }
        }
        share
    }
}
