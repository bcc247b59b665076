//! Propagation through the mass and heat balances, junction by junction along the flow and back.
//!
//! With a the temperature at which an inflow arrives and Q the heat added, over c, a junction's
//! heat balance is Σ m·(a − τ) + Q = 0. Every rule here solves that, or the mass balance, for one of its terms, with
//! the others anywhere in their ranges. Where a difference can cancel, it gives way by a share of its terms and not of itself.

use heatwatt_model::{Arc, Junction, Model};
use heatwatt_network::Losses;
use heatwatt_solver::Interval;

use super::State;

/// The share of its terms by which a sum of a few numbers gives way: some hundred times its rounding error.
const DOUBT: f64 = 1e-13;
const MOST_MIXING_STEPS: usize = 12;

/// An arc that may carry water into the junction at hand.
struct Inflow<'a> {
    arc: &'a Arc,
    /// Whether it takes all the water of the junction that it leaves, whose temperature counts only while water moves.
    is_sole: bool,
    flow: Interval,
    /// The share of τ that it keeps, and its temperature on arrival, while it flows.
    kept: Interval,
    arrival: Interval,
}

pub(super) struct Junctions<'a> {
    model: &'a Model<'a>,
    is_taylor: bool,
    is_sole: Vec<bool>,
    /// When each junction was last worked on.
    visited: Vec<u32>,
    /// Each arc's flow range when its kept share was last worked out, and that share.
    kept: Vec<(Interval, Interval)>,
    inflows: Vec<Inflow<'a>>,
}

/// All x with x·p in `product` for some p > 0 in `positive`.
fn quotient(product: Interval, positive: Interval) -> Interval {
    let lo = product.lo / if product.lo >= 0.0 { positive.hi } else { positive.lo };
    let hi = product.hi / if product.hi <= 0.0 { positive.hi } else { positive.lo };
    Interval::ALL.intersect(Interval::new(lo, hi))
}

/// All m ≥ 0 with m·d in `product` for some d in `difference`.
fn flows_for(product: Interval, difference: Interval) -> Interval {
    let one_way = |product: Interval, difference: Interval| {
        let lo = if product.lo > 0.0 { product.lo / difference.hi.max(f64::MIN_POSITIVE) } else { 0.0 };
        Interval::new(lo, if difference.lo > 0.0 { product.hi / difference.lo } else { f64::INFINITY })
    };
    one_way(product, difference).intersect(one_way(-product, -difference))
}

impl<'a> Junctions<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let mut is_sole = vec![false; model.arcs().len()];
        for junction in model.junctions().iter().filter(|junction| !junction.is_held) {
            if let [arc] = junction.outflows[..] {
                is_sole[arc] = true;
            }
        }
        let kept = vec![(Interval::ALL, Interval::ALL); model.arcs().len()];
        Self {
            model,
            is_taylor: model.blueprint().losses() == Losses::Taylor,
            is_sole,
            visited: vec![1; model.junctions().len()],
            kept,
            inflows: Vec::new(),
        }
    }

    pub fn sweep(&mut self, state: &mut State) -> Option<()> {
        let junctions = self.model.junctions().iter().enumerate();
        for (i, junction) in junctions.clone().chain(junctions.rev()) {
            if self.last_change(junction, state) >= self.visited[i] {
                state.clock += 1;
                self.visited[i] = state.clock;
                self.heat_balance(junction, state)?;
                self.mass_balance(&junction.inflows, &junction.outflows, state)?;
                self.mass_balance(&junction.outflows, &junction.inflows, state)?;
            }
        }
        Some(())
    }

    fn last_change(&self, junction: &Junction, state: &State) -> u32 {
        let arcs = self.model.arcs();
        let inflows = junction.inflows.iter().flat_map(|&i| [arcs[i].flow, arcs[i].temperature]);
        let own = junction.outflows.iter().map(|&i| arcs[i].flow).chain([junction.temperature]);
        inflows
            .chain(own)
            .chain(junction.sources.iter().copied())
            .fold(0, |last, var| last.max(state.changed[var.index()]))
    }

    fn total(&self, arcs: &[usize], state: &State) -> Interval {
        arcs.iter().map(|&i| state.bounds[self.model.arcs()[i].flow]).sum()
    }

    /// Each of `these` flows is the total of `those`, less its fellows. While it flows, its opposite among `those` does not.
    fn mass_balance(&self, these: &[usize], those: &[usize], state: &mut State) -> Option<()> {
        let arcs = self.model.arcs();
        let (own, other) = (self.total(these, state), self.total(those, state));
        for arc in these.iter().map(|&i| &arcs[i]) {
            let flow = state.bounds[arc.flow];
            // Taking the opposite from the total would lose a small flow beside a large one.
            let most = arc.opposite.map_or(other.hi, |opposite| {
                let rest = those.iter().map(|&i| arcs[i].flow).filter(|&var| var != opposite);
                rest.map(|var| state.bounds[var].hi).sum()
            });
            let lo = other.lo - (own.hi - flow.hi) - DOUBT * own.hi;
            let hi = most - (own.lo - flow.lo) + DOUBT * most.max(own.lo);
            state
                .narrow(arc.flow, Interval::new(lo, if arc.opposite.is_some() { hi.max(0.0) } else { hi }))?;
        }
        Some(())
    }

    /// The share of τ that an arc keeps, which rises with its flow. Under the exact law it is never quite nothing.
    fn kept_share(&mut self, i: usize, flow: Interval) -> Interval {
        let (decay, losses) = (self.model.arcs()[i].decay_kg_s, self.model.arcs()[i].losses);
        if decay == 0.0 {
            return Interval::point(1.0);
        }
        let share =
            |flow: f64| if losses == Losses::Taylor { 1.0 - decay / flow } else { (-decay / flow).exp() };
        let (seen, kept) = self.kept[i];
        let kept = Interval::new(
            if seen.lo == flow.lo { kept.lo } else { share(flow.lo + 0.0) },
            if seen.hi == flow.hi { kept.hi } else { share(flow.hi).max(f64::MIN_POSITIVE) },
        );
        self.kept[i] = (flow, kept);
        kept
    }

    /// The flow at which an arc keeps this share of τ.
    fn flow_keeping(&self, arc: &Arc, share: f64) -> f64 {
        if share >= 1.0 {
            f64::INFINITY
        } else {
            arc.decay_kg_s / if arc.losses == Losses::Taylor { 1.0 - share } else { -share.ln() }
        }
    }

    /// Lists the inflows that may carry water. False if the rules below do not hold: under Taylor losses a still pipe loses heat too.
    fn gather(&mut self, junction: &Junction, state: &mut State) -> Option<bool> {
        self.inflows.clear();
        for &i in &junction.inflows {
            let arc = &self.model.arcs()[i];
            let flow = state.bounds[arc.flow];
            if arc.losses == Losses::Taylor && flow.lo <= arc.decay_kg_s && arc.decay_kg_s > 0.0 {
                return Some(false);
            }
            if flow.hi > 0.0 {
                let kept = self.kept_share(i, flow);
                let arrival = super::loosen(state.bounds[arc.temperature] * kept).intersect(arc.outlet);
                if arrival.is_empty() {
                    state.narrow(arc.flow, Interval::ZERO)?;
                } else {
                    self.inflows.push(Inflow {
                        arc,
                        is_sole: self.is_sole[i] && !self.is_taylor,
                        flow,
                        kept,
                        arrival,
                    });
                }
            }
        }
        Some(true)
    }

    /// Narrows the junction's temperature to its possible mixes, each inflow to what the others leave to it, and each
    /// source to what is still needed. A junction with no possible mix is still, as mixing needs water.
    fn heat_balance(&mut self, junction: &Junction, state: &mut State) -> Option<()> {
        if !self.gather(junction, state)? {
            return Some(());
        }
        let c = self.model.blueprint().specific_heat();
        let supplied: Interval = junction.sources.iter().map(|&source| state.bounds[source]).sum();
        let added =
            (supplied.widen(DOUBT * supplied.magnitude()) - Interval::point(junction.load_mw)) * (1.0 / c);
        let least = self.total(&junction.inflows, state).lo.max(self.total(&junction.outflows, state).lo);
        if !self.inflows.is_empty() && (least > 0.0 || !(self.is_taylor || junction.is_held)) {
            let mix = Interval::new(
                -self.hottest_mix(-1.0, -added.lo, least),
                self.hottest_mix(1.0, added.hi, least),
            );
            if state.narrow(junction.temperature, mix).is_none() {
                self.inflows
                    .drain(..)
                    .try_for_each(|inflow| state.narrow(inflow.arc.flow, Interval::ZERO))?;
            }
        }
        let temperature = state.bounds[junction.temperature];
        let brought = |inflow: &Inflow<'_>| inflow.flow * (inflow.arrival - temperature);
        let total: Interval = self.inflows.iter().map(brought).sum();
        let doubt = if self.inflows.len() > 1 {
            DOUBT * self.inflows.iter().map(|inflow| brought(inflow).magnitude()).sum::<f64>()
        } else {
            0.0
        };
        for inflow in &self.inflows {
            let own = brought(inflow);
            let others = Interval::new(total.lo - own.lo, total.hi - own.hi).widen(doubt);
            self.narrow_inflow(inflow, -(added + others), temperature, state)?;
        }
        let needed = super::loosen(Interval::point(junction.load_mw)) - super::loosen(total.widen(doubt)) * c;
        for &source in &junction.sources {
            let own = state.bounds[source];
            let doubt = if junction.sources.len() > 1 {
                DOUBT * supplied.magnitude().max(own.magnitude())
            } else {
                0.0
            };
            state.narrow(
                source,
                needed - Interval::new(supplied.lo - own.lo, supplied.hi - own.hi).widen(doubt),
            )?;
        }
        (!junction.sources.is_empty() || needed.covers(Interval::ZERO)).then_some(())
    }

    /// An upper limit on (Σ m·a + Q) / Σ m over the flows' ranges; with `sign` −1, for −a.
    ///
    /// A level μ is such a limit if Σ m·(a − μ) + Q ≤ 0 for all flows, and that sum is greatest with all of the inflows
    /// hotter than μ and the least of the rest. Dinkelbach's method proposes the levels, but only that test accepts one.
    fn hottest_mix(&self, sign: f64, added: f64, least_total: f64) -> f64 {
        let arrival = |inflow: &Inflow<'_>| if sign > 0.0 { inflow.arrival.hi } else { -inflow.arrival.lo };
        let hottest = self.inflows.iter().map(arrival).fold(f64::NEG_INFINITY, f64::max);
        let size = self.inflows.iter().map(|inflow| arrival(inflow).abs()).fold(0.0, f64::max);
        let rough = if added > 0.0 { hottest + added / least_total } else { hottest } + DOUBT * size;
        let (mass, heat) = (self.inflows.iter()).fold((0.0, added), |(mass, heat), inflow| {
            (mass + inflow.flow.hi, heat + inflow.flow.hi * arrival(inflow))
        });
        let mut mix = heat / mass;
        for _ in 0..MOST_MIXING_STEPS {
            let level = mix + 100.0 * DOUBT * size.max(mix.abs());
            let (mut mass, mut excess, mut terms) = (0.0, added, added.abs());
            for inflow in &self.inflows {
                let flow = if arrival(inflow) > level { inflow.flow.hi } else { inflow.flow.lo };
                let brought = flow * (arrival(inflow) - level);
                (mass, excess, terms) = (mass + flow, excess + brought, terms + brought.abs());
            }
            if excess + DOUBT * terms <= 0.0 {
                return level.min(rough);
            }
            mix = level + excess / mass;
            if !mix.is_finite() {
                break;
            }
        }
        rough
    }

    /// Narrows an inflow, given that its m·(a − τ) lies in `brought`.
    ///
    /// While it flows, a = τ + brought/m is also its tail's τ times its kept share, which limits that share and so the
    /// flow. It limits the tail's τ too, if the tail is still whenever this arc is.
    fn narrow_inflow(
        &self,
        inflow: &Inflow<'_>,
        brought: Interval,
        temperature: Interval,
        state: &mut State,
    ) -> Option<()> {
        let arc = inflow.arc;
        state.narrow(arc.flow, flows_for(brought, inflow.arrival - temperature))?;
        let flow = state.bounds[arc.flow];
        if flow.hi == 0.0 {
            return Some(());
        }
        // The rest holds while it flows.
        let arrival = (temperature + quotient(brought, flow)).widen(DOUBT * temperature.magnitude());
        let arrival = super::loosen(arrival).intersect(arc.outlet);
        let (start, mut flowing) = (state.bounds[arc.temperature], flow);
        if arc.decay_kg_s > 0.0
            && arrival.lo > 0.0
            && arrival.lo > start.hi * inflow.kept.lo
            && start.hi > 0.0
        {
            flowing.lo = flow.lo.max(self.flow_keeping(arc, (1.0 - 1e-12) * arrival.lo / start.hi));
        }
        if arc.decay_kg_s > 0.0 && arrival.hi > 0.0 && arrival.hi < start.lo * inflow.kept.hi {
            flowing.hi = flow.hi.min(self.flow_keeping(arc, (1.0 + 1e-12) * arrival.hi / start.lo));
        }
        let start_for = quotient(arrival, inflow.kept);
        if arrival.is_empty()
            || super::loosen(flowing).is_empty()
            || super::loosen(start_for).intersect(start).is_empty()
        {
            return state.narrow(arc.flow, Interval::ZERO);
        }
        state.narrow(arc.flow, if flow.lo > 0.0 { flowing } else { Interval::at_most(flowing.hi) })?;
        if flow.lo > 0.0 || inflow.is_sole { state.narrow(arc.temperature, start_for) } else { Some(()) }
    }
}
