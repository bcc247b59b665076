//! MATPOWER's conventions and MATLAB's syntax, against values worked out by hand.

use heatwatt_formats::read_case;
use heatwatt_network::case::{Line, Series};
use heatwatt_network::{Faults, Network};
use proptest::prelude::*;

/// Lines 4 to 6 are buses, 9 and 10 generators, 13 to 15 branches, 18 and 19 costs.
const TRIANGLE: &str = include_str!("data/triangle.m");

fn read(text: &str) -> Result<Network, Faults> {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("grid.m");
    std::fs::write(&path, text).unwrap();
    read_case(path.to_str().unwrap())
}

/// The triangle, with statements added from line 21.
fn after(statements: &str) -> Network {
    read(&format!("{TRIANGLE}{statements}\n")).unwrap_or_else(|faults| panic!("{statements}: {faults}"))
}

fn refusal(statements: &str) -> String {
    read(&format!("{TRIANGLE}{statements}\n")).expect_err(statements).to_string()
}

fn load(network: &Network, id: &str) -> f64 {
    network.at(&network.buses().iter().find(|bus| bus.id == id).unwrap().load_mw, 0)
}

fn first_line(statements: &str) -> Line {
    after(statements).lines()[0].clone()
}

fn ids(network: &Network) -> String {
    let buses = network.buses().iter().map(|bus| bus.id.as_str());
    let lines = network.lines().iter().map(|line| line.id.as_str());
    let units = network.case().thermal.iter().map(|unit| unit.id.as_str());
    buses.chain(lines).chain(units).collect::<Vec<_>>().join(" ")
}

#[test]
fn buses_keep_their_numbers_and_the_reference_comes_first() {
    let network = after("");
    assert_eq!(ids(&network), "20 10 30 10-20 20-30 10-30 gen1 gen2");
    assert_eq!((load(&network, "30"), network.buses()[2].shunt_mw), (90.0, 1.5));
    let unit = &network.case().thermal[0];
    assert_eq!((&unit.p_min_mw, &unit.p_max_mw), (&Series::from(10.0), &Series::from(200.0)));
    assert_eq!((unit.cost.pp, &unit.cost.p, &unit.cost.constant), (0.02, &12.0.into(), &100.0.into()));
}

#[test]
fn taps_shifts_and_ratings() {
    assert_eq!(first_line("").reactance_pu, 0.1);
    let line = first_line("mpc.branch(1, [4 9 10]) = [-0.25 0.5 -3];");
    assert_eq!((line.reactance_pu, line.shift_deg, line.limit_mw), (-0.125, -3.0, Some(80.0)));
    for rating in ["0", "Inf", "1e10"] {
        assert_eq!(first_line(&format!("mpc.branch(1, 6) = {rating};")).limit_mw, None);
    }
}

#[test]
fn angle_limits() {
    for (limits, expected) in [
        ("0 0", (None, None)),
        ("-360 360", (None, None)),
        ("-Inf Inf", (None, None)),
        ("-30 20", (Some(-30.0), Some(20.0))),
        ("0 20", (Some(0.0), Some(20.0))),
        ("0 360", (Some(0.0), None)),
        ("-360 0", (None, Some(0.0))),
    ] {
        let line = first_line(&format!("mpc.branch(1, 12:13) = [{limits}];"));
        assert_eq!((line.angle_min_deg, line.angle_max_deg), expected, "{limits}");
    }
    assert_eq!(first_line("mpc.branch(:, 12:13) = [];").angle_max_deg, None);
}

#[test]
fn what_is_off_drops_out_and_the_rest_keeps_its_ids() {
    assert_eq!(ids(&after("mpc.bus(1, 2) = 4;")), "20 30 20-30 gen2");
    assert_eq!(ids(&after("mpc.gen(1, 8) = -1; mpc.gencost(1, 1) = 9;")), "20 10 30 10-20 20-30 10-30 gen2");
    let parallel = "mpc.branch(end+1, :) = mpc.branch(1, :); mpc.branch(1, [4 11]) = 0;";
    assert_eq!(ids(&after(parallel)), "20 10 30 20-30 10-30 10-20_2 gen1 gen2");
}

#[test]
fn each_island_has_its_own_reference() {
    let network = after("mpc.branch(1:2, 11) = 0; mpc.bus(3, 2) = 3;");
    let references = network.reference_buses().iter().map(|bus| network.buses()[bus.index()].id.as_str());
    assert!(ids(&network).starts_with("20 30 10 "));
    assert_eq!(references.collect::<Vec<_>>(), ["20", "30", "30"]);
}

#[test]
fn costs() {
    let cost = |row: &str| after(&format!("mpc.gencost(1, 1:10) = [{row}];")).case().thermal[0].cost.clone();
    let padded = cost("2 0 0 5 0 0 3 2 1 99");
    assert_eq!((padded.pp, padded.p, padded.constant), (3.0, 2.0.into(), 1.0.into()));
    let constant = cost("2 0 0 1 7 99 99 99 99 99");
    assert_eq!((constant.pp, constant.p, constant.constant), (0.0, 0.0.into(), 7.0.into()));
    let segments: Vec<_> = cost("1 0 0 3 0 5 100 1005 200 3005").segments().collect();
    assert_eq!(segments, [(10.0, 5.0), (20.0, -995.0)]);
    assert_eq!(cost("1 0 0 3 0 0 100 1000.00001 200 2000").piecewise.len(), 3);
    assert_eq!(after("mpc.gencost = [mpc.gencost; -mpc.gencost];").case(), after("").case());
}

#[test]
fn matlab_s_ways_to_write_the_same_case() {
    for (plain, other) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\t", ", "),
        (";\n", "\n"),
        (";\n\t", "; "),
        (";\n", "; % it's a comment; with ] and ...\n"),
        ("\t90\t", " ... the load\n 90 "),
        ("\t90\t", " 90...\n"),
        ("\t90\t", " +.9D+2 "),
        ("\t90\t", " 100 - 10 "),
        ("\t90\t", " 100-10 "),
        ("\t90\t", " (91 -1) "),
        ("\t90\t", " 180./2 "),
        ("mpc", "grid"),
        ("function mpc = triangle", "function [mpc] = my-case.v2()"),
        ("function mpc = triangle", "clear all; clc"),
        ("mpc.gen = [", "%{\nmpc.bus = [];\n%{\n%}\n]\n%}\nmpc.gen = ["),
        ("mpc.gen = [", "mpc.bus_name = {'50% ]'; 'it''s'\n\"x\"};\nmpc.note = upper('a'); mpc.gen = ["),
    ] {
        let text = TRIANGLE.replace(plain, other);
        assert_ne!(text, TRIANGLE);
        assert_eq!(read(&text).unwrap_or_else(|faults| panic!("{other}: {faults}")).case(), after("").case());
    }
}

#[test]
fn without_a_version_the_width_of_gen_tells_it() {
    let unnamed = TRIANGLE.replace("mpc.version = '2';", "") + "mpc.branch(1, 12:13) = [-4 4];\n";
    let narrow = read(&format!("{unnamed}mpc.gen = mpc.gen(:, 1:10);\n")).unwrap();
    assert_eq!(narrow.lines()[0].angle_max_deg, None);
    assert!(narrow.warnings()[0].to_string().contains("add `mpc.version = '2';`"));
    let wide = read(&format!("{unnamed}mpc.gen = [mpc.gen(:, 1:10) zeros(2, 11)];\n")).unwrap();
    assert_eq!(wide.lines()[0].angle_max_deg, Some(4.0));
}

#[test]
fn version_1_keeps_results_where_version_2_has_angle_limits() {
    let text = TRIANGLE.replace("mpc.version = '2';", "").replace("mpc.", "").replace("-360\t360", "5\t1");
    let text = text.replace("function mpc", "function [baseMVA, bus, gen, branch, areas, gencost]");
    assert_eq!(read(&text).unwrap().case(), after("").case());
}

#[test]
fn later_statements_are_followed() {
    for (statements, expected) in [
        ("define_constants; mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 1e3;", 0.09),
        ("[~, ~, ~, ~, ~, ~, P] = idx_bus; mpc.bus(end, P) = -2^2 + 2^-1 * 3;", -2.5),
        ("mpc.bus(mpc.bus(:, 1) == 30 & true, 3) = sqrt(16);", 4.0),
        ("k = find(mpc.bus(:, 3) > 50); mpc.bus(k, 3) = mpc.bus(k, 3) .* cos(acos(1));", 90.0),
        ("for i = 1:size(mpc.bus, 1)\n mpc.bus(i, 3) = mpc.bus(i, 3) + i;\nend", 93.0),
        ("if 0, mpc = lost(); elseif [1 1], mpc.bus(3, 3) = 1; else mpc.bus(3, 3) = 2; end", 1.0),
        ("mpc.bus(:, 3) = [1 2 3]';", 3.0),
        ("old = mpc.bus; mpc.bus(3, 3) = 0; mpc.bus = old;", 90.0),
        ("v(2) = 8; mpc.bus(3, 3) = sum(v) + max(v) + numel(zeros(2, 3));", 22.0),
        ("return\nmpc.bus(3, 3) = 0;", 90.0),
        ("end\nfunction other\nmpc.bus(3, 3) = 0;", 90.0),
    ] {
        assert_eq!(load(&after(statements), "30"), expected, "{statements}");
    }
    // 10 Ω on 20 kV and 100 MVA, whose base impedance is 4 Ω.
    let ohms = "mpc.branch(1, 4) = 10; base = (mpc.bus(1, 10) * 1e3)^2 / (mpc.baseMVA * 1e6);";
    assert_eq!(first_line(&format!("{ohms} mpc.branch(:, 4) = mpc.branch(:, 4) / base;")).reactance_pu, 2.5);
}

#[test]
fn statements_that_cannot_be_followed_are_refused_at_their_line() {
    for (statements, reason) in [
        ("mpc = scale_load(2, mpc);", "`scale_load`"),
        ("mpc = loadcase('other'); mpc.bus = [1 3 0 0 0];", "`loadcase`"),
        ("f = rand(1);\nmpc.bus(:, 3) = f * mpc.bus(:, 3);", "`rand`"),
        ("adjust_loads", "`adjust_loads`"),
        ("while 1, end", "`while`"),
        ("mpc.('bus') = 1;", "an assignment of this form"),
        ("mpc.bus = mpc.bus * mpc.bus';", "matrix operation"),
        ("for i = 1:1e5, for j = 1:1e5, end, end", "this large"),
        ("mpc.bus(1e9, 1e9) = 1;", "this large"),
        (&format!("x = {}1{};", "(".repeat(5000), ")".repeat(5000)), "nesting"),
    ] {
        let message = refusal(statements);
        assert!(message.contains("grid.m:21: this statement may change the case's data"), "{message}");
        assert!(message.contains(reason) && message.contains("savecase"), "{message}");
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    for (statements, expected) in [
        ("mpc.branch(2, 4) = 0;", ":14: branch row 2: BR_X (column 4) is 0"),
        ("mpc.branch(3, 2) = 31;", ":15: branch row 3: T_BUS (column 2) is 31, and there is no such bus"),
        ("mpc.bus(3, 3) = NaN;", ":6: bus row 3: PD (column 3) is NaN"),
        ("mpc.bus(3, 1) = 10;", ":6: bus row 3: BUS_I (column 1) is 10, as on line 4"),
        ("mpc.bus(3, 2) = 3;", ":6: bus row 3: buses 20 and 30 are both references"),
        ("mpc.gen(2, 9) = Inf;", ":10: gen row 2: PMAX (column 9) is inf"),
        ("mpc.gen(2, 10) = 500;", ":10: gen row 2: PMIN (column 10) is 500, above PMAX"),
        ("mpc.gencost(1, 4:8) = [4 1 1 1 1];", ":18: gencost row 1: the cost is a polynomial of degree 3"),
        ("mpc.gencost(2, 5) = -1;", ":19: gencost row 2: the cost is not convex"),
        ("mpc.gencost(2, 1:10) = [1 0 0 3 0 0 50 2000 100 2500];", "convex"),
        ("mpc.gencost(2, 4) = 9;", ":19: gencost row 2: NCOST (column 4) is 9"),
        ("mpc.gencost = [];", "no gencost"),
        ("mpc.gencost(2, :) = [];", "gencost has 1 rows for 2 generators"),
        ("mpc.A = sparse(1, 1, 1);", ":21: mpc.A adds user-defined constraints"),
        ("mpc.baseMVA = 0;", ":21: mpc.baseMVA is not one positive number"),
        ("mpc.gen = [1 2 3];", ":21: mpc.gen has 3 columns"),
        ("mpc.bus = [1 3 0 0 0\n2 1 0,5 0 0];", ":22: this row has 6 values, but those above it have 5"),
        ("mpc.bus = [1 3 0 0 0", ":21: this `[` is never closed"),
        ("mpc.bus(3, 3) = −1;", ":21: MATLAB has no use for the character '−'"),
        ("mpc.bus(3, 3) = 1.2.3;", ":21: `1.2.3` is not a real number"),
    ] {
        let message = refusal(statements);
        assert!(message.contains(expected), "{statements}: {message}");
    }
    assert_eq!(refusal("mpc.branch(:, 4) = 0;").matches("BR_X").count(), 3);
}

#[test]
fn dc_lines_in_service_are_left_out_with_a_warning() {
    assert_eq!(after("mpc.dcline = [10 30 0 5 5];").warnings(), []);
    let network = after("mpc.dcline = [10 30 1 5 5];");
    assert!(network.warnings()[0].to_string().contains(":21: the DC lines of mpc.dcline are left out"));
    assert!(refusal("mpc = toggle_dcline(mpc, 'on');").contains("`toggle_dcline`"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn signs_and_spaces_separate_as_in_matlab(a in -99.0..99.0_f64, b in 0.0..99.0_f64) {
        let network = after(&format!("mpc.bus(:, 3) = [{a:e} -{b} {a} - {b}];"));
        prop_assert_eq!(["10", "20", "30"].map(|id| load(&network, id)), [a, -b, a - b]);
    }
}
