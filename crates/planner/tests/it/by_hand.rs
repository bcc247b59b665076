//! Cases small enough to solve on paper.

use heatwatt_network::case::Case;
use heatwatt_network::{Losses, Regulation};
use heatwatt_planner::solver::{Clarabel, Goal, Program, Solution};
use heatwatt_planner::{Method, SolveError, Solver};

use crate::support::{
    assert_all_near, assert_near, attempt, by_every_method, case, exact, heat, lossless, plan, plan_with,
    root, using,
};

/// 2 MW at the end of a pipe that loses 300 W/K each way, from 90 °C to no less than 40 °C.
fn one_pipe() -> Case {
    case(
        1,
        "boiler = [{ id = 'boiler', plant = 'works', h_max_mw = 20, cost.h = 50 }]
        [heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 100
        return_min_c = 40
        return_max_c = 60
        node = [{ id = 'a', return_min_c = 20 }, { id = 'b' }]
        pipe = [{ id = 'main', from = 'a', to = 'b', length_m = 1000, loss_w_per_m_k = 0.3, flow_max_kg_s = 50 }]
        consumer = [{ id = 'town', node = 'b', load_mw = 2, flow_max_kg_s = 50 }]
        plant = [{ id = 'works', node = 'a', supply_c = 90, flow_max_kg_s = 50 }]",
    )
}

/// The optimal flow and cost of [`one_pipe`], whose consumer cools the water as far as it may.
fn one_pipe_optimum() -> (f64, f64) {
    let kept = |flow: f64| (-300.0 / (4182.0 * flow)).exp();
    let flow = root(1.0, 50.0, |flow| 4182.0 * flow * (80.0 * kept(flow) - 30.0) - 2e6);
    (flow, 50.0 * 4182e-6 * flow * (80.0 - 30.0 * kept(flow)))
}

#[test]
fn one_pipe_loses_heat_exponentially() {
    let (flow, cost) = one_pipe_optimum();
    for method in [Method::Local, Method::Certified, Method::Global] {
        let plan = plan_with(&one_pipe(), &using(method));
        assert!(plan.feasible);
        assert_near(plan.cost, cost, 1e-6);
        assert_near(plan.pipes["main"].flow_kg_s[0], flow, 1e-4);
        assert_near(plan.nodes["b"].supply_c[0], 10.0 + 80.0 * (-300.0 / (4182.0 * flow)).exp(), 1e-5);
        assert_eq!(plan.lower_bound.is_some(), method != Method::Local);
        assert!(plan.lower_bound.is_none_or(|bound| (0.999 * cost..=cost * (1.0 + 1e-12)).contains(&bound)));
    }
}

#[test]
fn one_pipe_loses_heat_linearly_under_taylor_losses() {
    // 300 W/K on 80 K out and 30 K back is 33 kW.
    for method in [Method::None, Method::McCormick, Method::Piecewise, Method::Tightened, Method::Certified] {
        let mut options = using(method);
        (options.losses, options.tightened.delta) = (Some(Losses::Taylor), 1e-7);
        let cost = plan_with(&one_pipe(), &options).cost;
        match method {
            // Nothing ties the supply node's temperature to its heat, so it falls to its limit, 50 K.
            Method::None => assert_near(cost, 50.0 * 2.024, 1e-6),
            Method::Tightened | Method::Certified => assert_near(cost, 50.0 * 2.033, 1e-6),
            _ => assert!(50.0 * 2.024 < cost && cost < 50.0 * 2.033, "{method}: {cost}"),
        }
    }
}

/// [`one_pipe`], and a stub that leads on to a consumer without load.
fn dead_end() -> Case {
    let mut case = one_pipe();
    let heat = heat(&mut case);
    let (mut node, mut stub, mut empty) =
        (heat.node[1].clone(), heat.pipe[0].clone(), heat.consumer[0].clone());
    node.id = "end".into();
    (stub.id, stub.from, stub.to) = ("stub".into(), "b".into(), "end".into());
    (empty.id, empty.node, empty.load_mw) = ("empty".into(), "end".into(), 0.0.into());
    heat.node.push(node);
    heat.pipe.push(stub);
    heat.consumer.push(empty);
    case
}

#[test]
fn a_dead_end_stays_still_and_costs_nothing() {
    let plan = plan(&dead_end());
    assert_near(plan.cost, one_pipe_optimum().1, 1e-6);
    assert_eq!(plan.pipes["stub"].flow_kg_s, [0.0]);
}

#[test]
fn a_mixing_node_takes_just_enough_of_the_dear_hot_water() {
    // 70 °C is three parts at 60 °C to one at 100 °C. From 40 °C, each plant then adds half of the heat.
    let mut case = lossless(
        &[3.0],
        "boiler = [
            { id = 'cheap', plant = 'works', h_max_mw = 9, cost.h = 10 },
            { id = 'dear', plant = 'peak', h_max_mw = 9, cost.h = 50 },
        ]",
    );
    let heat = heat(&mut case);
    heat.node[0].supply_min_c = Some(70.0);
    heat.plant.push(heat.plant[0].clone());
    heat.plant[0].supply_c = Some(60.0.into());
    (heat.plant[1].id, heat.plant[1].supply_c) = ("peak".into(), Some(100.0.into()));
    for plan in by_every_method(&case) {
        assert_near(plan.cost, 90.0, 1e-6);
        assert_near(plan.plants["works"].flow_kg_s[0], 1.5e6 / (4182.0 * 20.0), 1e-5);
        assert_near(plan.plants["peak"].flow_kg_s[0], 1.5e6 / (4182.0 * 60.0), 1e-5);
        assert_near(plan.consumers["town"].price[0], 30.0, 1e-4);
    }
}

#[test]
fn a_congested_line_prices_a_bus_above_every_unit() {
    // Line ac carries 2/3 of a's output and 1/3 of b's. One more MW at c takes 2 more from b and 1 less from a.
    let case = case(
        1,
        "thermal = [
            { id = 'cheap', bus = 'a', p_max_mw = 200, cost.p = 10 },
            { id = 'dear', bus = 'b', p_max_mw = 200, cost.p = 30 },
        ]
        [power]
        bus = [{ id = 'a' }, { id = 'b' }, { id = 'c', load_mw = 90 }]
        line = [
            { id = 'ab', from = 'a', to = 'b', reactance_pu = 0.1 },
            { id = 'bc', from = 'b', to = 'c', reactance_pu = 0.1 },
            { id = 'ac', from = 'a', to = 'c', reactance_pu = 0.1, limit_mw = 50 },
        ]",
    );
    for plan in by_every_method(&case) {
        assert!(plan.feasible);
        assert_near(plan.cost, 60.0 * 10.0 + 30.0 * 30.0, 1e-6);
        assert_all_near(&["ab", "bc", "ac"].map(|id| plan.lines[id].flow_mw[0]), &[10.0, 40.0, 50.0], 1e-5);
        let buses = ["a", "b", "c"].map(|id| &plan.buses[id]);
        assert_all_near(&buses.map(|bus| bus.angle_rad[0]), &[0.0, -0.01, -0.05], 1e-7);
        assert_all_near(&buses.map(|bus| bus.price[0]), &[10.0, 30.0, 50.0], 1e-5);
        assert_all_near(&buses.map(|bus| bus.energy_price[0]), &[10.0; 3], 1e-5);
        assert_all_near(&buses.map(|bus| bus.congestion_price[0]), &[0.0, 20.0, 40.0], 1e-5);
    }
}

#[test]
fn a_negative_reactance_drives_more_round_a_loop_than_is_fed_in() {
    // Of 10 MW, parallel lines carry shares in proportion to 1/x: 10 / (10 − 1/0.11) = 11, and −10.
    let case = case(
        1,
        "thermal = [{ id = 'g', bus = 'a', p_max_mw = 10, cost.p = 20 }]
        [power]
        bus = [{ id = 'a' }, { id = 'b', load_mw = 10 }]
        line = [
            { id = 'coil', from = 'a', to = 'b', reactance_pu = 0.1 },
            { id = 'capacitor', from = 'a', to = 'b', reactance_pu = -0.11 },
        ]",
    );
    for plan in by_every_method(&case).filter(|plan| plan.method != "local") {
        assert_all_near(&["coil", "capacitor"].map(|id| plan.lines[id].flow_mw[0]), &[110.0, -100.0], 1e-6);
        assert_near(plan.lower_bound.unwrap(), 200.0, 1e-6);
    }
}

/// Ends a little off in every variable, and calls that optimal.
struct Rough;

impl Solver for Rough {
    fn name(&self) -> &str {
        "rough"
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        let mut solution = Clarabel.solve(program, goal);
        solution.values.iter_mut().skip(1).for_each(|value| *value += 1e-8 * value.signum());
        solution
    }
}

#[test]
fn a_very_short_line_does_not_turn_a_solver_s_error_into_lost_power() {
    let case = case(
        1,
        "thermal = [{ id = 'g', bus = 'a', p_max_mw = 90, cost.p = 20 }]
        [power]
        bus = [{ id = 'a' }, { id = 'b', load_mw = 50 }]
        line = [{ id = 'tie', from = 'a', to = 'b', reactance_pu = 1e-5 }]",
    );
    let mut options = using(Method::Certified);
    options.solver = Some(std::sync::Arc::new(Rough));
    let plan = plan_with(&case, &options);
    assert!(plan.feasible);
    assert_near(plan.lines["tie"].flow_mw[0], 50.0, 1e-8);
}

#[test]
fn each_island_has_its_own_price() {
    let case = case(
        1,
        "thermal = [
            { id = 'g', bus = 'a', p_max_mw = 20, cost = { constant = 7, p = 10, pp = 0.5 } },
            { id = 'h', bus = 'b', p_max_mw = 20, cost.piecewise = [[0, 0], [2, 40], [6, 200]] },
        ]
        power.bus = [{ id = 'a', load_mw = 4 }, { id = 'b', load_mw = 3 }]",
    );
    let plan = plan(&case);
    assert_near(plan.cost, (7.0 + 40.0 + 8.0) + 80.0, 1e-6);
    assert_all_near(&["a", "b"].map(|id| plan.buses[id].energy_price[0]), &[14.0, 40.0], 1e-5);
}

#[test]
fn a_chp_runs_at_its_best_corner_however_its_region_is_given() {
    // It earns 30 on power and 35 on heat: 450 at (8, 6), against 300 at (10, 0).
    let regions = [
        "corners = [[2, 0], [2, 2], [8, 6], [10, 0]]",
        "corners = [[10, 0], [8, 6], [2, 2], [2, 0]]",
        "limits = [[-1, 0, -2], [0, -1, 0], [-2, 3, 2], [3, 1, 30]]",
        "corners = [[2, 2], [8, 6]]",
    ];
    for region in regions {
        let units = format!(
            "chp = [{{ id = 'chp', bus = 'e', plant = 'works', cost = {{ p = 20, h = 5 }}, {region} }}]
            boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 9, cost.h = 40 }}]
            market = [{{ id = 'grid', bus = 'e', p_min_mw = -20, p_max_mw = 20, cost.p = 50 }}]
            power.bus = [{{ id = 'e', load_mw = 3 }}]"
        );
        for plan in by_every_method(&lossless(&[8.0], &units)) {
            assert_all_near(&[plan.units["chp"].p_mw[0], plan.units["chp"].h_mw[0]], &[8.0, 6.0], 1e-5);
            assert_near(plan.cost, 160.0 + 30.0 + 80.0 - 250.0, 1e-5);
            assert_all_near(&[plan.buses["e"].price[0], plan.plants["works"].price[0]], &[50.0, 40.0], 1e-4);
        }
    }
}

#[test]
fn too_much_load_for_the_pipe_is_proven_infeasible_by_every_method() {
    // 50 kg/s cooled by 50 K carry 10.5 MW.
    let mut case = one_pipe();
    case.horizon.periods = 3;
    heat(&mut case).consumer[0].load_mw = vec![2.0, 11.0, 2.0].into();
    for &method in Method::ALL {
        for options in [using(method), exact(method, Regulation::Quantity)] {
            let result = attempt(&case, &options);
            let Err(SolveError::Infeasible(reasons)) = &result else { panic!("{method}: {result:?}") };
            assert!(reasons.iter().all(|reason| reason.contains("period 2")), "{reasons:?}");
        }
    }
}

#[test]
fn a_dead_end_is_not_called_infeasible_under_taylor_losses() {
    let mut case = dead_end();
    heat(&mut case).consumer.pop();
    for &method in Method::ALL {
        let mut options = using(method);
        options.losses = Some(Losses::Taylor);
        let result = attempt(&case, &options);
        assert!(!matches!(result, Err(SolveError::Infeasible(_))), "{method}: {result:?}");
    }
}

#[test]
fn nominal_flows_need_balance_only_to_their_rounding() {
    let mut case = one_pipe();
    let heat = heat(&mut case);
    (heat.consumer[0].load_mw, heat.consumer[0].flow_nominal_kg_s) = (1.0.into(), Some(6.666666));
    heat.consumer.push(heat.consumer[0].clone());
    heat.consumer[1].id = "village".into();
    (heat.pipe[0].flow_nominal_kg_s, heat.plant[0].flow_nominal_kg_s) = (Some(13.33334), Some(13.33334));
    // The water comes back at 40 °C, and leaves just hot enough for that.
    let (mw_per_k, kept) = (4182e-6 * 13.33334, (-300.0 / (4182.0 * 13.33334_f64)).exp());
    let cost = 50.0 * mw_per_k * ((30.0 + 2.0 / mw_per_k) / kept - 30.0 * kept);
    for &method in Method::ALL.iter().filter(|&&method| method != Method::None) {
        let plan = plan_with(&case, &exact(method, Regulation::Quality));
        assert!(plan.feasible, "{method}");
        assert_near(plan.cost, cost, 1e-5);
    }
}
