//! The water in one pipe, which moves as a plug.

use std::collections::VecDeque;

use super::signal::{SMEAR_K, Signal};
use super::slug::{Slug, joined, mean_decay, thin};
use crate::STILL_KG_S;

/// A pipe that holds more slugs than this joins them to half as many.
const MOST_SLUGS: usize = 512;
/// A slug that leaves is cut into at most this many steps.
const MOST_STEPS: usize = 32;
/// The water that a plan hands on has at most this many slugs a pipe.
const HANDED_SLUGS: usize = 50;
/// In that water, temperatures that differ by less than this share a slug.
const HANDED_K: f64 = 0.02;

/// What a pipe meets in one period.
#[derive(Debug, Clone, Copy)]
pub(super) struct Passage {
    /// Positive from tail to head.
    pub flow_kg_s: f64,
    pub ambient_c: f64,
    pub seconds: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Plug {
    pub mass_kg: f64,
    /// υ·L/c: the flow at which water keeps 1/e of its excess over ambient.
    pub cooling_kg_s: f64,
    /// From the inlet to the outlet, as is each slug's pair of ends.
    slugs: VecDeque<Slug>,
    /// Whether the inlet is at the head.
    is_turned: bool,
}

impl Plug {
    pub fn new(mass_kg: f64, cooling_kg_s: f64) -> Self {
        Self { mass_kg, cooling_kg_s, slugs: VecDeque::new(), is_turned: false }
    }

    /// The share of its excess over ambient that water keeps on its way through at a steady flow.
    pub fn kept(&self, flow_kg_s: f64) -> f64 {
        if self.cooling_kg_s > 0.0 { (-self.cooling_kg_s / flow_kg_s.abs()).exp() } else { 1.0 }
    }

    /// A period over the pipe's time constant.
    fn ageing(&self, seconds: f64) -> f64 {
        if self.mass_kg > 0.0 { self.cooling_kg_s * seconds / self.mass_kg } else { 0.0 }
    }

    /// Puts the inlet where a moving flow enters.
    pub fn face(&mut self, flow_kg_s: f64) {
        if self.is_turned != (flow_kg_s < 0.0) {
            self.is_turned = !self.is_turned;
            self.slugs.make_contiguous().reverse();
            self.slugs.iter_mut().for_each(|slug| slug.ages.reverse());
        }
    }

    /// Holds no water, so that what enters leaves at once.
    pub fn drain(&mut self) {
        self.slugs.clear();
    }

    /// Fills it as a flow does that has lasted for ever. Still water is at `inlet_c` throughout.
    pub fn fill_steadily(&mut self, Passage { flow_kg_s, ambient_c, .. }: Passage, inlet_c: f64) {
        let age = if flow_kg_s.abs() > STILL_KG_S { self.cooling_kg_s / flow_kg_s.abs() } else { 0.0 };
        let slug =
            Slug { kg: self.mass_kg, base_c: ambient_c, excess_k: inlet_c - ambient_c, ages: [0.0, age] };
        self.slugs.clear();
        self.slugs.extend((self.mass_kg > 0.0).then_some(slug));
        self.is_turned = flow_kg_s < 0.0;
    }

    /// Fills it with slugs `[kg, °C]` from tail to head, scaled to its own mass. Slugs without mass change nothing.
    pub fn fill<'s>(&mut self, slugs: impl Iterator<Item = &'s [f64; 2]> + Clone) {
        let scale = self.mass_kg / slugs.clone().map(|[kg, _]| kg).sum::<f64>();
        if scale.is_finite() && scale > 0.0 {
            let slugs = slugs.map(|&[kg, celsius]| Slug::uniform(kg * scale, celsius));
            (self.slugs, self.is_turned) = (slugs.filter(|slug| slug.kg > 0.0).collect(), false);
        }
    }

    /// What would leave in a period: first the water that it holds, then what enters. It must face the flow.
    pub fn outflow(&self, passage: Passage, inlet: &Signal, outlet: &mut Signal) {
        let (moved_kg, ageing) = (passage.flow_kg_s.abs() * passage.seconds, self.ageing(passage.seconds));
        outlet.clear();
        let mut delay = 0.0;
        for slug in self.slugs.iter().rev() {
            let lasts = slug.kg / moved_kg;
            if delay + lasts >= 1.0 {
                let part = slug.part(1.0 - (1.0 - delay) / lasts, 1.0);
                return leave(&part, [delay, 1.0], ageing, passage.ambient_c, outlet);
            }
            leave(slug, [delay, delay + lasts], ageing, passage.ambient_c, outlet);
            delay += lasts;
        }
        let (kept, ambient_c) = (self.kept(passage.flow_kg_s), passage.ambient_c);
        for step in &inlet.steps {
            outlet.push((step.end + delay).min(1.0), ambient_c + kept * (step.celsius - ambient_c));
        }
    }

    /// Lets a period pass. A moving pipe must face the flow.
    pub fn advance(&mut self, passage: Passage, inlet: &Signal) {
        if self.mass_kg <= 0.0 {
            return;
        }
        let (moved_kg, ageing) = (passage.flow_kg_s.abs() * passage.seconds, self.ageing(passage.seconds));
        let is_moving = passage.flow_kg_s.abs() > STILL_KG_S;
        if is_moving {
            self.let_out(moved_kg);
        }
        if !self.slugs.is_empty() {
            let kept = (-ageing).exp();
            for slug in &mut self.slugs {
                slug.base_c = passage.ambient_c + kept * (slug.base_c - passage.ambient_c);
                slug.ages = slug.ages.map(|age| age + ageing);
            }
        }
        if is_moving {
            self.let_in(moved_kg, ageing, passage.ambient_c, inlet);
        }
        if self.slugs.len() > MOST_SLUGS {
            let mut slugs = self.slugs.iter().map(|slug| [slug.kg, slug.mean_c()]).collect();
            thin(&mut slugs, MOST_SLUGS / 2);
            self.slugs = slugs.into_iter().map(|[kg, celsius]| Slug::uniform(kg, celsius)).collect();
        }
    }

    fn let_out(&mut self, mut kg: f64) {
        if kg >= self.mass_kg {
            return self.slugs.clear();
        }
        while let Some(slug) = self.slugs.pop_back() {
            if slug.kg > kg {
                return self.slugs.push_back(slug.part(0.0, 1.0 - kg / slug.kg));
            }
            kg -= slug.kg;
        }
    }

    /// Adds what has entered and not left again. Times count back from the period's end.
    fn let_in(&mut self, moved_kg: f64, ageing: f64, ambient_c: f64, inlet: &Signal) {
        let mut earliest = (self.mass_kg / moved_kg).min(1.0);
        for step in &inlet.steps {
            let latest = 1.0 - step.end;
            if latest < earliest {
                let (kg, ages) = ((earliest - latest) * moved_kg, [ageing * latest, ageing * earliest]);
                self.slugs.push_front(Slug {
                    kg,
                    base_c: ambient_c,
                    excess_k: step.celsius - ambient_c,
                    ages,
                });
                earliest = latest;
            }
        }
    }

    /// The sum of kg·°C over its water.
    pub fn content(&self) -> f64 {
        self.slugs.iter().map(|slug| slug.kg * slug.mean_c()).sum()
    }

    /// The water at its tail and at its head; none if it holds none.
    pub fn ends_c(&self) -> Option<[f64; 2]> {
        let [inlet, outlet] = [self.slugs.front()?.celsius_at(0.0), self.slugs.back()?.celsius_at(1.0)];
        Some(if self.is_turned { [outlet, inlet] } else { [inlet, outlet] })
    }

    /// The mean over a period of the water that stands at its head.
    pub fn standing_c(&self, Passage { ambient_c, seconds, .. }: Passage) -> f64 {
        let excess_k = self.ends_c().map_or(0.0, |[_, head_c]| head_c - ambient_c);
        ambient_c + excess_k * mean_decay(0.0, self.ageing(seconds))
    }

    /// The water at evenly spaced places from its tail to its head; none if it holds none.
    pub fn profile_c<const N: usize>(&self) -> Option<[f64; N]> {
        let (mut slugs, mut before_kg) = (self.slugs.iter(), 0.0);
        let mut slug = slugs.next()?;
        let mut profile = std::array::from_fn(|i| {
            let kg = self.mass_kg * i as f64 / (N - 1) as f64;
            while before_kg + slug.kg < kg {
                let Some(next) = slugs.next() else { break };
                (before_kg, slug) = (before_kg + slug.kg, next);
            }
            slug.celsius_at(((kg - before_kg) / slug.kg).min(1.0))
        });
        if self.is_turned {
            profile.reverse();
        }
        Some(profile)
    }

    /// Its water as a few slugs `[kg, °C]` from tail to head, with the same heat.
    pub fn compact(&self) -> Vec<[f64; 2]> {
        let (mut slugs, mut first_c) = (Vec::new(), f64::NAN);
        for slug in &self.slugs {
            let spread_k = (slug.celsius_at(0.0) - slug.celsius_at(1.0)).abs();
            let parts = ((spread_k / HANDED_K).ceil() as usize).clamp(1, HANDED_SLUGS);
            for part in (0..parts).map(|i| slug.part(i as f64 / parts as f64, (i + 1) as f64 / parts as f64))
            {
                let next = [part.kg, part.mean_c()];
                match slugs.last_mut().filter(|_| (next[1] - first_c).abs() < 0.5 * HANDED_K) {
                    Some(last) => *last = joined(*last, next),
                    None => {
                        slugs.push(next);
                        first_c = next[1];
                    }
                }
            }
        }
        thin(&mut slugs, HANDED_SLUGS);
        if self.is_turned {
            slugs.reverse();
        }
        slugs
    }
}

/// Adds a slug that leaves between two times of a period, its second end first, in as many steps as its slope needs.
#[inline]
fn leave(slug: &Slug, [from, to]: [f64; 2], ageing: f64, ambient_c: f64, outlet: &mut Signal) {
    let base_k = slug.base_c - ambient_c;
    let time = |share: f64| from + share * (to - from);
    let age = |share: f64| slug.age_at(1.0 - share) + ageing * time(share);
    let spread_k = (slug.excess_k * (age(1.0) - age(0.0))).abs() + (base_k * ageing * (to - from)).abs();
    // A slope of ΔT over a time w, as n steps, moves ΔT·w / (8·n²) of heat within each.
    let squared = spread_k * (to - from) / (8.0 * SMEAR_K);
    let steps = if squared > 1.0 { (squared.sqrt().ceil() as usize).min(MOST_STEPS) } else { 1 };
    for i in 0..steps {
        let [first, last] = [i, i + 1].map(|i| i as f64 / steps as f64);
        let mut celsius = ambient_c + slug.excess_k * mean_decay(age(first), age(last));
        if base_k != 0.0 {
            celsius += base_k * mean_decay(ageing * time(first), ageing * time(last));
        }
        outlet.push(if i + 1 == steps { to } else { time(last) }, celsius);
    }
}
