//! `--from`: day after day.

use serde_json::{Value, json};

use crate::common::{Folder, assert_close};

/// A week in steps of 6 h. Power is dear late on days 1 and 5, and cheap late on day 3 and on the mornings after all three.
fn week() -> Folder {
    let days = [[20, 20, 20, 200], [20, 20, 20, 200], [200, 200, 200, 5], [90, 90, 90, 90]];
    let prices = [0, 1, 2, 3, 0, 1, 3].map(|day| days[day]).concat();
    let case = format!(
        r#"
format = 1
name = "week"
horizon = {{ start = "2026-01-05", periods = 28, step_hours = 6 }}
power.bus = [{{ id = "a", load_mw = 10 }}]
market = [{{ id = "spot", bus = "a", p_max_mw = 20, cost.p = {prices:?} }}]
battery = [{{ id = "cells", bus = "a", capacity_mwh = 6, initial_mwh = 3, final_mwh = 1, charge_max_mw = 1, discharge_max_mw = 1 }}]

[[thermal]]
id = "engine"
bus = "a"
p_min_mw = 4
p_max_mw = 10
ramp_mw_per_h = 0.5
cost.p = 60
commitment = {{ start_cost = 100, cold_starts = [[12, 150]], min_up_h = 18, min_down_h = 12, initial_h = -6 }}
"#
    );
    Folder::with("week.toml", &case)
}

fn day(number: usize) -> String {
    format!("week.toml --start 2026-01-{:02} --periods 4", 4 + number)
}

/// Adds the arrays and the cost of a later plan to those of an earlier one.
fn append(whole: &mut Value, day: &Value) {
    whole["cost"] = json!(whole["cost"].as_f64().unwrap() + day["cost"].as_f64().unwrap());
    for table in ["units", "buses"] {
        for (id, item) in whole[table].as_object_mut().unwrap() {
            for (key, values) in item.as_object_mut().unwrap() {
                values.as_array_mut().unwrap().extend_from_slice(day[table][id][key].as_array().unwrap());
            }
        }
    }
}

/// Plans seven days, and writes them as one plan to `week.json`.
fn joined(folder: &Folder, flags: &str) -> Value {
    folder.run(&format!("solve {} --json plan.json", day(1)));
    let first = folder.json("plan.json");
    let mut whole =
        json!({ "format": 1, "cost": first["cost"], "units": first["units"], "buses": first["buses"] });
    for number in 2..=7 {
        folder.run(&format!("solve {} {flags} --json plan.json", day(number)));
        append(&mut whole, &folder.json("plan.json"));
    }
    folder.write("week.json", &whole.to_string());
    whole
}

#[test]
fn seven_days_pass_the_audit_as_one_week() {
    let folder = week();
    let whole = joined(&folder, "--from plan.json");
    folder.run("check week.toml week.json").prints(&["Feasible"]);
    let on = whole["units"]["engine"]["on"].as_array().unwrap();
    assert_eq!(on[2..6], [false, true, true, true], "the evening's start runs on through the cheap morning");
    assert_eq!(on[10..14], [true, false, false, true], "the evening's stop lasts into the dear morning");
    folder.run("check week.toml plan.json").prints(&["Feasible"]);
    joined(&folder, "");
    folder.exits(1, "check week.toml week.json").prints(&["engine"]);
}

#[test]
fn a_plan_begins_anywhere_within_the_earlier_one() {
    let folder = week();
    folder.run("solve week.toml --periods 12 --json long.json");
    let (long, from) = (folder.json("long.json"), format!("{} --from long.json", day(2)));
    let level = long["units"]["cells"]["level_mwh"][3].as_f64().unwrap();
    let on = long["units"]["engine"]["on"].as_array().unwrap();
    let run = on[..4].iter().rev().take_while(|&on| on == true).count();
    let plans = [
        folder.run(&format!("solve {from} --json -")).json(),
        folder.run(&format!("solve {from} --window 3 --overlap 1 --json -")).json(),
        folder.run(&format!("simulate {from} --json -")).json(),
        folder.run(&format!("compare {from} --json -")).json()[0]["plan"].take(),
    ];
    for plan in plans {
        assert_close(&plan["initial"]["units"]["cells"]["level_mwh"], level, 1e-9);
        assert_eq!(plan["initial"]["units"]["engine"]["hours"], 6.0 * run as f64);
    }
    let export =
        |flags: &str| folder.run(&format!("export week.toml --start 2026-01-06 --periods 1-4 {flags}")).out;
    assert_ne!(export("--from long.json"), export(""));
}

#[test]
fn the_earlier_plan_is_replaced_only_by_a_feasible_plan_from_solve() {
    let folder = week();
    folder.run(&format!("solve {} --json plan.json", day(1)));
    let (stored, from) = (folder.read("plan.json"), format!("{} --from plan.json", day(2)));
    for (command, flag) in [("solve", "--html"), ("simulate", "--json"), ("compare", "--json")] {
        folder.exits(2, &format!("{command} {from} {flag} plan.json")).says(&["an input"]);
    }
    folder.exits(2, &format!("solve {from} --json plan.json --html ./plan.json")).says(&["taken by --json"]);
    assert_eq!(folder.read("plan.json"), stored);
    folder.run("solve bus6-node8 --periods 1 --json hour.json");
    let relaxed = "solve bus6-node8 --periods 1 --method none --from hour.json --json hour.json";
    folder.exits(2, relaxed).says(&["does not replace hour.json"]);
    assert_eq!(folder.json("hour.json")["feasible"], true);
}

#[test]
fn the_water_is_handed_on() {
    let folder = Folder::new();
    folder.run("simulate long-main --periods 4 --supply-c 89 --json cool.json");
    folder.run("simulate long-main --periods 4 --from cool.json --json next.json");
    assert_close(&folder.json("next.json")["initial"]["pipes"]["p0"]["supply"][0][1], 89.0, 5e-3);
    folder.run("check long-main next.json").prints(&["plug-flow physics", "the plan holds"]);
}

#[test]
fn a_plan_that_does_not_fit_is_named() {
    let folder = week();
    folder.run(&format!("solve {} --json plan.json", day(1)));
    folder.exits(2, &format!("solve {} --from plan.json", day(4))).says(&["plan.json", "remedy"]);
    folder.exits(2, "solve week.toml --from absent.json").says(&["absent.json"]);
}

#[test]
fn a_renamed_unit_does_not_lose_its_state_unnoticed() {
    let folder = week();
    folder.run(&format!("solve {} --json plan.json", day(1)));
    folder.write("week.toml", &folder.read("week.toml").replace("engine", "motor"));
    let printed = folder.run(&format!("solve {} --from plan.json", day(2)));
    printed.says(&["warning: plan.json: the earlier plan has no state for the unit \"motor\"", "remedy"]);
}
