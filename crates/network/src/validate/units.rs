//! The rules of the unit tables.

use super::checker::{Checker, Ids, Rule};
use crate::case::units::rules::Rules;
use crate::case::units::store::is_no_level;
use crate::case::units::table::Running;
use crate::case::{Cost, Emissions, Series, is_default};
use crate::{Place, Store, UnitKind, limits};

/// By how much of itself a piecewise cost's slope may fall, as it does when the points are rounded.
const SLOPE_ROUNDING: f64 = 1e-3;

/// Which outputs a unit has.
#[derive(Clone, Copy)]
struct Outputs {
    power: bool,
    heat: bool,
}

/// The checker, at one unit's row.
struct AtRow<'c, 'a> {
    checker: &'c mut Checker<'a>,
    place: Place,
    outputs: Outputs,
}

impl Rules for AtRow<'_, '_> {
    fn number(&mut self, key: &str, value: f64, rule: Rule) -> bool {
        self.checker.number(&self.place, key, value, rule)
    }

    fn series(&mut self, key: &str, series: &Series, rule: Rule) {
        self.checker.series(&self.place, key, series, rule);
    }

    fn range(&mut self, low: (&str, &Series), high: (&str, &Series), rule: Rule) {
        self.checker.ordered_series(&self.place, low, high, rule);
    }

    fn cost(&mut self, cost: &Cost, co2: &Emissions) {
        self.checker.cost(&self.place, cost, co2, self.outputs);
    }

    fn switch(&mut self, key: &str, series: &Series) {
        let case = self.checker.case;
        let values = (0..case.horizon.periods).map(|t| (t, case.at(series, t)));
        if self.checker.series(&self.place, key, series, Rule::Any).is_some()
            && let Some((t, value)) = values.into_iter().find(|&(_, value)| value != 0.0 && value != 1.0)
        {
            let problem = format!("{key} is {value} in {}", self.checker.period(t));
            self.error(
                key,
                problem,
                "give 0 or 1; for part of the capacity, make the greatest output a series",
            );
        }
    }

    fn temperature(&mut self, key: &str, series: &Series) {
        let Some((coldest, hottest)) = self.checker.series(&self.place, key, series, Rule::Any) else {
            return;
        };
        self.checker.slip(&self.place, key, hottest, 200.0, ("kelvin", "°C"));
        if coldest < -100.0 {
            self.error(key, format!("{key} is {coldest}"), "give °C, and no marker for a missing value");
        }
    }

    fn peak(&mut self, series: &Series) -> f64 {
        self.checker.peak(series)
    }

    fn store(&mut self, store: Store, min_mwh: &Series, [charge, discharge]: [f64; 2]) {
        self.checker.store(&self.place, [store.capacity_mwh, charge, discharge, store.loss_per_h]);
        self.checker.levels(&self.place, store, min_mwh);
        self.number("charge_efficiency", store.charge_efficiency, Rule::Share);
        self.number("discharge_efficiency", store.discharge_efficiency, Rule::Share);
    }

    fn error(&mut self, key: &str, problem: String, remedy: &str) {
        self.checker.error(&self.place.key(key), problem, remedy);
    }
}

impl Checker<'_> {
    pub(super) fn units(&mut self, buses: &Ids<'_>, plants: &Ids<'_>) {
        let (case, mut ids) = (self.case, Ids::new());
        for (kind, i, row) in case.unit_rows() {
            let place = self.item(&mut ids, kind.name(), i, row.id());
            if let Some(bus) = row.bus() {
                self.reference(&place, "bus", bus, "power.bus", buses);
            }
            if let Some(plant) = row.plant() {
                self.reference(&place, "plant", plant, "heat.plant", plants);
            }
            let outputs = Outputs { power: row.bus().is_some(), heat: row.plant().is_some() };
            let running = row.running();
            self.running(&place, kind, &running);
            let rules = &mut AtRow { checker: self, place, outputs };
            row.check(rules);
            row.available().iter().for_each(|available| rules.switch("available", available));
            running.commitment.iter().for_each(|commitment| commitment.check(running.initial_mw, rules));
        }
    }

    fn cost(&mut self, place: &Place, cost: &Cost, co2: &Emissions, outputs: Outputs) {
        let linear = [
            ("cost.constant", &cost.constant),
            ("cost.p", &cost.p),
            ("cost.h", &cost.h),
            ("co2_t_per_mwh.p", &co2.p),
            ("co2_t_per_mwh.h", &co2.h),
        ];
        for (key, series) in linear {
            let most = self.series(place, key, series, Rule::Any).map(|span| span.1);
            self.slip(
                place,
                key,
                most.filter(|_| key.starts_with("co2")),
                10.0,
                ("kg per MWh", "tonnes per MWh"),
            );
        }
        let squares = [("cost.pp", cost.pp), ("cost.hh", cost.hh), ("cost.ph", cost.ph)];
        let is_sound = squares.map(|(key, weight)| self.number(place, key, weight, Rule::Any)) == [true; 3];
        if !outputs.power {
            let keys = [
                ("cost.p", !is_default(&cost.p)),
                ("cost.pp", cost.pp != 0.0),
                ("cost.ph", cost.ph != 0.0),
                ("cost.piecewise", !cost.piecewise.is_empty()),
                ("co2_t_per_mwh.p", !is_default(&co2.p)),
            ];
            self.refuse(place, &keys, "on a unit without power output: its terms are h and hh");
        }
        if !outputs.heat {
            let keys = [
                ("cost.h", !is_default(&cost.h)),
                ("cost.hh", cost.hh != 0.0),
                ("cost.ph", cost.ph != 0.0),
                ("co2_t_per_mwh.h", !is_default(&co2.h)),
            ];
            self.refuse(place, &keys, "on a unit without heat output: its terms are p and pp");
        }
        let is_twisted =
            outputs.power && outputs.heat && cost.ph * cost.ph > 4.0 * cost.pp * cost.hh * (1.0 + 1e-14);
        if is_sound && (cost.pp < 0.0 || cost.hh < 0.0 || is_twisted) {
            let problem =
                format!("the cost is not convex (pp = {}, hh = {}, ph = {})", cost.pp, cost.hh, cost.ph);
            self.error(&place.key("cost"), problem, "keep pp ≥ 0, hh ≥ 0 and ph² ≤ 4·pp·hh");
        }
        self.piecewise(place, cost);
    }

    fn piecewise(&mut self, place: &Place, cost: &Cost) {
        let (key, points) = ("cost.piecewise", &cost.piecewise);
        if points.is_empty()
            || !points.iter().flatten().all(|&number| self.number(place, key, number, Rule::Any))
        {
            return;
        }
        let slopes: Vec<f64> = cost.segments().map(|segment| segment.0).collect();
        if points.len() < 2 || points.windows(2).any(|pair| pair[1][0] - pair[0][0] < 1e-12) {
            self.error(
                &place.key(key),
                "the piecewise cost does not have two or more points of rising P",
                "list points [P, cost] by rising P",
            );
        } else if slopes.iter().any(|slope| slope.abs() > limits::MAGNITUDE) {
            self.error(&place.key(key), "the piecewise cost has a vertical step", "move its points apart");
        } else if slopes.windows(2).any(|pair| pair[0] - pair[1] > SLOPE_ROUNDING * pair[0].abs().max(1.0)) {
            self.error(
                &place.key(key),
                "the piecewise cost is not convex",
                "make each segment at least as steep as the one before",
            );
        }
    }

    fn running(&mut self, place: &Place, kind: UnitKind, keys: &Running<'_>) {
        self.number(place, "ramp_mw_per_h", keys.ramp_mw_per_h, Rule::NotNegative);
        self.number(place, "initial_mw", keys.initial_mw, Rule::Any);
        let is_idle = keys.initial_mw.is_some() && keys.ramp_mw_per_h.is_none() && keys.commitment.is_none();
        self.refuse(place, &[("initial_mw", is_idle)], "without ramp_mw_per_h or commitment");
        let is_free = matches!(kind, UnitKind::Renewable | UnitKind::Market);
        let reason =
            format!("on a {kind}: only thermal units, CHP units, boilers and heat pumps are switched");
        self.refuse(place, &[("commitment", is_free && keys.commitment.is_some())], &reason);
    }

    fn levels(&mut self, place: &Place, store: Store, min_mwh: &Series) {
        let levels = [("initial_mwh", store.initial_mwh), ("final_mwh", store.final_mwh)];
        let capacity = ("capacity_mwh", store.capacity_mwh);
        if store.cyclic {
            // A program's store has an initial level of 0 unless it sets another.
            let keys =
                [("initial_mwh", store.initial_mwh > 0.0), ("final_mwh", !is_no_level(&store.final_mwh))];
            self.refuse(place, &keys, "on a cyclic store, whose level is free");
        } else if is_no_level(&store.initial_mwh) {
            let remedy = "give the level at the start, or cyclic = true";
            self.error(&place.key("initial_mwh"), "initial_mwh is missing", remedy);
        }
        for level in levels.into_iter().filter(|level| !is_no_level(&level.1)) {
            self.number(place, level.0, level.1, Rule::NotNegative);
            self.ordered(place, level, capacity, "");
        }
        if let Some((_, highest)) = self.series(place, "min_mwh", min_mwh, Rule::NotNegative) {
            self.ordered(place, ("min_mwh", highest), (capacity.0, capacity.1.max(0.0)), "");
        }
    }

    fn store(&mut self, place: &Place, values: [f64; 4]) {
        for (key, value) in
            ["capacity_mwh", "charge_max_mw", "discharge_max_mw", "loss_per_h"].into_iter().zip(values)
        {
            self.number(place, key, value, Rule::NotNegative);
        }
        let [.., loss] = values;
        if loss >= 1.0 {
            self.error(
                &place.key("loss_per_h"),
                format!("loss_per_h is {loss}"),
                "give a share below 1, such as 0.002 for 0.2 %",
            );
        }
    }
}
