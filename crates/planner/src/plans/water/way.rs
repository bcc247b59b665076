//! How the water that leaves one pipe, and the heat that stays in it, follow from earlier periods.

use heatwatt_model::{Arc, Model, Passage, Transit};
use heatwatt_solver::Var;

use super::history::{History, Slug};
use super::replayed::Replayed;

/// A smaller share of the water is left to the replay.
const LEAST_SHARE: f64 = 2e-3;
/// Water that takes more periods than this creeps.
const LONGEST_PLAIN: isize = 24;
/// Water that runs at more than this many times a pipe's k = υL/c cools little in it.
const BRISK: f64 = 15.0;
pub(super) const S_PER_H: f64 = 3600.0;

/// A linear function: each variable with its slope, and its value in the replay.
pub(super) type Tangent = Vec<(Var, f64, f64)>;

/// One passage in the replay. Periods count from the model's first, and temperatures from their own period's ambient.
pub(super) struct Way<'a> {
    pub model: &'a Model<'a>,
    pub plan: &'a Replayed,
    pub index: usize,
    pub passage: &'a Passage,
    pub history: History<'a>,
    pub looks_back: bool,
}

impl Way<'_> {
    fn ambient_c(&self, k: usize) -> f64 {
        self.model.blueprint().ambient_c(self.model.periods().start + k)
    }

    pub fn transit(&self, k: usize) -> Transit {
        self.model.transits(self.model.periods().start + k)[self.index]
    }

    fn arc(&self, passage: usize, k: usize) -> &Arc {
        &self.model.arcs()[self.model.transits(self.model.periods().start + k)[passage].arc]
    }

    pub fn flow(&self, k: usize) -> (Var, f64) {
        (self.arc(self.index, k).flow, self.history.flows_kg_s[k].max(0.0))
    }

    /// The temperature of what enters, at the inlet or from the other end.
    pub fn inlet(&self, k: usize, is_from_outlet: bool) -> (Var, f64) {
        let blueprint = self.model.blueprint();
        let passage = self.passage.opposite.filter(|_| is_from_outlet).unwrap_or(self.index);
        let (arc, sign) = blueprint.passages()[passage].arcs[0];
        let arc = &blueprint.network().circuit().arcs[arc];
        let node = if sign > 0.0 { arc.tail } else { arc.head };
        (
            self.arc(passage, k).temperature,
            self.plan.water.temperatures_c[node.index()][k] - self.ambient_c(k),
        )
    }

    pub fn outlet_k(&self, k: usize) -> f64 {
        self.plan.water.outlets_c[self.passage.arcs[self.passage.arcs.len() - 1].0][k] - self.ambient_c(k)
    }

    /// How far the coldest node between its pipes is above its limit; infinite while it is still.
    pub fn spare_k(&self, k: usize) -> f64 {
        let network = self.model.blueprint().network();
        let spare = |&(arc, sign): &(usize, f64)| {
            let arc = &network.circuit().arcs[arc];
            let node = if sign > 0.0 { arc.tail } else { arc.head }.index();
            self.plan.water.temperatures_c[node][k]
                - network.limits_c(&network.circuit().nodes[node], self.model.periods().start + k).0
        };
        self.passage.arcs[1..]
            .iter()
            .filter(|_| self.flow(k).1 > 0.0)
            .map(spare)
            .fold(f64::INFINITY, f64::min)
    }

    fn decay_per_s(&self) -> f64 {
        self.passage.decay_per_s(1e6 * self.model.blueprint().specific_heat())
    }

    /// A slug's temperature as it entered, and the share of that which it has kept.
    fn source(&self, slug: &Slug) -> Option<(Var, f64, f64)> {
        let (var, value) = self.inlet(self.history.stand_in(slug.entered)?, slug.is_from_outlet);
        Some((var, value, (-self.decay_per_s() * slug.age_s).exp()))
    }

    fn kelvin(&self, slug: &Slug) -> f64 {
        self.source(slug).map_or(0.0, |(_, value, kept)| value * kept)
    }

    fn by_flow(&self, period: isize, slope: f64) -> Option<(Var, f64, f64)> {
        let (var, value) = self.flow(self.history.stand_in(period)?);
        Some((var, slope, value))
    }

    /// A function that is zero for the water that leaves in a period, in kelvin of that water.
    pub fn outlet(&self, k: usize) -> Tangent {
        let slugs = self.history.leaving(k);
        if self.is_plain(k, &slugs) { self.by_heat(k, &slugs) } else { self.by_temperature(k, &slugs) }
    }

    fn is_plain(&self, k: usize, leaving: &[Slug]) -> bool {
        let oldest = leaving.last().map(|slug| slug.entered);
        oldest.is_some_and(|oldest| {
            k as isize - oldest <= LONGEST_PLAIN && self.history.runs_through(oldest..=k as isize)
        })
    }

    /// The share of its flow that a pipe keeps in one round. Slow water cools far faster than a tangent says, and
    /// where it has stood or turned, the rows do not see the flow at all.
    pub fn least_share(&self, k: usize) -> f64 {
        let decay_kg_s = self.passage.conductance_w_per_k / (1e6 * self.model.blueprint().specific_heat());
        match self.flow(k).1 {
            0.0 => 0.0,
            flow if flow > BRISK * decay_kg_s => 0.7 * BRISK * decay_kg_s / flow,
            _ if self.is_plain(k, &self.history.leaving(k)) => 0.85,
            _ => 0.99,
        }
    }

    /// Where water has stood, turned or crept, the outlet is a mix of slugs of fixed sizes.
    fn by_temperature(&self, k: usize, slugs: &[Slug]) -> Tangent {
        let share = |slug: &Slug| slug.mass_kg / (self.flow(k).1 * self.history.step_s);
        let heeded = slugs
            .iter()
            .filter(|slug| share(slug) > LEAST_SHARE && (self.looks_back || slug.entered == k as isize));
        let mix = heeded
            .filter_map(|slug| self.source(slug).map(|(var, value, kept)| (var, share(slug) * kept, value)));
        mix.chain([(self.transit(k).outlet, -1.0, self.outlet_k(k))]).collect()
    }

    /// Elsewhere the heat that leaves is all that had entered with the newest slug to leave, less what is left of that
    /// slug, and less the same for the period before. What one period gains the next loses, so that no choice of flows
    /// and temperatures can make heat out of the linearisation. While water takes less than a period it is exact.
    fn by_heat(&self, k: usize, slugs: &[Slug]) -> Tangent {
        let (now, (_, flow), c) = (k as isize, self.flow(k), self.model.blueprint().specific_heat());
        let mass_kg: f64 = slugs.iter().map(|slug| slug.mass_kg).sum();
        let age_s = slugs.iter().map(|slug| slug.mass_kg * slug.age_s).sum::<f64>() / mass_kg;
        let per_mw = (-self.decay_per_s() * age_s).exp() / (c * flow);
        let is_whole = mass_kg > (1.0 - 1e-6) * flow * self.history.step_s;
        let (newest, oldest) = match slugs {
            [.., last] if self.looks_back => {
                (slugs[0].entered, if is_whole { last.entered.min(now - 1) } else { -1 })
            }
            _ => (now, now - 1),
        };
        let (heat, own_k) = (self.arc(self.index, k).heat, self.inlet(k, false).1);
        let released = (self.transit(k).release, -1.0 / (c * flow), c * flow * (self.outlet_k(k) - own_k));
        let mut tangent = vec![released, (heat, -1.0 / (c * flow), c * flow * own_k)];
        for s in (oldest + 1..=newest).filter_map(|period| self.history.stand_in(period)) {
            let (flow, value) = self.flow(s);
            tangent.push((self.arc(self.index, s).heat, per_mw, c * value * self.inlet(s, false).1));
            tangent.push((flow, per_mw * c * (self.ambient_c(s) - self.ambient_c(k)), value));
        }
        if self.looks_back {
            tangent.extend(self.rest_of(k, newest, now, -per_mw * c));
            tangent.extend(self.rest_of(k, oldest, now - 1, per_mw * c));
        }
        // More flow leaves the water less time to cool.
        let haste = self.outlet_k(k) * self.decay_per_s() * age_s * age_s / self.passage.mass_kg.max(1e-9);
        tangent.extend(
            (newest..=now).filter_map(|period| self.by_flow(period, haste / (now + 1 - newest) as f64)),
        );
        tangent
    }

    /// `weight` times what is left of a slug after the period `until`, in kg/s times its kelvins above the ambient of `k`.
    fn rest_of(&self, k: usize, slug: isize, until: isize, weight: f64) -> Tangent {
        let later = (slug + 1..=until).filter_map(|period| self.history.stand_in(period));
        let left =
            self.passage.mass_kg / self.history.step_s - later.clone().map(|s| self.flow(s).1).sum::<f64>();
        let inlet = self
            .history
            .stand_in(slug)
            .map(|s| (self.inlet(s, false), self.ambient_c(s) - self.ambient_c(k)));
        let kelvin = inlet.map_or(self.outlet_k(k), |((_, value), shift)| value + shift);
        let pushed = later.map(|s| (self.flow(s).0, -weight * kelvin, self.flow(s).1));
        pushed.chain(inlet.map(|((var, value), _)| (var, weight * left, value))).collect()
    }

    /// How the heat in the pipe at a boundary changes, in MWh, times `sign`. Of a pipe's two ways, one gives it.
    pub fn stored(&self, boundary: usize, sign: f64) -> Tangent {
        let (mass_kg, last) = (self.passage.mass_kg, boundary.saturating_sub(1));
        let flow = self.history.flows_kg_s[last];
        if self.passage.opposite.is_some_and(|other| flow < 0.0 || (flow == 0.0 && other < self.index)) {
            return Tangent::new();
        }
        let (slugs, per_kg_k) = (
            self.history.slugs(boundary, [0.0, mass_kg]),
            sign * self.model.blueprint().specific_heat() / S_PER_H,
        );
        let by_temperature = |slug: &Slug| {
            self.source(slug).map(|(var, value, kept)| (var, per_kg_k * slug.mass_kg * kept, value))
        };
        let mut tangent: Tangent = slugs.iter().filter_map(by_temperature).collect();
        if let Some(oldest) =
            slugs.last().filter(|oldest| self.history.runs_through(oldest.entered..=boundary as isize - 1))
        {
            let gain =
                |slug: &Slug| per_kg_k * self.history.step_s * (self.kelvin(slug) - self.kelvin(oldest));
            tangent.extend(slugs.iter().filter_map(|slug| self.by_flow(slug.entered, gain(slug))));
        }
        tangent
    }
}
