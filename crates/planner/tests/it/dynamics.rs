//! Plans in which water takes time.

use heatwatt_network::Regulation::{Quality, QualityQuantity, Quantity};
use heatwatt_network::case::Case;
use heatwatt_network::plan::Plan;
use heatwatt_network::{Physics, Regulation};
use heatwatt_physics::{replay, state_after};
use heatwatt_planner::{Method, Rolling, SolveError, compare, solve};

use crate::support::*;

/// A main that holds 144 t, which is two hours of its nominal flow, and one boiler at these prices.
fn town(prices: &[f64], dynamics: &str) -> Case {
    let tables = format!(
        "boiler = [{{ id = 'gas', plant = 'works', h_max_mw = 9, cost.h = {prices:?} }}]
        [heat]
        dynamics = {{ {dynamics} }}
        ambient_c = 10
        supply_min_c = 70
        supply_max_c = 100
        return_min_c = 30
        return_max_c = 70
        node = [{{ id = 'a' }}, {{ id = 'b' }}]
        pipe = [{{ id = 'main', from = 'a', to = 'b', length_m = 2072, diameter_m = 0.3, loss_w_per_m_k = 0.3, flow_max_kg_s = 30, flow_nominal_kg_s = 20 }}]
        consumer = [{{ id = 'town', node = 'b', load_mw = 3, flow_max_kg_s = 30, flow_nominal_kg_s = 20 }}]
        plant = [{{ id = 'works', node = 'a', supply_c = 85, flow_max_kg_s = 30, flow_nominal_kg_s = 20 }}]"
    );
    case(prices.len(), &tables)
}

fn steady(mut case: Case) -> Case {
    heat(&mut case).dynamics = None;
    case
}

#[track_caller]
fn holding(case: &Case, regulation: Regulation) -> Plan {
    let plan = plan_with(case, &exact(Method::Certified, regulation));
    let replay = replay(&network(case), &plan).unwrap().unwrap();
    assert!(plan.feasible && plan.physics == Physics::PlugFlow && replay.holds(), "{regulation}: {replay:?}");
    assert!(plan.bound_basis.as_ref().unwrap().contains("plug flow") && plan.gap.unwrap() >= 0.0);
    plan
}

const SPIKE: [f64; 8] = [20.0, 20.0, 20.0, 20.0, 90.0, 20.0, 20.0, 20.0];

#[test]
fn constant_inputs_give_the_steady_plan() {
    for regulation in [Quantity, Quality, QualityQuantity] {
        let case = town(&[40.0; 6], "cyclic = true");
        let (dynamic, steady) =
            (holding(&case, regulation), plan_with(&steady(case), &exact(Method::Certified, regulation)));
        assert_near(dynamic.cost, steady.cost, 1e-4);
        assert_all_near(&dynamic.nodes["b"].supply_c, &steady.nodes["b"].supply_c, 1e-4);
        assert_all_near(&dynamic.units["gas"].h_mw, &steady.units["gas"].h_mw, 1e-4);
    }
}

#[test]
fn heat_is_sent_ahead_of_a_spike_and_the_prices_show_it() {
    let mut case = town(&SPIKE, "cyclic = true");
    heat(&mut case).pipe[0].loss_w_per_m_k = 0.0;
    // At the nominal flow, water that leaves at 100 °C returns at 64.1 °C four hours later, and is topped up to 70.
    let plan = holding(&case, Quality);
    let least_mw = 3.0 - 4182e-6 * 20.0 * 30.0;
    assert_near(plan.units["gas"].h_mw[4], least_mw, 2e-3);
    assert_near(plan.cost, 8.0 * 60.0 + 70.0 * least_mw, 1e-3);
    assert!(at_most(plan.lower_bound.unwrap(), 8.0 * 60.0 + 70.0 * least_mw));
    // What the town takes in the third hour is missing from the water that returns in the spike.
    assert_near(plan.consumers["town"].price[2], 90.0, 1e-2);
    assert_near(plan.consumers["town"].price[4], 20.0, 1e-2);
}

#[test]
fn the_pipes_end_no_poorer_than_they_began() {
    for regulation in [Quantity, Quality, QualityQuantity] {
        let case = town(&[20.0, 20.0, 20.0, 20.0, 90.0, 90.0], "");
        let plan = holding(&case, regulation);
        assert!(plan.units["gas"].h_mw.iter().sum::<f64>() > 18.0, "{regulation}");
        assert!(at_most(
            plan.cost,
            plan_with(&steady(case), &exact(Method::Certified, regulation)).cost * 1.001
        ));
    }
}

#[test]
fn the_water_is_carried_into_the_next_plan_and_the_next_window() {
    let (case, mut options) = (town(&SPIKE, ""), exact(Method::Certified, QualityQuantity));
    let first = holding(&case, QualityQuantity);
    let next = network(&case).starting_in(state_after(&network(&case), &first).unwrap()).unwrap();
    let second = solve(&next, &options, &()).unwrap();
    let [before, after] = [&first, &second].map(|plan| replay(&network(&case), plan).unwrap().unwrap());
    assert!(second.feasible && second.gap.is_some());
    assert_near(after.supply_stored_mwh[0], before.supply_stored_mwh[8], 1e-4);

    options.rolling = Some(Rolling::new(10, 6));
    let long = town(&SPIKE.repeat(2), "");
    let (rolled, whole) = (plan_with(&long, &options), holding(&long, QualityQuantity));
    assert!(
        rolled.feasible && at_most(rolled.lower_bound.unwrap(), whole.cost) && rolled.cost < 1.1 * whole.cost
    );
    assert!(matches!(
        attempt(&town(&SPIKE.repeat(2), "cyclic = true"), &options),
        Err(SolveError::Options(_))
    ));
}

#[test]
fn the_pipes_serve_a_peak_that_no_steady_state_does() {
    let mut case = town(&[20.0; 8], "cyclic = true");
    heat(&mut case).consumer[0].load_mw = vec![2.5, 2.5, 2.5, 2.5, 3.6, 2.5, 2.5, 2.5].into();
    case.boiler[0].h_max_mw = 3.2.into();
    assert!(matches!(
        attempt(&steady(case.clone()), &exact(Method::Certified, QualityQuantity)),
        Err(SolveError::Infeasible(_))
    ));
    holding(&case, QualityQuantity);
    case.boiler[0].h_max_mw = 2.4.into();
    assert!(matches!(
        attempt(&case, &exact(Method::Certified, QualityQuantity)),
        Err(SolveError::Infeasible(_))
    ));
}

#[test]
fn it_goes_together_with_commitment_a_tank_pressures_and_reversal() {
    let mut case = town(&SPIKE, "cyclic = true");
    let more = crate::support::case(
        8,
        "boiler = [{ id = 'wood', plant = 'far', h_min_mw = 3.3, h_max_mw = 4, cost.h = 30, commitment = { start_cost = 5, min_up_h = 2 } }]
        heat_storage = [{ id = 'tank', plant = 'works', capacity_mwh = 1, cyclic = true, charge_max_mw = 1, discharge_max_mw = 1 }]
        [heat]
        ambient_c = 10
        hydraulics = {}
        node = [{ id = 'c' }]
        pipe = [{ id = 'link', from = 'b', to = 'c', length_m = 200, diameter_m = 0.2, loss_w_per_m_k = 0.2, flow_max_kg_s = 30, reversible = true }]
        consumer = [{ id = 'farm', node = 'c', load_mw = 0.6, flow_max_kg_s = 10 }]
        plant = [{ id = 'far', node = 'c', supply_c = 85, flow_max_kg_s = 30 }]",
    );
    case.boiler[0].cost.h = vec![20.0, 20.0, 20.0, 90.0, 90.0, 90.0, 90.0, 20.0].into();
    case.heat_storage = more.heat_storage;
    case.boiler.extend(more.boiler);
    let (own, more) = (heat(&mut case), more.heat.unwrap());
    own.hydraulics = more.hydraulics;
    own.node.extend(more.node);
    own.pipe.extend(more.pipe);
    own.consumer.extend(more.consumer);
    own.plant.extend(more.plant);
    let plan = holding(&case, Quantity);
    let link = &plan.pipes["link"].flow_kg_s;
    assert!(
        link[1] > 0.0 && link[4] < 0.0 && plan.units["wood"].on[4] && !plan.units["wood"].on[1],
        "{link:?}"
    );
}

#[test]
fn the_relaxations_are_refused_and_compared_in_the_steady_state() {
    let case = town(&SPIKE[2..6], "cyclic = true");
    assert!(matches!(attempt(&case, &using(Method::McCormick)), Err(SolveError::Options(_))));
    let runs = compare(&network(&case), &exact(Method::Certified, Quantity), &()).unwrap();
    let cost = |physics, regulation| {
        let run = runs
            .iter()
            .find(|run| (run.physics, run.regulation, &*run.method) == (physics, regulation, "certified"));
        run.unwrap().plan.as_ref().unwrap().cost
    };
    assert!(cost(Physics::Steady, Quantity) > cost(Physics::Steady, QualityQuantity));
    assert!(cost(Physics::Steady, QualityQuantity) > 1.1 * cost(Physics::PlugFlow, QualityQuantity));
}
