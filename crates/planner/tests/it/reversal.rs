//! Pipes whose direction the planner chooses.

use heatwatt_network::case::{Case, Pipe};
use heatwatt_planner::{Options, SolveError};

use crate::random::{Dice, Recipe};
use crate::support::{assert_all_near, assert_near, at_most, attempt, case, example, heat, plan};

fn turn(pipe: &mut Pipe) {
    std::mem::swap(&mut pipe.from, &mut pipe.to);
    pipe.flow_nominal_kg_s = pipe.flow_nominal_kg_s.map(|flow| -flow);
}

fn reversible_peak() -> Case {
    let mut case = example("barry-island-peak");
    heat(&mut case).reversible = true;
    case
}

fn random_reversible(seed: u64) -> Case {
    let recipe =
        Recipe { circuit: false, reversible: true, strained: false, periods: 1, ..Recipe::new(seed) };
    recipe.sample().case
}

#[test]
fn heat_flows_from_whichever_end_is_cheap() {
    let case = case(
        2,
        "boiler = [
            { id = 'w', plant = 'west', h_max_mw = 9, cost.h = [10, 50] },
            { id = 'e', plant = 'east', h_max_mw = 9, cost.h = [50, 10] },
        ]
        [heat]
        reversible = true
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 100
        return_min_c = 40
        return_max_c = 40
        node = [{ id = 'a' }, { id = 'b' }]
        pipe = [{ id = 'link', from = 'a', to = 'b', length_m = 100, loss_w_per_m_k = 0, flow_max_kg_s = 50 }]
        consumer = [
            { id = 'ca', node = 'a', load_mw = 1, flow_max_kg_s = 50 },
            { id = 'cb', node = 'b', load_mw = 2, flow_max_kg_s = 50 },
        ]
        plant = [
            { id = 'west', node = 'a', supply_c = 90, flow_max_kg_s = 50 },
            { id = 'east', node = 'b', supply_c = 90, flow_max_kg_s = 50 },
        ]",
    );
    let (plan, per_mw) = (plan(&case), 1e6 / (4182.0 * 50.0));
    assert_near(plan.cost, 60.0, 1e-6);
    assert_all_near(&plan.pipes["link"].flow_kg_s, &[2.0 * per_mw, -per_mw], 1e-5);
}

#[test]
fn barry_island_beats_its_published_dispatch() {
    // The published dispatch costs 170.22. IPOPT on every direction of five trunk pipes found 170.0557.
    let plan = plan(&reversible_peak());
    assert!((170.0..=170.22).contains(&plan.cost), "{}", plan.cost);
    assert!(plan.lower_bound.unwrap() <= 170.05575);
    assert!(plan.pipes.values().any(|pipe| pipe.flow_kg_s[0] < 0.0));
}

#[test]
fn it_does_not_matter_which_way_round_a_pipe_is_entered() {
    let mut dice = Dice::new(1);
    for case in (800..830).map(random_reversible).chain([reversible_peak()]) {
        let (mut turned, mut signs) = (case.clone(), Vec::new());
        let default = heat(&mut turned).reversible;
        for pipe in &mut heat(&mut turned).pipe {
            let turns = pipe.reversible.unwrap_or(default) && dice.chance(0.6);
            signs.push(if turns { -1.0 } else { 1.0 });
            if turns {
                turn(pipe);
            }
        }
        let (before, after) = (plan(&case), plan(&turned));
        assert_near(after.cost, before.cost, 1e-7);
        assert_near(after.lower_bound.unwrap(), before.lower_bound.unwrap(), 1e-5);
        for ((id, pipe), sign) in before.pipes.iter().zip(signs) {
            assert_near(after.pipes[id].flow_kg_s[0], sign * pipe.flow_kg_s[0], 1e-4);
        }
    }
}

#[test]
fn the_bound_covers_every_choice_of_directions() {
    let mut fixed_plans = 0;
    for mut case in (830..870).map(random_reversible) {
        let bound = plan(&case).lower_bound.unwrap();
        let pipes = &heat(&mut case).pipe;
        let free: Vec<usize> =
            (0..pipes.len()).filter(|&i| pipes[i].reversible == Some(true)).take(4).collect();
        for choice in 0..1 << free.len() {
            let mut fixed = case.clone();
            for (bit, &index) in free.iter().enumerate() {
                let pipe = &mut heat(&mut fixed).pipe[index];
                (pipe.reversible, pipe.flow_nominal_kg_s) = (Some(false), None);
                if choice >> bit & 1 == 1 {
                    turn(pipe);
                }
            }
            // Some directions cut a consumer off from every plant, which is not a valid case.
            if heatwatt_network::Network::new(fixed.clone()).is_err() {
                continue;
            }
            match attempt(&fixed, &Options::default()) {
                Ok(plan) => {
                    assert!(at_most(bound, plan.cost), "{}, directions {choice:b}", case.name);
                    fixed_plans += 1;
                }
                Err(error) => assert!(matches!(error, SolveError::Infeasible(_)), "{}: {error}", case.name),
            }
        }
    }
    assert!(fixed_plans > 50, "{fixed_plans}");
}
