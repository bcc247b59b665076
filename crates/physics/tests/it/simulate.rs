//! Steady states that can be worked out by hand.

use heatwatt_network::case::Case;
use heatwatt_network::{Network, Regulation};
use heatwatt_physics::totals;

use crate::common::{
    BOILER, HYDRAULICS, assert_near, example, misses, network, pipe, refusal, run, two_nodes,
};

#[test]
fn one_pipe_cools_exponentially_both_ways() {
    let network = network(&two_nodes(&pipe("p", 4000.0, 0.5, ""), BOILER));
    let plan = run(&network, "drop_k = 25.0");
    // 8 kg/s keep exp(−2000 / 32000) of their excess.
    let kept = (-0.0625_f64).exp();
    let back_c = 10.0 + (70.0 * kept - 25.0) * kept;
    assert_near(plan.pipes["p"].flow_kg_s[1], 8.0, 1e-12);
    assert_near(plan.nodes["b"].supply_c[1], 10.0 + 70.0 * kept, 1e-9);
    assert_near(plan.nodes["a"].return_c[1], back_c, 1e-9);
    assert_near(plan.cost, 30.0 * 0.032 * (80.0 - back_c), 1e-9);
    assert_near(totals(&network, &plan).unwrap().heat_loss_mwh, 0.032 * (80.0 - back_c) - 0.8, 1e-9);
    assert!(plan.feasible && plan.regulation == Regulation::Quantity);
}

#[test]
fn a_tiny_load_draws_the_flow_that_keeps_its_pipe_warm() {
    let text =
        two_nodes(&pipe("p", 4000.0, 0.5, ""), BOILER).replace("load_mw = 0.8", "load_mw = [2e-6, 0.0]");
    let plan = run(&network(&text), "return_c = 45.0");
    // The water must arrive at 45 °C, which is half its excess.
    assert_near(plan.pipes["p"].flow_kg_s[0], 0.5 / 2.0_f64.ln(), 1e-4);
    assert_eq!((plan.pipes["p"].flow_kg_s[1], plan.plants["s"].heat_mw[1]), (0.0, 0.0));
}

#[test]
fn a_least_flow_raises_the_return_temperature() {
    let text = two_nodes(&pipe("p", 100.0, 0.0, ""), BOILER);
    let text = text.replace("load_mw = 0.8", "load_mw = [0.8, 0.4], flow_min_kg_s = 4.0");
    for settings in ["return_c = 40.0", "drop_k = 40.0"] {
        let plan = run(&network(&text), settings);
        assert_near(plan.consumers["c"].flow_kg_s[0], 5.0, 1e-7);
        assert_near(plan.consumers["c"].return_c[1], 55.0, 1e-7);
    }
}

#[test]
fn parallel_pipes_share_the_flow_by_the_pressure_law() {
    let pipes = pipe("short", 250.0, 0.0, "") + &pipe("long", 1000.0, 0.0, "");
    let plan = run(&network(&two_nodes(&pipes, &format!("{HYDRAULICS}{BOILER}"))), "drop_k = 40.0");
    // Bisection on Colebrook's equation gives these.
    assert_near(plan.pipes["short"].flow_kg_s[0], 3.403696, 1e-5);
    assert_near(plan.pipes["long"].drop_bar[0], 0.057543, 1e-6);
    assert_near(plan.plants["s"].head_bar[0], 0.5 + 2.0 * 0.057543, 2e-6);
    assert!(plan.feasible);
}

#[test]
fn the_drop_is_smooth_where_the_flow_turns_turbulent() {
    let network = network(&two_nodes(&pipe("p", 1000.0, 0.0, ""), &format!("{HYDRAULICS}{BOILER}")));
    let drop = |flow: f64| run(&network, &format!("consumers.c.flow_kg_s = {flow:?}")).pipes["p"].drop_bar[0];
    let edge = 0.1 * std::f64::consts::PI;
    let [below, at, above] = [-1e-4, 0.0, 1e-4].map(|change| drop(edge + change));
    assert_near((above - at) / (at - below), 1.0, 1e-3);
    // Re = 4,000 and ε/D = 0.001 give f = 0.04091, and the water moves at 0.04 m/s.
    assert_near(at, 0.04091 * 1e4 * 500.0 * 0.04 * 0.04 / 1e5, 1e-6);
}

#[test]
fn a_valve_holds_its_flow_and_a_set_head_may_be_too_low() {
    let pipes = pipe("short", 250.0, 0.0, ", valve = true") + &pipe("long", 1000.0, 0.0, "");
    let network = network(&two_nodes(&pipes, &format!("{HYDRAULICS}{BOILER}")));
    let plan = run(&network, "drop_k = 40.0\npipes.short.flow_kg_s = [1.0, 0.0]\nplants.s.head_bar = 1.4");
    assert_eq!(plan.pipes["long"].flow_kg_s, [4.0, 5.0]);
    let expected =
        "consumer \"c\", period 2 (2024-01-01T06:30): differential pressure is 0.0436 bar below its limit";
    assert_eq!(misses(&network, &plan), [expected]);
    assert!(!plan.feasible);
}

#[test]
fn water_runs_against_a_one_way_pipe_and_that_is_the_only_miss() {
    let against = pipe("q", 100.0, 0.2, "").replace("from = 'a', to = 'b'", "from = 'b', to = 'a'");
    let network = network(&two_nodes(&(pipe("p", 100.0, 0.2, "") + &against), BOILER));
    let plan = run(&network, "drop_k = 40.0");
    let found = misses(&network, &plan);
    assert!(found.len() == 1 && found[0].contains("flow is 2.50 kg/s below its limit"), "{found:?}");
    assert!(plan.notes.iter().any(|note| note.contains("backwards in one-way pipes (\"q\")")));
}

fn two_plants() -> Network {
    let second = "plant = [{ id = 'r', node = 'b', supply_c = 70.0, flow_max_kg_s = 5.0 },";
    let wood = BOILER.replace("'gas'", "'wood'").replace("'s'", "'r'");
    network(&two_nodes(&pipe("p", 100.0, 0.0, ""), &format!("{BOILER}{wood}")).replace("plant = [", second))
}

#[test]
fn a_second_plant_mixes_in_at_its_own_temperature() {
    // 0.24 MW lift 2 kg/s by 30 K; the slack's 0.56 MW lift 3.5 kg/s by 40 K.
    for output in ["heat_mw = 0.24", "load_share = 0.3", "flow_kg_s = 2.0"] {
        let plan = run(&two_plants(), &format!("return_c = 40.0\nplants.r.{output}"));
        assert_near(plan.nodes["b"].supply_c[0], (2.0 * 70.0 + 3.5 * 80.0) / 5.5, 1e-6);
        assert_near(plan.units["gas"].h_mw[0], 0.56, 1e-7);
    }
    assert_near(run(&two_plants(), "").plants["r"].heat_mw[0], 0.8 * 5.0 / 25.0, 1e-7);
    assert_near(run(&two_plants(), "units.wood.h_mw = 0.5").plants["s"].heat_mw[0], 0.3, 1e-7);
}

#[test]
fn too_much_heat_from_the_others_is_refused() {
    let text = refusal(&two_plants(), "plants.r.heat_mw = [0.8, 1.0]");
    assert!(
        text.starts_with("plants \"s\": in period 2 (2024-01-01T06:30) this slack plant would run backwards"),
        "{text}"
    );
}

#[test]
fn a_circuit_runs_at_its_nominal_flows() {
    let network = Network::new(example("bus6-node8")).unwrap();
    let plan = run(&network, "");
    let at_n2 = 5.0 + 85.0 * (-5400.0_f64 / (4182.0 * 230.0)).exp();
    assert_near(plan.nodes["n2"].temp_c[0], at_n2, 1e-9);
    assert!(!misses(&network, &plan).iter().any(|miss| miss.contains("balance")));
    let set = run(&network, "plants.east.heat_mw = 12.0");
    assert_near(set.plants["east"].heat_mw[5], 12.0, 1e-9);
    assert_eq!(set.regulation, Regulation::QualityQuantity);
    assert!(refusal(&network, "pipes.p1-2.flow_kg_s = 200.0").contains("230.0000 kg/s reach node \"n1\""));
    assert!(refusal(&network, "return_c = 40.0").contains("needs a heat network in twin layout"));
}

#[test]
fn every_example_settles_with_no_settings_and_is_feasible_with_its_own() {
    for example in heatwatt_fixtures::EXAMPLES {
        let network = network(example.toml);
        let plan = run(&network, example.settings.unwrap_or(""));
        let found = misses(&network, &plan);
        assert!(!found.iter().any(|miss| miss.contains("balance")), "{}: {found:?}", example.name);
        assert!(plan.feasible || example.settings.is_none(), "{}: {found:?}", example.name);
    }
}

/// Just before a pipe stops, what little it brings is cold, so more flow makes a consumer's water colder.
#[test]
fn a_pipe_passes_through_rest_as_a_plant_takes_over() {
    const PERIODS: usize = 400;
    let near = "consumer = [{ id = 'near', node = 'a', load_mw = 0.8, flow_max_kg_s = 20.0 },";
    let second = "plant = [{ id = 'r', node = 'b', supply_c = 100.0, flow_max_kg_s = 9.0 },";
    let text = two_nodes(&pipe("p", 200.0, 0.3, ", reversible = true"), "");
    let mut case: Case =
        toml::from_str(&text.replace("consumer = [", near).replace("plant = [", second)).unwrap();
    (case.horizon.periods, case.horizon.time) = (PERIODS, Vec::new());
    let heat: Vec<f64> = (0..PERIODS).map(|t| 0.79 + 0.02 * t as f64 / PERIODS as f64).collect();
    let plan = run(
        &Network::new(case).unwrap(),
        &format!("slack = 's'\nreturn_c = 55.0\nplants.r.heat_mw = {heat:?}"),
    );
    let flows = &plan.pipes["p"].flow_kg_s;
    assert!(flows[0] > 0.0 && flows[PERIODS - 1] < 0.0);
    for (t, &mw) in heat.iter().enumerate() {
        assert_near(plan.consumers["c"].return_c[t], 55.0, 1e-4);
        assert_near(plan.plants["r"].heat_mw[t], mw, 1e-6);
    }
}

#[test]
fn a_plant_without_units_still_counts_in_the_losses() {
    let network = network(&two_nodes(&pipe("p", 4000.0, 0.5, ""), ""));
    let sum = totals(&network, &run(&network, "drop_k = 25.0")).unwrap();
    let kept = (-0.0625_f64).exp();
    let supplied_mwh = 0.032 * (70.0 - (70.0 * kept - 25.0) * kept);
    assert_near(sum.heat_supplied_mwh, supplied_mwh, 1e-9);
    assert_near(sum.heat_loss_mwh, supplied_mwh - 0.8, 1e-9);
}
