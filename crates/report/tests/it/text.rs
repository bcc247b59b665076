use heatwatt_network::Losses;
use heatwatt_physics::audit;
use heatwatt_report::{audit_text, summary, trace};
use serde_json::json;

use crate::{assert_line, solved, with_boiler};

#[test]
fn the_summary_gives_the_verdict_first_and_then_the_figures_worked_by_hand() {
    let (network, plan) = solved();
    let text = summary(&network, &plan);
    assert!(text.starts_with("Feasible. "), "{text}");
    for line in [
        "Cost 772.00",
        "Lower bound 764.28 proven",
        "Gap 1.00 % at most 7.72 above",
        "thermal 2 750.00 35.00 - -",
        "boiler 1 22.00 - 1.000 0.2000",
        "works 1.000 80.0 6.25",
        "CO2 0.2000 t 2.00 of the cost",
        "Power price 10.00 to 50.00",
        "Congested 1 line tie",
    ] {
        assert_line(&text, line);
    }
}

#[test]
fn a_relaxed_point_is_called_one_whatever_it_says_of_itself() {
    let (network, mut plan) = solved();
    plan.nodes["n2"].supply_c[1] = 75.0;
    plan.bilinear_error.max = 0.07;
    let text = summary(&network, &plan);
    assert_line(&text, "Not feasible. This is a relaxed point that cannot be operated");
    assert_line(&text, "Gap none");
    assert!(text.contains("\"n2\"") && text.contains("period 2 (2030-01-01 00:30)"), "{text}");
    plan.method = "simulate".into();
    assert_line(&summary(&network, &plan), "Not feasible. This steady state breaks limits");
}

#[test]
fn a_bound_under_taylor_losses_is_not_called_proven() {
    let (network, mut plan) = solved();
    plan.losses = Losses::Taylor;
    let text = summary(&network, &plan);
    assert_line(&text, "Lower bound 764.28 holds for the Taylor loss model only");
    assert!(!text.contains("proven"));
}

#[test]
fn a_shortfall_is_in_the_verdict_with_its_place_and_time() {
    let (network, mut plan) = solved();
    plan.units["dear"].p_mw[1] = 13.0;
    plan.buses["b"].unserved_mw = vec![0.0, 7.0];
    plan.cost += 3.5 * (1000.0 - 50.0);
    let text = summary(&network, &plan);
    assert_line(&text, "Feasible, with a shortfall.");
    assert_line(&text, "Unserved power: 3.500 MWh, 10.00 % of the demand");
    assert_line(
        &text,
        "bus \"b\": 3.500 MWh over 1 period, at worst 7.000 MW in period 2 (2030-01-01 00:30)",
    );
    assert_line(&text, "unserved demand - 3,500.00");
}

#[test]
fn an_id_cannot_steer_the_terminal() {
    let (network, mut plan) = with_boiler("\u{1b}[2J");
    plan.units["\u{1b}[2J"].h_mw[0] = 9.0;
    for text in [summary(&network, &plan), audit_text(&audit(&network, &plan).unwrap())] {
        assert!(text.contains("[2J") && !text.contains('\u{1b}'), "{text}");
    }
}

#[test]
fn an_audit_tells_a_wrong_cost_from_wrong_physics() {
    let (network, mut plan) = solved();
    let text = |plan: &_| audit_text(&audit(&network, plan).unwrap());
    assert_line(&text(&plan), "Feasible.");
    plan.cost = 700.0;
    assert_line(&text(&plan), "Wrong cost.");
    assert_line(&text(&plan), "Cost 772.00");
    plan.lines["tie"].flow_mw[0] = 21.0;
    assert_line(&text(&plan), "Not feasible.");
    assert_line(&text(&plan), "power 1.0e0 MW 1.0e-4 MW over");
}

#[test]
fn the_trace_has_only_the_columns_that_the_method_fills() {
    let (_, mut plan) = solved();
    plan.trace =
        serde_json::from_value(json!([{ "iteration": 1, "cost": 1000.0, "lower_bound": 900.0 }])).unwrap();
    assert_eq!(trace(&plan), "Iteration      Cost  Lower bound\n        1  1,000.00       900.00\n");
}
