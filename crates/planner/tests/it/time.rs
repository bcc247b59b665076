//! Stores, ramps and steps, on cases solved on paper.

use heatwatt_network::case::Case;
use heatwatt_physics::totals;
use heatwatt_planner::{Method, SolveError};

use crate::support::{
    assert_all_near, assert_near, at_most, attempt, by_every_method, case, example, lossless, network, plan,
    plan_with, resampled, using,
};

/// 2 MW in each of two hours, with heat at 10 and then at 50.
fn tank(keys: &str) -> Case {
    let units = format!(
        "boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 9, cost.h = [10, 50] }}]
        heat_storage = [{{ id = 'tank', plant = 'works', charge_max_mw = 9, discharge_max_mw = 9, {keys} }}]"
    );
    lossless(&[2.0, 2.0], &units)
}

/// 3 MW and then 9 MW, from a cheap unit that gains 2 MW an hour and a dear one.
fn ramp() -> Case {
    case(
        2,
        "thermal = [
            { id = 'slow', bus = 'e', p_max_mw = 20, cost.p = 10, ramp_mw_per_h = 2 },
            { id = 'fast', bus = 'e', p_max_mw = 20, cost.p = 50 },
        ]
        power.bus = [{ id = 'e', load_mw = [3, 9] }]",
    )
}

/// 1 MW in each period, bought at these prices, beside a battery of 1 MWh that loses a fifth each way.
fn battery(prices: &[f64], initial_mwh: f64) -> Case {
    let tables = format!(
        "market = [{{ id = 'grid', bus = 'e', p_max_mw = 10, cost.p = {prices:?} }}]
        power.bus = [{{ id = 'e', load_mw = 1 }}]
        [[battery]]
        id = 'battery'
        bus = 'e'
        capacity_mwh = 1
        initial_mwh = {initial_mwh}
        charge_max_mw = 3
        discharge_max_mw = 3
        charge_efficiency = 0.8
        discharge_efficiency = 0.8"
    );
    case(prices.len(), &tables)
}

#[test]
fn a_small_tank_fills_and_leaves_the_prices_apart() {
    for plan in by_every_method(&tank("capacity_mwh = 1.5, initial_mwh = 0, loss_per_h = 0.1")) {
        assert_near(plan.cost, 3.5 * 10.0 + 0.65 * 50.0, 1e-6);
        assert_all_near(&plan.units["tank"].h_mw, &[-1.5, 1.35], 1e-5);
        assert_all_near(&plan.units["tank"].level_mwh, &[1.5, 0.0], 1e-5);
        assert_all_near(&plan.consumers["town"].price, &[10.0, 50.0], 1e-4);
    }
}

#[test]
fn a_large_tank_carries_the_low_price_forward_less_its_loss() {
    for plan in by_every_method(&tank("capacity_mwh = 5, initial_mwh = 0, loss_per_h = 0.1")) {
        assert_near(plan.cost, (2.0 + 2.0 / 0.9) * 10.0, 1e-6);
        assert_all_near(&plan.consumers["town"].price, &[10.0, 10.0 / 0.9], 1e-4);
        assert_eq!(plan.lower_bound.is_some(), plan.method != "local");
        assert!(plan.lower_bound.is_none_or(|bound| at_most(plan.cost, bound + 1e-3)), "{}", plan.method);
    }
}

#[test]
fn a_tank_ends_as_full_as_it_began() {
    for plan in by_every_method(&tank("capacity_mwh = 3, initial_mwh = 2")) {
        assert_near(plan.cost, 3.0 * 10.0 + 1.0 * 50.0, 1e-6);
        assert_all_near(&plan.units["tank"].level_mwh, &[3.0, 2.0], 1e-5);
    }
}

#[test]
fn a_binding_ramp_makes_the_price_before_it_negative() {
    // One more MWh in the first hour costs 10, and lets the slow unit save 50 − 10 in the second.
    for plan in by_every_method(&ramp()) {
        assert_near(plan.cost, 8.0 * 10.0 + 4.0 * 50.0, 1e-6);
        assert_all_near(&plan.units["slow"].p_mw, &[3.0, 5.0], 1e-5);
        assert_all_near(&plan.buses["e"].price, &[-30.0, 50.0], 1e-5);
    }
}

#[test]
fn a_ramp_starts_from_the_initial_output_and_scales_with_the_step() {
    let mut case = ramp();
    case.thermal[0].initial_mw = Some(0.0);
    for (step_hours, slow) in [(1.0, [2.0, 4.0]), (0.25, [0.5, 1.0])] {
        case.horizon.step_hours = step_hours;
        for plan in by_every_method(&case) {
            assert_all_near(&plan.units["slow"].p_mw, &slow, 1e-5);
            assert_near(plan.cost, step_hours * (12.0 * 50.0 - 40.0 * (slow[0] + slow[1])), 1e-6);
            assert_all_near(&plan.buses["e"].price, &[50.0, 50.0], 1e-5);
        }
    }
}

#[test]
fn quarter_hours_cost_and_price_the_same_as_hours() {
    let cases =
        [tank("capacity_mwh = 1.5, initial_mwh = 0"), resampled(&example("barry-island-day"), [7, 14], 1.0)];
    let quarters = [0, 0, 0, 0, 1, 1, 1, 1];
    for case in &cases {
        for method in [Method::McCormick, Method::Certified] {
            let hourly = plan_with(case, &using(method));
            let fine = plan_with(&resampled(case, quarters, 0.25), &using(method));
            assert_near(fine.cost, hourly.cost, 1e-6);
            for (id, consumer) in &hourly.consumers {
                assert_all_near(&fine.consumers[id].price, &quarters.map(|hour| consumer.price[hour]), 1e-3);
            }
            for (id, bus) in &hourly.buses {
                assert_all_near(&fine.buses[id].price, &quarters.map(|hour| bus.price[hour]), 1e-3);
            }
        }
    }
}

#[test]
fn a_battery_loses_a_share_each_way() {
    for plan in by_every_method(&battery(&[10.0, 50.0], 0.0)) {
        assert_all_near(&plan.units["battery"].p_mw, &[-1.25, 0.8], 1e-5);
        assert_near(plan.cost, 2.25 * 10.0 + 0.2 * 50.0, 1e-6);
    }
}

#[test]
fn a_full_battery_does_not_burn_power_at_a_negative_price() {
    for plan in by_every_method(&battery(&[-50.0], 1.0)) {
        assert!(plan.feasible, "{}", plan.method);
        assert_near(plan.cost, -50.0, 1e-6);
    }
}

#[test]
fn a_battery_may_empty_at_a_negative_price_to_fill_again() {
    // Giving 0.8 MWh and taking 1.25 MWh is the most that it can waste without doing both at once.
    let optimum = -50.0 * (2.0 - 0.8 + 1.25);
    for plan in by_every_method(&battery(&[-50.0, -50.0], 1.0)) {
        assert!(plan.feasible && at_most(optimum, plan.cost), "{}", plan.method);
        assert!(plan.lower_bound.is_some() || plan.method == "local");
        assert!(plan.lower_bound.is_none_or(|bound| at_most(bound, optimum)), "{}", plan.method);
        if plan.method == "global" {
            assert_near(plan.cost, optimum, 1e-4);
        }
    }
}

#[test]
fn the_price_of_co2_turns_heat_over_to_the_heat_pump() {
    // Gas heat costs 30 + 0.2 · the price of CO2; the pump's costs (120 + 0.3 · that price) / 3.
    let case = lossless(
        &[3.0, 3.0],
        "prices.co2_per_t = [50, 200]
        boiler = [{ id = 'gas', plant = 'works', h_max_mw = 9, cost.h = 30, co2_t_per_mwh.h = 0.2 }]
        heat_pump = [{ id = 'pump', plant = 'works', bus = 'e', h_max_mw = 9, cop = 3 }]
        market = [{ id = 'grid', bus = 'e', p_max_mw = 9, cost.p = 120, co2_t_per_mwh.p = 0.3 }]
        power.bus = [{ id = 'e' }]",
    );
    for plan in by_every_method(&case) {
        assert_all_near(&plan.units["pump"].p_mw, &[0.0, -1.0], 1e-5);
        assert_all_near(&plan.consumers["town"].price, &[40.0, 60.0], 1e-4);
        assert_near(plan.cost, 300.0, 1e-6);
        assert_near(totals(&network(&case), &plan).unwrap().co2_t, 0.6 + 0.3, 1e-5);
    }
}

#[test]
fn a_shortage_is_infeasible_until_it_has_a_price() {
    let mut case = lossless(
        &[2.0, 5.0],
        "boiler = [{ id = 'boiler', plant = 'works', h_max_mw = 3, cost.h = 30 }]
        thermal = [{ id = 'engine', bus = 'e', p_max_mw = 4, cost.p = 80 }]
        power.bus = [{ id = 'e', load_mw = [5, 1] }]",
    );
    case.prices.unserved_heat_per_mwh = Some(1000.0.into());
    assert!(matches!(attempt(&case, &using(Method::Certified)), Err(SolveError::Infeasible(_))));
    case.prices.unserved_power_per_mwh = Some(3000.0.into());
    assert!(plan(&case).gap.unwrap() < 1e-5);
    for plan in by_every_method(&case) {
        assert_near(plan.cost, 5.0 * 30.0 + 2000.0 + 5.0 * 80.0 + 3000.0, 1e-6);
        assert_all_near(&plan.consumers["town"].unserved_mw, &[0.0, 2.0], 1e-5);
        assert_all_near(&plan.buses["e"].unserved_mw, &[1.0, 0.0], 1e-5);
        assert_all_near(&plan.consumers["town"].price, &[30.0, 1000.0], 1e-3);
        assert_all_near(&plan.buses["e"].price, &[3000.0, 80.0], 1e-3);
    }
}

#[test]
fn a_battery_that_is_not_worth_using_does_not_weaken_the_bound() {
    let mut case = crate::support::example("bus6-node8");
    let without = plan(&case);
    let battery = "id = 'battery'\nbus = 'b1'\ncapacity_mwh = 2\ninitial_mwh = 1\ncharge_max_mw = 0.5
        discharge_max_mw = 0.5\ncharge_efficiency = 0.9\ndischarge_efficiency = 0.9";
    case.battery.push(toml::from_str(battery).unwrap());
    let with = plan(&case);
    assert_near(with.cost, without.cost, 1e-7);
    assert_near(with.lower_bound.unwrap(), without.lower_bound.unwrap(), 1e-5);
}
