//! Importing pandapipes networks, written here in the form that `pandapipes.to_json` gives them.

use std::f64::consts::PI;

use heatwatt_formats::{Imported, import};
use heatwatt_network::Faults;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::imported::{assert_close, assert_noted, ends, with_boilers};

/// Tables by name, each a list of rows by column.
struct Net(Value);

impl Net {
    /// Supply junctions 0 (the pump), 1 and 2, return junctions 10, 11 and 12, and consumers at 1 and 2.
    fn street() -> Self {
        let mut net = Self(json!({}));
        for index in [0, 1, 2, 10, 11, 12] {
            net.add("junction", json!({ "index": index, "name": format!("J{index}") }));
        }
        net.add("junction_geodata", json!({ "index": 1, "x": 400.0, "y": -7.5 }));
        net.add(
            "circ_pump_pressure",
            json!({ "return_junction": 10, "flow_junction": 0, "t_flow_k": 353.15 }),
        );
        for (from, to) in [(0, 1), (2, 1), (11, 10), (12, 11)] {
            net.pipe(from, to);
        }
        net.across("heat_consumer", 1, 11, json!({ "qext_w": 125460.0, "controlled_mdot_kg_per_s": 1.0 }));
        net.across("heat_consumer", 2, 12, json!({ "deltat_k": 20.0, "controlled_mdot_kg_per_s": 2.0 }));
        net
    }

    fn add(&mut self, table: &str, row: Value) {
        let rows = self.0.as_object_mut().unwrap().entry(table).or_insert(json!([]));
        rows.as_array_mut().unwrap().push(row);
    }

    fn across(&mut self, table: &str, from: usize, to: usize, mut row: Value) {
        (row["from_junction"], row["to_junction"]) = (from.into(), to.into());
        self.add(table, row);
    }

    fn pipe(&mut self, from: usize, to: usize) {
        let row = json!({ "length_km": 0.4, "inner_diameter_mm": 80, "outer_diameter_mm": 100,
                          "u_w_per_m2k": 1.0, "k_mm": 0.2, "text_k": 281.15 });
        self.across("pipe", from, to, row);
    }

    fn frame(rows: &[Value]) -> Value {
        let columns: std::collections::BTreeSet<_> =
            rows.iter().flat_map(|row| row.as_object().unwrap().keys()).collect();
        let index: Vec<_> =
            rows.iter().enumerate().map(|(i, row)| row.get("index").cloned().unwrap_or(i.into())).collect();
        let data: Vec<Vec<_>> =
            rows.iter().map(|row| columns.iter().map(|&name| &row[name]).collect()).collect();
        let cells = json!({ "columns": columns, "index": index, "data": data });
        json!({ "_class": "DataFrame", "_object": cells.to_string(), "orient": "split" })
    }

    fn text(&self) -> String {
        let mut entries = self.0.clone();
        for entry in entries.as_object_mut().unwrap().values_mut().filter(|entry| entry.is_array()) {
            *entry = Self::frame(entry.as_array().unwrap());
        }
        json!({ "_class": "pandapipesNet", "_object": entries }).to_string()
    }

    fn try_import(&self) -> Result<Imported, Faults> {
        import_text(&self.text())
    }

    fn import(&self) -> Imported {
        self.try_import().unwrap_or_else(|faults| panic!("{faults}"))
    }
}

fn import_text(text: &str) -> Result<Imported, Faults> {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("street.json"), text).unwrap();
    import(dir.path().join("street.json"))
}

#[test]
fn the_supply_side_becomes_twin_pipes_in_the_case_s_units() {
    let imported = Net::street().import();
    let network = with_boilers(&imported);
    assert_eq!(ends(&network), ["J0>J1", "J1>J2"]);
    assert_eq!((network.nodes()[1].x, network.nodes()[1].y), (Some(400.0), Some(-7.5)));
    let pipe = &network.pipes()[0];
    assert_eq!((pipe.length_m, pipe.diameter_m, pipe.roughness_mm), (400.0, Some(0.08), Some(0.2)));
    assert_close(pipe.loss_w_per_m_k, PI * 0.1);
    assert_eq!(pipe.flow_nominal_kg_s, Some(3.0));
    assert_eq!(network.plants()[0].supply_c, Some(80.0.into()));
    assert_eq!(network.case().heat.as_ref().unwrap().ambient_c, 8.0.into());
    assert_eq!(network.consumers()[1].load_mw, 0.16728.into());
    // 8 + 72·exp(−125.66 / (4182·3)) = 79.28 °C arrives, and is cooled by 30 K.
    assert_eq!(network.consumers()[0].return_min_c, Some(49.2));
    assert_noted(&imported.assumed, "turned round: pipe_1.");
    assert_noted(&imported.assumed, "In the source, too, each side has 800 m");
    assert_eq!(imported.to_supply.len(), 1);
    assert_noted(&imported.to_supply, "Units that make heat");
}

#[test]
fn older_column_names_give_the_same_pipe() {
    let mut net = Net::street();
    net.0["pipe"][0] = json!({ "from_junction": 0, "to_junction": 1, "length_km": 0.4, "diameter_m": 0.1, "alpha_w_per_m2k": 1.0 });
    net.0["user_pf_options"] = json!({ "ambient_temperature": 281.15 });
    let network = with_boilers(&net.import());
    assert_close(network.pipes()[0].loss_w_per_m_k, PI * 0.1);
    assert_eq!(network.case().heat.as_ref().unwrap().ambient_c, 8.0.into());
}

#[test]
fn a_set_return_temperature_settles_the_flow_or_the_load() {
    let mut net = Net::street();
    net.0["heat_consumer"] = json!([]);
    net.across("heat_consumer", 0, 10, json!({ "controlled_mdot_kg_per_s": 1.0, "treturn_k": 313.15 }));
    net.across("heat_consumer", 2, 12, json!({ "qext_w": 2000.0, "treturn_k": 318.15 }));
    let network = with_boilers(&net.import());
    let [near, far] = network.consumers() else { panic!() };
    assert_close(network.at(&near.load_mw, 0), 4182e-6 * 40.0);
    // The small load needs far more than its lossless 0.014 kg/s, to keep 800 m of pipe warm.
    let flow = far.flow_nominal_kg_s.unwrap();
    let inlet_c = 8.0 + 72.0 * (-PI * 80.0 / (4182.0 * flow)).exp();
    assert!((2000.0..4000.0).contains(&(4182.0 * flow * (inlet_c - 45.0))), "{flow}");
    assert_eq!(far.return_min_c, Some(45.0));
}

#[test]
fn exchangers_take_their_flows_from_controls_and_pumps() {
    let mut net = Net::street();
    (net.0["heat_consumer"], net.0["circ_pump_pressure"]) = (json!([]), json!([]));
    net.add(
        "circ_pump_mass",
        json!({ "return_junction": 10, "flow_junction": 0, "t_flow_k": 353.15, "mdot_flow_kg_per_s": 5 }),
    );
    net.add("junction", json!({ "index": 3, "name": "J3" }));
    net.across("flow_control", 1, 3, json!({ "controlled_mdot_kg_per_s": 1.5 }));
    net.across("heat_exchanger", 3, 11, json!({ "qext_w": 1e5 }));
    net.across("heat_exchanger", 12, 2, json!({ "qext_w": 2e5 }));
    let network = with_boilers(&net.import());
    let found: Vec<_> = network.consumers().iter().map(|c| (c.node.as_str(), c.flow_nominal_kg_s)).collect();
    assert_eq!(found, [("J1", Some(1.5)), ("J2", Some(3.5))]);
}

#[test]
fn a_bypass_and_a_second_producer_cross_between_the_sides() {
    let mut net = Net::street();
    net.across("flow_control", 2, 12, json!({ "controlled_mdot_kg_per_s": 0.1 }));
    net.across("heat_exchanger", 11, 1, json!({ "qext_w": -5e4, "name": "solar \"field\"" }));
    let imported = net.import();
    let network = with_boilers(&imported);
    let bypass = &network.consumers()[2];
    assert_eq!((&bypass.load_mw, bypass.flow_min_kg_s), (&0.0.into(), Some(0.1)));
    assert_eq!(ends(&network), ["J0=J1", "J1>J2"]);
    assert_noted(&imported.to_supply, "`supply_c`, now 80 °C, at: solar \"field\".");
}

#[test]
fn what_is_closed_or_unknown_is_listed() {
    let mut net = Net::street();
    net.add("valve", json!({ "junction": 1, "element": 1, "et": "pi", "opened": false }));
    net.add("valve", json!({ "junction": 0, "element": 10, "et": "ju", "opened": false }));
    net.add("mass_storage", json!({ "junction": 1 }));
    net.add("ext_grid", json!({ "junction": 10, "t_k": 300 }));
    let imported = net.import();
    assert_eq!(ends(&with_boilers(&imported)), ["J0>J1"]);
    for note in [
        "valve_1, pipe_1.",
        "Tables: mass_storage.",
        "side: heat_consumer_1.",
        "ext_grid_0",
        "800 m that lose",
    ] {
        assert_noted(&imported.left_out, note);
    }
}

#[test]
fn sinks_of_an_open_network_are_consumers_whose_demand_is_asked_for() {
    let mut net = Net::street();
    (net.0["heat_consumer"], net.0["circ_pump_pressure"]) = (json!([]), json!([]));
    net.add("ext_grid", json!({ "junction": 0, "t_k": 363.15 }));
    net.add("sink", json!({ "junction": 2, "mdot_kg_per_s": 4.0, "scaling": 0.5 }));
    let imported = net.import();
    assert_eq!(with_boilers(&imported).consumers()[0].load_mw, 0.25092.into());
    assert_noted(&imported.to_supply, "by 30 K, of: sink_0.");
}

#[test]
fn python_s_nan_and_infinity_are_read_outside_of_names() {
    let mut net = Net::street();
    net.0["junction"][0]["name"] = json!("NaN \"Infinity\\");
    net.0["std_types"] = json!({ "pipe": { "u": 0.125, "most": 0.375 } });
    net.0["pipe"][0]["k_mm"] = json!(0.125);
    let text = net.text().replace("0.125", "NaN").replace("0.375", "-Infinity");
    let network = with_boilers(&import_text(&text).unwrap());
    assert_eq!((network.nodes()[0].id.as_str(), network.pipes()[0].roughness_mm), ("NaN \"Infinity\\", None));
    let endless = import_text(&net.text().replace("0.125", "Infinity")).unwrap_err();
    assert!(endless.to_string().contains("pipe 0: k_mm is 1e"), "{endless}");
}

#[test]
fn an_ambient_of_zero_kelvin_is_no_ambient() {
    let mut net = Net::street();
    (0..4).for_each(|pipe| net.0["pipe"][pipe]["text_k"] = json!(0));
    let imported = net.import();
    assert_eq!(with_boilers(&imported).case().heat.as_ref().unwrap().ambient_c, 20.0.into());
    assert_noted(&imported.assumed, "`text_k` is 0 K lie at the network's ambient temperature of 20.00 °C");
}

#[test]
fn no_limit_lets_water_freeze() {
    let mut net = Net::street();
    (net.0["heat_consumer"], net.0["circ_pump_pressure"]) = (json!([]), json!([]));
    (0..4).for_each(|pipe| net.0["pipe"][pipe]["text_k"] = json!(268.15));
    net.add("ext_grid", json!({ "junction": 0, "t_k": 343.15 }));
    net.add("sink", json!({ "junction": 2, "mdot_kg_per_s": 0.05 }));
    let network = with_boilers(&net.import());
    assert_eq!(network.warnings(), []);
    let inlet_c = -5.0 + 75.0 * (-PI * 80.0 / (4182.0 * 0.05)).exp();
    assert_close(network.at(&network.consumers()[0].load_mw, 0), 4182e-6 * 0.05 * inlet_c);
}

#[test]
fn an_old_pump_feeds_its_from_junction() {
    let mut net = Net::street();
    net.0["circ_pump_pressure"] = json!([{ "from_junction": 0, "to_junction": 10, "t_k": 353.15 }]);
    assert_eq!(net.import(), Net::street().import());
}

#[test]
fn a_pump_or_grid_of_type_p_feeds_at_its_junction_s_temperature() {
    let mut net = Net::street();
    net.0["junction"][0]["tfluid_k"] = json!(365.15);
    net.0["circ_pump_pressure"][0]["type"] = json!("p");
    assert_eq!(with_boilers(&net.import()).plants()[0].supply_c, Some(92.0.into()));
    net.0["circ_pump_pressure"] = json!([]);
    net.add("ext_grid", json!({ "junction": 0, "t_k": 300.0, "type": "p" }));
    assert_eq!(with_boilers(&net.import()).plants()[0].supply_c, Some(92.0.into()));
    net.add("ext_grid", json!({ "junction": 0, "t_k": 358.15, "type": "t" }));
    let supplies =
        with_boilers(&net.import()).plants().iter().map(|plant| plant.supply_c.clone()).collect::<Vec<_>>();
    assert_eq!(supplies, [Some(85.0.into())]);
}

#[test]
fn a_heater_after_the_pump_sets_the_supply_temperature_or_has_it_asked_for() {
    let mut net = Net::street();
    net.add("junction", json!({ "index": 3, "name": "J3" }));
    net.0["circ_pump_pressure"][0]["flow_junction"] = json!(3);
    net.across("heat_exchanger", 3, 0, json!({ "qext_w": -4182.0 * 4.0 * 12.0 }));
    net.across("flow_control", 2, 12, json!({ "controlled_mdot_kg_per_s": 1.0 }));
    let network = with_boilers(&net.import());
    assert_eq!((network.plants().len(), network.consumers().len()), (1, 3));
    assert_eq!(network.plants()[0].supply_c, Some(92.0.into()));
    net.across("heat_consumer", 2, 12, json!({ "qext_w": 1e4, "treturn_k": 320.0 }));
    assert_noted(&net.import().to_supply, "The supply temperature");
}

#[test]
fn a_negative_flow_runs_the_other_way() {
    let mut net = Net::street();
    let backwards = json!({ "from_junction": 11, "to_junction": 1, "qext_w": 125460.0, "controlled_mdot_kg_per_s": -1.0 });
    net.0["heat_consumer"][0] = backwards;
    assert_eq!(net.import(), Net::street().import());
}

#[test]
fn the_fluid_gives_the_specific_heat() {
    let mut net = Net::street();
    let table =
        json!({ "x": { "_object": [300.0, { "_object": 400.0 }] }, "y": { "_object": [3500.0, 3700.0] } });
    net.0["fluid"] =
        json!({ "name": "brine", "all_properties": { "heat_capacity": { "_object": table.to_string() } } });
    let network = with_boilers(&net.import());
    // At 65 °C, halfway down a drop of 30 K.
    assert_eq!(network.case().heat.as_ref().unwrap().specific_heat_j_per_kg_k, 3576.0);
    assert_close(network.at(&network.consumers()[1].load_mw, 0), 3576e-6 * 2.0 * 20.0);
}

#[test]
fn a_second_pump_s_flow_is_nominal_and_a_setting() {
    let mut net = Net::street();
    let pump =
        json!({ "return_junction": 12, "flow_junction": 2, "t_flow_k": 353.15, "mdot_flow_kg_per_s": 2.5 });
    net.add("circ_pump_mass", pump);
    let imported = net.import();
    let flows =
        with_boilers(&imported).plants().iter().map(|plant| plant.flow_nominal_kg_s).collect::<Vec<_>>();
    assert_eq!(flows, [Some(0.5), Some(2.5)]);
    let settings: Value = toml::from_str(&imported.settings.unwrap()).unwrap();
    assert_eq!(settings["plants"], json!({ "circ_pump_mass_0": { "flow_kg_s": 2.5 } }));
    assert_eq!(settings["consumers"]["heat_consumer_1"], json!({ "flow_kg_s": 2.0 }));
}

#[test]
fn stored_results_are_used_only_while_they_fit_the_inputs() {
    let mut net = Net::street();
    net.across("heat_exchanger", 2, 12, json!({ "qext_w": 4182.0 * 0.5 * 40.0 }));
    net.add(
        "res_heat_exchanger",
        json!({ "mdot_from_kg_per_s": 0.5, "t_from_k": 350, "t_to_k": 325, "t_outlet_k": 310 }),
    );
    assert_eq!(with_boilers(&net.import()).consumers()[2].flow_nominal_kg_s, Some(0.5));
    net.0["heat_exchanger"][0]["qext_w"] = json!(2e5);
    assert_noted(&net.import().to_supply, "The lowest return temperature");
}

#[test]
fn what_has_no_counterpart_is_refused_with_its_reason() {
    let refusal = |change: fn(&mut Net), expected: &str| {
        let mut net = Net::street();
        change(&mut net);
        let message = net.try_import().unwrap_err().to_string();
        assert!(message.contains("street.json") && message.contains(expected), "{message}");
    };
    refusal(
        |net| net.0["fluid"] = json!({ "_object": r#"{"name": "lgas", "is_gas": true}"# }),
        "gas network",
    );
    refusal(|net| net.pipe(2, 12), "without passing a consumer");
    refusal(
        |net| net.across("flow_control", 10, 0, json!({ "controlled_mdot_kg_per_s": 1 })),
        "no such shunt",
    );
    refusal(
        |net| net.across("flow_control", 1, 11, json!({ "controlled_mdot_kg_per_s": -1 })),
        "no such shunt",
    );
    refusal(|net| net.0["heat_consumer"][0]["controlled_mdot_kg_per_s"] = json!(-1), "no such shunt");
    refusal(
        |net| net.0["heat_consumer"][0]["qext_w"] = json!(-1e4),
        "from the supply side to the return side",
    );
    refusal(|net| net.0["pipe"][1]["text_k"] = json!(10), "text_k is 10 K");
    refusal(|net| net.pipe(2, 77), "pipe 4: to_junction is 77, and there is no such junction");
    refusal(|net| net.0["pipe"][1]["length_km"] = json!(-1), "pipe 1: length_km is -1");
    refusal(|net| net.0["pipe"][1]["k_mm"] = json!("0,2"), "k_mm is \"0,2\"");
    refusal(|net| net.0["circ_pump_pressure"][0]["t_flow_k"] = json!(80), "add 273.15");
    refusal(|net| net.0["circ_pump_pressure"][0]["in_service"] = json!(false), "nothing in service feeds");
    refusal(|net| net.0["pipe"] = json!({ "_object": "{}" }), "the pipe table is damaged");
    let in_series: fn(&mut Net) = |net| {
        net.add("junction", json!({ "index": 3 }));
        net.across("heat_exchanger", 2, 3, json!({ "qext_w": 1 }));
        net.across("heat_exchanger", 3, 12, json!({ "qext_w": 1 }));
    };
    refusal(in_series, "heat_exchanger_1 is in series");
    assert!(import_text("{\n\"a\": }").unwrap_err().to_string().contains("street.json:2: this is not JSON"));
    assert!(import_text("{}").unwrap_err().to_string().contains("not a pandapipes network"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_pipe_of_a_tree_ends_up_leading_away_from_the_plant(
        branches in prop::collection::vec((0..100_usize, any::<bool>()), 1..20),
    ) {
        let (mut net, mut expected) = (Net::street(), vec!["J0>J1".to_owned(), "J1>J2".to_owned()]);
        let mut junctions = vec![0, 1, 2];
        for (new, (choice, is_backwards)) in (20..).zip(branches) {
            let old = junctions[choice % junctions.len()];
            net.add("junction", json!({ "index": new, "name": format!("J{new}") }));
            if is_backwards { net.pipe(new, old) } else { net.pipe(old, new) }
            net.across("heat_consumer", new, 12, json!({ "qext_w": 1e4 / 3.0, "deltat_k": 25 }));
            junctions.push(new);
            expected.push(format!("J{old}>J{new}"));
        }
        prop_assert_eq!(ends(&with_boilers(&net.import())), expected);
    }
}
