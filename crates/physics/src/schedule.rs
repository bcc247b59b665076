//! What a plan has one unit do: its outputs, when it is on, and when it starts and stops.

use heatwatt_network::{Output, Unit};

use crate::series::Values;

/// Hours that differ by less than this are the same.
pub(crate) const SAME_H: f64 = 1e-9;

/// A unit's arrays. One that the unit does not have is zero throughout.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Schedule<'a> {
    pub unit: &'a Unit,
    /// What its bus gets.
    pub power: Values<'a>,
    pub heat: Values<'a>,
    pub level: Values<'a>,
    /// The supply temperature of its plant.
    pub supply_c: Values<'a>,
    pub available: Values<'a>,
    /// Empty unless it has a commitment.
    pub on: &'a [bool],
}

/// A start or a stop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Switch {
    pub is_start: bool,
    /// How long the pause or the run that it ends has lasted.
    pub after_h: f64,
}

impl Schedule<'_> {
    #[inline]
    pub fn is_available(&self, t: usize) -> bool {
        self.available.at(t) != 0.0
    }

    #[inline]
    pub fn is_on(&self, t: usize) -> bool {
        self.on.get(t).copied().unwrap_or_else(|| self.is_available(t))
    }

    /// Whether it is on in the period before. Without `initial_h`, it has long been as in the first.
    pub fn was_on(&self, t: usize) -> bool {
        match (t.checked_sub(1), self.initial_h()) {
            (Some(before), _) => self.is_on(before),
            (None, Some(hours)) => hours > 0.0,
            (None, None) => self.is_on(0),
        }
    }

    fn initial_h(&self) -> Option<f64> {
        self.unit.commitment.as_ref()?.initial_h
    }

    /// Its power at the rated supply temperature, for which its region, cost and ramps hold.
    #[inline]
    pub fn rated_mw(&self, t: usize) -> f64 {
        self.power.at(t) + lost_mw(self.unit, self.heat.at(t), self.supply_c.at(t))
    }

    pub fn main_mw(&self, t: usize) -> f64 {
        if self.unit.main_output() == Output::Heat { self.heat.at(t) } else { self.rated_mw(t) }
    }

    /// Its main output in the period before, if that is known.
    pub fn main_before_mw(&self, t: usize) -> Option<f64> {
        t.checked_sub(1).map(|before| self.main_mw(before)).or(self.unit.initial_mw)
    }

    /// By period; empty unless it has a commitment.
    pub fn switches(&self, step_hours: f64) -> Vec<Option<Switch>> {
        let (mut before_h, mut began) = (self.initial_h().map_or(f64::INFINITY, f64::abs), 0);
        let switch = |t: usize| {
            (self.is_on(t) != self.was_on(t)).then(|| {
                let after_h = before_h + (t - began) as f64 * step_hours;
                (before_h, began) = (0.0, t);
                Switch { is_start: self.is_on(t), after_h }
            })
        };
        (0..self.on.len()).map(switch).collect()
    }
}

/// By how much a unit's bus gets less than its rated power.
#[inline]
pub(crate) fn lost_mw(unit: &Unit, heat_mw: f64, supply_c: f64) -> f64 {
    unit.power_loss.map_or(0.0, |loss| loss.per_k * heat_mw * (supply_c - loss.rated_supply_c))
}

/// A heat pump's COP by Carnot's law.
pub(crate) fn carnot_cop(share: f64, source_c: f64, supply_c: f64) -> f64 {
    const ZERO_C_IN_K: f64 = 273.15;
    share * (supply_c + ZERO_C_IN_K) / (supply_c - source_c)
}
