//! Small random fleets, held against trying every pattern of on and off.
//!
//! Each pattern becomes a case without commitment: the unit is out while it is off. The rules and the costs of starts are
//! worked out here, apart from the model.

use heatwatt_network::Regulation;
use heatwatt_network::case::Case;
use heatwatt_planner::{Method, SolveError};
use serde_json::{Value, json};

use crate::random::Dice;
use crate::support::{assert_near, at_most, attempt, exact};

const PERIODS: usize = 4;

fn rules(dice: &mut Dice, least: f64, most: f64) -> Value {
    let mut rules =
        json!({ "start_cost": dice.series(PERIODS, 0.0, 30.0), "stop_cost": dice.between(0.0, 10.0) });
    let keys = [
        ("min_up_h", json!(dice.pick(&[1.5, 2.0, 3.0]))),
        ("min_down_h", json!(dice.pick(&[1.5, 2.0, 3.0]))),
        ("initial_h", json!(dice.pick(&[-3.0, -1.0, 0.5, 2.0]))),
        ("cold_starts", json!([[2.0, 35.0], [3.0, 60.0]])),
        ("start_mw", json!(dice.between(least, most))),
        ("stop_mw", json!(dice.between(least, most))),
        ("must_run", json!((0..PERIODS).map(|_| u8::from(dice.chance(0.15))).collect::<Vec<_>>())),
    ];
    keys.into_iter().filter(|_| dice.chance(0.55)).for_each(|(key, value)| rules[key] = value);
    rules
}

/// A generator and a boiler or a heat pump to switch, with dear backing, on a bus and one pipe.
fn fleet(seed: u64) -> Value {
    let dice = &mut Dice::new(seed);
    let mut unit = |id: &str, [low, high]: [&str; 2], output: &str| {
        let (least, most) = (dice.between(0.5, 1.5), dice.between(2.0, 4.0));
        let cost = json!({ "constant": dice.between(0.0, 20.0), output: dice.series(PERIODS, 10.0, 70.0) });
        let mut unit =
            json!({ "id": id, low: least, high: most, "cost": cost, "commitment": rules(dice, least, most) });
        unit["cost"][output.repeat(2)] = json!(dice.pick(&[0.0, 3.0]));
        unit["available"] = (0..PERIODS).map(|_| u8::from(dice.chance(0.88))).collect();
        if dice.chance(0.5) {
            unit["ramp_mw_per_h"] = json!(dice.between(0.3, 1.2));
        }
        if dice.chance(0.6) && unit["commitment"]["initial_h"].as_f64().is_none_or(|hours| hours > 0.0) {
            unit["initial_mw"] = json!(dice.between(least, most));
        }
        unit
    };
    let (mut engine, mut heater) =
        (unit("engine", ["p_min_mw", "p_max_mw"], "p"), unit("heater", ["h_min_mw", "h_max_mw"], "h"));
    (engine["bus"], heater["plant"]) = (json!("grid"), json!("works"));
    let mut case = json!({
        "format": 1, "name": format!("fleet-{seed}"), "horizon": { "periods": PERIODS, "step_hours": dice.pick(&[1.0, 1.0, 0.5]) },
        "power": { "bus": [{ "id": "grid", "load_mw": dice.series(PERIODS, 0.6, 4.0) }], "reserve_mw": dice.pick(&[0.0, 0.0, 0.8]) },
        "heat": {
            "ambient_c": 10, "supply_min_c": 60, "supply_max_c": 100, "return_min_c": 40, "return_max_c": 60,
            "node": [{ "id": "a" }, { "id": "b" }],
            "pipe": [{ "id": "main", "from": "a", "to": "b", "length_m": 900, "loss_w_per_m_k": 0.3, "flow_max_kg_s": 60 }],
            "consumer": [{ "id": "town", "node": "b", "load_mw": dice.series(PERIODS, 0.6, 4.0), "flow_max_kg_s": 60 }],
            "plant": [{ "id": "works", "node": "a", "supply_c": 90, "flow_max_kg_s": 60 }],
        },
        "thermal": [engine, { "id": "spare", "bus": "grid", "p_max_mw": dice.between(2.5, 6.0), "cost": { "p": 60 } }],
        "boiler": [{ "id": "gas", "plant": "works", "h_max_mw": dice.between(2.5, 6.0), "cost": { "h": 60 } }],
    });
    if dice.chance(0.4) {
        case["heat_storage"] = json!([{ "id": "tank", "plant": "works", "capacity_mwh": 2, "cyclic": true, "charge_max_mw": 1, "discharge_max_mw": 1 }]);
    }
    if dice.chance(0.4) {
        (heater["bus"], heater["source_c"], heater["carnot_share"]) = (json!("grid"), json!(10), json!(0.8));
        case["heat_pump"] = json!([heater]);
    } else {
        case["boiler"].as_array_mut().unwrap().insert(0, heater);
    }
    case
}

/// The unit held to a pattern, and what its starts and stops cost; none if its rules forbid the pattern.
fn held(unit: &Value, pattern: usize, step_h: f64) -> Option<(Value, f64)> {
    let (rules, on) = (&unit["commitment"], |t: usize| pattern >> t & 1 == 1);
    let at = |series: &Value, t: usize| series.get(t).unwrap_or(series).as_f64().unwrap_or(0.0);
    let limit = |key: &str| rules[key].as_f64().unwrap_or(f64::INFINITY);
    let key = if unit["p_max_mw"].is_null() { "h" } else { "p" };
    let mut most = [at(&unit[format!("{key}_max_mw")], 0); PERIODS];
    let mut hours = rules["initial_h"].as_f64().unwrap_or(if on(0) { 1e9 } else { -1e9 });
    let (was_on, mut cost) = (hours > 0.0, 0.0);
    for t in 0..PERIODS {
        let is_available = at(&unit["available"], t) == 1.0;
        let mut is_allowed =
            if on(t) { is_available } else { !is_available || at(&rules["must_run"], t) == 0.0 };
        if on(t) && hours < 0.0 {
            is_allowed &= -hours >= at(&rules["min_down_h"], 0);
            let colds = rules["cold_starts"].as_array().into_iter().flatten();
            cost += colds
                .rev()
                .find(|cold| -hours >= at(cold, 0))
                .map_or(at(&rules["start_cost"], t), |cold| at(cold, 1));
            (most[t], hours) = (most[t].min(limit("start_mw")), 0.0);
        } else if !on(t) && hours > 0.0 {
            is_allowed &= !is_available
                || (hours >= at(&rules["min_up_h"], 0)
                    && (t > 0 || at(&unit["initial_mw"], 0) <= limit("stop_mw")));
            if t > 0 && is_available {
                most[t - 1] = most[t - 1].min(limit("stop_mw"));
            }
            (cost, hours) = (cost + at(&rules["stop_cost"], t), 0.0);
        }
        is_allowed.then_some(())?;
        hours += if on(t) { step_h } else { -step_h };
    }
    let mut fixed = unit.clone();
    let keys = fixed.as_object_mut()?;
    keys.retain(|key, _| {
        key != "commitment" && (key != "initial_mw" || (was_on && !unit["ramp_mw_per_h"].is_null()))
    });
    keys.insert("available".into(), (0..PERIODS).map(|t| u8::from(on(t))).collect());
    keys.insert(format!("{key}_max_mw"), json!(most));
    Some((fixed, cost))
}

fn best_of_all_patterns(fleet: &Value) -> Option<f64> {
    let table = if fleet["heat_pump"].is_null() { "boiler" } else { "heat_pump" };
    let step_h = fleet["horizon"]["step_hours"].as_f64()?;
    let allowed = |table: &str| {
        Vec::from_iter((0..1 << PERIODS).filter_map(|pattern| held(&fleet[table][0], pattern, step_h)))
    };
    let (heaters, mut best) = (allowed(table), None);
    for ((engine, first), (heater, second)) in
        allowed("thermal").iter().flat_map(|own| heaters.iter().map(move |other| (own, other)))
    {
        let mut case = fleet.clone();
        (case["thermal"][0], case[table][0]) = (engine.clone(), heater.clone());
        let found =
            attempt(&serde_json::from_value(case).unwrap(), &exact(Method::Local, Regulation::Quantity));
        best = found.map(|plan| plan.cost + first + second).into_iter().chain(best).reduce(f64::min);
    }
    best
}

pub fn check(seed: u64) -> bool {
    let fleet = fleet(seed);
    let (case, best): (Case, _) =
        (serde_json::from_value(fleet.clone()).unwrap(), best_of_all_patterns(&fleet));
    let mut global = exact(Method::Global, Regulation::Quantity);
    global.gap = 1e-5;
    match (best, attempt(&case, &exact(Method::Certified, Regulation::Quantity)), attempt(&case, &global)) {
        (Some(best), Ok(certified), Ok(global)) => {
            assert!(
                at_most(certified.lower_bound.unwrap(), best) && at_most(best, certified.cost),
                "seed {seed}"
            );
            assert_near(certified.cost, best, 2e-3);
            assert_near(global.cost, best, 2e-5);
            assert!(at_most(global.lower_bound.unwrap(), best) && global.gap.unwrap() <= 1e-5, "seed {seed}");
        }
        (None, Err(SolveError::Infeasible(_)), Err(SolveError::Infeasible(_))) => {}
        (best, certified, _) => {
            panic!("seed {seed}: {best:?} by patterns, but {:?}", certified.map(|plan| plan.cost))
        }
    }
    best.is_some()
}

#[test]
fn cost_and_bound_agree_with_every_pattern() {
    let feasible = (0..24).filter(|&seed| check(seed)).count();
    assert!((10..24).contains(&feasible), "{feasible} have a plan");
}
