//! Units that start and stop, by hand and by published optima.

use heatwatt_network::Regulation;
use heatwatt_network::case::Case;
use heatwatt_physics::{audit, state_after};
use heatwatt_planner::{Method, Options, Rolling, SolveError, export_lp, solve};

use crate::support::*;

/// Wood at 20 from 2 to 5 MW, and gas at 50.
fn wood_and_gas(load_mw: &[f64], wood: &str) -> Case {
    let tables = format!(
        "boiler = [{{ id = 'wood', plant = 'works', h_min_mw = 2, h_max_mw = 5, cost.h = 20, {wood} }},
                   {{ id = 'gas', plant = 'works', h_max_mw = 6, cost.h = 50 }}]"
    );
    lossless(load_mw, &tables)
}

fn reasons(case: &Case) -> String {
    match attempt(case, &Options::default()) {
        Err(SolveError::Infeasible(reasons)) => reasons.join("\n"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_unit_starts_only_where_the_run_pays_for_it() {
    // Three MWh of wood save 90, and six save 180.
    let plan =
        plan(&wood_and_gas(&[3.0, 1.0, 3.0, 3.0], "commitment = { start_cost = 100, initial_h = -1 }"));
    assert_eq!(plan.units["wood"].on, [false, false, true, true]);
    assert_near(plan.cost, 200.0 + 120.0 + 100.0, 1e-7);
    assert!(plan.gap.unwrap() < 1e-3 && plan.bound_basis.is_none());
    assert_all_near(&plan.consumers["town"].price, &[50.0, 50.0, 20.0, 20.0], 1e-5);
}

#[test]
fn an_outage_ends_a_run_whatever_its_rules_say() {
    let rules = "available = [1, 0, 1, 1], cost.constant = 7, commitment = { min_up_h = 4, stop_mw = 2, stop_cost = 5, min_down_h = 2, initial_h = 1 }";
    let plan = plan(&wood_and_gas(&[4.0; 4], rules));
    assert_eq!(plan.units["wood"].on, [true, false, false, true]);
    assert_near(plan.cost, 2.0 * 87.0 + 2.0 * 200.0 + 5.0, 1e-7);
}

#[test]
fn the_relaxations_run_on_the_convex_hull() {
    // Half on, the boiler makes 1 MW for a fifth of its constant.
    let case = wood_and_gas(&[1.0], "cost.constant = 10, commitment = {}");
    let hull = plan_with(&case, &using(Method::McCormick));
    assert_near(hull.lower_bound.unwrap(), 22.0, 1e-6);
    assert!(!hull.feasible);
    assert_near(plan(&case).cost, 50.0, 1e-7);
    let text = export_lp(&network(&case), &Options::default(), 0..1).unwrap();
    assert!(text.split_once("Binar").unwrap().1.contains("on_boiler_wood_t1"), "{text}");
}

#[test]
fn a_notch_in_a_region_is_kept_out_of() {
    // An L: with 3 MW of heat the unit gives 1 MW of power, where its hull would give 2.
    let tables = "power.bus = [{ id = 'e', load_mw = 3 }]
        thermal = [{ id = 'peak', bus = 'e', p_max_mw = 5, cost.p = 100 }]
        chp = [{ id = 'chp', bus = 'e', plant = 'works', corners = [[0, 0], [4, 0], [4, 1], [1, 1], [1, 4], [0, 4]] }]";
    let plan = plan(&lossless(&[3.0], tables));
    assert_near(plan.cost, 200.0, 1e-6);
    assert_near(plan.lower_bound.unwrap(), 200.0, 1e-3);
}

/// The system of Guo, Henwood and van Ooijen, IEEE Trans. Power Systems 11(4), 1996, whose optimum is 9257.07.
#[test]
fn the_four_unit_chp_system_has_its_published_cost() {
    let tables = "power.bus = [{ id = 'e', load_mw = 200 }]
        thermal = [{ id = 'one', bus = 'e', p_max_mw = 150, cost.p = 50 }]
        boiler = [{ id = 'four', plant = 'works', h_max_mw = 2695.2, cost.h = 23.4 }]
        [[chp]]
        id = 'two'
        bus = 'e'
        plant = 'works'
        corners = [[98.8, 0], [81, 104.8], [215, 180], [247, 0]]
        cost = { constant = 2650, p = 14.5, pp = 0.0345, h = 4.2, hh = 0.03, ph = 0.031 }
        [[chp]]
        id = 'three'
        bus = 'e'
        plant = 'works'
        corners = [[44, 0], [44, 15.9], [40, 75], [110.2, 135.6], [125.8, 32.4], [125.8, 0]]
        cost = { constant = 1250, p = 36, pp = 0.0435, h = 0.6, hh = 0.027, ph = 0.011 }";
    let mut case = lossless(&[115.0], tables);
    (heat(&mut case).consumer[0].flow_max_kg_s, heat(&mut case).plant[0].flow_max_kg_s) =
        (Some(1e3), Some(1e3));
    let plan = plan_with(&case, &using(Method::Global));
    assert_near(plan.cost, 9257.07, 1e-6);
    assert!(plan.gap.unwrap() <= 1e-4);
}

#[test]
fn reserve_keeps_a_second_unit_on() {
    let tables = "power = { reserve_mw = [1, 3], bus = [{ id = 'e', load_mw = 8 }] }
        thermal = [{ id = 'base', bus = 'e', p_max_mw = 10, cost.p = 10 },
                   { id = 'peak', bus = 'e', p_min_mw = 1, p_max_mw = 4, cost.p = 30, commitment = {} }]";
    let plan = plan(&case(2, tables));
    assert_eq!(plan.units["peak"].on, [false, true]);
    assert_near(plan.cost, 80.0 + 70.0 + 30.0, 1e-7);
}

#[test]
fn infeasibility_names_the_rule() {
    let stuck_on = reasons(&wood_and_gas(&[3.0, 0.1], "commitment = { min_up_h = 4, initial_h = 1 }"));
    assert!(stuck_on.starts_with("period 2: boiler wood"), "{stuck_on}");
    let stuck_off = reasons(&wood_and_gas(&[9.0, 3.0], "commitment = { min_down_h = 2, initial_h = -1 }"));
    assert!(stuck_off.starts_with("period 1: boiler wood must stay off for min_down_h = 2 h"), "{stuck_off}");
    let between = reasons(&lossless(
        &[1.0],
        "boiler = [{ id = 'b', plant = 'works', h_min_mw = 2, h_max_mw = 5, commitment = {} }]",
    ));
    assert!(between.contains("least load") && between.contains("50"), "{between}");
    let out = reasons(&wood_and_gas(&[3.0, 9.0], "available = [1, 0], commitment = { start_cost = 1 }"));
    assert!(
        out.starts_with("period 2") && out.contains("3 MW short") && out.contains("(an outage)"),
        "{out}"
    );
}

fn long_run() -> Case {
    let load_mw = Vec::from_iter((0..36).map(|t| 2.6 + 1.9 * (0.55 * f64::from(t)).sin()));
    let rules = "ramp_mw_per_h = 1, cost.constant = 9, commitment = { start_cost = 40, cold_starts = [[5, 70]], min_up_h = 5, min_down_h = 4, stop_mw = 3, initial_h = -2 }";
    let mut case = wood_and_gas(&load_mw, rules);
    case.heat_storage = vec![toml::from_str("id = 'tank'\nplant = 'works'\ncapacity_mwh = 2\ncyclic = true\ncharge_max_mw = 0.5\ndischarge_max_mw = 0.5").unwrap()];
    case
}

#[test]
fn rolling_windows_carry_the_hours_and_bound_the_whole() {
    let (case, mut options) = (long_run(), Options::default());
    let whole = plan_with(&case, &exact(Method::Global, Regulation::Quantity));
    for (window, overlap) in [(12, 7), (14, 6)] {
        options.rolling = Some(Rolling::new(window, overlap));
        let rolled = plan_with(&case, &options);
        assert!(
            rolled.feasible
                && at_most(rolled.lower_bound.unwrap(), whole.cost)
                && at_most(whole.lower_bound.unwrap(), rolled.cost)
        );
        assert!(
            rolled.cost < 1.05 * whole.cost && rolled.gap.unwrap() < 0.15,
            "{} {:?}",
            rolled.cost,
            rolled.gap
        );
    }
}

#[test]
fn a_plan_goes_on_from_the_state_of_another() {
    let rules = "commitment = { min_up_h = 3, start_cost = 1, initial_h = -9 }";
    let first = plan(&wood_and_gas(&[1.0, 5.0], rules));
    let dear = wood_and_gas(&[3.0; 3], &format!("cost.constant = 200, {rules}"));
    let state = state_after(&network(&dear), &first).unwrap();
    let next = solve(&network(&dear).starting_in(state).unwrap(), &Options::default(), &()).unwrap();
    assert_eq!(next.units["wood"].on, [true, true, false]);
    assert!(audit(&network(&dear), &next).unwrap().feasible());
}

#[test]
fn threads_change_no_schedule() {
    let by = |threads| {
        let mut options = Options::default();
        options.threads = Some(threads);
        plan_with(&long_run(), &options)
    };
    assert_eq!(by(1), by(3));
}

#[cfg(feature = "highs")]
#[test]
fn highs_finds_the_same_optimum_and_says_that_it_is_trusted() {
    let mut options = using(Method::Global);
    let own = plan_with(&long_run(), &options);
    options.solver = heatwatt_planner::solver_named("highs").ok();
    let theirs = plan_with(&long_run(), &options);
    assert_near(theirs.cost, own.cost, 1e-4);
    assert!(at_most(own.lower_bound.unwrap(), theirs.cost) && at_most(theirs.lower_bound.unwrap(), own.cost));
    assert!(theirs.bound_basis.unwrap().contains("HiGHS"));
}
