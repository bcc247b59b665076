//! Follows the water through a run of periods, from its origin.

use heatwatt_network::Network;
use heatwatt_network::state::{PipeWater, State};

use super::circulation::{Circulation, Period};
use crate::S_PER_H;

/// Cyclic water has settled when no pipe's mean temperature ends further than this from where it began.
const CYCLIC_K: f64 = 2e-3;
/// Cyclic water is first found by following this many of the horizon's last hours.
const LEAD_IN_H: f64 = 168.0;
/// The horizon then repeats for at most this many hours, though at least twice and at most `MOST_LAPS` times.
const MOST_REPEATED_H: f64 = 720.0;
const MOST_LAPS: usize = 2000;

/// How the water in the pipes begins.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Origin<'a> {
    /// As it ends.
    Cyclic,
    /// In the steady state of the first period; still pipes are at ambient.
    Steady,
    /// As given by pipe, scaled to each pipe's mass.
    Water(&'a [PipeWater]),
}

impl<'a> Origin<'a> {
    /// The water that a state gives, by pipe; empty unless it has all pipes.
    pub fn water_in(network: &Network, state: &State) -> Vec<PipeWater> {
        let water: Option<_> =
            network.pipes().iter().map(|pipe| state.pipes.get(&pipe.id).cloned()).collect();
        water.unwrap_or_default()
    }

    /// The given water if there is any; else steady if the case has dynamics that are not cyclic; else cyclic.
    pub fn of(network: &Network, water: &'a [PipeWater]) -> Self {
        match network.dynamics() {
            _ if !water.is_empty() => Self::Water(water),
            Some(dynamics) if !dynamics.cyclic => Self::Steady,
            _ => Self::Cyclic,
        }
    }
}

/// A run of periods.
pub(crate) struct Horizon<'h> {
    pub periods: usize,
    pub origin: Origin<'h>,
    /// Sets what drives the water in each, from 0.
    pub drive: &'h dyn Fn(usize, &mut Period),
    /// What pipes begin at that are still in a steady origin; by default ambient.
    pub still_c: Option<f64>,
}

impl Horizon<'_> {
    /// Calls `watch` at each boundary between periods, from 0. At 0 the first period is swept, and elsewhere the one
    /// before. Cyclic water goes through the horizon until it ends as it began, and the last lap counts.
    pub fn follow(&self, water: &mut Circulation<'_>, watch: &mut dyn FnMut(usize, &Circulation<'_>)) {
        if self.periods == 0 {
            return;
        }
        (self.drive)(0, &mut water.period);
        match self.origin {
            Origin::Cyclic => return self.repeat(water, watch),
            Origin::Steady => self.fill_steadily(water, 0),
            Origin::Water(given) => {
                self.fill_steadily(water, 0);
                water.fill(given);
            }
        }
        self.lap(water, 0, watch);
    }

    fn fill_steadily(&self, water: &mut Circulation<'_>, period: usize) {
        (self.drive)(period, &mut water.period);
        water.fill_steadily(self.still_c.unwrap_or(water.period.ambient_c));
    }

    fn lap(&self, water: &mut Circulation<'_>, first: usize, watch: &mut dyn FnMut(usize, &Circulation<'_>)) {
        for k in first..self.periods {
            (self.drive)(k, &mut water.period);
            water.sweep();
            if k == 0 {
                watch(0, water);
            }
            water.advance();
            watch(k + 1, water);
        }
    }

    fn repeat(&self, water: &mut Circulation<'_>, watch: &mut dyn FnMut(usize, &Circulation<'_>)) {
        let step_h = water.period.seconds / S_PER_H;
        let first = self.periods.saturating_sub((LEAD_IN_H / step_h).ceil() as usize);
        self.fill_steadily(water, first);
        self.lap(water, first, &mut |_, _| {});
        for _ in 0..most_laps(self.periods, step_h) {
            let mut lap = Lap::new(water);
            self.lap(water, 0, &mut |boundary, water| {
                if boundary > 0 {
                    lap.add_period(water);
                }
                watch(boundary, water);
            });
            if lap.is_closed(water) {
                break;
            }
        }
    }
}

/// How often a horizon is repeated at most, in search of cyclic water.
pub(crate) fn most_laps(periods: usize, step_h: f64) -> usize {
    ((MOST_REPEATED_H / (step_h * periods as f64)).ceil() as usize).clamp(2, MOST_LAPS)
}

/// One pass through a horizon.
pub(crate) struct Lap {
    began_c: Vec<f64>,
    moved_kg: Vec<f64>,
}

impl Lap {
    pub fn new(water: &Circulation<'_>) -> Self {
        Self { began_c: water.contents_c(), moved_kg: vec![0.0; water.period.flows_kg_s.len()] }
    }

    pub fn add_period(&mut self, water: &Circulation<'_>) {
        for (sum, flow) in self.moved_kg.iter_mut().zip(&water.period.flows_kg_s) {
            *sum += flow.abs() * water.period.seconds;
        }
    }

    /// Whether the water is as it began. A pipe counts by the share of its water that it passes on.
    pub fn is_closed(&self, water: &Circulation<'_>) -> bool {
        let changes =
            water.contents_c().into_iter().zip(&self.began_c).map(|(now, began)| (now - began).abs());
        !changes.zip(water.arcs()).enumerate().any(|(i, (change_k, arc))| {
            change_k * (self.moved_kg[arc.flow.index()] / water.mass_kg(i)).min(1.0) > CYCLIC_K
        })
    }
}
