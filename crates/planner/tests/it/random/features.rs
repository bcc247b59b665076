//! Real plants and water that takes time, put into a random case.

use heatwatt_network::case::Case;
use serde_json::{Value, json};

use super::Dice;

fn edited(case: &Case, edit: impl FnOnce(&mut Value)) -> Case {
    let mut tree = serde_json::to_value(case).unwrap();
    edit(&mut tree);
    serde_json::from_value(tree).unwrap()
}

fn rows<'a>(tree: &'a mut Value, pointer: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    tree.pointer_mut(pointer).and_then(Value::as_array_mut).into_iter().flatten()
}

/// Every plan of the case stays a plan, at the same cost: units may stay on, and tanks need not use the network.
pub fn with_switches(case: &Case, dice: &mut Dice) -> Case {
    edited(case, |tree| {
        for table in ["/thermal", "/chp", "/boiler", "/heat_pump"] {
            for unit in rows(tree, table) {
                let rules = json!({ "start_cost": dice.between(0.0, 5.0), "min_up_h": dice.below(3), "min_down_h": dice.below(3), "initial_h": 1 });
                unit["commitment"] = if dice.chance(0.7) { rules } else { Value::Null };
            }
        }
        if tree["heat"]["layout"] == "twin" {
            rows(tree, "/heat/plant").for_each(|plant| plant["reversible"] = json!(dice.chance(0.3)));
        }
    })
}

pub fn with_efficiencies(case: &Case, dice: &mut Dice) -> Case {
    edited(case, |tree| {
        for unit in rows(tree, "/heat_pump") {
            (unit["cop"], unit["source_c"], unit["carnot_share"]) =
                (json!(0), json!(dice.between(-9.0, 0.0)), json!(0.9));
        }
        for unit in rows(tree, "/chp") {
            (unit["p_loss_per_k"], unit["rated_supply_c"]) = (json!(0.001), json!(80));
        }
        rows(tree, "/heat/plant")
            .for_each(|plant| plant["supply_ramp_k_per_h"] = json!(dice.between(60.0, 90.0)));
    })
}

pub fn with_dynamics(case: &Case, dice: &mut Dice) -> Case {
    edited(case, |tree| {
        tree["heat"]["dynamics"] = json!({ "cyclic": dice.chance(0.6) });
        for pipe in rows(tree, "/heat/pipe").filter(|pipe| pipe["diameter_m"].is_null()) {
            let flow_kg_s = pipe["flow_nominal_kg_s"].as_f64().unwrap_or(1.0).abs();
            pipe["diameter_m"] = json!(0.02 + 0.04 * flow_kg_s.sqrt());
        }
    })
}
