use heatwatt_network::plan::Run;
use heatwatt_report::Comparison;
use serde_json::json;

use crate::assert_line;

/// Rows of Tables III(a) and IV(a) of Deng et al., a cheaper mode, and a run that failed.
fn runs() -> Vec<Run> {
    let run = |method: &str, regulation: &str, losses: &str, plan| json!({ "method": method, "regulation": regulation, "losses": losses, "seconds": 0.5, "plan": plan });
    let feasible = |cost: f64| json!({ "format": 1, "feasible": true, "cost": cost });
    let relaxed = json!({
        "format": 1, "cost": 125250.57, "lower_bound": 125250.57,
        "bilinear_error": { "mean": 0.13269, "max": 0.33445 },
    });
    let mut failed = run("local", "quality", "exact", json!(null));
    failed["failure"] = json!("no flow | at all");
    let runs = json!([
        run("none", "quantity", "taylor", relaxed),
        run("local", "quantity", "exact", feasible(125383.75)),
        run("global", "quantity", "exact", feasible(125381.24)),
        run("local", "quality-quantity", "exact", feasible(0.99 * 125381.24)),
        failed,
    ]);
    serde_json::from_value(runs).unwrap()
}

#[test]
fn the_gaps_and_errors_are_those_of_the_paper() {
    let text = Comparison::new(&runs()).text();
    for line in [
        "none quantity taylor no 125,250.57 -0.1042 % † 125,250.57",
        "local quantity exact yes 125,383.75 0.0020 %",
        "local quality-quantity exact yes 124,127.43 -1.0000 %",
        "local quality exact no plan",
        "none quantity taylor 13.2690 % 33.4450 %",
        "† This bound, and its gap, hold for the Taylor loss model only.",
    ] {
        assert_line(&text, line);
    }
}

#[test]
fn markdown_and_csv_hold_every_run() {
    let runs = runs();
    let (markdown, csv) = (Comparison::new(&runs).markdown(), Comparison::new(&runs).csv());
    assert_line(&markdown, "| global | quantity | exact | yes | 125,381.24 | 0.0000 % |");
    assert_line(&markdown, "- local (quality, exact losses): no flow \\| at all");
    assert_line(&csv, r#""global","quantity","exact",true,125381.24,0.0,,,0.0,0.0,0.5,"#);
    assert_line(&csv, r#""local","quality","exact",false,,,,,,,0.5,"no flow | at all""#);
}

#[test]
fn a_comparison_without_a_feasible_plan_says_so() {
    assert_line(&Comparison::new(&runs()[4..]).text(), "No run gave a feasible plan.");
    let page = heatwatt_report::comparison_html(&crate::solved().0, &[]).unwrap();
    assert!(page.contains("<h2>No feasible plan</h2>"));
}

#[test]
fn fixed_temperature_free_temperature_and_dynamics_stand_side_by_side() {
    let run = |regulation: &str, physics: &str, cost: f64| {
        let plan = json!({ "format": 1, "feasible": true, "cost": cost, "plants": { "works": {} } });
        json!({ "method": "certified", "regulation": regulation, "losses": "exact", "physics": physics, "seconds": 1, "plan": plan })
    };
    let runs = json!([
        run("quantity", "plug-flow", 202.0),
        run("quantity", "steady", 200.0),
        run("quality-quantity", "steady", 170.0),
        run("quality-quantity", "plug-flow", 160.0),
    ]);
    let runs: Vec<Run> = serde_json::from_value(runs).unwrap();
    let text = Comparison::new(&runs).text();
    for line in [
        "certified quantity exact plug-flow yes 202.00 0.0000 %",
        "certified quality-quantity exact steady yes 170.00 -15.0000 %",
        "fixed temperature 200.00 - -",
        "free temperature 170.00 30.00 15.00 %",
        "fixed temperature, with dynamics 202.00 -2.00 -1.00 %",
        "free temperature, with dynamics 160.00 40.00 20.00 %",
    ] {
        assert_line(&text, line);
    }
    assert!(!Comparison::new(&runs[..1]).text().contains("saves"));
}
