//! The simulation against figures that others published.

use std::fmt::Write;

use heatwatt_network::Network;
use heatwatt_network::case::{Consumer, Hydraulics};

use crate::common::{assert_near, example, network, run};

/// Liu, Wu, Jenkins and Bagdanavicius, Applied Energy 162 (2016), CC BY 4.0: the flow case.
#[test]
fn barry_island_has_its_published_flows_and_slack_heat() {
    // The publication draws pipes 6, 24 and 27 the other way round, so its flows there are negative.
    const FLOWS_KG_S: [(&str, f64); 12] = [
        ("p1", 4.7977),
        ("p4", 3.2708),
        ("p6", 0.8805),
        ("p10", 3.4848),
        ("p12", 4.1924),
        ("p13", 4.1924),
        ("p18", 2.1913),
        ("p21", 1.1852),
        ("p24", 0.1527),
        ("p27", 1.4575),
        ("p30", 2.7541),
        ("p31", 3.5008),
    ];
    let mut case = example("barry-island-peak");
    let mut water = Hydraulics::default();
    water.roughness_mm = 0.4;
    case.heat.as_mut().unwrap().hydraulics = Some(water);
    let settings = "slack = 'source2'\nplants.source1.heat_mw = 1.0553\nplants.source3.heat_mw = 0.3797";
    let plan = run(&Network::new(case).unwrap(), settings);
    let errors = FLOWS_KG_S.map(|(id, published)| (plan.pipes[id].flow_kg_s[0] - published).abs());
    let (worst, slack_mw) = (errors.into_iter().fold(0.0, f64::max), plan.plants["source2"].heat_mw[0]);
    println!("worst flow error {worst:.4} kg/s, slack heat {slack_mw:.5} MW");
    assert!(errors.iter().all(|&error| error <= 0.005), "{errors:?}");
    assert_near(slack_mw / 0.8099, 1.0, 0.005);
}

/// Two streets of four junctions from the plant at `i`, with two houses at each junction.
fn destest() -> Network {
    let (mut nodes, mut pipes, mut houses) = ("{ id = 'i' },".to_owned(), String::new(), String::new());
    let mut lay = |from: &str, to: &str, (length, bore, loss): (f64, f64, f64)| {
        write!(nodes, "{{ id = '{to}' }},").unwrap();
        write!(pipes, "{{ id = '{to}', from = '{from}', to = '{to}', length_m = {length:?}, ").unwrap();
        write!(pipes, "diameter_m = {bore}, loss_w_per_m_k = {loss}, flow_max_kg_s = 5.0 }},").unwrap();
    };
    let mains = [(26.83, 0.0408, 0.199), (24.0, 0.0326, 0.193), (24.0, 0.0326, 0.193), (24.0, 0.0262, 0.152)];
    for street in [["i", "h", "g", "f", "e"], ["i", "d", "c", "b", "a"]] {
        for (ends, main) in street.windows(2).zip(mains) {
            lay(ends[0], ends[1], main);
            for house in [1, 2].map(|side| format!("{}{side}", ends[1])) {
                lay(ends[1], &house, (12.0, 0.0204, 0.123));
                write!(
                    houses,
                    "{{ id = '{house}', node = '{house}', load_mw = 0.01934728, flow_max_kg_s = 1.0 }},"
                )
                .unwrap();
            }
        }
    }
    network(&format!(
        "format = 1\nname = 'destest'\nhorizon.periods = 1\n[heat]\nambient_c = 10.0\n\
         supply_min_c = 60.0\nsupply_max_c = 80.0\nreturn_min_c = 30.0\nreturn_max_c = 50.0\n\
         node = [{nodes}]\npipe = [{pipes}]\nconsumer = [{houses}]\nhydraulics.roughness_mm = 0.007\n\
         plant = [{{ id = 'i', node = 'i', supply_c = 70.0, flow_max_kg_s = 5.0 }}]\n\
         [[boiler]]\nid = 'source'\nplant = 'i'\nh_max_mw = 1.0"
    ))
}

/// IBPSA Project 1 DESTEST, 16 buildings, steady state (modified BSD-3 licence): the results of two
/// Modelica Buildings models from Aalborg University, and of TRNSYS-TUD.
#[test]
fn destest_agrees_with_each_of_three_tools() {
    const NODES: [&str; 5] = ["h", "g", "f", "e", "e1"];
    // kg/h, W, Pa along the supply from i to e, and °C at `NODES`.
    const TOOLS: [(f64, f64, f64, [f64; 5]); 3] = [
        (8865.07, 314_334.0, 23_443.1, [69.94, 69.87, 69.76, 69.58, 69.44]),
        (8847.936, 313_651.1, 23_011.56, [69.93655, 69.86337, 69.75375, 69.58123, 69.44292]),
        (8848.0, 313_496.0, 22_385.4, [69.938, 69.867, 69.763, 69.595, 69.461]),
    ];
    let plan = run(&destest(), "drop_k = 30.0");
    let (flow, heat) = (plan.plants["i"].flow_kg_s[0] * 3600.0, plan.plants["i"].heat_mw[0] * 1e6);
    let drop: f64 = NODES[..4].iter().map(|&id| plan.pipes[id].drop_bar[0] * 1e5).sum();
    let supply = NODES.map(|id| plan.nodes[id].supply_c[0]);
    println!("{flow:.1} kg/h, {heat:.0} W, {drop:.0} Pa, {supply:.3?} °C");
    assert!(plan.feasible);
    for (their_flow, their_heat, their_drop, their_supply) in TOOLS {
        assert_near(flow / their_flow, 1.0, 0.005);
        assert_near(heat / their_heat, 1.0, 0.005);
        assert_near(drop / their_drop, 1.0, 0.05);
        for (ours, theirs) in supply.into_iter().zip(their_supply) {
            assert_near(ours, theirs, 0.05);
        }
    }
}

/// OpenDHN, by Boghetti and Kaempf (Idiap) with data from Altis, CC BY 4.0: one metered state of Verbier.
#[test]
fn verbier_has_its_metered_supply_temperatures() {
    let rows = include_str!("data/verbier-meters.csv").lines().filter(|line| !line.starts_with('#'));
    let meters: Vec<Vec<&str>> = rows.map(|line| line.split(',').collect()).collect();
    let (plants, substations) = meters.split_at(2);
    let mut settings = format!("slack = 'HS0'\nplants.HS1.flow_kg_s = {}\n", plants[1][1]);
    substations
        .iter()
        .for_each(|row| writeln!(settings, "consumers.{}.flow_kg_s = {}", row[0], row[1]).unwrap());
    let network = Network::new(example("verbier-hour")).unwrap();
    let plan = run(&network, &settings);
    let error = |(consumer, row): (&Consumer, &Vec<&str>)| {
        assert_eq!(consumer.id, row[0]);
        (plan.nodes[&consumer.node].supply_c[0] - row[2].parse::<f64>().unwrap()).abs()
    };
    let mut errors: Vec<f64> = network.consumers().iter().zip(substations).map(error).collect();
    errors.sort_by(f64::total_cmp);
    let (median, ninth_decile) = (f64::midpoint(errors[74], errors[75]), errors[134]);
    let heats_mw = ["HS0", "HS1"].map(|id| plan.plants[id].heat_mw[0]);
    println!(
        "median {median:.2} K, nine in ten {ninth_decile:.2} K, worst {:.1} K, {heats_mw:.3?} MW",
        errors[149]
    );
    assert!(median < 1.0 && ninth_decile < 5.0);
    assert_near(heats_mw[0] + heats_mw[1], 2.794996 + 0.794773, 0.05);
}
