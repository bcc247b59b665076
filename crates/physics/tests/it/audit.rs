//! The audit on a plan that was worked out by hand, and on that plan spoiled.

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;
use heatwatt_physics::{Measure, audit, totals};
use serde_json::{Value, json};

use crate::common::{HYDRAULICS, assert_near, misses, network, pipe, two_nodes};

const REST: &str = r#"
    [prices]
    co2_per_t = 100.0
    unserved_power_per_mwh = 1000.0
    [power]
    bus = [{ id = "x" }, { id = "y", load_mw = [9.0, 12.0], shunt_mw = 0.5 }]
    line = [{ id = "l", from = "x", to = "y", reactance_pu = 0.1, limit_mw = 15.0, shift_deg = 1.0, angle_max_deg = 2.0 }]
    [[thermal]]
    id = "coal"
    bus = "x"
    p_max_mw = 20.0
    ramp_mw_per_h = 4.0
    initial_mw = 10.0
    cost = { constant = 2.0, pp = 0.1, piecewise = [[0.0, 0.0], [10.0, 100.0], [20.0, 400.0]] }
    co2_t_per_mwh = { p = 0.5 }
    [[heat_pump]]
    id = "hp"
    bus = "y"
    plant = "s"
    h_max_mw = 1.0
    cop = 4.0
    [[heat_storage]]
    id = "tank"
    plant = "s"
    capacity_mwh = 1.0
    initial_mwh = 0.5
    charge_max_mw = 0.3
    discharge_max_mw = 0.3
    [[battery]]
    id = "cell"
    bus = "y"
    capacity_mwh = 4.0
    initial_mwh = 1.0
    charge_max_mw = 2.0
    discharge_max_mw = 2.0
    charge_efficiency = 0.9
    discharge_efficiency = 0.8
"#;

/// At 5 kg/s, Re = 63,662 and ε/D = 0.001 give f = 0.023283, and the speed squared is 0.405285 m²/s².
const DROP_BAR: f64 = 0.023283 * (1000.0 / 0.1) * 500.0 * 0.405285 / 1e5;
const HEAD_BAR: f64 = 1.0 + 2.0 * DROP_BAR;
const PUMP_MW: f64 = 5.0 / 1000.0 * HEAD_BAR * 1e5 / 0.5 / 1e6;

fn case() -> String {
    let pump = "supply_c = 80.0, pump = { bus = 'y', efficiency = 0.5 }";
    two_nodes(&pipe("p", 1000.0, 0.0, ""), &format!("{HYDRAULICS}{REST}")).replace("supply_c = 80.0", pump)
}

/// Bus y takes 9 + 0.5 + 0.25 (heat pump) + 2 (battery) and 12 + 0.5 + 0.15 − 1, and the pump's share is
/// left unserved. For half an hour each, coal costs 2 + 0.1·P² + (30·P − 200) + 50·P.
fn good() -> Value {
    let angles = [0.01175, 0.01165].map(|spread: f64| -spread - 1.0_f64.to_radians());
    json!({
        "format": 1, "regulation": "quantity",
        "cost": 0.5 * (755.80625 + 747.57225) + 1000.0 * PUMP_MW,
        "units": {
            "coal": { "p_mw": [11.75, 11.65] },
            "hp": { "p_mw": [-0.25, -0.15], "h_mw": [1.0, 0.6] },
            "tank": { "h_mw": [-0.2, 0.2], "level_mwh": [0.6, 0.5] },
            "cell": { "p_mw": [-2.0, 1.0], "level_mwh": [1.9, 1.275] },
        },
        "buses": { "x": { "angle_rad": [0.0, 0.0] }, "y": { "angle_rad": angles, "unserved_mw": [PUMP_MW, PUMP_MW] } },
        "lines": { "l": { "flow_mw": [11.75, 11.65] } },
        "nodes": {
            "a": { "supply_c": [80.0, 80.0], "return_c": [40.0, 40.0], "dp_bar": [HEAD_BAR, HEAD_BAR] },
            "b": { "supply_c": [80.0, 80.0], "return_c": [40.0, 40.0], "dp_bar": [1.0, 1.0] },
        },
        "pipes": { "p": { "flow_kg_s": [5.0, 5.0], "drop_bar": [DROP_BAR, DROP_BAR] } },
        "consumers": { "c": { "flow_kg_s": [5.0, 5.0], "return_c": [40.0, 40.0] } },
        "plants": { "s": {
            "flow_kg_s": [5.0, 5.0], "supply_c": [80.0, 80.0],
            "head_bar": [HEAD_BAR, HEAD_BAR], "pump_mw": [PUMP_MW, PUMP_MW],
        } },
    })
}

fn plan(value: Value) -> Plan {
    serde_json::from_value(value).unwrap()
}

fn with(changes: &[(&str, Value)]) -> Plan {
    let mut value = good();
    for (pointer, new) in changes {
        *value.pointer_mut(pointer).unwrap() = new.clone();
    }
    plan(value)
}

fn changed(from: &str, to: &str) -> Network {
    assert!(case().contains(from), "{from}");
    network(&case().replace(from, to))
}

/// The pointer of every array.
fn arrays() -> Vec<String> {
    let (good, mut pointers) = (good(), Vec::new());
    for (table, rows) in good.as_object().unwrap() {
        for (id, row) in rows.as_object().into_iter().flatten() {
            pointers.extend(row.as_object().unwrap().keys().map(|key| format!("/{table}/{id}/{key}")));
        }
    }
    pointers
}

#[test]
fn the_hand_solved_plan_passes_and_adds_up() {
    let (network, plan) = (network(&case()), plan(good()));
    assert_eq!(misses(&network, &plan), [""; 0]);
    let sum = totals(&network, &plan).unwrap();
    assert_near(sum.cost, plan.cost, 1e-9);
    assert_near(sum.co2_t, 5.85, 1e-12);
    assert_near(sum.co2_cost, 585.0, 1e-9);
    assert_near(sum.heat_demand_mwh, 0.8, 1e-12);
    assert_near(sum.heat_loss_mwh, 0.0, 1e-12);
    assert_near(sum.power_demand_mwh, 11.0, 1e-12);
    assert_near(sum.pump_mwh, PUMP_MW, 1e-12);
    assert_near(sum.unserved_cost, 1000.0 * PUMP_MW, 1e-9);
    let battery = sum.kinds.last().unwrap();
    assert_eq!((battery.kind.name(), battery.units, battery.power_mwh), ("battery", 1, -0.5));
}

#[test]
fn a_change_of_any_one_value_is_caught() {
    let network = network(&case());
    for pointer in arrays().iter().flat_map(|array| [format!("{array}/0"), format!("{array}/1")]) {
        for change in [-0.01, 0.01] {
            let spoiled =
                with(&[(&pointer, json!(good().pointer(&pointer).unwrap().as_f64().unwrap() + change))]);
            assert!(!audit(&network, &spoiled).unwrap().operable(), "{pointer} {change:+}");
        }
    }
}

#[test]
fn no_value_that_is_not_finite_passes() {
    let network = network(&case());
    for pointer in arrays() {
        for word in ["nan", "inf", "-inf"] {
            let text = toml::to_string(&with(&[(&format!("{pointer}/1"), json!(12345.5))])).unwrap();
            let spoiled: Plan = toml::from_str(&text.replace("12345.5", word)).unwrap();
            let verdict = audit(&network, &spoiled).unwrap();
            assert!(verdict.misses[0].problem.ends_with("is not a finite number"), "{pointer} {word}");
        }
    }
}

#[test]
fn a_plan_of_another_shape_is_refused() {
    let network = network(&case());
    for pointer in arrays() {
        let short = audit(&network, &with(&[(&pointer, json!([1.0]))])).unwrap_err().to_string();
        assert!(short.contains("has 1 values, for a horizon of 2"), "{pointer}: {short}");
        let optional =
            ["drop_bar", "head_bar", "pump_mw", "unserved_mw"].iter().any(|key| pointer.ends_with(key));
        assert_eq!(audit(&network, &with(&[(&pointer, json!([]))])).is_ok(), optional, "{pointer}");
    }
    let renamed = with(&[("/lines", json!({ "m": { "flow_mw": [0.0, 0.0] } }))]);
    let text = totals(&network, &renamed).unwrap_err().to_string();
    assert!(text.contains("lines \"m\": the plan has it, but the case does not"), "{text}");
    assert!(text.contains("lines \"l\": the plan has no `flow_mw`"), "{text}");
    let quality = audit(&network, &with(&[("/regulation", json!("quality"))])).unwrap_err().to_string();
    assert!(quality.contains("needs `flow_nominal_kg_s`"), "{quality}");
}

#[test]
fn each_limit_is_named_with_its_period_and_size() {
    let limits = [
        (
            "initial_mw = 10.0",
            "initial_mw = 9.0",
            "thermal \"coal\"",
            "change of output is 0.750 MW above its ramp limit",
        ),
        ("limit_mw = 15.0", "limit_mw = 11.7", "line \"l\"", "flow is 0.0500 MW above its limit"),
        (
            "angle_max_deg = 2.0",
            "angle_max_deg = 1.67",
            "line \"l\"",
            "angle difference is 5.63e-5 rad above its limit",
        ),
        ("h_max_mw = 1.0", "h_max_mw = 0.9", "heat_pump \"hp\"", "heat output is 0.100 MW above its limit"),
        (
            "capacity_mwh = 4.0",
            "capacity_mwh = 1.5",
            "battery \"cell\"",
            "level is 0.400 MWh above its limit",
        ),
        (
            "supply_c = 80.0",
            "supply_c = [85.0, 80.0]",
            "plant \"s\"",
            "supply temperature is 5.00 K below the plant's supply_c",
        ),
    ];
    for (from, to, item, problem) in limits {
        let expected = format!("{item}, period 1 (2024-01-01T06:00): {problem}");
        assert_eq!(misses(&changed(from, to), &plan(good())), [expected]);
    }
    let always = [
        ("dp_min_bar = 0.5", "dp_min_bar = 1.25", "differential pressure is 0.250 bar below its limit"),
        ("head_max_bar = 4.0", "head_max_bar = 1.5", "head is 0.444 bar above its limit"),
        ("unserved_power_per_mwh = 1000.0", "", "unserved demand is 0.00194 MW above its limit"),
    ];
    for (from, to, problem) in always {
        let found = misses(&changed(from, to), &plan(good()));
        assert!(found[0].ends_with(&format!("{problem} (the worst of 2 periods)")), "{found:?}");
    }
}

#[test]
fn a_wrong_cost_leaves_a_plan_operable_but_not_feasible() {
    let verdict = audit(&network(&case()), &with(&[("/cost", json!(1.0))])).unwrap();
    assert!(verdict.operable() && !verdict.feasible());
    assert_eq!(verdict.misses[0].measure, Measure::Cost);
}

#[test]
fn a_valve_may_add_to_the_drop_but_not_take_from_it() {
    let valved = changed("diameter_m = 0.1", "diameter_m = 0.1, valve = true");
    let [throttled, boosted] = [0.7, 1.2].map(|dp| with(&[("/nodes/b/dp_bar/0", json!(dp))]));
    assert_eq!(misses(&valved, &throttled), [""; 0]);
    assert!(misses(&valved, &boosted)[0].contains("0.200 bar below the friction of its flow"));
    assert!(misses(&network(&case()), &throttled)[0].contains("0.300 bar above the friction of its flow"));
}

#[test]
fn a_still_valve_holds_any_pressure_only_if_its_pipe_is_reversible() {
    for (reversible, passes) in [(true, true), (false, false)] {
        let keys = format!(", valve = true, reversible = {reversible}");
        let shut = pipe("shut", 10.0, 0.2, &keys).replace("from = 'a', to = 'b'", "from = 'b', to = 'a'");
        let mut value = good();
        value["pipes"]["shut"] = json!({ "flow_kg_s": [0.0, 0.0] });
        let network = changed("pipe = [", &format!("pipe = [{shut}"));
        assert_eq!(audit(&network, &plan(value)).unwrap().feasible(), passes);
    }
}

#[test]
fn a_negative_flow_turns_a_reversible_pipe_round() {
    let turned =
        changed("from = 'a', to = 'b'", "from = 'b', to = 'a', reversible = true, flow_min_kg_s = 1.0");
    let backwards =
        with(&[("/pipes/p", json!({ "flow_kg_s": [-5.0, -5.0], "drop_bar": [-DROP_BAR, -DROP_BAR] }))]);
    assert_eq!(misses(&turned, &backwards), [""; 0]);
    assert!(!audit(&turned, &plan(good())).unwrap().operable());
    let one_way = misses(&network(&case()), &backwards);
    assert!(one_way.iter().any(|miss| miss.contains("flow is 5.00 kg/s below its limit")), "{one_way:?}");
}

#[test]
fn still_water_has_no_temperature_limits() {
    let rest = "[prices]\nunserved_heat_per_mwh = 50.0\n[[boiler]]\nid = 'gas'\nplant = 's'\nh_max_mw = 1.0";
    let (zero, odd) = ([0.0; 2], [-500.0, 500.0]);
    let idle = plan(json!({
        "format": 1, "cost": 40.0,
        "units": { "gas": { "h_mw": zero } },
        "nodes": { "a": { "supply_c": odd, "return_c": odd }, "b": { "supply_c": odd, "return_c": odd } },
        "pipes": { "p": { "flow_kg_s": zero } },
        "consumers": { "c": { "flow_kg_s": zero, "return_c": odd, "unserved_mw": [0.8, 0.8] } },
        "plants": { "s": { "flow_kg_s": zero, "supply_c": odd } },
    }));
    assert_eq!(misses(&network(&two_nodes(&pipe("p", 100.0, 0.3, ""), rest)), &idle), [""; 0]);
}
