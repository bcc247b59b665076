//! The `heat` table: limits put round the steady state, in either layout.

use serde_json::{Value, json};

use super::water::Water;
use super::{Dice, Recipe, push};

struct Drawing<'a> {
    recipe: &'a Recipe,
    water: &'a Water,
    dice: &'a mut Dice,
    heat: Value,
    supply_c: (f64, f64),
    return_c: (f64, f64),
}

fn hull(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (low.min(x), high.max(x)))
}

fn widened(values: &[f64], margins: &[f64], dice: &mut Dice) -> (f64, f64) {
    let (low, high) = hull(values);
    ((low - dice.pick(margins)).floor().max(5.0), (high + dice.pick(margins)).ceil())
}

pub fn heat(recipe: &Recipe, water: &Water, dice: &mut Dice) -> Value {
    let supply_c = widened(&water.supplies_c, &[1.0, 5.0, 10.0, 20.0], dice);
    let mut return_c = widened(&water.returns_c, &[1.0, 5.0, 10.0, 30.0], dice);
    if recipe.summer && dice.chance(0.5) {
        return_c.0 = return_c.0.min(15.0);
    }
    let heat = json!({ "ambient_c": water.ambient_c });
    let mut drawing = Drawing { recipe, water, dice, heat, supply_c, return_c };
    if recipe.circuit {
        drawing.circuit();
    } else {
        drawing.twin();
    }
    drawing.heat
}

impl Drawing<'_> {
    /// Gives an item limits on its flow. Without a least flow it may stand still.
    fn limited(&mut self, mut item: Value, nominal: f64, chance_of_least: f64) -> Value {
        let (low, high) = hull(&self.water.shares);
        if nominal != 0.0 && self.dice.chance(chance_of_least) {
            let least = nominal.abs() * low * self.dice.between(0.1, 0.95);
            item["flow_min_kg_s"] = json!((least * 1e3).floor() / 1e3);
        }
        let most = nominal.abs() * high.max(1.0) * self.dice.pick(&[1.05, 1.5, 2.0, 4.0]);
        let most = if nominal == 0.0 { 25.0 } else { (most * 10.0).ceil() / 10.0 };
        item["flow_max_kg_s"] = json!(if self.recipe.lazy && self.dice.chance(0.7) { 1e6 } else { most });
        item["flow_nominal_kg_s"] = json!(nominal);
        item
    }

    fn loads(&mut self, consumer: usize) -> Vec<f64> {
        let strain = if self.recipe.strained { self.dice.pick(&[0.05, 0.5, 1.0, 1.3, 2.0]) } else { 1.0 };
        self.water.consumers[consumer].load_mw.iter().map(|load| load * strain).collect()
    }

    fn twin(&mut self) {
        let water = self.water;
        (self.heat["supply_min_c"], self.heat["supply_max_c"]) =
            (json!(self.supply_c.0), json!(self.supply_c.1));
        (self.heat["return_min_c"], self.heat["return_max_c"]) =
            (json!(self.return_c.0), json!(self.return_c.1));
        self.heat["node"] = (0..water.order.len()).map(|node| json!({ "id": format!("n{node}") })).collect();
        (0..water.pipes.len()).for_each(|pipe| self.twin_pipe(pipe));
        for (i, consumer) in water.consumers.iter().enumerate() {
            let node = format!("n{}", consumer.node);
            let item = json!({ "id": format!("c{i}"), "node": node, "load_mw": self.loads(i) });
            let item = self.limited(item, consumer.flow_kg_s, if self.recipe.summer { 0.9 } else { 0.4 });
            push(&mut self.heat["consumer"], item);
        }
        for (i, plant) in water.plants.iter().enumerate() {
            let node = format!("n{}", plant.node);
            let item = json!({ "id": format!("s{i}"), "node": node, "supply_c": plant.supply_c });
            let item = self.limited(item, plant.flow_kg_s, 0.4);
            push(&mut self.heat["plant"], item);
        }
        if self.recipe.hydraulics {
            let (low, high) = hull(&water.fall_bar);
            let dp_min_bar = self.dice.pick(&[0.0, 0.5, 1.0]);
            self.heat["hydraulics"] = json!({ "dp_min_bar": dp_min_bar, "head_max_bar": 25.0 });
            if self.dice.chance(0.7) {
                let head = dp_min_bar + (high - low) * self.dice.pick(&[1.3, 2.0, 4.0]);
                self.heat["hydraulics"]["head_max_bar"] = json!((head * 10.0).ceil() / 10.0);
            }
        }
    }

    fn twin_pipe(&mut self, index: usize) {
        let pipe = &self.water.pipes[index];
        let reversible = self.recipe.reversible && self.dice.chance(0.7);
        let backwards = reversible && self.dice.chance(0.4);
        let (from, to, sign) = if backwards { (pipe.to, pipe.from, -1.0) } else { (pipe.from, pipe.to, 1.0) };
        let mut item = json!({
            "id": format!("p{index}"), "from": format!("n{from}"), "to": format!("n{to}"),
            "length_m": pipe.length_m, "loss_w_per_m_k": pipe.loss_w_per_m_k,
        });
        if reversible {
            item["reversible"] = json!(true);
        }
        if self.recipe.hydraulics {
            (item["diameter_m"], item["valve"]) = (json!(pipe.diameter_m), json!(pipe.valve));
        }
        let item = self.limited(item, sign * pipe.flow_kg_s + 0.0, 0.3);
        push(&mut self.heat["pipe"], item);
    }

    fn circuit(&mut self) {
        let water = self.water;
        self.heat["layout"] = json!("circuit");
        for node in 0..water.order.len() {
            self.circuit_node(&format!("hot{node}"), self.supply_c);
            self.circuit_node(&format!("cold{node}"), self.return_c);
        }
        for pipe in &water.pipes {
            let (from, to, wall) = (pipe.from, pipe.to, (pipe.length_m, pipe.loss_w_per_m_k));
            let out = self.circuit_pipe(&format!("hot{from}"), &format!("hot{to}"), pipe.flow_kg_s, wall);
            if self.dice.chance(0.3) {
                self.heat["pipe"][out]["outlet_min_c"] = json!(hull(&water.supplies_c).0.floor() - 0.5);
            }
            let back = self.circuit_pipe(&format!("cold{to}"), &format!("cold{from}"), pipe.flow_kg_s, wall);
            if self.dice.chance(0.2) {
                self.heat["pipe"][back]["outlet_max_c"] = json!(hull(&water.returns_c).1.ceil() + 0.5);
            }
        }
        for (i, consumer) in water.consumers.iter().enumerate() {
            // The consumer sits where the return water mixes.
            let (hot, cold) = (format!("hot{}", consumer.node), format!("cold{}", consumer.node));
            self.circuit_pipe(&hot, &cold, consumer.flow_kg_s, (1.0, 0.0));
            let item = json!({ "id": format!("c{i}"), "node": cold, "load_mw": self.loads(i) });
            push(&mut self.heat["consumer"], item);
        }
        for (i, plant) in water.plants.iter().enumerate() {
            let own = format!("works{i}");
            self.circuit_node(&own, self.supply_c);
            self.circuit_pipe(&format!("cold{}", plant.node), &own, plant.flow_kg_s, (1.0, 0.0));
            self.circuit_pipe(&own, &format!("hot{}", plant.node), plant.flow_kg_s, (1.0, 0.0));
            let item = json!({ "id": format!("s{i}"), "node": own, "supply_c": plant.supply_c });
            push(&mut self.heat["plant"], item);
        }
    }

    fn circuit_node(&mut self, id: &str, (low, high): (f64, f64)) {
        push(&mut self.heat["node"], json!({ "id": id, "temp_min_c": low, "temp_max_c": high }));
    }

    fn circuit_pipe(&mut self, from: &str, to: &str, flow: f64, (length, loss): (f64, f64)) -> usize {
        let index = self.heat["pipe"].as_array().map_or(0, Vec::len);
        let item = json!({
            "id": format!("p{index}"), "from": from, "to": to, "length_m": length, "loss_w_per_m_k": loss,
        });
        let item = self.limited(item, flow, 0.3);
        push(&mut self.heat["pipe"], item);
        index
    }
}
