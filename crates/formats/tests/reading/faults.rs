//! Each fault is named with its file, line, item and remedy.

use heatwatt_network::Regulation;

use crate::{PIPES, assert_refused, edited, village_with};

const CORNERS: &str = "corners = [[0.0, 0.0], [0.4, 0.6], [0.6, 0.0]]";

#[test]
fn each_kind_of_fault() {
    for (old, new, words) in [
        (
            "h_max_mw",
            "h_mx_mw",
            "village.toml:43: boiler \"gas\": unknown key \"h_mx_mw\"\n  remedy: did you mean \"h_max_mw\"?",
        ),
        ("pp = 2.0", "qq = 2.0", "village.toml:38: chp \"engine\": unknown key \"cost.qq\""),
        ("[[boiler]]", "[[boilers]]", "did you mean \"boiler\"?"),
        ("h_max_mw = 2.0", "", "village.toml:40: boiler \"gas\": h_max_mw is missing"),
        ("h_max_mw = 2.0", "h_max_mw = \"2\"", "village.toml:43: boiler \"gas\": h_max_mw is \"2\""),
        ("h_max_mw = 2.0", "h_max_mw = 2,5", "village.toml:43: "),
        ("h_max_mw = 2.0", "h_max_mw = nan", "village.toml:43: boiler \"gas\": h_max_mw is NaN"),
        ("h_max_mw = 2.0", "h_max_mw = 1e300", "at most 1e12"),
        ("h_max_mw = 2.0", "h_max_mw = [1, 2]", "h_max_mw has 2 values, but there are 4 periods"),
        (
            "h_max_mw = 2.0",
            "h_max_mw = 2\nh_min_mw = [0, 0, 3, 0]",
            "h_min_mw (3) is above h_max_mw (2) in period 3",
        ),
        (
            "return_min_c = 30.0",
            "return_min_c = 60.0",
            "village.toml:16: heat: return_min_c (60) is above return_max_c (55)",
        ),
        ("supply_min_c = 60.0", "", "heat.node \"10\": supply_min_c is missing"),
        (
            "node = \"Süd\"",
            "node = \"Sud\"",
            "village.toml:21: heat.consumer \"school\": node = \"Sud\", but heat.node has no such id\n  remedy: did you mean \"Süd\"?",
        ),
        ("id = \"gas\"", "id = \"grid\"", "village.toml:41: boiler \"grid\": the id is a duplicate"),
        (
            "profile = \"heat\"",
            "profile = \"haet\"",
            "profiles.csv:1: there is no column for the profile \"haet\"\n  remedy: did you mean \"heat\"?",
        ),
        (
            "reactance_pu = 0.1",
            "reactance_pu = 0",
            "village.toml:10: power.line \"1-2\": reactance_pu is zero",
        ),
        ("to = \"2\"", "to = \"1\"", "runs from \"1\" to itself"),
        ("pp = 2.0", "pp = -2.0", "village.toml:38: chp \"engine\": the cost is not convex"),
        ("pp = 2.0", "pp = 2.0, hh = 2.0, ph = 4.1", "the cost is not convex"),
        ("pp = 2.0", "piecewise = [[0, 0], [1, 9], [2, 10]]", "the piecewise cost is not convex"),
        ("h = 30.0", "p = 30.0", "cost.p has no meaning on a unit without power output"),
        (
            CORNERS,
            "corners = [[0, 0], [2, 2], [2, 0], [0, 2]]",
            "village.toml:37: chp \"engine\": its edges cross or touch each other",
        ),
        (CORNERS, "corners = [[0, 0], [4, 0], [4, 4], [2, 0], [0, 4]]", "cross or touch"),
        (CORNERS, "corners = [[0, 0], [1, 1], [2, 2]]", "lie on one line"),
        (CORNERS, "corners = [[1, 1]]", "one point"),
        (CORNERS, "limits = [[1, 0, 5], [0, 1, 5], [-1, 0, 0]]", "leave the region open"),
        (CORNERS, "limits = [[1, 1, -1], [0, -1, 0], [-1, 0, 0]]", "no point meets all of its limits"),
        ("{ id = \"11\" }", "{ id = \"11\", temp_min_c = 5 }", "temp_min_c has no meaning in twin layout"),
        (
            "supply_c = 80.0",
            "supply_c = 80.0, pump = { bus = 1, efficiency = 0.7 }",
            "pump has no meaning without [heat.hydraulics]",
        ),
        ("format = 1", "format = 2\nfuture = true", "village.toml:1: format 2 is not known to this release"),
        ("periods = 4", "periods = 99999999999", "over the limit of 200000"),
        ("pipes.csv", "tubes.csv", "tubes.csv: it cannot be read"),
    ] {
        assert_refused(edited(&[(old, new)]), words);
    }
}

#[test]
fn all_faults_come_at_once_and_each_only_once() {
    let edits = [
        ("reactance_pu = 0.1", "reactance_pu = 0"),
        ("h_max_mw", "h_mx_mw"),
        ("bus = \"2\"", "bus = \"7\""),
        ("p_max_mw = 3.0", "p_max_mw = inf"),
    ];
    let lines: Vec<_> =
        edited(&edits).unwrap_err().list.iter().map(|fault| fault.place.line.unwrap()).collect();
    assert_eq!(lines, [10, 29, 30, 43]);
}

#[test]
fn faults_in_a_table_name_its_row() {
    for (old, new, words) in [
        ("2,11,Süd", "2,Süd,11", "village.toml:21: heat.consumer \"school\": it is unreachable"),
        ("2,11,Süd,80", "2,11,Süd,-80", "pipes.csv:3: heat.pipe \"2\": length_m is -80"),
        (
            "length_m",
            "lenght_m",
            "pipes.csv:1: unknown column \"lenght_m\"\n  remedy: did you mean \"length_m\"?",
        ),
        ("2,11,Süd", "2,11,\"Süd", "pipes.csv:3: a quotation mark in this row is never closed"),
    ] {
        assert_refused(village_with(&[("pipes.csv", PIPES.replace(old, new).as_bytes())]), words);
    }
}

#[test]
fn unbalanced_nominal_flows_stop_only_quality_regulation() {
    let network = village_with(&[("pipes.csv", PIPES.replace("8.5,3", "8.5,2").as_bytes())]).unwrap();
    assert!(
        network.warnings()[0]
            .to_string()
            .contains("heat.node \"11\": its nominal flows are unbalanced: 1.0000 kg/s more arrive")
    );
    assert!(network.supports(Regulation::Quantity).is_ok());
    assert_eq!(network.supports(Regulation::Quality).unwrap_err().list.len(), 2);
}

#[test]
fn quantity_regulation_needs_supply_temperatures() {
    let network = edited(&[("supply_c = 80.0, ", "")]).unwrap();
    assert!(
        network
            .supports(Regulation::Quantity)
            .unwrap_err()
            .to_string()
            .contains("heat.plant \"works\": supply_c is missing")
    );
    assert!(network.supports(Regulation::QualityQuantity).is_ok());
}

#[test]
fn likely_unit_slips_are_warned_of() {
    for (old, new, words) in [
        (
            "scale = 0.5",
            "scale = 500",
            "village.toml:21: heat.consumer \"school\": load_mw = 500 looks like kW",
        ),
        ("supply_c = 80.0", "supply_c = 353.15", "supply_c = 353.15 looks like kelvin"),
        ("ambient_c = 10.0", "ambient_c = 283", "ambient_c = 283 looks like kelvin"),
    ] {
        let network = edited(&[(old, new)]).unwrap();
        assert!(network.warnings()[0].to_string().contains(words), "{words}");
    }
}

#[test]
fn sizes_over_the_limits_are_refused() {
    let buses: String = (0..600).map(|i| format!("{{ id = {i} }},")).collect();
    let text = format!("format = 1\nname = \"big\"\nhorizon.periods = 200000\npower.bus = [{buses}]");
    assert_refused(
        heatwatt_formats::parse_case(&text, ".".as_ref()),
        "600 items times 200000 periods are over the limit",
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(300 << 20).unwrap();
    assert_refused(heatwatt_formats::read_case(file.path()), "over the limit of 256 MB");
}

#[test]
fn an_unknown_example_gets_a_suggestion() {
    assert_refused(heatwatt_formats::read_case("bus6-node9"), "did you mean bus6-node8?");
}
