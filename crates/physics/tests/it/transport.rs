//! Plug flow against calculations by hand, and against a fine chain of drops.

use std::collections::VecDeque;

use heatwatt_network::Network;
use heatwatt_network::state::PipeWater;
use heatwatt_physics::transport::{Course, Origin, transport};

use crate::common::{assert_all_near, assert_near, main_line, network};

/// The circuit nodes of [`main_line`]: the supply side of `a` and `b`, then the return side of `a`.
const A: usize = 0;
const B: usize = 1;
const BACK: usize = 2;
const MASS_KG: f64 = 22_500.0;

/// The consumer cools its water by 40 K.
fn course(flows_kg_s: [f64; 6], supply_c: [f64; 6]) -> Course {
    Course {
        periods: 0..6,
        flows_kg_s: vec![flows_kg_s.to_vec(); 3],
        supply_c: vec![supply_c.to_vec()],
        return_c: Vec::new(),
        loads_mw: vec![flows_kg_s.map(|flow| 0.16 * flow).to_vec()],
    }
}

const STEP_C: [f64; 6] = [80.0, 100.0, 100.0, 100.0, 100.0, 100.0];

#[test]
fn a_step_arrives_when_the_pipe_has_emptied() {
    let found = transport(&network(&main_line(0.0, "")), &course([5.0; 6], STEP_C), Origin::Steady, Some(2));
    assert_all_near(&found.temperatures_c[B], &[80.0, 80.0, 95.0, 100.0, 100.0, 100.0], 1e-9);
    assert_all_near(&found.temperatures_c[BACK], &[40.0, 40.0, 40.0, 50.0, 60.0, 60.0], 1e-9);
    assert_all_near(&found.plant_heat_mw[0], &[0.8, 1.2, 1.2, 1.0, 0.8, 0.8], 1e-9);
    assert_all_near(&found.stored_mwh[0], &[2.0, 2.0, 2.4, 2.5, 2.5, 2.5, 2.5], 1e-9);
    assert_all_near(&found.edges_c[0][2], &[100.0, 80.0], 1e-9);
    assert_all_near(found.water[0].supply.as_flattened(), &[18_000.0, 100.0, 4500.0, 80.0], 1e-6);
}

#[test]
fn the_wall_counts_as_more_water_and_no_length_as_none() {
    let mut case = network(&main_line(0.0, "")).case().clone();
    let arrives_c = |case: &heatwatt_network::case::Case| {
        let network = Network::new(case.clone()).unwrap();
        transport(&network, &course([5.0; 6], STEP_C), Origin::Steady, Some(1)).temperatures_c.swap_remove(B)
    };
    let pipe = &mut case.heat.as_mut().unwrap().pipe[0];
    pipe.wall_j_per_m_k = 4000.0 * MASS_KG / pipe.length_m;
    assert_all_near(&arrives_c(&case), &[80.0, 80.0, 80.0, 90.0, 100.0, 100.0], 1e-9);
    case.heat.as_mut().unwrap().pipe[0].length_m = 0.0;
    assert_all_near(&arrives_c(&case), &STEP_C, 1e-9);
}

#[test]
fn cyclic_water_ends_as_it_began() {
    let found = transport(&network(&main_line(0.0, "")), &course([5.0; 6], STEP_C), Origin::Cyclic, None);
    assert_all_near(&found.temperatures_c[B], &[100.0, 85.0, 95.0, 100.0, 100.0, 100.0], 1e-9);
    assert_near(found.plant_heat_mw[0].iter().sum(), 4.8, 1e-9);
}

#[test]
fn given_water_is_scaled_and_laid_from_the_from_end() {
    let mut water = PipeWater::default();
    (water.supply, water.back) = (vec![[1.0, 90.0], [4.0, 70.0]], vec![[4.0, 33.0], [1.0, 44.0]]);
    let found = transport(
        &network(&main_line(0.0, "")),
        &course([5.0; 6], [80.0; 6]),
        Origin::Water(&[water]),
        Some(0),
    );
    assert_all_near(&found.temperatures_c[B][..2], &[70.0, 82.5], 1e-9);
    assert_near(found.temperatures_c[BACK][0], 33.0, 1e-9);
    assert_all_near(found.water[0].back.as_flattened(), &[18_000.0, 33.0, 4500.0, 44.0], 1e-6);
}

/// A second plant at `b` sends water back to a consumer at `a`.
fn both_ways() -> Network {
    let text = main_line(3.0, "reversible = true")
        .replace("ambient_c = 10.0", &format!("ambient_c = {AMBIENT_C:?}"));
    let text = text.replace("plant = [{", "plant = [{ id = 'v', node = 'b', flow_max_kg_s = 20.0 }, {");
    network(&text.replace(
        "consumer = [{",
        "consumer = [{ id = 'd', node = 'a', load_mw = 0.0, flow_max_kg_s = 20.0 }, {",
    ))
}

const AMBIENT_C: [f64; 6] = [10.0, -10.0, 25.0, 0.0, 5.0, 30.0];

#[test]
fn still_and_reversing_water_cools_as_a_chain_of_drops_does() {
    const DROP_KG: f64 = 25.0;
    let (network, flows) = (both_ways(), [5.0, 2.5, 0.0, -1.25, -10.0, 7.5]);
    let supply_c = [80.0, 100.0, 90.0, 60.0, 70.0, 95.0];
    let [ahead, back] = [1.0, -1.0].map(|way: f64| flows.map(|flow| (way * flow).max(0.0)).to_vec());
    let course = Course {
        flows_kg_s: vec![flows.to_vec(), back.clone(), ahead.clone(), back, ahead],
        supply_c: vec![supply_c.to_vec(); 2],
        loads_mw: vec![vec![0.0; 6]; 2],
        ..course(flows, supply_c)
    };
    let mut water = PipeWater::default();
    (water.supply, water.back) = (vec![[1.0, 75.0]], vec![[1.0, 40.0]]);
    let found = transport(&network, &course, Origin::Water(&[water]), None);
    let per_s = 3.0 * network.pipes()[0].length_m / (4000.0 * MASS_KG);
    let mut drops = VecDeque::from(vec![75.0; (MASS_KG / DROP_KG) as usize]);
    for (t, (flow, ambient_c)) in flows.into_iter().zip(AMBIENT_C).enumerate() {
        let steps = (flow.abs() * 3600.0 / DROP_KG).max(1.0);
        let kept = (-per_s * 1800.0 / steps).exp();
        let cool = |drops: &mut VecDeque<f64>| {
            drops.iter_mut().for_each(|c| *c = ambient_c + kept * (*c - ambient_c))
        };
        let mut left_c = 0.0;
        for _ in 0..steps as usize {
            cool(&mut drops);
            if flow > 0.0 {
                drops.push_front(supply_c[t]);
                left_c += drops.pop_back().unwrap() / steps;
            } else if flow < 0.0 {
                drops.push_back(supply_c[t]);
                left_c += drops.pop_front().unwrap() / steps;
            }
            cool(&mut drops);
        }
        assert_near(
            found.temperatures_c[if flow < 0.0 { A } else { B }][t],
            if flow == 0.0 { ambient_c } else { left_c },
            1e-3,
        );
        assert_near(found.stored_mwh[0][t + 1], 4000.0 * DROP_KG * drops.iter().sum::<f64>() / 3.6e9, 1e-5);
    }
}

/// A plant at `a` feeds 1 kg/s to a ring `b`, `c` in which 4 kg/s circle, and which holds no water unless it has a length.
fn ring(length_m: f64) -> (Network, Course) {
    let pipe = |from: &str, to: &str, length_m: f64| {
        format!(
            "{{ id = '{from}{to}', from = '{from}', to = '{to}', length_m = {length_m:?}, diameter_m = 0.1, loss_w_per_m_k = 0.0, flow_max_kg_s = 9.0 }},"
        )
    };
    let pipes =
        [pipe("a", "b", 0.0), pipe("b", "c", length_m), pipe("c", "b", 0.0), pipe("c", "a", 0.0)].concat();
    let network = network(&format!(
        "format = 1\nname = 'ring'\nhorizon.periods = 6\nboiler = [{{ id = 'gas', plant = 's', h_max_mw = 1.0 }}]\n\
         [heat]\nlayout = 'circuit'\nambient_c = 10.0\nspecific_heat_j_per_kg_k = 4000.0\ntemp_min_c = 0.0\ntemp_max_c = 120.0\n\
         node = [{{ id = 'a' }}, {{ id = 'b' }}, {{ id = 'c' }}]\npipe = [{pipes}]\n\
         consumer = [{{ id = 'k', node = 'c', load_mw = 0.16 }}]\nplant = [{{ id = 's', node = 'a' }}]"
    ));
    let flows_kg_s = [1.0, 5.0, 4.0, 1.0].map(|flow| vec![flow; 6]).to_vec();
    (network, Course { flows_kg_s, ..course([1.0; 6], STEP_C) })
}

#[test]
fn water_circles_in_a_ring() {
    let (network, course) = ring(0.0);
    let found = transport(&network, &course, Origin::Steady, None);
    assert_all_near(&found.temperatures_c[2], &STEP_C.map(|celsius| celsius - 40.0), 1e-5);
    // Each half hour in the ring closes a fifth of what is left of the step.
    let (network, course) = ring(9000.0 / (983.2 * std::f64::consts::PI * 0.0025));
    let found = transport(&network, &course, Origin::Steady, None);
    let after = |rounds: i32| 60.0 - 20.0 * 0.8_f64.powi(rounds);
    let expected = [0, 2, 4, 6, 8].map(|rounds| 0.5 * (after(rounds) + after(rounds + 1)));
    assert_all_near(&found.temperatures_c[2][1..], &expected, 1e-5);
}

#[test]
fn a_trickle_through_a_long_horizon_keeps_its_heat() {
    let network = network(&main_line(0.0, "").replace("periods = 6", "periods = 2000"));
    let supply_c: Vec<f64> = (0..2000).map(|t| 70.0 + f64::from(t % 7)).collect();
    let flows_kg_s = vec![vec![0.004; 2000]; 3];
    let course = Course {
        periods: 0..2000,
        flows_kg_s,
        supply_c: vec![supply_c],
        return_c: Vec::new(),
        loads_mw: vec![vec![0.0; 2000]],
    };
    let found = transport(&network, &course, Origin::Steady, Some(2000));
    let stored_mwh: f64 = found.stored_mwh.iter().map(|arc| arc[2000] - arc[0]).sum();
    assert_near(found.plant_heat_mw[0].iter().sum(), stored_mwh, 1e-9);
    assert!(found.water[0].supply.len() <= 50);
}
