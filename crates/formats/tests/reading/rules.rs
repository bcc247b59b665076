//! The rule of each key, on a case that has every table.

use std::path::Path;

use heatwatt_formats::parse_case;
use heatwatt_network::{Fault, Severity};

const TWIN: &str = include_str!("data/every-table.toml");
const REGION: &str = "corners = [[0.0, 0.0], [2.0, 0.0], [1.6, 2.0], [0.8, 1.0]]";

fn circuit() -> &'static str {
    heatwatt_fixtures::find("bus6-node8").unwrap().toml
}

pub fn faults(text: &str) -> Vec<Fault> {
    parse_case(text, Path::new(".")).map_or_else(|faults| faults.list, |network| network.warnings().to_vec())
}

/// One edit of a good case: the old text, the new, the id of the item at fault, and a word of the message.
type Edit<'a> = (&'a str, &'a str, &'a str, &'a str);

/// Each edit must cause a fault of that severity, on the line edited.
pub fn expect(base: &str, severity: Severity, edits: &[Edit]) {
    let missed = edits.iter().filter_map(|&(old, new, id, word)| {
        let line = base[..base.find(old).expect(old)].matches('\n').count() + 1;
        let found = faults(&base.replacen(old, new, 1));
        let fits = |fault: &Fault| {
            (fault.severity, fault.place.line) == (severity, Some(line))
                && fault.place.id.as_deref().unwrap_or("") == id
                && fault.to_string().contains(word)
                && !fault.remedy.is_empty()
        };
        let shown: Vec<String> = found.iter().map(Fault::to_string).collect();
        (!found.iter().any(fits)).then(|| format!("`{new}` on line {line} gave {shown:?}"))
    });
    let missed: Vec<String> = missed.collect();
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

fn refused(edits: &[Edit]) {
    expect(TWIN, Severity::Error, edits);
}

#[test]
fn unknown_words_get_a_suggestion() {
    refused(&[
        ("length_m", "lenght_m", "p1", "length_m"),
        ("step_hours", "step_hour", "", "step_hours"),
        ("efficiency = 0.7", "eficiency = 0.7", "works", "efficiency"),
        ("[[boiler]]", "[[boilers]]", "", "boiler"),
        ("\"twin\"", "\"twn\"", "", "twin"),
        ("profile = \"shape\"", "profile = \"shap\"", "c1", "shape"),
    ]);
}

#[test]
fn an_unlike_word_gets_no_suggestion() {
    assert!(!faults(&TWIN.replace("to = \"n2\"", "to = \"水水水水\""))[0].remedy.contains("did you mean"));
}

#[test]
fn ids_must_exist_and_be_unique() {
    refused(&[
        ("to = \"b2\"", "to = \"b3\"", "l1", "b3"),
        ("to = \"n2\"", "to = \"n3\"", "p1", "n3"),
        ("node = \"n2\"", "node = \"n3\"", "c1", "n3"),
        ("{ bus = \"b1\"", "{ bus = \"b3\"", "works", "b3"),
        ("plant = \"works\"", "plant = \"work\"", "engine", "works"),
        ("id = \"b2\"", "id = \"b1\"", "b1", "id"),
        ("id = \"cells\"", "id = \"wind\"", "wind", "id"),
        ("to = \"b2\"", "to = \"b1\"", "l1", "b1"),
        ("to = \"n2\"", "to = \"n1\"", "p1", "n1"),
    ]);
}

#[test]
fn no_number_may_be_nan_or_absurd() {
    let mut tried = 0;
    for base in [TWIN, crate::plants::ROOM, circuit()] {
        let is_digit = |c: char| c.is_ascii_digit() || c == '.' || c == '-';
        let body = base.find("[horizon]").unwrap();
        for (dot, _) in base.match_indices('.').filter(|(at, _)| *at > body) {
            let start = base[..dot].trim_end_matches(is_digit).len();
            let rest = base[dot..].trim_start_matches(is_digit);
            for bad in ["nan", "1e300"].into_iter().filter(|_| start < dot) {
                let text = format!("{}{bad}{rest}", &base[..start]);
                let line = text.lines().nth(base[..dot].matches('\n').count()).unwrap();
                assert!(parse_case(&text, Path::new(".")).is_err(), "{line}");
                tried += 1;
            }
        }
    }
    assert!(tried > 500);
}

#[test]
fn numbers_keep_to_their_ranges() {
    refused(&[
        ("format = 1", "format = 2", "", "format"),
        ("periods = 2", "periods = 0", "", "periods"),
        ("periods = 2", "periods = 4000000000", "", "periods"),
        ("step_hours = 0.5", "step_hours = 0.0", "", "step_hours"),
        ("base_mva = 100.0", "base_mva = 0", "", "base_mva"),
        ("reactance_pu = 0.1", "reactance_pu = 0.0", "l1", "reactance_pu"),
        ("reactance_pu = 0.1", "reactance_pu = 1e-320", "l1", "reactance_pu"),
        ("limit_mw = 20.0", "limit_mw = -20.0", "l1", "limit_mw"),
        ("length_m = 900.0", "length_m = -900.0", "p1", "length_m"),
        ("length_m = 900.0", "length_m = \"long\"", "p1", "length_m"),
        ("diameter_m = 0.15", "diameter_m = 0.0", "p1", "diameter_m"),
        ("roughness_mm = 0.2", "roughness_mm = 900.0", "p1", "roughness"),
        ("efficiency = 0.7", "efficiency = 70", "works", "efficiency"),
        ("cop = 3.0", "cop = [3.0, 0.0]", "river", "cop"),
        ("loss_per_h = 0.002", "loss_per_h = 2", "tank", "loss_per_h"),
        ("charge_efficiency = 0.95", "charge_efficiency = 0", "cells", "charge_efficiency"),
        ("ramp_mw_per_h = 2.0", "ramp_mw_per_h = -2.0", "diesel", "ramp_mw_per_h"),
    ]);
}

#[test]
fn series_have_one_value_per_period() {
    refused(&[
        ("[4.0, 3.0]", "[4.0]", "b2", "load_mw"),
        ("[40.0, 120.0]", "[40.0, 120.0, 7.0]", "grid", "3"),
        (", \"2024-01-01 00:30\"", "", "", "time"),
    ]);
}

#[test]
fn a_minimum_may_not_pass_its_maximum() {
    refused(&[
        ("p_min_mw = 0.5", "p_min_mw = [0.5, 4.0]", "diesel", "period 2 (2024-01-01 00:30)"),
        ("h_min_mw = 0.1", "h_min_mw = 5.0", "peak", "h_max_mw"),
        ("flow_min_kg_s = 1.0", "flow_min_kg_s = 50.0", "c1", "flow_max_kg_s"),
        ("supply_min_c = 70.0", "supply_min_c = 110.0", "n2", "supply_max_c"),
        ("angle_min_deg = -30.0", "angle_min_deg = 40.0", "l1", "angle_max_deg"),
        ("initial_mwh = 3.0", "initial_mwh = 7.0", "tank", "capacity_mwh"),
    ]);
}

#[test]
fn needed_keys_are_asked_for() {
    refused(&[
        ("length_m = 900.0, ", "", "p1", "length_m"),
        ("flow_max_kg_s = 41.0, ", "", "c1", "flow_max_kg_s"),
        ("diameter_m = 0.15, ", "", "p1", "diameter_m"),
        ("head_max_bar = 6.0, ", "", "works", "head_max_bar"),
    ]);
    expect(circuit(), Severity::Error, &[(", temp_max_c = 110.0", "", "n1", "temp_max_c")]);
}

#[test]
fn costs_must_be_convex() {
    refused(&[
        ("pp = 2.0", "pp = -2.0", "engine", "convex"),
        ("ph = 0.5", "ph = 3.0", "engine", "convex"),
        ("[3.0, 300.0]", "[3.0, 100.0]", "diesel", "convex"),
        ("[3.0, 300.0]", "[1.00000000001, 300.0]", "diesel", "vertical"),
        ("[3.0, 300.0]", "[1.0, 300.0]", "diesel", "piecewise"),
    ]);
}

#[test]
fn regions_must_be_simple_bounded_and_not_empty() {
    let regions = [
        "corners = [[0, 0], [2, 2], [2, 0], [0, 2]]",
        "corners = [[5, 10], [8, 1], [0, 6], [10, 6], [2, 1]]",
        "corners = [[1, 1], [1, 1]]",
        "corners = [[0, 0], [2, 2], [0, 0]]",
        "limits = [[1, 0, 2], [-1, 0, 0], [0, -1, 0]]",
        "limits = [[1, 0, 2], [-1, 0, 0]]",
        "limits = [[1, 0, 2], [-1, 0, -3], [0, -1, 0], [0, 1, 2]]",
        "limits = [[1, 0, 2], [-1, 0, 0], [0, -1, 0], [0, 1, 2], [0, 0, -1]]",
    ];
    refused(&regions.map(|region| (REGION, region, "engine", "")));
}

#[test]
fn keys_without_meaning_are_refused() {
    refused(&[
        ("{ p = [40.0, 120.0] }", "{ h = 3.0 }", "grid", "cost.h"),
        ("{ h = 35.0 }", "{ p = 35.0 }", "peak", "cost.p"),
        ("{ h = 0.22 }", "{ p = 0.22 }", "peak", "co2_t_per_mwh"),
        ("x = 0.0", "temp_min_c = 3.0", "n1", "temp_min_c"),
        ("valve = true", "outlet_min_c = 3.0", "p1", "outlet_min_c"),
        ("h_min_mw = 0.1", "initial_mw = 0.1", "peak", "ramp_mw_per_h"),
    ]);
    let edits = [
        ("outlet_min_c = 70.0", "valve = true", "p1-2", "valve"),
        ("outlet_min_c = 70.0", "reversible = true", "p1-2", "reversible"),
        ("id = \"c3\"", "id = \"c3\", flow_max_kg_s = 3.0", "c3", "flow_max_kg_s"),
        ("node = \"n5\"", "node = \"n1\"", "east", "n1"),
    ];
    expect(circuit(), Severity::Error, &edits);
}

#[test]
fn likely_unit_slips_are_warned_of() {
    let edits = [
        ("ambient_c = 8.0", "ambient_c = 281.15", "", "elvin"),
        ("supply_max_c = 100.0", "supply_max_c = 373.15", "", "elvin"),
        ("scale = 3.0", "scale = 3000.0", "c1", "kW"),
        ("[4.0, 3.0]", "[4000.0, 3000.0]", "b2", "kW"),
        ("= 4190.0", "= 4.19", "", "kJ"),
        ("diameter_m = 0.15", "diameter_m = 150", "p1", "millimetres"),
    ];
    expect(TWIN, Severity::Warning, &edits);
    expect(circuit(), Severity::Warning, &[("scale = 24.0", "scale = 24000.0", "c3", "kW")]);
}

#[test]
fn odd_but_valid_cases_pass_in_silence() {
    let edits = [
        ("name", "name"),
        ("return_min_c = 30.0", "return_min_c = 0.0"),
        ("scale = 3.0", "scale = 0"),
        ("[4.0, 3.0]", "[-4.0, 100.0]"),
        ("reactance_pu = 0.1", "reactance_pu = -0.1"),
        ("[3.0, 300.0]", "[3.0, 269.9999]"),
        ("node = [", "node = [{ id = \"spare\" },"),
        ("bus = [", "bus = [{ id = \"island\" },"),
        (REGION, "limits = [[1, -1, 0], [-1, 1, 0], [1, 0, 2], [-1, 0, 0]]"),
        (REGION, "corners = [[0, 0], [2, 0], [1, 0.5], [1, 2]]"),
        (REGION, "corners = [[0, 0], [0, 2], [2, 0], [0, 0]]"),
    ];
    for (old, new) in edits {
        assert_eq!(faults(&TWIN.replacen(old, new, 1)), [], "{new}");
    }
    for example in heatwatt_fixtures::EXAMPLES {
        assert_eq!(faults(example.toml), [], "{}", example.name);
    }
}

#[test]
fn one_bad_value_is_one_fault() {
    let edits = [
        ("supply_max_c = 100.0", "supply_max_c = \"100\""),
        ("capacity_mwh = 6.0", "capacity_mwh = nan"),
        ("capacity_mwh = 6.0\n", ""),
        ("pp = 2.0, h = 5.0, hh = 1.0, ph = 0.5", "pp = nan, h = 5.0, hh = 1.0, ph = 2.5"),
        ("length_m", "lenght_m"),
    ];
    for (old, new) in edits {
        let found = faults(&TWIN.replacen(old, new, 1));
        assert_eq!(found.len(), 1, "{found:#?}");
    }
}
