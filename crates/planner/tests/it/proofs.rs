//! Proofs stay true at any size of load, and one that is contradicted is never stated.

use std::sync::Arc;

use heatwatt_network::case::Case;
use heatwatt_network::{Losses, Regulation};
use heatwatt_planner::model::{Bounds, Form, Model};
use heatwatt_planner::relax::McCormick;
use heatwatt_planner::solver::Program;
use heatwatt_planner::{Method, Relaxation, solve};

use crate::random::{Dice, Recipe};
use crate::support::{
    assert_near, at_most, case, exact, heat, lossless, network, plan, plan_with, root, using,
};

const LOADS_MW: [f64; 12] = [1e-300, 1e-100, 5.5e-17, 1e-9, 9e-7, 2e-6, 9e-5, 3e-3, 0.5, 40.0, 900.0, 1e4];

/// Each load at the end of its own pipe of 240 W/K, from a plant that supplies 70 K above ambient at a price of 30.
fn star(loads_mw: &[f64], flow_max: impl Fn(f64) -> f64) -> Case {
    let rows = |row: &dyn Fn(usize, f64) -> String| {
        loads_mw.iter().enumerate().map(|(i, &load)| row(i, load)).collect::<Vec<_>>().join(",")
    };
    let total: f64 = loads_mw.iter().map(|&load| flow_max(load)).sum();
    let tables = format!(
        "boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 1e5, cost.h = 30 }}]
        [heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 95
        return_min_c = 35
        return_max_c = 80
        node = [{{ id = 'hub', return_min_c = 10 }}, {}]
        pipe = [{}]
        consumer = [{}]
        plant = [{{ id = 'works', node = 'hub', supply_c = 80, flow_max_kg_s = {total:e} }}]",
        rows(&|i, _| format!("{{ id = 'n{i}' }}")),
        rows(&|i, load| {
            let most = flow_max(load);
            format!(
                "{{ id = 'p{i}', from = 'hub', to = 'n{i}', length_m = 800, loss_w_per_m_k = 0.3, flow_max_kg_s = {most:e} }}"
            )
        }),
        rows(&|i, load| format!(
            "{{ id = 'c{i}', node = 'n{i}', load_mw = {load:e}, flow_max_kg_s = {:e} }}",
            flow_max(load)
        )),
    );
    case(1, &tables)
}

/// What one arm of the star costs. Its flow is the least that arrives at 50 K, and carries the load down to 25 K.
fn arm_cost(load_mw: f64) -> f64 {
    let (c, kept) = (4182e-6, |flow: f64| (-240.0 / (4182.0 * flow)).exp());
    let flow = root(1e-3, 1e6, |flow| {
        (70.0 * kept(flow) - 50.0).min(c * flow * (70.0 * kept(flow) - 25.0) - load_mw)
    });
    let back = (70.0 * kept(flow) - load_mw / (c * flow)) * kept(flow);
    // Up to a watt is no load.
    if load_mw > 1e-6 { 30.0 * c * flow * (70.0 - back) } else { 0.0 }
}

#[test]
fn loads_of_any_size_side_by_side_cost_what_they_do_alone() {
    for seed in 0..120 {
        let mut dice = Dice::new(seed);
        let loads: Vec<f64> = (0..2 + dice.below(4)).map(|_| dice.pick(&LOADS_MW)).collect();
        let spare = dice.pick(&[10.0, 10.0, 1e3, 1e6]);
        let (case, optimum) =
            (star(&loads, |load| 20.0 * load + spare), loads.iter().map(|&load| arm_cost(load)).sum());
        println!("{loads:?}, {spare}");
        for method in [Method::Certified, Method::Global] {
            let plan = plan_with(&case, &using(method));
            assert!(plan.feasible);
            assert_near(plan.cost, optimum, 1e-6);
            assert!(plan.lower_bound.unwrap() <= optimum + 1e-9 * optimum.max(1.0));
        }
    }
}

#[test]
fn next_to_no_load_changes_no_result_on_any_network() {
    let (mut batteries, mut meshed_grids) = (0, 0);
    for seed in 600..680 {
        let (sample, mut dice) = (Recipe { strained: false, ..Recipe::new(seed) }.sample(), Dice::new(seed));
        if sample.feasible_under.is_empty() {
            continue;
        }
        let (before, mut case) = (plan(&sample.case), sample.case);
        for k in 0..3 {
            let mut shed = heat(&mut case).consumer[0].clone();
            shed.id = format!("shed{k}");
            (shed.load_mw, shed.flow_min_kg_s) = (dice.pick(&LOADS_MW[..4]).into(), None);
            heat(&mut case).consumer.push(shed);
        }
        for bus in case.power.iter_mut().flat_map(|power| &mut power.bus) {
            bus.shunt_mw = dice.pick(&LOADS_MW[..4]);
        }
        // The sheds may pass water, so the plan may be cheaper, but what was possible before still is.
        let after = plan(&case);
        assert!(at_most(after.lower_bound.unwrap(), before.cost), "{seed}");
        batteries += usize::from(!case.battery.is_empty());
        meshed_grids += usize::from(case.power.is_some_and(|power| power.line.len() >= power.bus.len()));
    }
    assert!(batteries >= 3 && meshed_grids >= 3, "{batteries}, {meshed_grids}");
}

/// Waste heat that pays 10 to be rid of, and a ring of 2 km pipes that serves nobody.
fn idle_ring(more: &str) -> Case {
    let pipe = |(from, to)| {
        format!(
            "{{ id = '{from}{to}', from = '{from}', to = '{to}', length_m = 2000, diameter_m = 0.1, loss_w_per_m_k = 0.3, flow_max_kg_s = 30 }}"
        )
    };
    let tables = format!(
        "boiler = [{{ id = 'waste', plant = 'works', h_max_mw = 5, cost.h = -10 }}]
        [heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 95
        return_min_c = 35
        return_max_c = 55
        reversible = true
        {more}
        node = [{{ id = 'w' }}, {{ id = 'a' }}, {{ id = 'b' }}]
        pipe = [{}]
        consumer = [
          {{ id = 'school', node = 'w', load_mw = 0.5, flow_max_kg_s = 8 }},
          {{ id = 'shed', node = 'w', load_mw = 4e-17, flow_max_kg_s = 5, return_max_c = 62 }},
        ]
        plant = [{{ id = 'works', node = 'w', supply_c = 80, flow_max_kg_s = 10 }}]",
        [("w", "a"), ("a", "b"), ("b", "w")].map(pipe).join(",")
    );
    case(1, &tables)
}

#[test]
fn water_circles_only_without_the_pressure_law_and_the_plan_says_so() {
    let circling = plan_with(&idle_ring(""), &using(Method::Global));
    // The ring loses 1,800 W/K each way, at more than 50 K and 25 K.
    assert!(circling.cost < -10.0 * (0.5 + 0.135) && circling.gap.unwrap() <= 1e-4, "{}", circling.cost);
    assert!(circling.notes.iter().any(|note| note.contains("`heat.hydraulics`")), "{:?}", circling.notes);
    let still = plan_with(&idle_ring("hydraulics = {}"), &using(Method::Global));
    assert_near(still.cost, -5.0, 1e-6);
    assert_eq!(still.notes, [""; 0]);
}

#[test]
fn a_relaxed_point_whose_trickles_break_the_physics_is_not_feasible() {
    let (case, optimum) = (star(&[2e-6, 9e-5], |_| 1e9), arm_cost(2e-6) + arm_cost(9e-5));
    for method in [Method::None, Method::McCormick] {
        let relaxed = plan_with(&case, &exact(method, Regulation::Quantity));
        assert!(relaxed.cost < 0.5 * optimum && !relaxed.feasible, "{method}: {}", relaxed.cost);
    }
}

/// McCormick, with a cost that no plan has.
struct Boastful;

impl Relaxation for Boastful {
    fn name(&self) -> &str {
        "boastful"
    }

    fn form(&self) -> Form {
        Form::Reduced
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        let mut program = McCormick.relax(model, bounds);
        program.add_constant_cost(1.0);
        program
    }
}

#[test]
fn a_contradicted_bound_leaves_the_plan_with_a_note_and_no_bound() {
    let case = lossless(&[2.0], "boiler = [{ id = 'boiler', plant = 'works', h_max_mw = 9, cost.h = 30 }]");
    let mut options = using(Method::McCormick);
    options.relaxation = Some(Arc::new(Boastful));
    options.losses = Some(Losses::Exact);
    let plan = solve(&network(&case), &options, &()).unwrap();
    assert_near(plan.cost, 60.0, 1e-6);
    assert!(plan.feasible && plan.lower_bound.is_none() && plan.gap.is_none());
    assert!(plan.notes[0].contains("a defect of the relaxation"), "{:?}", plan.notes);
}
