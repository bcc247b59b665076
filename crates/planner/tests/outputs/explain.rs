//! Infeasible cases whose conflicts are worked out by hand.

use heatwatt_network::Network;
use heatwatt_planner::{Method, Options, Rolling, SolveError, solve};

use crate::{STREET, edited};

const GRID: &str = r#"
    format = 1
    name = "grid"
    horizon.periods = 5
    power.bus = [{ id = "a" }, { id = "b", load_mw = [10, 10, 10, 50, 50] }]
    power.line = [{ id = "l", from = "a", to = "b", reactance_pu = 0.1 }]
    thermal = [{ id = "g", bus = "a", p_max_mw = 100 }]
"#;

#[track_caller]
fn assert_says(network: &Network, options: &Options, phrases: &[&str]) {
    let Err(error @ SolveError::Infeasible(_)) = solve(network, options, &()) else {
        panic!("not infeasible")
    };
    for phrase in phrases {
        assert!(error.to_string().contains(phrase), "wanted `{phrase}` in: {error}");
    }
}

#[test]
fn conflicts_in_a_heat_network() {
    let cases: [((&str, &str), &[&str]); 4] = [
        (
            ("[1.0, 1.5]", "[1.0, 3.0]"),
            &[
                "period 2: consumer school needs 3 MW, but can get only 2 MW (1 MW short)",
                "pipe a-b carries at most 10 kg/s",
            ],
        ),
        (
            ("h_max_mw = 9.0", "h_max_mw = 0.8"),
            &["periods 1–2, worst in period 2", "(0.7 MW short)", "boiler gas is at most 0.8 MW"],
        ),
        (
            ("h_max_mw = 9.0", "h_max_mw = 9.0, h_min_mw = 1.25"),
            &["period 1:", "boiler gas is at least 1.25 MW, but meeting the demand takes 1 MW"],
        ),
        (
            ("supply_c = 80.0", "supply_c = [80.0, 99.0]"),
            &["period 2:", "99 °C", "(off by 4 K)", "must be at most 95 °C"],
        ),
    ];
    for (edit, phrases) in cases {
        for method in [Method::Certified, Method::McCormick] {
            let mut options = Options::default();
            options.method = method;
            assert_says(&edited(STREET, &[edit]), &options, phrases);
        }
    }
}

#[test]
fn conflicts_in_a_grid() {
    // One degree across 1,000 MW per radian is 17.45 MW.
    let cases: [((&str, &str), &[&str]); 4] = [
        (
            ("0.1 }", "0.1, limit_mw = 30 }"),
            &["periods 4–5", "(20 MW short)", "line l carries at most 30 MW"],
        ),
        (
            ("0.1 }", "0.1, angle_max_deg = 1 }"),
            &["can get only 17.45 MW", "the angle limit of line l is 1°"],
        ),
        (
            ("100 }", "100, ramp_mw_per_h = 15 }"),
            &["periods 3–4:", "(25 MWh short)", "the ramp limit of thermal g"],
        ),
        (
            ("{ id = \"a\" }", "{ id = \"a\" }, { id = \"far\", load_mw = 5 }"),
            &["bus far needs 5 MW", "no unit is connected"],
        ),
    ];
    for (edit, phrases) in cases {
        assert_says(&edited(GRID, &[edit]), &Options::default(), phrases);
    }
}

#[test]
fn a_tank_that_cannot_be_refilled() {
    let tank = "heat_storage = [{ id = \"tank\", plant = \"works\", capacity_mwh = 5, initial_mwh = 3, charge_max_mw = 2, discharge_max_mw = 2 }]\n[heat]";
    let network = edited(STREET, &[("[heat]", tank), ("h_max_mw = 9.0", "h_max_mw = 1.0")]);
    assert_says(
        &network,
        &Options::default(),
        &["periods 1–2:", "(0.5 MWh short)", "heat storage tank holds at least 3 MWh at the end"],
    );
    let full = tank.replace("initial_mwh = 3", "initial_mwh = 5");
    let network = edited(STREET, &[("[heat]", &full), ("h_max_mw = 9.0", "h_max_mw = 1.0")]);
    assert_says(
        &network,
        &Options::default(),
        &["at least 5 MWh at the end", "final level must reach its initial_mwh"],
    );
}

#[test]
fn a_shortage_is_followed_into_the_periods_after_it() {
    let network = edited(GRID, &[("100 }", "100, ramp_mw_per_h = 15 }")]);
    assert_says(&network, &Options::default(), &["25 MW at bus b in period 4, 40 MW at bus b in period 5."]);
}

#[test]
fn a_tripped_unit_must_drop_all_of_its_output() {
    let tripped = "100 }, { id = \"t\", bus = \"a\", p_max_mw = 0, initial_mw = 7, ramp_mw_per_h = 2 }";
    let breach = "thermal t allows a change of 2 MW, but meeting the demand takes 7 MW (off by 5 MW), given that the \
                  power output of thermal t is at most 0 MW";
    assert_says(&edited(GRID, &[("100 }", tripped)]), &Options::default(), &["period 1:", breach]);
}

#[test]
fn amounts_are_rounded_towards_the_cure() {
    let network = edited(STREET, &[("[1.0, 1.5]", "[0.5, 1.0]"), ("h_max_mw = 9.0", "h_max_mw = 0.66666")]);
    assert_says(&network, &Options::default(), &["can get only 0.6666 MW (0.3334 MW short)"]);
}

#[test]
fn heat_that_nothing_makes() {
    let boiler = STREET.lines().find(|line| line.contains("boiler")).unwrap();
    let tank = "heat_storage = [{ id = 't', plant = 'works', capacity_mwh = 1, initial_mwh = 1, charge_max_mw = 2, discharge_max_mw = 2 }]";
    for units in ["", tank] {
        let network = edited(STREET, &[(boiler, units)]);
        assert!(network.warnings()[0].to_string().contains("no unit makes heat for consumer \"school\""));
        assert_says(&network, &Options::default(), &["no unit makes heat for consumer school"]);
    }
}

#[test]
fn a_negative_load_is_no_plant() {
    let network = edited(STREET, &[("[1.0, 1.5]", "[1.0, -0.3]")]);
    assert!(network.warnings()[0].to_string().contains("cannot feed the supply side"));
    assert_says(
        &network,
        &Options::default(),
        &["period 2:", "consumer school", "cannot feed the supply side; use a plant"],
    );
}

#[test]
fn a_short_sighted_window_is_not_an_infeasible_case() {
    let units = "100, ramp_mw_per_h = 15, cost = { p = 9 } }, { id = \"m\", bus = \"b\", p_min_mw = -40, p_max_mw = 0 }";
    let (network, mut options) = (edited(GRID, &[("100 }", units)]), Options::default());
    assert!(solve(&network, &options, &()).unwrap().feasible);
    options.rolling = Some(Rolling::new(1, 0));
    assert!(
        matches!(solve(&network, &options, &()), Err(SolveError::NoPlan(reason)) if reason.contains("longer window"))
    );
    assert_says(
        &edited(GRID, &[("100 }", "40, ramp_mw_per_h = 35 }")]),
        &options,
        &["period 4:", "(10 MW short)"],
    );
}

#[test]
fn a_still_pipe_under_taylor_losses_is_not_an_infeasible_case() {
    let (network, mut options) =
        (edited(STREET, &[("k = 0.0", "k = 0.3"), ("[1.0, 1.5]", "[1.0, 0.0]")]), Options::default());
    assert!(solve(&network, &options, &()).unwrap().feasible);
    options.method = Method::McCormick;
    assert!(
        matches!(solve(&network, &options, &()), Err(SolveError::NoPlan(reason)) if reason.contains("use exact losses"))
    );
}

#[test]
fn fixed_flows_that_differ_by_their_rounding() {
    let street = |pipe_kg_s: &str| {
        let pipe = format!("flow_min_kg_s = {pipe_kg_s}, flow_max_kg_s = {pipe_kg_s} }}");
        let consumer = "1.5], flow_min_kg_s = 10.0, flow_max_kg_s = 10.0";
        edited(
            STREET,
            &[
                ("flow_max_kg_s = 10.0 }", &pipe),
                ("[1.0, 1.5], flow_max_kg_s = 50.0", &format!("[1.3, {consumer}")),
            ],
        )
    };
    assert!(solve(&street("10.000000000000002"), &Options::default(), &()).unwrap().feasible);
    // The audit allows this conflict, and the simulated operation has it.
    let plan = solve(&street("10.000002"), &Options::default(), &()).unwrap();
    assert!(plan.feasible && plan.lower_bound.is_none());
    assert!(plan.notes.last().unwrap().contains("balance only to their rounding"), "{:?}", plan.notes);
    let mut relaxed = Options::default();
    relaxed.method = heatwatt_planner::Method::Strengthened;
    assert_says(&street("10.000002"), &relaxed, &["periods 1–2", "balance only to their rounding"]);
}

#[test]
fn a_surplus_that_only_a_battery_s_losses_could_burn() {
    let battery = "p_min_mw = 11, p_max_mw = 100 }]
        battery = [{ id = 's', bus = 'a', capacity_mwh = 1, initial_mwh = 1, charge_max_mw = 9, discharge_max_mw = 9, charge_efficiency = 0.5 }]";
    let network = edited(
        GRID,
        &[("periods = 5", "periods = 1"), ("[10, 10, 10, 50, 50]", "10"), ("p_max_mw = 100 }]", battery)],
    );
    assert_says(&network, &Options::default(), &["period 1:", "charged and discharged at once"]);
}
