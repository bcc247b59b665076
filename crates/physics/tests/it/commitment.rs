//! Units that are switched on and off, or are out: the audit, the totals and the simulation.

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;
use heatwatt_physics::{audit, totals};
use serde_json::json;

use crate::common::{assert_all_near, assert_miss, assert_near, assert_operable, network, refusal, run};

/// Coal of 2 to 10 MW, at 10 a MWh and 5 an hour, beside a market at 50.
fn case(load_mw: &[f64], coal: &str) -> String {
    format!(
        "format = 1\nname = 'on-off'\nhorizon.periods = {}\n\
         market = [{{ id = 'spot', bus = 'x', p_max_mw = 20.0, cost.p = 50.0 }}]\n\
         [power]\nbus = [{{ id = 'x', load_mw = {load_mw:?} }}]\n\
         [[thermal]]\nid = 'coal'\nbus = 'x'\np_min_mw = 2.0\np_max_mw = 10.0\ncost = {{ constant = 5.0, p = 10.0 }}\n{coal}",
        load_mw.len()
    )
}

/// Under a load of 10 MW.
fn grid(coal: &str) -> Network {
    network(&case(&[10.0; 6], coal))
}

fn plan(coal_mw: [f64; 6]) -> Plan {
    let units = json!({
        "coal": { "p_mw": coal_mw, "on": coal_mw.map(|mw| mw > 0.0) },
        "spot": { "p_mw": coal_mw.map(|mw| 10.0 - mw) },
    });
    let plan =
        json!({ "format": 1, "cost": 0.0, "units": units, "buses": { "x": { "angle_rad": vec![0.0; 6] } } });
    serde_json::from_value(plan).unwrap()
}

const TWO_RUNS: [f64; 6] = [4.0, 0.0, 0.0, 3.0, 6.0, 0.0];

#[test]
fn starts_and_stops_are_counted_and_priced() {
    let coal = |rules: &str| totals(&grid(rules), &plan(TWO_RUNS)).unwrap().units.remove(0);
    let rules = "[thermal.commitment]\nstart_cost = [1.0, 0, 0, 20, 0, 0]\nstop_cost = 7.0\n";
    let free = coal(rules);
    assert_eq!((free.starts, free.running_h, free.start_stop_cost), (1, 3.0, 34.0));
    assert_near(free.cost, 3.0 * 5.0 + 13.0 * 10.0 + 34.0, 1e-9);
    let cold =
        coal(&format!("{rules}initial_h = -8.0\ncold_starts = [[2.0, 100.0], [8.0, 300.0], [9.0, 900.0]]"));
    assert_eq!((cold.starts, cold.start_stop_cost), (2, 300.0 + 100.0 + 14.0));
}

#[test]
fn every_rule_of_commitment_holds_at_its_limit_and_is_caught_beyond() {
    let rules = [
        ("min_down_h = 2.0", "min_down_h = 2.5", "period 4: the pause before this start is 0.500 h below"),
        ("min_up_h = 2.0", "min_up_h = 3.0", "period 6: the run before this stop is 1.00 h below"),
        ("min_up_h = 2.0, initial_h = 1.0", "min_up_h = 2.0, initial_h = 0.5", "period 2: the run before"),
        ("min_down_h = 2.0, initial_h = -2.0", "min_down_h = 2.0, initial_h = -1.0", "period 1: the pause"),
        (
            "start_mw = 3.0",
            "start_mw = 3.0, initial_h = -1.0",
            "period 1: output at this start is 1.00 MW above",
        ),
        ("stop_mw = 6.0", "stop_mw = 5.0", "period 6: output before this stop is 1.00 MW above"),
        (
            "must_run = [1, 0, 0, 1, 1, 0]",
            "must_run = [1, 1, 0, 1, 1, 0]",
            "period 2: time on is 1.00 h below",
        ),
    ];
    for (kept, broken, words) in rules {
        assert_operable(&grid(&format!("commitment = {{ {kept} }}")), &plan(TWO_RUNS));
        assert_miss(&grid(&format!("commitment = {{ {broken} }}")), &plan(TWO_RUNS), words);
    }
}

#[test]
fn a_unit_that_is_off_has_no_output_and_one_that_is_on_has_its_least() {
    let (network, mut plan) = (grid("commitment = {}"), plan(TWO_RUNS));
    plan.units["coal"].on[..2].copy_from_slice(&[false, true]);
    assert_miss(&network, &plan, "period 1: output is 4.00 MW above zero");
    assert_miss(&network, &plan, "period 2: power output is 2.00 MW below");
    plan.units["coal"].on.clear();
    assert!(audit(&network, &plan).unwrap_err().to_string().contains("the plan has no `on`"));
}

#[test]
fn an_outage_ends_a_run_and_costs_a_stop() {
    let out = "available = [1, 0, 0, 1, 1, 0]\n";
    let network = grid(&format!(
        "{out}commitment = {{ min_up_h = 9.0, stop_mw = 2.0, must_run = 1, stop_cost = 7.0 }}"
    ));
    assert_operable(&network, &plan(TWO_RUNS));
    assert_eq!(totals(&network, &plan(TWO_RUNS)).unwrap().units[0].start_stop_cost, 14.0);
    assert_miss(&network, &plan([4.0; 6]), "above what its outage allows");
    assert_miss(&grid(out), &plan([4.0; 6]), "output is 4.00 MW above zero");
    assert_near(totals(&grid(out), &plan(TWO_RUNS)).unwrap().units[0].cost, 145.0, 1e-9);
}

#[test]
fn ramps_hold_only_between_periods_on() {
    for switched in ["commitment = {}", "available = [1, 0, 0, 1, 1, 0]"] {
        assert_operable(&grid(&format!("ramp_mw_per_h = 3.0\n{switched}")), &plan(TWO_RUNS));
        let tight = grid(&format!("ramp_mw_per_h = 2.0\n{switched}"));
        assert_miss(&tight, &plan(TWO_RUNS), "period 5: change of output is 1.00 MW above");
    }
}

#[test]
fn only_thermal_units_that_are_on_hold_reserve() {
    let with = |mw: &str| {
        network(
            &case(&[10.0; 6], "commitment = {}").replace("[power]", &format!("[power]\nreserve_mw = {mw}")),
        )
    };
    assert_operable(&with("[6, 0, 0, 7, 4, 0]"), &plan(TWO_RUNS));
    assert_miss(
        &with("[6, 1, 0, 7, 4, 0]"),
        &plan(TWO_RUNS),
        "power, period 2: the thermal units' headroom is 1.00 MW below",
    );
}

#[test]
fn a_plan_is_held_against_the_state_that_it_begins_in() {
    let (network, mut plan) = (grid("commitment = { min_down_h = 2.0, start_cost = 9.0 }"), plan(TWO_RUNS));
    plan.initial = serde_json::from_value(json!({ "units": { "coal": { "hours": -1.0 } } })).unwrap();
    assert_miss(&network, &plan, "period 1: the pause before this start is 1.00 h below");
    assert_eq!(totals(&network, &plan).unwrap().units[0].starts, 2);
    assert_eq!(run(&network.starting_in(plan.initial.clone()).unwrap(), "").initial, plan.initial);
}

#[track_caller]
fn assert_runs(load_mw: &[f64], coal: &str, settings: &str, coal_mw: &[f64]) {
    let network = network(&case(load_mw, coal));
    let plan = run(&network, settings);
    assert_all_near(&plan.units["coal"].p_mw, coal_mw, 1e-9);
    assert_operable(&network, &plan);
}

#[test]
fn a_simulation_switches_within_least_loads_and_minimum_times() {
    let load_mw = [8.0, 1.0, 8.0, 1.0, 8.0, 8.0];
    assert_runs(&load_mw, "commitment = {}", "", &[8.0, 0.0, 8.0, 0.0, 8.0, 8.0]);
    assert_runs(&load_mw, "commitment.min_down_h = 2.0", "", &[8.0, 0.0, 0.0, 0.0, 8.0, 8.0]);
    assert_runs(
        &load_mw,
        "commitment = { min_up_h = 2.0, initial_h = -1.0 }",
        "",
        &[0.0, 0.0, 0.0, 0.0, 8.0, 8.0],
    );
    assert_runs(&load_mw, "commitment.start_mw = 3.0", "", &[8.0, 0.0, 3.0, 0.0, 3.0, 8.0]);
    assert_runs(&[8.0; 3], "available = [1, 0, 1]\nramp_mw_per_h = 1.0", "", &[8.0, 0.0, 8.0]);
}

#[test]
fn a_unit_that_is_not_wanted_comes_down_before_it_stops() {
    let text = case(&[8.0; 4], "commitment.stop_mw = 3.0").replace("cost.p = 50.0", "cost.p = [50, 1, 1, 1]");
    assert_all_near(&run(&network(&text), "").units["coal"].p_mw, &[8.0, 2.0, 0.0, 0.0], 1e-9);
}

#[test]
fn a_simulation_follows_set_states() {
    for on in ["[1, 1, 0]", "[true, true, false]"] {
        assert_runs(
            &[8.0; 3],
            "commitment.stop_mw = 3.0",
            &format!("units.coal.on = {on}"),
            &[8.0, 3.0, 0.0],
        );
    }
    assert_runs(&[8.0; 3], "commitment = {}", "units.coal.on = false", &[0.0; 3]);
    assert_runs(&[8.0; 3], "commitment = {}", "units.coal.p_mw = [4, 0, 5]", &[4.0, 0.0, 5.0]);
    assert!(refusal(&grid(""), "units.coal.on = 1").contains("has no commitment"));
    assert!(refusal(&grid("commitment = {}"), "units.coal.on = 0.5").contains("`on` is 0.5 in period 1"));
}
