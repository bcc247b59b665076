//! The grid and the units.
//!
//! Each plant has a dear boiler and each bus a dear generator that can meet its needs alone, with
//! every other unit at rest and no line in use. The cheap units are what makes planning worthwhile.

use serde_json::{Value, json};

use super::water::Water;
use super::{Dice, Recipe, push};

struct Supply<'a> {
    case: &'a mut Value,
    recipe: &'a Recipe,
    dice: &'a mut Dice,
    buses: usize,
    units: usize,
}

pub fn add(case: &mut Value, recipe: &Recipe, water: &Water, dice: &mut Dice) {
    let buses = dice.pick(&[0, 1, 1, 2, 3, 3, 4]);
    let mut supply = Supply { case, recipe, dice, buses, units: 0 };
    (0..buses).for_each(|bus| supply.bus(bus));
    if buses > 0 {
        supply.traders();
    }
    let total_mw: f64 = water.plants.iter().map(|plant| plant.heat_mw[0].abs()).sum();
    for (index, plant) in water.plants.iter().enumerate() {
        supply.plant(index, plant.heat_mw.iter().copied().fold(0.0, f64::max), total_mw);
    }
    supply.prices();
}

impl Supply<'_> {
    fn any_bus(&mut self) -> String {
        format!("b{}", self.dice.below(self.buses))
    }

    fn series(&mut self, low: f64, high: f64) -> Vec<f64> {
        self.dice.series(self.recipe.periods, low, high)
    }

    fn ample(&self, megawatts: f64) -> f64 {
        if self.recipe.lazy { 1e6 } else { (megawatts * 10.0).ceil() / 10.0 }
    }

    fn unit(&mut self, table: &str, mut unit: Value) {
        unit["id"] = json!(format!("{table}{}", self.units));
        self.units += 1;
        push(&mut self.case[table], unit);
    }

    /// Adds a unit that may have a ramp limit, from which it can come to rest in one step.
    fn ramped(&mut self, table: &str, mut unit: Value, size_mw: f64) {
        if self.recipe.tied && self.dice.chance(0.4) {
            let ramp = self.dice.between(0.05, 0.5) * size_mw;
            unit["ramp_mw_per_h"] = json!(ramp);
            if self.dice.chance(0.4) {
                unit["initial_mw"] = json!(ramp * self.dice.pick(&[0.0, 0.2]));
            }
        }
        self.unit(table, unit);
    }

    fn store(&mut self, table: &str, mut unit: Value, size_mw: f64) {
        let capacity = self.dice.between(0.3, 3.0) * size_mw;
        unit["capacity_mwh"] = json!(capacity);
        unit["initial_mwh"] = json!(capacity * self.dice.pick(&[0.0, 0.5, 0.5, 1.0]));
        unit["charge_max_mw"] = json!(self.dice.between(0.2, 1.0) * size_mw);
        unit["discharge_max_mw"] = json!(self.dice.between(0.2, 1.0) * size_mw);
        unit["loss_per_h"] = json!(self.dice.pick(&[0.0, 0.01]));
        self.unit(table, unit);
    }

    fn bus(&mut self, index: usize) {
        let id = format!("b{index}");
        let load = if self.dice.chance(0.2) { self.series(0.0, 0.0) } else { self.series(0.5, 6.0) };
        push(&mut self.case["power"]["bus"], json!({ "id": id, "load_mw": load }));
        let cost = json!({ "p": self.dice.between(70.0, 140.0), "pp": self.dice.pick(&[0.0, 0.5, 2.0]) });
        let unit =
            json!({ "bus": id, "p_max_mw": self.ample(8.0), "cost": cost, "co2_t_per_mwh": { "p": 0.5 } });
        self.unit("thermal", unit);
        for _ in 0..if index == 0 { 0 } else { self.dice.pick(&[0, 1, 1, 1, 2, 2]) } {
            let (from, reactance) = (format!("b{}", self.dice.below(index)), self.dice.between(0.02, 0.4));
            let name = format!("l{}", self.case["power"]["line"].as_array().map_or(0, Vec::len));
            let mut line = json!({ "id": name, "from": from, "to": id, "reactance_pu": reactance });
            if self.dice.chance(0.7) {
                line["limit_mw"] = json!(self.dice.between(0.3, 4.0));
            }
            push(&mut self.case["power"]["line"], line);
        }
    }

    fn traders(&mut self) {
        if self.dice.chance(0.7) {
            let lowest = self.dice.pick(&[20.0, 20.0, -80.0]);
            let (bus, price, most) = (self.any_bus(), self.series(lowest, lowest + 100.0), self.ample(10.0));
            let least = self.dice.pick(&[0.0, -most]);
            self.unit(
                "market",
                json!({ "bus": bus, "p_min_mw": least, "p_max_mw": most, "cost": { "p": price } }),
            );
        }
        if self.dice.chance(0.4) {
            let unit = json!({ "bus": self.any_bus(), "p_max_mw": self.series(0.0, 9.0) });
            self.unit("renewable", unit);
        }
        if self.dice.chance(0.4) {
            let cost = json!({ "piecewise": [[0.0, 10.0], [2.0, 60.0], [5.0, 240.0]] });
            let unit = json!({ "bus": self.any_bus(), "p_max_mw": 5.0, "cost": cost });
            self.ramped("thermal", unit, 5.0);
        }
        if self.recipe.tied && self.dice.chance(0.5) {
            let (into, out) = self.dice.pick(&[(1.0, 1.0), (0.9, 0.95), (0.8, 0.8)]);
            let unit =
                json!({ "bus": self.any_bus(), "charge_efficiency": into, "discharge_efficiency": out });
            self.store("battery", unit, 3.0);
        }
    }

    fn plant(&mut self, index: usize, peak_mw: f64, total_mw: f64) {
        let plant = format!("s{index}");
        let size = (total_mw * self.dice.between(30.0, 120.0)).ceil() / 100.0;
        let cost = json!({ "h": self.dice.between(35.0, 90.0), "hh": self.dice.pick(&[0.0, 0.0, 1.0]) });
        let most = self.ample(peak_mw * 1.1 + size * 0.1);
        self.unit(
            "boiler",
            json!({ "plant": plant, "h_max_mw": most, "cost": cost, "co2_t_per_mwh": { "h": 0.2 } }),
        );
        if self.dice.chance(0.3) {
            // A waste incinerator may be paid for what it burns.
            let unit = json!({ "plant": plant, "h_max_mw": size, "cost": { "h": self.series(-10.0, 30.0) } });
            self.ramped("boiler", unit, size);
        }
        if self.recipe.tied && self.dice.chance(0.6) {
            self.store("heat_storage", json!({ "plant": plant }), size);
        }
        if self.buses == 0 {
            return;
        }
        if self.dice.chance(0.5) {
            self.chp(&plant, size);
        }
        if self.dice.chance(0.4) {
            let cop = if self.dice.chance(0.3) { self.series(0.99, 0.99) } else { self.series(2.2, 4.0) };
            let unit = json!({ "plant": plant, "bus": self.any_bus(), "h_max_mw": size, "cop": cop });
            self.ramped("heat_pump", unit, size);
        }
        if self.recipe.has_pressures() && self.dice.chance(0.8) {
            self.case["heat"]["plant"][index]["pump"] = json!({ "bus": self.any_bus(), "efficiency": 0.7 });
        }
    }

    fn chp(&mut self, plant: &str, size: f64) {
        let cost = json!({
            "constant": 5.0, "p": self.dice.between(25.0, 60.0), "h": self.dice.between(3.0, 20.0),
        });
        let bus = self.any_bus();
        let mut unit = json!({ "plant": plant, "bus": bus, "cost": cost });
        if self.dice.chance(0.5) {
            (unit["cost"]["pp"], unit["cost"]["hh"], unit["cost"]["ph"]) =
                (json!(1.0), json!(0.4), json!(0.6));
        }
        match self.dice.below(3) {
            0 => unit["corners"] = json!([[0.0, 0.0], [0.6 * size, size]]),
            1 => unit["limits"] = json!([[0.0, -1.0, 0.0], [-1.0, 0.5, 0.0], [1.0, 0.2, size]]),
            _ => {
                // An extraction unit that cannot stop, with somewhere to dump its least output.
                let corners = [[0.3, 0.0], [0.25, 0.4], [0.8, 1.0], [1.0, 0.0]];
                unit["corners"] = json!(corners.map(|corner| corner.map(|share| share * size)));
                self.unit("market", json!({ "bus": bus, "p_min_mw": -size, "p_max_mw": 0.0 }));
                return self.unit("chp", unit);
            }
        }
        self.ramped("chp", unit, size);
    }

    fn prices(&mut self) {
        if self.dice.chance(0.25) {
            self.case["prices"]["co2_per_t"] = json!(self.series(40.0, 90.0));
        }
        if self.dice.chance(0.15) {
            self.case["prices"]["unserved_heat_per_mwh"] = json!(self.dice.pick(&[60.0, 3000.0]));
        }
        if self.buses > 0 && self.dice.chance(0.15) {
            self.case["prices"]["unserved_power_per_mwh"] = json!(self.dice.pick(&[100.0, 1e4]));
        }
    }
}
