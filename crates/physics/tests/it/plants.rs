//! Efficiencies that follow the supply temperature, regions, limits on that temperature, stores and intakes.

use heatwatt_network::Network;
use heatwatt_physics::totals;

use crate::common::{
    BOILER, assert_all_near, assert_miss, assert_near, assert_operable, network, pipe, run, two_nodes,
};

const GRID: &str = "[power]\nbus = [{ id = 'x' }]\n\
                    [[market]]\nid = 'spot'\nbus = 'x'\np_min_mw = -9.0\np_max_mw = 9.0\ncost.p = 50.0\n";

fn case(rest: &str) -> String {
    two_nodes(&pipe("p", 1000.0, 0.0, ""), rest)
}

fn with_plant_keys(text: &str, keys: &str) -> Network {
    network(&text.replace("supply_c = 80.0, flow", &format!("supply_c = 80.0, {keys}, flow")))
}

#[test]
fn a_heat_pump_follows_carnot() {
    let pump = "[[heat_pump]]\nid = 'hp'\nbus = 'x'\nplant = 's'\nh_max_mw = 1.0\nsource_c = [10, 20]\ncarnot_share = 0.5";
    let network = network(&case(&format!("{GRID}{pump}")));
    let mut plan = run(&network, "supply_c = [80, 70]");
    assert_all_near(
        &plan.units["hp"].p_mw,
        &[-0.8 * 70.0 / (0.5 * 353.15), -0.8 * 50.0 / (0.5 * 343.15)],
        1e-7,
    );
    assert_operable(&network, &plan);
    plan.units["hp"].p_mw[1] += 0.01;
    assert_miss(&network, &plan, "the power drawn for its heat is off by 0.0100 MW");
}

#[test]
fn a_chp_unit_loses_power_to_hot_water_and_pays_for_its_rated_power() {
    let chp = "[[chp]]\nid = 'u'\nbus = 'x'\nplant = 's'\ncorners = [[0, 0], [1, 2]]\ncost.p = 100.0\n\
               co2_t_per_mwh.p = 1.0\np_loss_per_k = 0.005\nrated_supply_c = 80.0\nramp_mw_per_h = 0.0\ninitial_mw = 0.4";
    let network = network(&case(&format!("{GRID}{chp}")));
    let mut plan = run(&network, "supply_c = [70, 100]");
    assert_all_near(&plan.units["u"].p_mw, &[0.4 + 0.04, 0.4 - 0.08], 1e-7);
    assert_operable(&network, &plan);
    let own = totals(&network, &plan).unwrap().units.into_iter().find(|unit| unit.id == "u").unwrap();
    assert_all_near(&[own.cost, own.co2_t, own.power_mwh], &[40.0, 0.4, 0.38], 1e-5);
    plan.units["u"].p_mw[1] = 0.4;
    assert_miss(&network, &plan, "operating point");
}

#[test]
fn a_notch_is_outside_its_region() {
    // At 0.8 MW of heat, the notch runs from 1.7 to 2.3 MW of power.
    let corners = "[[1, 0], [4, 0], [4, 1], [2.5, 1], [2, 0.5], [1.5, 1], [1, 1]]";
    let chp = format!("[[chp]]\nid = 'u'\nbus = 'x'\nplant = 's'\ncorners = {corners}\ncost.p = 100.0");
    let network = network(&case(&format!("{GRID}{chp}")));
    assert_operable(&network, &run(&network, ""));
    assert_operable(&network, &run(&network, "units.u.p_mw = [1.7, 2.3]"));
    assert_miss(
        &network,
        &run(&network, "units.u.p_mw = 2.0\nunits.u.h_mw = 0.8"),
        "operating point is 0.212 MW",
    );
}

#[test]
fn the_supply_temperature_keeps_its_ramp() {
    let network = with_plant_keys(&case(BOILER), "supply_ramp_k_per_h = 10.0");
    let mut plan = run(&network, "supply_c = [80, 85]");
    assert_operable(&network, &plan);
    plan.initial.supply_c.insert("s".into(), 74.0);
    assert_miss(&network, &plan, "06:00): change of supply temperature is 1.00 K above");
    assert_miss(
        &network,
        &run(&network, "supply_c = [80, 87]"),
        "06:30): change of supply temperature is 2.00 K",
    );
    let cyclic =
        with_plant_keys(&case(&format!("dynamics.cyclic = true\n{BOILER}")), "supply_ramp_k_per_h = 10.0");
    assert_miss(
        &cyclic,
        &run(&cyclic, "supply_c = [80, 87]"),
        "2.00 K above its ramp limit (the worst of 2 periods)",
    );
}

#[test]
fn a_plant_with_a_ramp_keeps_its_limits_while_it_is_still() {
    let text = case(BOILER).replace("load_mw = 0.8", "load_mw = [0.8, 0.0]");
    let (free, held) = (network(&text), with_plant_keys(&text, "supply_ramp_k_per_h = 500.0"));
    assert_operable(&held, &run(&held, ""));
    assert_operable(&free, &run(&free, "supply_c = [80, 50]"));
    assert_miss(&held, &run(&held, "supply_c = [80, 50]"), "supply temperature is 10.0 K below");
}

#[test]
fn temperature_limits_follow_their_curves() {
    let text = case(BOILER).replace("supply_min_c = 60.0", "supply_min_c = [60, 75]");
    let network = network(&text.replace("return_min_c = 30.0", "return_min_c = [30, 40]"));
    let plan = run(&network, "supply_c = [70, 75]");
    assert_operable(&network, &plan);
    assert_all_near(&plan.consumers["c"].return_c, &[30.0, 40.0], 1e-6);
    assert_miss(
        &network,
        &run(&network, "supply_c = [75, 70]"),
        "06:30): supply temperature is 5.00 K below",
    );
}

fn tank(plant: &str, keys: &str) -> String {
    format!(
        "[[heat_storage]]\nid = 't'\nplant = '{plant}'\ncapacity_mwh = 2.0\ncharge_max_mw = 1.0\ndischarge_max_mw = 1.0\n{keys}\n"
    )
}

fn with_tank(keys: &str) -> Network {
    network(&case(&format!("{BOILER}{}", tank("s", keys))))
}

#[test]
fn levels_keep_their_limits() {
    let emptying = "units.t.h_mw = 0.4";
    let network = with_tank("initial_mwh = 1.0\nfinal_mwh = 0.6\nmin_mwh = [0.8, 0.0]");
    assert_operable(&network, &run(&network, emptying));
    let broken = [
        ("initial_mwh = 1.0\nfinal_mwh = 0.85", "final level is 0.250 MWh below the least at the end"),
        ("initial_mwh = 1.0\nfinal_mwh = 0.0\nmin_mwh = [0.9, 0.0]", "level is 0.100 MWh below its limit"),
        ("initial_mwh = 1.0\nfinal_mwh = 0.0\navailable = [1, 0]", "output is 0.400 MW above zero"),
        ("cyclic = true", "06:00): energy balance is off by 0.400 MWh"),
    ];
    for (keys, words) in broken {
        assert_miss(&with_tank(keys), &run(&with_tank(keys), emptying), words);
    }
}

#[test]
fn a_simulation_keeps_stores_within_their_limits() {
    let runs = [
        ("initial_mwh = 1.0\nfinal_mwh = 1.4", "", [1.2, 1.4]),
        ("initial_mwh = 1.0\nmin_mwh = [1.3, 0.0]", "", [1.3, 1.3]),
        ("initial_mwh = 1.0\nloss_per_h = 0.36\navailable = [1, 0]", "", [1.25, 1.0]),
        ("cyclic = true\nloss_per_h = 0.36\nmin_mwh = [0.2, 0.5]", "", [0.5, 0.5]),
        ("cyclic = true\nmin_mwh = 0.1", "units.t.h_mw = [0.4, -0.4]", [0.1, 0.3]),
        ("cyclic = true\nloss_per_h = 0.36", "units.t.h_mw = [0.0, -0.72]", [0.8, 1.0]),
    ];
    for (keys, settings, levels_mwh) in runs {
        let plan = run(&with_tank(keys), settings);
        assert_all_near(&plan.units["t"].level_mwh, &levels_mwh, 1e-9);
        assert_operable(&with_tank(keys), &plan);
    }
}

/// A tank at the consumer's node, which delivers at `supply_c`.
fn remote(keys: &str, rest: &str) -> Network {
    let plant =
        format!("plant = [{{ id = 'v', node = 'b', flow_max_kg_s = 10.0, reversible = true, {keys} }}, {{");
    network(
        &case(&format!("{rest}\n{BOILER}{}", tank("v", "initial_mwh = 0.0"))).replace("plant = [{", &plant),
    )
}

const CYCLE: &str = "units.t.h_mw = [-0.4, 0.4]";

#[test]
fn a_reversible_plant_charges_its_tank_from_the_network() {
    let network = remote("supply_c = 80.0, flow_min_kg_s = 2.0", "");
    let mut plan = run(&network, CYCLE);
    assert_all_near(&plan.plants["v"].flow_kg_s, &[-2.0, 2.0], 1e-6);
    assert_near(plan.plants["v"].return_c[0], 30.0, 1e-6);
    assert_all_near(&plan.units["gas"].h_mw, &[1.2, 0.4], 1e-6);
    assert_operable(&network, &plan);
    assert_miss(
        &remote("supply_c = 80.0, flow_min_kg_s = 2.5", ""),
        &plan,
        "flow is 0.500 kg/s below its limit (the worst of 2",
    );
    plan.plants["v"].return_c[0] = 29.0;
    assert_miss(
        &network,
        &plan,
        "plant \"v\", period 1 (2024-01-01T06:00): return temperature is 1.00 K below",
    );
    assert_miss(
        &network,
        &plan,
        "plant \"v\", period 1 (2024-01-01T06:00): heat balance is off by 0.00800 MW",
    );
}

#[test]
fn an_intake_needs_water_as_hot_as_its_plant_delivers() {
    let network = remote("supply_c = [70, 85]", "");
    assert_miss(&network, &run(&network, CYCLE), "the water that it takes in is 5.00 K below");
}

#[test]
fn a_pump_draws_only_for_forward_flow() {
    let network = remote(
        "supply_c = 80.0, pump = { bus = 'x', efficiency = 0.5 }",
        &format!("hydraulics = {{ dp_min_bar = 1.0, head_max_bar = 9.0 }}\n{GRID}"),
    );
    let plan = run(&network, CYCLE);
    assert_all_near(&plan.plants["v"].pump_mw, &[0.0, 2.0 / 983.2 * 0.1 / 0.5], 1e-9);
    assert_operable(&network, &plan);
}

#[test]
fn an_intake_works_under_plug_flow() {
    let network = remote("supply_c = 80.0", "dynamics.cyclic = true");
    let plan = run(&network, CYCLE);
    assert_all_near(&plan.plants["v"].flow_kg_s, &[-2.0, 2.0], 1e-4);
    assert_operable(&network, &plan);
}

#[test]
fn a_tank_banks_no_heat_of_return_water() {
    let network = with_tank("initial_mwh = 0.0");
    let mut plan = run(&network, "");
    (plan.units["gas"].h_mw[0], plan.units["t"].h_mw[0]) = (0.1, -0.3);
    assert_miss(&network, &plan, "the heat that its tanks take is 0.200 MW above what its units make");
}
