//! `solve`, `check`, `compare`, `simulate` and `export`. The examples' costs are IPOPT's and Clarabel's,
//! on an independent statement of the problem.

use crate::common::{Folder, TWO_BUSES, assert_close, assert_contains};

#[test]
fn a_congested_line_has_its_hand_solved_cost_and_prices() {
    let plan = Folder::with("grid.toml", TWO_BUSES).run("solve grid.toml --json -").json();
    assert_close(&plan["cost"], 1300.0, 1e-7);
    assert_close(&plan["buses"]["a"]["price"][0], 10.0, 1e-5);
    assert_close(&plan["buses"]["b"]["price"][0], 50.0, 1e-5);
}

#[test]
fn the_default_method_gives_a_certified_plan_and_leaves_no_file() {
    let folder = Folder::new();
    let printed = folder.run("solve bus118-node33");
    printed.prints(&["bus118-node33", "certified", "2,309,9"]);
    assert_eq!(printed.err, "", "there is no progress without a terminal");
    assert!(folder.names().is_empty());
}

#[test]
fn the_model_flags_reach_the_planner() {
    for (flags, cost, feasible) in [
        ("--method none", 58437.8983, false),
        ("--method mccormick --solver clarabel", 58448.9163, false),
        ("--method mccormick --regulation quality --losses exact", 58482.4331, true),
        ("--method local --losses taylor", 58460.3433, false),
        ("--threads 1 --time-limit 1e30", 58459.4544, true),
    ] {
        let plan = Folder::new().run(&format!("solve bus6-node8 {flags} --json -")).json();
        assert_close(&plan["cost"], cost, 1e-6);
        assert_eq!(plan["feasible"], feasible, "{flags}");
    }
}

#[test]
fn the_search_flags_reach_the_planner() {
    let solve = |flags: &str| Folder::new().run(&format!("solve bus6-node8 {flags} --json -")).json();
    assert!(solve("--method global --gap 1e-6")["gap"].as_f64().unwrap() <= 1e-6);
    let trace = &solve("--method tightened --delta 0 --iterations 3 --epsilons 0.4,0.3,0.2")["trace"];
    assert_eq!(trace.as_array().unwrap().len(), 3);
    assert_eq!(trace[1]["epsilon"], 0.4);
    let bound =
        |parts| solve(&format!("--method piecewise --gap 1e-6 --partitions {parts}"))["lower_bound"].as_f64();
    assert!(bound(2) > bound(1));
}

#[test]
fn the_printed_algorithm_stops_where_the_default_recovers() {
    let error = |flags: &str| {
        let line = format!(
            "solve barry-island-day --method tightened --epsilons geometric:0.5,0.5 {flags} --json -"
        );
        Folder::new().run(&line).json()["bilinear_error"]["max"].as_f64().unwrap()
    };
    assert!(error("") <= 1e-3);
    assert!(error("--as-printed") > 1e-3);
}

#[test]
fn the_trace_is_printed_on_request() {
    let lines =
        |flag| Folder::new().run(&format!("solve bus6-node8 --method tightened {flag}")).out.lines().count();
    assert!(lines("--trace") >= lines("") + 3);
}

#[test]
fn highs_solves_or_says_how_to_get_it() {
    let line = "solve bus6-node8 --method mccormick --solver highs --json -";
    if cfg!(feature = "highs") {
        assert_close(&Folder::new().run(line).json()["cost"], 58448.9163, 1e-6);
        for (case, cost) in [("bus118-node33", 2309619.0688), ("barry-island-day", 1389.4522)] {
            let plan = Folder::new().run(&line.replace("bus6-node8", case)).json();
            assert_close(&plan["cost"], cost, 1e-6);
            assert_close(&plan["lower_bound"], cost, 1e-6);
        }
    } else {
        Folder::new().exits(2, line).says(&["feature"]);
    }
}

#[test]
fn an_infeasible_case_exits_3_and_writes_nothing() {
    let folder = Folder::with("grid.toml", &TWO_BUSES.replace("load_mw = 50.0", "load_mw = 150.0"));
    folder.exits(3, "solve grid.toml --json plan.json --csv tables").says(&["infeasible", "period 1"]);
    folder.exits(3, "compare grid.toml");
    assert_eq!(folder.names(), ["grid.toml"]);
}

#[test]
fn no_time_exits_4() {
    Folder::new().exits(4, "solve barry-island-week --time-limit 0").says(&["no plan"]);
}

#[test]
fn check_passes_a_plan_and_fails_it_once_spoiled() {
    let folder = Folder::new();
    folder.run("solve bus6-node8 --json plan.json");
    folder.run("check bus6-node8 plan.json");
    let mut plan = folder.json("plan.json");
    plan["lines"]["l3"]["flow_mw"][17] = 1.5.into();
    folder.write("spoiled.json", &plan.to_string());
    folder.exits(1, "check bus6-node8 spoiled.json").prints(&["l3", "period 18"]);
    folder.exits(2, "check barry-island-day plan.json").says(&["plan.json"]);
    folder.exits(2, "check bus6-node8 absent.json").says(&["absent.json"]);
}

#[test]
fn compare_writes_every_form() {
    let folder = Folder::new();
    let printed =
        folder.run("compare barry-island-peak --json runs.json --markdown t.md --csv . --html page.html");
    for table in [printed.out, folder.read("t.md"), folder.read("comparison.csv"), folder.read("page.html")] {
        assert_contains(&table, &["mccormick", "tightened", "certified", "global", "quality-quantity"]);
    }
    assert_close(&folder.json("runs.json")[0]["plan"]["cost"], 170.3088, 1e-6);
}

#[test]
fn simulate_takes_flags_over_its_settings_file() {
    let folder = Folder::with("today.toml", "\u{feff}supply_c = 80.0\nreturn_c = 40.0\n");
    let consumer_return = |flags: &str| {
        let plan =
            folder.run(&format!("simulate barry-island-day --settings today.toml {flags} --json -")).json();
        assert_close(&plan["plants"]["source1"]["supply_c"][0], 80.0, 1e-9);
        (plan["nodes"]["n3"]["supply_c"][0].as_f64().unwrap(), plan["consumers"]["c3"]["return_c"][0].clone())
    };
    assert_close(&consumer_return("").1, 40.0, 1e-9);
    let (supply, back) = consumer_return("--drop-k 30");
    assert_close(&back, supply - 30.0, 1e-6);
    folder.write("wrong.toml", "[plants.nowhere]\nheat_mw = 1.0\n");
    folder.exits(2, "simulate barry-island-day --settings wrong.toml").says(&["wrong.toml", "nowhere"]);
}

#[test]
fn export_writes_the_periods_asked_for() {
    let folder = Folder::new();
    let lines =
        |periods| folder.run(&format!("export bus6-node8 --method mccormick --periods {periods}")).out.len();
    assert!(lines("23-24") > lines("24") * 3 / 2);
    folder.run("export bus6-node8 --losses taylor --periods 18 --output model.lp");
    assert_contains(&folder.read("model.lp"), &["Minimize", "extraction", "End"]);
    folder.exits(2, "export bus6-node8 --periods 20-25").says(&["1-24"]);
}
