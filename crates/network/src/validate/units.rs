//! The rules of the unit tables.

use super::checker::{Checker, Ids, Rule};
use crate::case::units::table::Rules;
use crate::case::{Cost, Emissions, Series, is_default};
use crate::{Place, Store, limits};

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

    fn ramp(&mut self, mw_per_h: Option<f64>, initial_mw: Option<f64>) {
        self.checker.ramp(&self.place, mw_per_h, initial_mw);
    }

    fn store(&mut self, store: Store, [charge, discharge]: [f64; 2]) {
        self.checker
            .store(&self.place, [store.capacity_mwh, store.initial_mwh, charge, discharge, store.loss_per_h]);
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
            row.check(&mut AtRow { checker: self, place, outputs });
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

    fn ramp(&mut self, place: &Place, ramp: Option<f64>, initial: Option<f64>) {
        self.number(place, "ramp_mw_per_h", ramp, Rule::NotNegative);
        self.number(place, "initial_mw", initial, Rule::Any);
        self.refuse(place, &[("initial_mw", initial.is_some() && ramp.is_none())], "without ramp_mw_per_h");
    }

    fn store(&mut self, place: &Place, values: [f64; 5]) {
        for (key, value) in ["capacity_mwh", "initial_mwh", "charge_max_mw", "discharge_max_mw", "loss_per_h"]
            .into_iter()
            .zip(values)
        {
            self.number(place, key, value, Rule::NotNegative);
        }
        let [capacity, initial, _, _, loss] = values;
        self.ordered(place, ("initial_mwh", initial), ("capacity_mwh", capacity), "");
        if loss >= 1.0 {
            self.error(
                &place.key("loss_per_h"),
                format!("loss_per_h is {loss}"),
                "give a share below 1, such as 0.002 for 0.2 %",
            );
        }
    }
}
