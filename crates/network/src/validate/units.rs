//! The rules of the unit tables.

use super::checker::{Checker, Ids, Rule};
use crate::case::{Cost, Emissions, is_default};
use crate::{Place, limits};

/// By how much of itself a piecewise cost's slope may fall, as it does when the points are rounded.
const SLOPE_ROUNDING: f64 = 1e-3;

/// Which outputs a unit has.
#[derive(Clone, Copy)]
struct Outputs {
    power: bool,
    heat: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn units(&mut self, buses: &Ids<'_>, plants: &Ids<'_>) {
        let (case, mut ids) = (self.case, Ids::new());
        macro_rules! producer {
            ($place:ident, $unit:ident, $power:literal, $heat:literal) => {
                self.cost(&$place, &$unit.cost, &$unit.co2_t_per_mwh, Outputs { power: $power, heat: $heat });
                self.ramp(&$place, $unit.ramp_mw_per_h, $unit.initial_mw);
            };
        }
        macro_rules! store {
            ($place:ident, $unit:ident) => {
                self.store(
                    &$place,
                    [
                        $unit.capacity_mwh,
                        $unit.initial_mwh,
                        $unit.charge_max_mw,
                        $unit.discharge_max_mw,
                        $unit.loss_per_h,
                    ],
                )
            };
        }
        for (table, units) in
            [("thermal", &case.thermal), ("renewable", &case.renewable), ("market", &case.market)]
        {
            for (i, unit) in units.iter().enumerate() {
                let place = self.item(&mut ids, table, i, &unit.id);
                self.reference(&place, "bus", &unit.bus, "power.bus", buses);
                self.ordered_series(
                    &place,
                    ("p_min_mw", &unit.p_min_mw),
                    ("p_max_mw", &unit.p_max_mw),
                    Rule::Any,
                );
                producer!(place, unit, true, false);
            }
        }
        for (i, unit) in case.chp.iter().enumerate() {
            let place = self.item(&mut ids, "chp", i, &unit.id);
            self.reference(&place, "bus", &unit.bus, "power.bus", buses);
            self.reference(&place, "plant", &unit.plant, "heat.plant", plants);
            self.region(&place, unit);
            producer!(place, unit, true, true);
        }
        for (i, unit) in case.boiler.iter().enumerate() {
            let place = self.item(&mut ids, "boiler", i, &unit.id);
            self.reference(&place, "plant", &unit.plant, "heat.plant", plants);
            self.ordered_series(
                &place,
                ("h_min_mw", &unit.h_min_mw),
                ("h_max_mw", &unit.h_max_mw),
                Rule::Any,
            );
            producer!(place, unit, false, true);
        }
        for (i, unit) in case.heat_pump.iter().enumerate() {
            let place = self.item(&mut ids, "heat_pump", i, &unit.id);
            self.reference(&place, "bus", &unit.bus, "power.bus", buses);
            self.reference(&place, "plant", &unit.plant, "heat.plant", plants);
            self.ordered_series(
                &place,
                ("h_min_mw", &unit.h_min_mw),
                ("h_max_mw", &unit.h_max_mw),
                Rule::NotNegative,
            );
            self.series(&place, "cop", &unit.cop, Rule::Positive);
            producer!(place, unit, true, true);
        }
        for (i, unit) in case.heat_storage.iter().enumerate() {
            let place = self.item(&mut ids, "heat_storage", i, &unit.id);
            self.reference(&place, "plant", &unit.plant, "heat.plant", plants);
            store!(place, unit);
        }
        for (i, unit) in case.battery.iter().enumerate() {
            let place = self.item(&mut ids, "battery", i, &unit.id);
            self.reference(&place, "bus", &unit.bus, "power.bus", buses);
            store!(place, unit);
            self.number(&place, "charge_efficiency", unit.charge_efficiency, Rule::Share);
            self.number(&place, "discharge_efficiency", unit.discharge_efficiency, Rule::Share);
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
