//! The replay of steady plans, and the audit and the simulation of cases with dynamics.

use heatwatt_network::{ConsumerId, Network, Physics};
use heatwatt_physics::{audit, replay, state_after};

use crate::common::{
    assert_all_near, assert_miss, assert_near, assert_operable, example, main_line, network, run,
};

/// At 5 kg/s, water that is 20 K hotter leaves in the third hour alone, and is back from 4.5 h to 5.5 h.
const PULSE: &str = "supply_c = [80, 80, 100, 80, 80, 80]\ndrop_k = 40";

#[test]
fn a_steady_plan_is_replayed() {
    let network = network(&main_line(0.0, ""));
    let found = replay(&network, &run(&network, PULSE)).unwrap().unwrap();
    assert_all_near(&found.supply_c[1], &[80.0, 80.0, 80.0, 95.0, 85.0, 80.0], 1e-9);
    assert_all_near(&found.return_c[0], &[40.0, 40.0, 40.0, 40.0, 50.0, 50.0], 1e-9);
    assert_all_near(&found.plant_heat_mw[0], &[0.8, 0.8, 1.2, 0.8, 0.6, 0.6], 1e-9);
    let figures =
        [found.supply_rms_k, found.supply_worst_k, found.heat_mean_percent, found.heat_worst_percent];
    assert_all_near(&figures, &[(650.0_f64 / 6.0).sqrt(), 20.0, 100.0 / 6.0, 50.0], 1e-9);
    assert_all_near(&[found.below_limit_k, found.energy_percent], &[0.0; 2], 1e-9);
    assert_eq!((found.supply_worst_at, found.heat_worst_period), (Some((ConsumerId::new(0), 2)), 2));
    assert_all_near(&found.supply_stored_mwh, &[2.0, 2.0, 2.0, 2.4, 2.1, 2.0, 2.0], 1e-9);
    assert_all_near(&found.profiles_c[0][2], &[100.0, 100.0, 100.0, 100.0, 80.0], 1e-9);
    assert!(!found.holds());
    assert!(replay(&network, &run(&network, "")).unwrap().unwrap().holds());
}

#[test]
fn the_delay_is_the_age_of_the_water() {
    let network = network(
        &main_line(0.3, "dynamics = {}").replace("load_mw = 0.8", "load_mw = [0.8, 0.8, 0, 0.8, 0.8, 0.8]"),
    );
    let found = replay(&network, &run(&network, "drop_k = 40")).unwrap().unwrap();
    let delays_h: Vec<f64> = found.delay_h[0].iter().map(|hours| hours.unwrap_or(-1.0)).collect();
    assert_all_near(&delays_h, &[1.25, 1.25, -1.0, 2.25, 1.5, 1.25], 1e-4);
}

#[test]
fn there_is_no_replay_without_diameters() {
    let network = network(&main_line(0.0, "").replace("diameter_m = 0.1,", ""));
    assert_eq!(replay(&network, &run(&network, "")).unwrap(), None);
}

#[test]
fn unserved_heat_is_not_drawn() {
    let network = network(&main_line(0.0, "[prices]\nunserved_heat_per_mwh = 1.0"));
    let mut plan = run(&network, "");
    plan.consumers["c"].unserved_mw = vec![0.3; 6];
    assert_all_near(&replay(&network, &plan).unwrap().unwrap().plant_heat_mw[0], &[0.5; 6], 1e-9);
}

#[test]
fn with_dynamics_a_plan_must_hold_in_the_replay() {
    let (steady, dynamic) =
        (network(&main_line(0.0, "")), network(&main_line(0.0, "dynamics.cyclic = true")));
    let plan = run(&dynamic, PULSE);
    assert!(plan.feasible && plan.physics == Physics::PlugFlow && plan.ambient_c == [10.0; 6]);
    assert_all_near(&plan.units["gas"].h_mw, &[0.8, 0.8, 1.2, 0.8, 0.6, 0.6], 1e-9);
    assert_miss(&steady, &plan, "supply heat balance");
    assert_miss(&dynamic, &run(&steady, PULSE), "the plants' heat in an average period is off by 0.133 MW");
    assert_miss(&dynamic, &run(&steady, PULSE), "02:00): in the replay, the plants' heat is off by 0.400 MW");
    let lossy = network(&main_line(0.01, "dynamics.cyclic = true"));
    assert_miss(&lossy, &run(&steady, ""), "the plants' total heat is 0.0157 MWh above the plan's");
}

#[test]
fn water_that_stood_is_too_cold() {
    let text = |rest| main_line(1.0, rest).replace("load_mw = 0.8", "load_mw = [0.8, 0, 0, 0, 0, 0.8]");
    let plan = run(&network(&text("")), "drop_k = 30");
    assert_miss(
        &network(&text("dynamics = {}")),
        &plan,
        "consumer \"c\", period 6 (2025-01-01 05:00): in the replay, the water",
    );
}

#[test]
fn the_pipes_may_not_end_with_less_heat() {
    let network = network(&main_line(0.0, "dynamics = {}"));
    assert_operable(&network, &run(&network, "supply_c = [80, 80, 80, 80, 80, 90]"));
    let drained = run(&network, "supply_c = [80, 80, 80, 80, 80, 70]");
    assert_miss(&network, &drained, "the heat left in the pipes is 0.160 MWh below what they began with");
}

#[test]
fn a_consumer_regulates_its_flow_to_the_water_that_arrives() {
    let network = network(&main_line(0.0, "dynamics = {}"));
    let plan = run(&network, "supply_c = [80, 100, 100, 100, 100, 100]\nreturn_c = 40");
    // In the third hour it gets the last 4,500 kg that are at 80 °C, and the rest of its heat at 100 °C.
    assert_all_near(
        &plan.consumers["c"].flow_kg_s,
        &[5.0, 5.0, 3.75, 10.0 / 3.0, 10.0 / 3.0, 10.0 / 3.0],
        1e-3,
    );
    assert_operable(&network, &plan);
}

#[test]
fn values_that_are_not_finite_do_not_hold() {
    let network = network(&main_line(0.3, "dynamics.cyclic = true"));
    for wrong in [f64::NAN, f64::INFINITY, -1e300] {
        let mut plans = [(); 2].map(|()| run(&network, ""));
        (plans[0].pipes["p"].flow_kg_s[2], plans[1].plants["s"].supply_c[2]) = (wrong, wrong);
        for plan in plans {
            assert!(!audit(&network, &plan).unwrap().operable());
            assert!(!replay(&network, &plan).unwrap().unwrap().holds());
        }
    }
}

#[test]
fn the_long_main_is_simulated() {
    let network = Network::new(example("long-main")).unwrap();
    let supply_c: Vec<i32> = (0..96).map(|t| 110 - 2 * (t % 24 - 12_i32).abs()).collect();
    let plan = run(&network, &format!("supply_c = {supply_c:?}"));
    assert_operable(&network, &plan);
    assert!(replay(&network, &plan).unwrap().unwrap().heat_worst_percent < 0.05);
}

#[test]
fn a_circuit_is_simulated_with_dynamics() {
    let text = |dynamics: &str| {
        let pipe = "length_m = 2000.0, diameter_m = 0.1, loss_w_per_m_k = 0.2, flow_max_kg_s = 9.0, flow_nominal_kg_s = 5.0";
        format!(
            "format = 1\nname = 'loop'\nhorizon.periods = 3\nboiler = [{{ id = 'gas', plant = 's', h_max_mw = 2.0 }}]\n\
             [heat]\n{dynamics}\nlayout = 'circuit'\nambient_c = 10.0\ntemp_min_c = 0.0\ntemp_max_c = 120.0\n\
             node = [{{ id = 'a' }}, {{ id = 'b' }}]\n\
             pipe = [{{ id = 'p', from = 'a', to = 'b', {pipe} }}, {{ id = 'q', from = 'b', to = 'a', {pipe} }}]\n\
             consumer = [{{ id = 'c', node = 'b', load_mw = 0.8 }}]\nplant = [{{ id = 's', node = 'a', supply_c = 80.0 }}]"
        )
    };
    let (steady, dynamic) = (network(&text("")), network(&text("dynamics.cyclic = true")));
    assert_near(run(&dynamic, "").units["gas"].h_mw[2], run(&steady, "").units["gas"].h_mw[2], 1e-9);
    let plan = run(&dynamic, "supply_c = [80, 100, 70]");
    assert_operable(&dynamic, &plan);
    let found = replay(&dynamic, &plan).unwrap().unwrap();
    let water = state_after(&dynamic, &plan).unwrap().pipes;
    let slugs = water.values().flat_map(|water| water.supply.iter().chain(&water.back));
    assert_near(
        slugs.map(|[kg, celsius]| 4182.0 * kg * celsius / 3.6e9).sum(),
        found.supply_stored_mwh[3],
        1e-4,
    );
}
