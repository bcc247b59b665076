//! The amounts in an explanation, applied to random infeasible cases, give cases that have plans.

use heatwatt_network::Network;
use heatwatt_planner::{Options, SolveError, solve};
use serde_json::{Value, json};

use crate::dice::Dice;

fn grid(dice: &mut Dice, periods: usize) -> Value {
    let line = |dice: &mut Dice, from: &str, to: &str| {
        json!({ "id": format!("{from}{to}"), "from": from, "to": to,
                "reactance_pu": dice.between(0.05, 0.3), "limit_mw": dice.between(8.0, 60.0) })
    };
    let lines = [line(dice, "a", "b"), line(dice, "b", "c"), line(dice, "a", "c")];
    let buses = ["a", "b", "c"].map(|id| json!({ "id": id, "load_mw": dice.series(periods, 1.0, 25.0) }));
    let thermal = ["g", "h"].map(|id| {
        let most = if dice.chance(0.15) { 0.0 } else { dice.between(20.0, 70.0) };
        let mut unit =
            json!({ "id": id, "bus": dice.pick(&["a", "b", "c"]), "p_max_mw": most, "cost": { "p": 30 } });
        if dice.chance(0.4) {
            unit["p_min_mw"] = dice.between(0.0, 0.9 * most).into();
        }
        if dice.chance(0.6) {
            (unit["ramp_mw_per_h"], unit["initial_mw"]) =
                (dice.between(2.0, 20.0).into(), dice.between(0.0, 60.0).into());
        }
        unit
    });
    let mut case =
        json!({ "power": { "bus": buses, "line": lines[..2 + dice.below(2)] }, "thermal": thermal });
    if dice.chance(0.3) {
        case["battery"] = json!([{ "id": "s", "bus": "b", "capacity_mwh": 10, "initial_mwh": dice.between(0.0, 10.0),
            "charge_max_mw": 5, "discharge_max_mw": 5, "charge_efficiency": dice.pick(&[1.0, 0.9]) }]);
    }
    case
}

fn town(dice: &mut Dice, periods: usize) -> Value {
    let nodes = ["n0", "n1", "n2", "n3"];
    let pipes = [1, 2, 3].map(|k| {
        json!({ "id": format!("p{k}"), "from": nodes[dice.below(k)], "to": nodes[k], "loss_w_per_m_k": 0.25,
                "length_m": dice.between(50.0, 600.0), "flow_max_kg_s": dice.between(8.0, 45.0) })
    });
    let consumers = [1, 2, 3].map(|k| {
        json!({ "id": format!("c{k}"), "node": nodes[k], "load_mw": dice.series(periods, 0.3, 2.0),
                "flow_min_kg_s": if dice.chance(0.2) { dice.between(2.0, 7.0) } else { 0.0 }, "flow_max_kg_s": 40 })
    });
    let most = dice.between(2.5, 8.0);
    let mut boiler = json!({ "id": "b", "plant": "w", "h_max_mw": most, "cost": { "h": 30 } });
    if dice.chance(0.4) {
        boiler["h_min_mw"] = dice.between(0.3 * most, most).into();
    }
    if dice.chance(0.4) {
        (boiler["ramp_mw_per_h"], boiler["initial_mw"]) =
            (dice.between(0.2, 2.0).into(), dice.between(1.0, 7.0).into());
    }
    let mut case = json!({ "boiler": [boiler], "heat": {
        "ambient_c": 8, "supply_min_c": 60, "supply_max_c": 95, "return_min_c": 35, "return_max_c": 60,
        "node": nodes.map(|id| json!({ "id": id })), "pipe": pipes, "consumer": consumers,
        "plant": [{ "id": "w", "node": "n0", "supply_c": dice.between(70.0, 90.0), "flow_max_kg_s": 100 }],
    } });
    if dice.chance(0.3) {
        case["heat_storage"] = json!([{ "id": "t", "plant": "w", "capacity_mwh": 2, "initial_mwh": dice.pick(&[0.0, 1.0, 2.0]),
            "charge_max_mw": 1, "discharge_max_mw": 1 }]);
    }
    case
}

/// The town with one more pipe, which may run either way, and perhaps with pressures.
fn ring(dice: &mut Dice, periods: usize) -> Value {
    let mut case = town(dice, periods);
    let pipes = case["heat"]["pipe"].as_array_mut().unwrap();
    pipes.push(json!({ "id": "p4", "from": "n1", "to": "n3", "length_m": 200, "loss_w_per_m_k": 0.25,
                       "flow_max_kg_s": dice.between(3.0, 20.0), "reversible": true }));
    if dice.chance(0.5) {
        pipes.iter_mut().for_each(|pipe| pipe["diameter_m"] = dice.between(0.09, 0.16).into());
        case["heat"]["hydraulics"] = json!({ "dp_min_bar": 0.5, "head_max_bar": dice.between(1.5, 5.0) });
    }
    case
}

fn outcome(case: &Value) -> Result<bool, SolveError> {
    let network = Network::new(serde_json::from_value(case.clone()).unwrap())
        .unwrap_or_else(|faults| panic!("{faults}"));
    solve(&network, &Options::default(), &()).map(|plan| plan.feasible)
}

/// The number that follows `words`.
fn after(text: &str, words: &str) -> Option<f64> {
    text.split_once(words)?.1.split(' ').next()?.parse().ok()
}

/// The first item of the case that the text names.
fn named<'a>(case: &'a mut Value, text: &str) -> &'a mut Value {
    let tables = ["/power/bus", "/power/line", "/heat/node", "/heat/pipe", "/heat/consumer", "/heat/plant"];
    let tables = tables.into_iter().chain(["/thermal", "/boiler", "/battery", "/heat_storage"]);
    let place = |table: &str| {
        let kind = table.rsplit('/').next()?.replace('_', " ");
        let is_named = |item: &Value| text.contains(&format!("{kind} {} ", item["id"].as_str().unwrap()));
        Some(format!("{table}/{}", case.pointer(table)?.as_array()?.iter().position(is_named)?))
    };
    let place = tables.filter_map(place).next().unwrap_or_else(|| panic!("no item in: {text}"));
    case.pointer_mut(&place).unwrap()
}

/// Sets the key of a broken limit to what the demand takes, as a reader would.
fn loosen(case: &mut Value, breach: &str) {
    let (limit, value) = (breach.split(", but").next().unwrap(), after(breach, "demand takes ").unwrap());
    if limit.contains("differential pressure") {
        let key = if limit.contains("at most") { "head_max_bar" } else { "dp_min_bar" };
        case["heat"]["hydraulics"][key] = value.into();
        return;
    }
    let (item, is_most) = (named(case, limit), limit.contains("at most"));
    let side = if is_most { "max" } else { "min" };
    let (key, value) = match () {
        () if limit.contains("exactly") => ("supply_c".into(), value),
        () if limit.contains("ramp limit") => ("ramp_mw_per_h".into(), value),
        () if limit.contains("holds") => ("capacity_mwh".into(), value),
        () if item.get("capacity_mwh").is_some() && is_most => ("discharge_max_mw".into(), value),
        () if item.get("capacity_mwh").is_some() => ("charge_max_mw".into(), -value),
        () if limit.contains("power output") => (format!("p_{side}_mw"), value),
        () if limit.contains("heat output") => (format!("h_{side}_mw"), value),
        () if limit.contains("line") => ("limit_mw".into(), value),
        () if limit.contains("carries") => (format!("flow_{side}_kg_s"), value),
        () if limit.contains("return") => (format!("return_{side}_c"), value),
        () if limit.contains("supply node") => (format!("supply_{side}_c"), value),
        () => panic!("no key for: {breach}"),
    };
    item[key] = value.into();
}

fn lower_load(case: &mut Value, text: &str, load: f64) {
    named(case, text)["load_mw"][after(&text.replace([':', '.'], " "), "period ").unwrap() as usize - 1] =
        load.into();
}

/// Applies every amount. False if the message leaves some out, or has one that holds for one period only.
fn apply(case: &mut Value, message: &str) -> bool {
    let mut breaches =
        Vec::from_iter(message.split(['\n', ';']).filter(|part| part.contains("demand takes")));
    let is_set = |breach: &&str| breach.split(", but").next().unwrap().contains("exactly");
    if message.contains("more limits") || breaches.iter().any(is_set) && case["horizon"]["periods"] != 1 {
        return false;
    }
    // Of two amounts for one limit, the greater comes last and stays.
    breaches.sort_by(|a, b| after(a, "off by ").partial_cmp(&after(b, "off by ")).unwrap());
    breaches.iter().for_each(|breach| loosen(case, breach));
    let shortages = Vec::from_iter(message.lines().filter(|line| line.contains("can get only")));
    if let Some(loads) =
        message.lines().find_map(|line| line.trim().strip_prefix("Loads that can be served: "))
    {
        for cut in loads.split(", ") {
            lower_load(case, cut, cut.split(' ').next().unwrap().parse().unwrap());
        }
    } else if let [line] = shortages[..]
        && line.trim().starts_with("period ")
        && line.contains(" needs ")
    {
        lower_load(case, line.split("but").next().unwrap(), after(line, "can get only ").unwrap());
    } else if !shortages.is_empty() {
        return false;
    }
    !(breaches.is_empty() && shortages.is_empty())
}

fn cures(draw: fn(&mut Dice, usize) -> Value, seeds: u64) {
    let (mut infeasible, mut cured, mut failures) = (0, 0, Vec::new());
    for seed in 0..seeds {
        let mut dice = Dice::new(seed);
        let periods = 1 + dice.below(3);
        let mut case = draw(&mut dice, periods);
        (case["format"], case["name"], case["horizon"]) =
            (1.into(), "drawn".into(), json!({ "periods": periods }));
        let Err(error @ SolveError::Infeasible(_)) = outcome(&case) else { continue };
        infeasible += 1;
        if apply(&mut case, &error.to_string()) {
            match outcome(&case) {
                Ok(true) => cured += 1,
                other => failures.push(format!("seed {seed}: {error}\nand then: {other:?}\n{case}")),
            }
        } else {
            println!("seed {seed} is not applied: {error}");
        }
    }
    println!("{cured} of {infeasible} infeasible cases cured");
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    assert!(4 * infeasible >= seeds && 4 * cured >= 3 * infeasible, "{cured} of {infeasible}");
}

/// `HEATWATT_SEEDS` asks for a longer run.
fn seeds(usual: u64) -> u64 {
    std::env::var("HEATWATT_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn the_amounts_cure_random_grids() {
    cures(grid, seeds(150));
}

#[test]
fn the_amounts_cure_random_towns() {
    cures(town, seeds(60));
}

#[test]
fn the_amounts_cure_random_rings() {
    cures(ring, seeds(30));
}
