//! A unit's level, output and hours on or off, in an earlier plan.

use heatwatt_network::plan::UnitPlan;
use heatwatt_network::state::{State, UnitState};
use heatwatt_network::{Fault, Network, Output, Place, Unit};

use super::earlier::Earlier;
use crate::Measure;
use crate::schedule::lost_mw;

/// None if the plan lacks the unit, or the unit has nothing to remember.
pub(super) fn state(earlier: &Earlier<'_>, unit: &Unit) -> Result<Option<UnitState>, Fault> {
    let Some((index, _, row)) = earlier.plan.units.get_full(&unit.id) else { return Ok(None) };
    let place = || Place::item("units", index, &unit.id);
    let before = earlier.plan.initial.units.get(&unit.id);
    let levels = earlier.checked(place, "level_mwh", &row.level_mwh)?.filter(|_| unit.store.is_some());
    let mut state = UnitState::default();
    let Some(t) = earlier.last() else {
        state.level_mwh =
            levels.filter(|_| unit.store.is_some_and(|store| store.cyclic)).and_then(|l| l.last().copied());
        return Ok(before.cloned().or(state.level_mwh.map(|_| state)));
    };
    state.level_mwh = levels.map(|levels| levels[t]);
    if unit.ramp.is_some() || unit.commitment.is_some() {
        earlier.checked(place, "p_mw", &row.p_mw)?;
        earlier.checked(place, "h_mw", &row.h_mw)?;
        earlier.check_length(place, "on", row.on.len())?;
        let is_on =
            |t: usize| row.on.get(t).copied().unwrap_or_else(|| seems_on(earlier.network, unit, row, t));
        state.output_mw = main_mw(earlier, unit, row, t)?.filter(|_| is_on(t));
        state.hours = unit.commitment.as_ref().map(|rules| {
            let before_h = before.and_then(|before| before.hours).or(rules.initial_h);
            hours(is_on, t, earlier.moment.step_hours, before_h)
        });
    } else if levels.is_none() {
        return Ok(None);
    }
    Ok(Some(state))
}

/// A plan does not list outages. A unit without output was out, unless it may idle while it is on.
fn seems_on(network: &Network, unit: &Unit, row: &UnitPlan, t: usize) -> bool {
    let tolerance = Measure::Power.tolerance();
    let mut ranges = unit.power_mw.iter().chain(&unit.heat_mw);
    let may_idle = ranges.all(|(low, high)| network.at(low, 0) <= 0.0 && network.at(high, 0) >= 0.0)
        && unit.region.iter().all(|[.., d]| *d >= -tolerance);
    let has_output = row.p_mw.get(t).into_iter().chain(row.h_mw.get(t)).any(|mw| mw.abs() > tolerance);
    has_output || (may_idle && unit.commitment.is_none())
}

fn main_mw(earlier: &Earlier<'_>, unit: &Unit, row: &UnitPlan, t: usize) -> Result<Option<f64>, Fault> {
    let heat_mw = row.h_mw.get(t).copied();
    if unit.main_output() == Output::Heat {
        return Ok(heat_mw);
    }
    let supply_c =
        unit.plant.filter(|_| unit.power_loss.is_some()).map(|plant| earlier.supply_c(plant.index()));
    let lost =
        supply_c.transpose()?.flatten().zip(heat_mw).map(|(supply_c, h)| lost_mw(unit, h, supply_c[t]));
    Ok(row.p_mw.get(t).map(|p| p + lost.unwrap_or(0.0)))
}

/// The hours on (positive) or off (negative) at the end of period `t`, given those before the first period.
fn hours(is_on: impl Fn(usize) -> bool, t: usize, step_hours: f64, before_h: Option<f64>) -> f64 {
    let (periods, sign) =
        ((0..=t).rev().take_while(|&k| is_on(k) == is_on(t)).count(), if is_on(t) { 1.0 } else { -1.0 });
    let before_h =
        if periods > t { before_h.map_or(State::LONG_H, |hours| (sign * hours).max(0.0)) } else { 0.0 };
    sign * (before_h + periods as f64 * step_hours).min(State::LONG_H)
}
