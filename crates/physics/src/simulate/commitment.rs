//! Which units are on: those that must be, and then by a priority list.

use heatwatt_network::{Network, Unit};

use super::operation::UnitControl;
use crate::Measure;
use crate::schedule::SAME_H;

/// What a unit has done up to a period.
#[derive(Debug, Clone, Copy)]
pub(super) struct Past {
    /// Whether it is on, and for how many hours it has been so. None if its first period is free.
    pub state: Option<(bool, f64)>,
    pub main_mw: Option<f64>,
}

/// What its outage, its settings and its rules leave open.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Status {
    Off,
    On,
    Free,
}

impl Past {
    pub fn new(unit: &Unit) -> Self {
        let initial_h = unit.commitment.as_ref().and_then(|rules| rules.initial_h);
        Self { state: initial_h.map(|hours| (hours > 0.0, hours.abs())), main_mw: unit.initial_mw }
    }

    pub fn is_off(&self) -> bool {
        self.state.is_some_and(|(is_on, _)| !is_on)
    }

    pub fn add(&mut self, is_on: bool, main_mw: f64, step_hours: f64) {
        let before_h =
            self.state.map_or(f64::INFINITY, |(was_on, hours)| if was_on == is_on { hours } else { 0.0 });
        *self = Self { state: Some((is_on, before_h + step_hours)), main_mw: Some(main_mw) };
    }

    /// Whether its output is too high for it to stop.
    pub fn is_above_stop(&self, unit: &Unit) -> bool {
        let most = unit.commitment.as_ref().and_then(|rules| rules.stop_mw).filter(|_| !self.is_off());
        let output = self.main_mw.filter(|_| self.state.is_some());
        output.zip(most).is_some_and(|(mw, most)| mw > most + ROUNDING_MW)
    }

    /// Settings come before the unit's rules, so that the audit can name what they break.
    pub fn status(&self, network: &Network, unit: &Unit, control: &UnitControl<'_>, t: usize) -> Status {
        let fixed = |is_on: bool| if is_on { Status::On } else { Status::Off };
        let Some(rules) = unit.commitment.as_ref().filter(|_| network.is_available(unit, t)) else {
            return fixed(network.is_available(unit, t));
        };
        let mut outputs = control.outputs.iter().flatten().peekable();
        if let Some(on) = control.on {
            return fixed(on.at(t) != 0.0);
        } else if outputs.peek().is_some() {
            let has_output = outputs.any(|mw| mw.at(t).abs() > Measure::Power.tolerance());
            return fixed(has_output || network.at(&rules.must_run, t) != 0.0);
        }
        let must_run = |t: usize| t < network.periods() && network.at(&rules.must_run, t) != 0.0;
        match self.state {
            _ if must_run(t) => Status::On,
            Some((true, hours)) if hours < rules.min_up_h - SAME_H => Status::On,
            Some((false, hours)) if hours < rules.min_down_h - SAME_H => Status::Off,
            Some((true, _)) if (t..t + periods_in(network, rules.min_down_h)).any(must_run) => Status::On,
            _ => Status::Free,
        }
    }
}

/// Outputs that differ by less are the same.
const ROUNDING_MW: f64 = 1e-6;

/// How many periods it takes to last that long, up to the horizon's.
pub(super) fn periods_in(network: &Network, hours: f64) -> usize {
    (((hours - SAME_H) / network.step_hours()).ceil() as usize).clamp(1, network.periods())
}

/// A unit that is on, or may be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub unit: usize,
    pub is_on: bool,
    pub range_mw: [f64; 2],
    /// Its mean cost per MWh at full load.
    pub cost: f64,
    /// The least demand while it would have to stay on, and the most while it would have to stay off.
    pub outlook_mw: [f64; 2],
}

/// Switches units on, cheapest first, while the cheaper ones fall short and the least loads leave room.
/// If that does not cover `needed_mw`, which is the demand and any reserve, others follow that fit it now.
pub(super) fn commit(candidates: &mut [Candidate], demand_mw: f64, needed_mw: f64) {
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let (mut least_mw, mut cheaper_mw) = (range_mw(candidates)[0], 0.0);
    for own in candidates.iter_mut() {
        let [low, high] = own.range_mw;
        let is_wanted = least_mw + cheaper_mw < own.outlook_mw[1] + needed_mw - demand_mw - ROUNDING_MW;
        if !own.is_on && is_wanted && least_mw + low <= own.outlook_mw[0] + ROUNDING_MW {
            (own.is_on, least_mw) = (true, least_mw + low);
        }
        cheaper_mw += if own.is_on { high - low } else { 0.0 };
    }
    cover(candidates, needed_mw, demand_mw);
}

/// Switches more units on, in their order, while all fall short of `needed_mw` and their least loads fit `room_mw`.
pub(super) fn cover(candidates: &mut [Candidate], needed_mw: f64, room_mw: f64) {
    let [mut least_mw, mut most_mw] = range_mw(candidates);
    for own in candidates.iter_mut().filter(|own| !own.is_on) {
        let [low, high] = own.range_mw;
        if most_mw < needed_mw - ROUNDING_MW && least_mw + low <= room_mw + ROUNDING_MW {
            (own.is_on, least_mw, most_mw) = (true, least_mw + low, most_mw + high);
        }
    }
}

/// The least and the most of those that are on, together.
pub(super) fn range_mw(candidates: &[Candidate]) -> [f64; 2] {
    [0, 1].map(|end| candidates.iter().filter(|own| own.is_on).map(|own| own.range_mw[end]).sum())
}
