//! LP files.

use std::collections::HashSet;

use heatwatt_network::Losses;
use heatwatt_planner::{Method, Options, SolveError, export_lp};

use crate::{STREET, edited};

#[test]
fn the_bilinear_model_reads_as_its_equations() {
    let text = export_lp(&edited(STREET, &[("k = 0.0", "k = 0.5")]), &Options::default(), 1..2).unwrap();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "street, period 2 \\ the bilinear model, quantity regulation, taylor losses",
        "Minimize cost: + 30 heat_boiler_gas_t2 Subject To",
        "+ [ 0.004 flow_pipe_a_b_t2 * temperature_supply_node_b_t2 ] = 0",
        "0 <= flow_pipe_a_b_t2 <= 10",
        "50 <= temperature_supply_node_b_t2 <= 85",
        "= 1.5 ",
    ] {
        assert!(text.contains(part), "wanted `{part}` in: {text}");
    }
}

#[test]
fn every_method_gives_unique_names_even_where_ids_clash() {
    let network = edited(STREET, &[("\"a\"", "\"n 1\""), ("\"b\"", "\"n-1\"")]);
    for &method in Method::ALL {
        let mut options = Options::default();
        options.method = method;
        let text = export_lp(&network, &options, 0..2).unwrap();
        let (rows, bounds) = text.split_once("Subject To").unwrap().1.split_once("Bounds").unwrap();
        let rows = rows.split_whitespace().filter(|word| word.ends_with(':'));
        let names: Vec<&str> =
            rows.chain(bounds.lines().filter_map(|line| line.split(" <= ").nth(1))).collect();
        assert!(!names.is_empty());
        assert_eq!(names.len(), names.iter().collect::<HashSet<_>>().len(), "{text}");
        assert_eq!(text.contains("Binaries"), method == Method::Piecewise);
    }
}

#[test]
fn what_the_format_cannot_hold_is_refused() {
    let (network, mut options) = (edited(STREET, &[("k = 0.0", "k = 0.5")]), Options::default());
    assert!(matches!(export_lp(&network, &options, 0..3), Err(SolveError::Options(_))));
    options.losses = Some(Losses::Exact);
    assert!(
        matches!(export_lp(&network, &options, 0..1), Err(SolveError::Options(reason)) if reason.contains("exact heat losses"))
    );
}
