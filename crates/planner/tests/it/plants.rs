//! Efficiency that follows the supply temperature, heating curves, and tanks.

use heatwatt_network::Regulation::{QualityQuantity, Quantity};
use heatwatt_network::case::Case;
use heatwatt_planner::{Method, Options};

use crate::support::*;

const C: f64 = 4182e-6;

/// A main of 2 km from `works` to a town that cools its water to 40 °C at most.
fn one_pipe(load_mw: &[f64], plant: &str, tables: &str) -> Case {
    let heat = format!(
        "[heat]
        ambient_c = 10
        supply_min_c = 50
        supply_max_c = 110
        return_min_c = 20
        return_max_c = 70
        node = [{{ id = 'a' }}, {{ id = 'b' }}]
        pipe = [{{ id = 'main', from = 'a', to = 'b', length_m = 2000, loss_w_per_m_k = 0.4, flow_max_kg_s = 60 }}]
        consumer = [{{ id = 'town', node = 'b', load_mw = {load_mw:?}, flow_max_kg_s = 60, return_min_c = 40 }}]
        plant = [{{ id = 'works', node = 'a', flow_max_kg_s = 60, {plant} }}]"
    );
    case(load_mw.len(), &format!("{tables}\n{heat}"))
}

const HEAT_PUMP: &str = "power.bus = [{ id = 'e' }]
    market = [{ id = 'spot', bus = 'e', p_min_mw = -9, p_max_mw = 9, cost.p = 100 }]
    heat_pump = [{ id = 'pump', bus = 'e', plant = 'works', h_max_mw = 9, source_c = 8, carnot_share = 0.5 }]";

#[test]
fn the_best_supply_temperature_matches_a_scan() {
    let mut case = one_pipe(&[2.0], "supply_c = 90, pump = { bus = 'e', efficiency = 0.7 }", HEAT_PUMP);
    heat(&mut case).hydraulics = Some(toml::from_str("head_max_bar = 40").unwrap());
    heat(&mut case).pipe[0].diameter_m = Some(0.13);
    // Cooler water is cheaper to make and dearer to pump.
    let cost_at = |supply_c: f64| {
        let kept = |flow: f64| (-800e-6 / (C * flow)).exp();
        let flow = root(1.0, 200.0, |flow| C * flow * ((supply_c - 10.0) * kept(flow) - 30.0) - 2.0);
        let heat_mw = C * flow * (supply_c - 10.0 - 30.0 * kept(flow));
        let pumped_mw = 0.1 * flow * 2.0 * crate::random::drop_bar(flow, 2000.0, 0.13) / (983.2 * 0.7);
        100.0 * (heat_mw * (supply_c - 8.0) / (0.5 * (supply_c + 273.15)) + pumped_mw)
    };
    let scan = (5500..11000)
        .map(|k| f64::from(k) / 100.0)
        .min_by(|a, b| cost_at(*a).total_cmp(&cost_at(*b)))
        .unwrap();
    assert!((56.0..100.0).contains(&scan), "{scan}");
    for method in [Method::Certified, Method::Global] {
        let plan = plan_with(&case, &exact(method, QualityQuantity));
        assert!(
            (plan.plants["works"].supply_c[0] - scan).abs() < 0.02,
            "{:?} is not {scan}",
            plan.plants["works"].supply_c
        );
        assert_near(plan.cost, cost_at(scan), 1e-6);
        assert!(
            at_most(plan.lower_bound.unwrap(), cost_at(scan))
                && (method != Method::Global || plan.gap.unwrap() <= 1e-4)
        );
    }
    assert_near(plan(&case).cost, cost_at(90.0), 1e-6);
}

#[test]
fn a_chp_unit_loses_power_to_a_hot_supply() {
    let tables = "power.bus = [{ id = 'e' }]
        market = [{ id = 'spot', bus = 'e', p_min_mw = -9, p_max_mw = 9, cost.p = 100 }]
        chp = [{ id = 'chp', bus = 'e', plant = 'works', corners = [[0, 0], [5, 10]], cost.p = 30, p_loss_per_k = 0.002, rated_supply_c = 80 }]";
    for (regulation, supply_c) in [(Quantity, 90.0), (QualityQuantity, 60.0)] {
        let plan = plan_with(&lossless(&[4.0], tables), &exact(Method::Certified, regulation));
        let delivered = 2.0 - 0.002 * 4.0 * (supply_c - 80.0);
        assert_near(plan.units["chp"].p_mw[0], delivered, 1e-6);
        assert_near(plan.cost, 60.0 - 100.0 * delivered, 1e-6);
    }
}

#[test]
fn the_supply_climbs_ahead_of_its_heating_curve() {
    let case = one_pipe(&[2.0; 4], "supply_min_c = [70, 70, 90, 70], supply_ramp_k_per_h = 8", HEAT_PUMP);
    let plan = plan_with(&case, &exact(Method::Certified, QualityQuantity));
    assert_all_near(&plan.plants["works"].supply_c, &[74.0, 82.0, 90.0, 82.0], 1e-5);
    assert!(plan.gap.unwrap() < 0.02, "{:?}", plan.gap);
}

#[test]
fn stores_keep_their_least_final_and_cyclic_levels() {
    let cost = |levels: &str| {
        let tables = format!(
            "boiler = [{{ id = 'gas', plant = 'works', h_max_mw = 9, cost.h = [50, 10, 30] }}]
            heat_storage = [{{ id = 'tank', plant = 'works', capacity_mwh = 4, charge_max_mw = 9, discharge_max_mw = 9, {levels} }}]"
        );
        let plan = plan(&lossless(&[3.0; 3], &tables));
        assert!(plan.gap.unwrap() < 1e-5, "{levels}: {:?}", plan.gap);
        plan.cost
    };
    assert_near(cost("initial_mwh = 2"), 50.0 + 70.0 + 30.0, 1e-6);
    assert_near(cost("initial_mwh = 2, min_mwh = 1, final_mwh = 0"), 100.0 + 60.0, 1e-6);
    // It begins with 3 MWh, and has 1 MWh to spare in the last hour.
    assert_near(cost("cyclic = true"), 70.0 + 60.0, 1e-6);
}

#[test]
fn a_tank_in_town_charges_from_the_network() {
    let tables = "boiler = [{ id = 'gas', plant = 'works', h_max_mw = 9, cost.h = [10, 100] }]
        heat_storage = [{ id = 'tank', plant = 'town', capacity_mwh = 4, initial_mwh = 0, charge_max_mw = 2, discharge_max_mw = 2 }]";
    let mut case = one_pipe(&[1.0, 3.0], "supply_c = 80", tables);
    let town = "id = 'town'\nnode = 'b'\nsupply_c = 75\nflow_max_kg_s = 60\nreversible = true";
    heat(&mut case).plant.push(toml::from_str(town).unwrap());
    heat(&mut case).pipe[0].loss_w_per_m_k = 0.0;
    let charged = plan(&case);
    assert_near(charged.cost, 30.0 + 100.0, 1e-6);
    assert!(charged.plants["town"].flow_kg_s[0] < 0.0 && charged.plants["town"].flow_kg_s[1] > 0.0);
    // Water at 80 °C cannot fill a tank that delivers at 85.
    heat(&mut case).plant[1].supply_c = Some(85.0.into());
    let idle = plan(&case);
    assert_near(idle.cost, 10.0 + 300.0, 1e-6);
    assert!(idle.gap.unwrap() < 1e-3, "{:?}", idle.gap);
}

#[test]
fn a_tank_banks_no_heat_from_the_ground() {
    let tables = "boiler = [{ id = 'gas', plant = 'works', h_max_mw = 1, cost.h = 30 }]
        heat_storage = [{ id = 'tank', plant = 'works', capacity_mwh = 5, initial_mwh = 0, charge_max_mw = 1, discharge_max_mw = 1 }]";
    let mut case = one_pipe(&[0.0, 0.02], "supply_c = [5, 90]", tables);
    let own = heat(&mut case);
    (own.ambient_c, own.supply_min_c, own.return_min_c, own.consumer[0].return_min_c) =
        (vec![40.0, 10.0].into(), Some(5.0), Some(5.0), None);
    let plan = plan(&case);
    let made: f64 = plan.units["gas"].h_mw.iter().sum();
    assert!(plan.units["tank"].level_mwh[0] <= plan.units["gas"].h_mw[0] + 1e-7 && made > 0.02, "{made}");
}

#[test]
fn a_tank_that_is_charged_cool_and_delivers_hot_is_remarked() {
    let tank = "heat_storage = [{ id = 'tank', plant = 'works', capacity_mwh = 2, initial_mwh = 0, charge_max_mw = 2, discharge_max_mw = 2 }]";
    let plan = plan_with(
        &one_pipe(&[2.0; 2], "supply_c = [60, 95]", &format!("{HEAT_PUMP}\n{tank}")),
        &Options::default(),
    );
    assert!(
        plan.notes.iter().any(|note| note.contains("charged at 60 °C and delivers at 95 °C")),
        "{:?}",
        plan.notes
    );
}
