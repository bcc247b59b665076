//! Pumps, loops and valves, against scans and the friction law worked out apart from the product.

use heatwatt_network::Regulation;
use heatwatt_network::case::Case;
use heatwatt_planner::{Method, Options, SolveError};

use crate::random::drop_bar;
use crate::support::{assert_near, at_most, attempt, case, exact, example, heat, plan, plan_with, root};

/// 2 MW over 2 km. The consumer returns its water at 40 °C.
fn pumped(power_price: f64) -> Case {
    let tables = format!(
        "boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 9, cost.h = 40 }}]
        market = [{{ id = 'grid', bus = 'e', p_max_mw = 9, cost.p = {power_price} }}]
        power.bus = [{{ id = 'e' }}]
        [heat]
        ambient_c = 10
        supply_min_c = 50
        supply_max_c = 120
        return_min_c = 20
        return_max_c = 60
        hydraulics = {{ dp_min_bar = 0.5, head_max_bar = 25 }}
        node = [{{ id = 'a' }}, {{ id = 'b' }}]
        [[heat.pipe]]
        id = 'main'
        from = 'a'
        to = 'b'
        length_m = 2000
        loss_w_per_m_k = 0.4
        diameter_m = 0.125
        flow_max_kg_s = 40
        [[heat.consumer]]
        id = 'town'
        node = 'b'
        load_mw = 2
        flow_max_kg_s = 40
        return_min_c = 40
        return_max_c = 40
        [[heat.plant]]
        id = 'works'
        node = 'a'
        supply_c = 70
        flow_max_kg_s = 40
        pump = {{ bus = 'e', efficiency = 0.7 }}"
    );
    case(1, &tables)
}

/// The cost of [`pumped`] at a flow, with the supply temperature that the flow needs.
fn cost_at(flow: f64, power_price: f64) -> f64 {
    let kept = (-800.0 / (4182.0 * flow)).exp();
    let supply_k = (30.0 + 2e6 / (4182.0 * flow)) / kept;
    let head_bar = 0.5 + 2.0 * drop_bar(flow, 2000.0, 0.125);
    40.0 * 4182e-6 * flow * (supply_k - 30.0 * kept) + power_price * flow * head_bar * 0.1 / (983.2 * 0.7)
}

/// [`pumped`] with a second, narrower pipe beside the first, and no heat loss.
fn looped() -> Case {
    let mut case = pumped(100.0);
    let pipes = &mut heat(&mut case).pipe;
    pipes[0].loss_w_per_m_k = 0.0;
    pipes.push(pipes[0].clone());
    (pipes[1].id, pipes[1].diameter_m) = ("side".into(), Some(0.1));
    case
}

/// What 2 MW need between 70 °C and 40 °C.
const LOOP_KG_S: f64 = 2e6 / (4182.0 * 30.0);

#[test]
fn the_flow_matches_a_scan_and_falls_as_power_gets_dearer() {
    let flows = [20.0, 60.0, 180.0].map(|price| {
        let scan = (700..2500).map(|k| f64::from(k) / 100.0).map(|flow| (flow, cost_at(flow, price)));
        let (flow, cost) = scan.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert!(7.0 < flow && flow < 24.0, "the optimum is not inside the scan");
        let plan = plan_with(&pumped(price), &exact(Method::Global, Regulation::QualityQuantity));
        assert!(plan.feasible && plan.lower_bound.unwrap() <= cost && plan.gap.unwrap() <= 1e-4);
        assert_near(plan.cost, cost, 1e-6);
        assert_near(plan.pipes["main"].flow_kg_s[0], flow, 2e-3);
        let works = &plan.plants["works"];
        assert_near(works.head_bar[0], 0.5 + 2.0 * drop_bar(works.flow_kg_s[0], 2000.0, 0.125), 1e-3);
        assert_near(works.pump_mw[0], plan.units["grid"].p_mw[0], 1e-7);
        works.flow_kg_s[0]
    });
    assert!(flows[0] > flows[1] + 1.0 && flows[1] > flows[2] + 1.0, "{flows:?}");
}

#[test]
fn the_head_limit_caps_the_flow_or_rules_the_case_out() {
    let mut case = pumped(20.0);
    heat(&mut case).plant[0].head_max_bar = Some(2.5);
    let most = root(1.0, 40.0, |flow| 0.5 + 2.0 * drop_bar(flow, 2000.0, 0.125) - 2.5);
    let plan = plan_with(&case, &exact(Method::Certified, Regulation::QualityQuantity));
    assert_near(plan.pipes["main"].flow_kg_s[0], most, 1e-4);
    assert_near(plan.cost, cost_at(most, 20.0), 1e-6);
    // At 70 °C the load needs more water than that.
    assert!(matches!(attempt(&case, &Options::default()), Err(SolveError::Infeasible(_))));
}

#[test]
fn a_loop_without_a_valve_splits_the_flow_so_that_the_drops_are_equal() {
    let main =
        root(0.0, LOOP_KG_S, |flow| drop_bar(flow, 2000.0, 0.125) - drop_bar(LOOP_KG_S - flow, 2000.0, 0.1));
    let mut backwards = looped();
    let side = &mut heat(&mut backwards).pipe[1];
    (side.from, side.to, side.reversible) = ("b".into(), "a".into(), Some(true));
    for (case, sign) in [(looped(), 1.0), (backwards, -1.0)] {
        let plan = plan(&case);
        assert_near(plan.pipes["main"].flow_kg_s[0], main, 1e-6);
        assert_near(plan.pipes["side"].flow_kg_s[0], sign * (LOOP_KG_S - main), 1e-6);
        assert_near(plan.pipes["side"].drop_bar[0], sign * drop_bar(main, 2000.0, 0.125), 1e-6);
    }
}

#[test]
fn only_a_valve_can_hold_a_pipe_below_its_natural_share() {
    let mut case = looped();
    heat(&mut case).pipe[1].flow_max_kg_s = Some(2.0);
    assert!(matches!(attempt(&case, &Options::default()), Err(SolveError::Infeasible(_))));
    // A valve cannot pull water, so it is of no use in the other pipe.
    heat(&mut case).pipe[0].valve = true;
    assert!(matches!(attempt(&case, &Options::default()), Err(SolveError::Infeasible(_))));
    heat(&mut case).pipe[1].valve = true;
    let plan = plan(&case);
    let head_bar = 0.5 + 2.0 * drop_bar(LOOP_KG_S - 2.0, 2000.0, 0.125);
    assert_near(plan.pipes["side"].flow_kg_s[0], 2.0, 1e-3);
    assert_near(plan.cost, 80.0 + 100.0 * LOOP_KG_S * head_bar * 0.1 / (983.2 * 0.7), 1e-6);
}

#[test]
fn a_valve_shuts_a_pipe_that_loses_more_than_it_saves() {
    for reversible in [false, true] {
        let mut case = looped();
        let side = &mut heat(&mut case).pipe[1];
        (side.loss_w_per_m_k, side.valve, side.reversible) = (0.4, true, Some(reversible));
        let plan = plan(&case);
        let head_bar = 0.5 + 2.0 * drop_bar(LOOP_KG_S, 2000.0, 0.125);
        assert_eq!(plan.pipes["side"].flow_kg_s, [0.0]);
        assert_near(plan.cost, 80.0 + 100.0 * LOOP_KG_S * head_bar * 0.1 / (983.2 * 0.7), 1e-6);
    }
}

#[test]
fn the_hydraulic_example_beats_its_simulated_operation() {
    let case = example("barry-island-hydraulic");
    let settings = heatwatt_fixtures::find("barry-island-hydraulic").unwrap().settings.unwrap();
    let today =
        heatwatt_physics::simulate(&crate::support::network(&case), &toml::from_str(settings).unwrap());
    let today = today.unwrap();
    assert!(today.feasible && at_most(plan(&case).cost, today.cost));
}
