//! The audit's tolerances shrink with the item and with the case.

use heatwatt_network::plan::Plan;
use heatwatt_physics::audit;

use crate::common::{misses, network, pipe, run, two_nodes};

/// A hall of 50 MW at the plant, and a shed at the end of a pipe.
fn hall_and_shed(shed_mw: f64) -> String {
    let hall = "consumer = [{ id = 'hall', node = 'a', load_mw = 50.0, flow_max_kg_s = 900.0 },";
    two_nodes(&pipe("p", 800.0, 0.3, ""), "[[boiler]]\nid = 'gas'\nplant = 's'\nh_max_mw = 99.0")
        .replace("load_mw = 0.8", &format!("load_mw = {shed_mw:e}"))
        .replace("consumer = [", hall)
        .replace("supply_c = 80.0, flow_max_kg_s = 20.0", "supply_c = 80.0, flow_max_kg_s = 900.0")
}

fn plan_without_the_shed() -> Plan {
    run(&network(&hall_and_shed(0.0)), "")
}

#[test]
fn no_plan_may_skip_a_load_of_more_than_a_watt() {
    let plan = plan_without_the_shed();
    for (shed_mw, is_feasible) in [(1e-300, true), (1e-6, true), (1.1e-6, false), (9e-5, false)] {
        let found = misses(&network(&hall_and_shed(shed_mw)), &plan);
        assert_eq!(found.is_empty(), is_feasible, "{shed_mw}: {found:?}");
        assert!(found.iter().all(|miss| miss.starts_with("consumer \"c\"")), "{found:?}");
    }
}

#[test]
fn a_trickle_must_arrive_as_cold_as_the_pipe_makes_it() {
    // 0.00075 kg/s cooled by 30 K would serve 90 W, if 800 m of pipe left it any warmth.
    let mut plan = plan_without_the_shed();
    plan.pipes["p"].flow_kg_s.fill(7.5e-4);
    plan.consumers["c"].flow_kg_s.fill(7.5e-4);
    plan.consumers["c"].return_c.fill(30.0);
    plan.nodes["b"].supply_c.fill(60.0);
    plan.nodes["b"].return_c.fill(30.0);
    let found = misses(&network(&hall_and_shed(9e-5)), &plan);
    assert!(
        found.iter().any(|miss| miss.contains("\"b\"") && miss.contains("supply heat balance")),
        "{found:?}"
    );
}

#[test]
fn a_small_case_gets_no_power_for_nothing() {
    let case = |load_mw: f64| {
        network(&format!(
            "format = 1\nname = 'cabin'\nhorizon.periods = 1\npower.bus = [{{ id = 'x', load_mw = {load_mw:e} }}]\n\
             thermal = [{{ id = 'diesel', bus = 'x', p_max_mw = 99.0 }}]"
        ))
    };
    for (load_mw, is_feasible) in [(0.01, false), (20.0, true)] {
        let mut plan = run(&case(load_mw), "");
        plan.units["diesel"].p_mw[0] -= 5e-5;
        let verdict = audit(&case(load_mw), &plan).unwrap();
        assert_eq!((verdict.feasible(), verdict.worst[0].within_tolerance()), (is_feasible, is_feasible));
    }
}
