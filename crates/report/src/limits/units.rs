//! The limits of units.

use heatwatt_network::{Output, Unit, UnitKind};

use super::{CLOSE, Search, falls_to, reaches};
use crate::study::{at, planned};

impl<'a> Search<'a, '_> {
    pub(super) fn units(&mut self) {
        let study = self.study;
        for unit in study.network.units() {
            let on = study.is_on(unit);
            let (p, h) =
                (study.rated_power_mw(unit), study.while_on(unit, planned!(study, units[&unit.id].h_mw)));
            let main = if unit.main_output() == Output::Heat { &h } else { &p };
            self.outputs(unit, &p, &h);
            self.region(unit, &p, &h);
            self.ramp(unit, main);
            self.switches(unit, &on, main);
            self.levels(unit);
        }
        self.reserve();
    }

    fn outputs(&mut self, unit: &'a Unit, p: &[f64], h: &[f64]) {
        let [most, least] = match unit.kind {
            UnitKind::Market => ["Market at its import limit", "Market at its export limit"],
            UnitKind::Renewable => ["Renewable at all that is available", "Unit at its least output"],
            _ if unit.store.is_some() => ["Store discharging at its limit", "Store charging at its limit"],
            _ => ["Unit at its greatest output", "Unit at its least output"],
        };
        for (values, limits) in [(p, &unit.power_mw), (h, &unit.heat_mw)] {
            let Some((low, high)) = limits else { continue };
            let (low, high) = (self.study.series(low), self.study.series(high));
            self.note(most, &unit.id, |t| low[t] < high[t] && reaches(at(values, t), high[t]));
            self.note(least, &unit.id, |t| {
                low[t] < high[t] && low[t] != 0.0 && falls_to(at(values, t), low[t])
            });
        }
    }

    fn region(&mut self, unit: &'a Unit, p: &[f64], h: &[f64]) {
        // A back-pressure line is all edge, so only its ends count.
        let edges = if unit.corners.len() == 2 { 3 } else { 1 };
        self.note("CHP at the edge of its region", &unit.id, |t| {
            let (p, h) = (at(p, t), at(h, t));
            let reached = unit.region.iter().filter(|[a, b, d]| reaches(a * p + b * h, *d)).count();
            let is_in_notch = || !unit.pieces.is_empty() && is_on_outline(&unit.corners, [p, h]);
            p.hypot(h) > CLOSE && (reached >= edges || is_in_notch())
        });
    }

    fn ramp(&mut self, unit: &'a Unit, output: &[f64]) {
        let Some(ramp) = unit.ramp else { return };
        let (study, most) = (self.study, ramp.mw_per_h * self.study.network.step_hours());
        let initial = study.plan.initial.units.get(&unit.id).map_or(ramp.initial_mw, |own| own.output_mw);
        let initial = initial.filter(|_| self.hours_before(unit).is_none_or(|hours| hours > 0.0));
        self.note("Unit ramping at its limit", &unit.id, |t| {
            let before = t.checked_sub(1).map(|t| at(output, t)).or(initial);
            before.is_some_and(|mw| reaches((at(output, t) - mw).abs(), most))
        });
    }

    /// How long a unit has been on (positive) or off (negative) when the horizon begins.
    fn hours_before(&self, unit: &Unit) -> Option<f64> {
        let state = self.study.plan.initial.units.get(&unit.id);
        state.and_then(|own| own.hours).or(unit.commitment.as_ref()?.initial_h)
    }

    fn switches(&mut self, unit: &'a Unit, on: &[bool], output: &[f64]) {
        let Some(rules) = &unit.commitment else { return };
        let (network, was_off) =
            (self.study.network, self.hours_before(unit).is_some_and(|hours| hours < 0.0));
        let is_at = |limit: Option<f64>, t| limit.is_some_and(|mw| reaches(at(output, t), mw));
        self.note("Unit starting at its limit", &unit.id, |t| {
            t.checked_sub(1).map_or(was_off, |before| !on[before]) && is_at(rules.start_mw, t)
        });
        self.note("Unit stopping from its limit", &unit.id, |t| {
            on.get(t + 1) == Some(&false) && network.is_available(unit, t + 1) && is_at(rules.stop_mw, t)
        });
    }

    fn levels(&mut self, unit: &'a Unit) {
        let Some(store) = unit.store else { return };
        let level = planned!(self.study, units[&unit.id].level_mwh);
        let least = self.study.series(&unit.min_level_mwh);
        self.note("Store full", &unit.id, |t| reaches(at(level, t), store.capacity_mwh));
        self.note("Store empty", &unit.id, |t| least[t] == 0.0 && falls_to(at(level, t), 0.0));
        self.note("Store at its lowest level", &unit.id, |t| {
            least[t] > 0.0 && falls_to(at(level, t), least[t])
        });
    }

    fn reserve(&mut self) {
        let (study, network) = (self.study, self.study.network);
        let Some(reserve) = network.case().power.as_ref().and_then(|power| power.reserve_mw.as_ref()) else {
            return;
        };
        let thermal = network.units().iter().filter(|unit| unit.kind == UnitKind::Thermal);
        let spare = study.sum(thermal.filter_map(|unit| {
            let (most, p) = (study.series(&unit.power_mw.as_ref()?.1), study.rated_power_mw(unit));
            // NaN, for a unit that is off, counts as none.
            Some(Vec::from_iter(most.iter().zip(p).map(|(most, p)| (most - p).max(0.0))))
        }));
        let needed = study.series(reserve);
        self.note("Reserve at its least", "power", |t| needed[t] > 0.0 && falls_to(spare[t], needed[t]));
    }
}

fn is_on_outline(corners: &[[f64; 2]], [p, h]: [f64; 2]) -> bool {
    corners.iter().zip(corners.iter().cycle().skip(1)).any(|(from, to)| {
        let (along, off) = ([to[0] - from[0], to[1] - from[1]], [p - from[0], h - from[1]]);
        let share = (along[0] * off[0] + along[1] * off[1]) / (along[0].powi(2) + along[1].powi(2));
        let [dp, dh] = [0, 1].map(|axis| off[axis] - share.clamp(0.0, 1.0) * along[axis]);
        dp.hypot(dh) <= CLOSE * p.hypot(h).max(1.0)
    })
}
