//! The replay of a plan whose water takes time.

use heatwatt_network::Network;
use heatwatt_network::case::{Dynamics, Series};
use heatwatt_network::plan::Plan;
use heatwatt_report::{check_text, csv_files, html, summary};

use crate::{assert_line, solved};

/// The pipe holds what flows in one period, and the plant supplies at 80 °C and then at `later_c`.
fn delayed(later_c: f64, dynamics: Option<Dynamics>) -> (Network, Plan) {
    let (network, mut plan) = solved();
    let mut case = network.case().clone();
    let heat = case.heat.as_mut().unwrap();
    heat.pipe[0].diameter_m = Some((6.25 * 1800.0 / (100.0 * 983.2 * std::f64::consts::FRAC_PI_4)).sqrt());
    heat.plant[0].supply_c = Some(Series::Values(vec![80.0, later_c]));
    heat.node[1].supply_min_curve = Some(Series::Values(vec![60.0, later_c - 4.0]));
    heat.dynamics = dynamics;
    for node in plan.nodes.values_mut() {
        (node.supply_c[1], node.return_c[1]) = (later_c, later_c - 40.0);
    }
    (plan.plants["works"].supply_c[1], plan.consumers["school"].return_c[1]) = (later_c, later_c - 40.0);
    (Network::new(case).unwrap(), plan)
}

#[test]
fn a_steady_plan_is_feasible_as_such_and_the_replay_says_how_far_off_it_is() {
    let (network, plan) = delayed(90.0, None);
    let text = check_text(&network, &plan).unwrap();
    for line in [
        "Feasible. The plan obeys steady-state physics",
        "Replayed with water that takes time, the plan does not hold. To plan for that",
        "Supply off by 10.00 K",
        "Supply too cold by 6.00 K consumer \"school\", period 2",
        "Delay 0.50 h",
    ] {
        assert_line(&text, line);
    }
    assert!(html(&network, &plan).unwrap().contains("<h3>Water takes time</h3>"));
    assert!(!summary(&network, &plan).contains("Replayed"));
}

#[test]
fn with_dynamics_the_verdict_is_the_replay_s() {
    let (network, plan) = delayed(80.0, Some(Dynamics::default()));
    let text = summary(&network, &plan);
    assert_line(&text, "Feasible. The plan obeys plug-flow physics");
    assert_line(&text, "Replayed with water that takes time, the plan holds.");
    let (network, plan) = delayed(90.0, Some(Dynamics::default()));
    assert_line(
        &check_text(&network, &plan).unwrap(),
        "Not feasible. The plan cannot be operated: it breaks plug-flow",
    );
}

#[test]
fn heat_that_goes_into_the_pipes_is_no_loss() {
    let (network, plan) = delayed(90.0, Some(Dynamics::default()));
    let files = csv_files(&network, &plan).unwrap();
    let periods = &files.iter().find(|file| file.0 == "periods.csv").unwrap().1;
    assert!(periods.contains("heat_loss_mw,pipe_heat_mwh\n"), "{periods}");
    let cells = periods.lines().last().unwrap().rsplit(',').take(2).map(|cell| cell.parse::<f64>().unwrap());
    // Each pipe holds 0.0125 MWh per kelvin.
    for (cell, expected) in cells.zip([0.0125 * (90.0 + 40.0), 0.0]) {
        assert!((cell - expected).abs() < 1e-9, "{periods}");
    }
}

#[test]
fn a_case_without_diameters_is_told_what_a_replay_needs() {
    let (network, plan) = solved();
    assert_line(
        &check_text(&network, &plan).unwrap(),
        "Not replayed with water that takes time: give every pipe",
    );
}

#[test]
fn values_that_are_not_finite_still_give_a_page() {
    for (spoiled, dynamics) in [(f64::NAN, None), (f64::INFINITY, Some(Dynamics::default())), (1e300, None)] {
        let (network, mut plan) = delayed(90.0, dynamics);
        plan.pipes["main"].flow_kg_s[0] = spoiled;
        plan.plants["works"].supply_c[1] = spoiled;
        assert!(html(&network, &plan).unwrap().contains("<h2>Not feasible</h2>"));
    }
}
