//! Temperatures that cannot be draw a warning, and the case still opens.

use heatwatt_formats::parse_case;

const HOUSE: &str = r#"
    format = 1
    name = "house"
    horizon.periods = 2
    boiler = [{ id = "gas", plant = "w", h_max_mw = 2.0 }]
    [heat]
    ambient_c = [-25.0, 4.0]
    supply_min_c = 60.0
    supply_max_c = 95.0
    return_min_c = 0.0
    return_max_c = 50.0
    node = [{ id = "a" }]
    consumer = [{ id = "c", node = "a", load_mw = 1.0, flow_max_kg_s = 50.0 }]
    plant = [{ id = "w", node = "a", supply_c = 80.0, flow_max_kg_s = 50.0 }]
"#;

fn warnings(old: &str, new: &str) -> Vec<String> {
    let network = parse_case(&HOUSE.replace(old, new), ".".as_ref()).unwrap();
    network.warnings().iter().map(|warning| warning.problem.clone()).collect()
}

#[test]
fn ice_and_absolute_zero() {
    assert_eq!(warnings("4.0]", "-273.15]"), ["ambient_c = -273.15 is colder than any ground or air"]);
    assert_eq!(warnings("min_c = 0.0", "min_c = -6.0"), ["return_min_c = -6 lets the water freeze"]);
    assert_eq!(
        warnings("supply_c = 80.0", "supply_c = [80.0, -1.0]"),
        ["supply_c = -1 lets the water freeze"]
    );
}

#[test]
fn a_brine_may_be_colder() {
    assert!(warnings("min_c = 0.0", "min_c = -6.0\nspecific_heat_j_per_kg_k = 3700.0").is_empty());
}
