//! The state that an earlier plan hands on.

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;
use heatwatt_network::state::State;
use heatwatt_physics::{state_after, state_gaps};
use serde_json::json;

use crate::common::{assert_all_near, assert_near, assert_operable, main_line, network, run};

fn grid(horizon: &str) -> Network {
    network(&format!(
        "format = 1\nname = 'days'\nhorizon = {{ periods = 2, {horizon} }}\npower.bus = [{{ id = 'x' }}]\n\
         thermal = [{{ id = 'coal', bus = 'x', p_max_mw = 9.0, commitment.initial_h = 5.0 }},\n\
                    {{ id = 'gas', bus = 'x', p_max_mw = 9.0, commitment = {{}} }},\n\
                    {{ id = 'oil', bus = 'x', p_min_mw = 1.0, p_max_mw = 9.0, ramp_mw_per_h = 1.0 }},\n\
                    {{ id = 'new', bus = 'x', p_max_mw = 9.0, ramp_mw_per_h = 1.0, initial_mw = 3.0 }}]\n\
         battery = [{{ id = 'cell', bus = 'x', capacity_mwh = 9.0, cyclic = true, charge_max_mw = 1.0, discharge_max_mw = 1.0 }}]"
    ))
}

/// Four periods.
fn earlier(time: &[&str]) -> Plan {
    let units = json!({
        "coal": { "p_mw": [4.0, 5.0, 0.0, 0.0], "on": [true, true, false, false] },
        "gas": { "p_mw": vec![0.0; 4], "on": vec![false; 4] },
        "oil": { "p_mw": [1.0, 2.0, 3.0, 0.0] },
        "cell": { "p_mw": vec![0.0; 4], "level_mwh": [1.0, 2.0, 3.0, 4.0] },
    });
    serde_json::from_value(json!({ "format": 1, "cost": 0.0, "time": time, "units": units })).unwrap()
}

/// The clocks go back in it.
const NIGHT: [&str; 4] =
    ["2025-10-26 01:00+02:00", "2025-10-26 02:00+02:00", "2025-10-26 02:00+01:00", "2025-10-26 03:00+01:00"];

fn at(start: &str, plan: &Plan) -> Result<State, String> {
    let network = grid(&format!("start = '{start}', timezone = 'Europe/Berlin'"));
    state_after(&network, plan).map_err(|faults| faults.to_string())
}

#[test]
fn without_stamps_it_is_that_at_the_end() {
    let state = state_after(&grid("step_hours = 0.5"), &earlier(&[])).unwrap();
    let units = json!({ "coal": { "hours": -1.0 }, "gas": { "hours": -State::LONG_H }, "oil": {}, "cell": { "level_mwh": 4.0 } });
    assert_eq!(serde_json::to_value(&state).unwrap(), json!({ "units": units }));
    assert!(grid("step_hours = 0.5").starting_in(state).is_ok());
}

#[test]
fn stamps_find_the_moment_across_a_clock_change() {
    let (plan, level) = (earlier(&NIGHT), |state: State| state.units["cell"].level_mwh.unwrap());
    let starts = ["2025-10-26 01:00", "2025-10-26 02:00+02:00", "2025-10-26 02:00+01:00", "2025-10-26 04:00"];
    assert_eq!(starts.map(|start| level(at(start, &plan).unwrap())), [4.0, 1.0, 2.0, 4.0]);
    assert_eq!(
        level(state_after(&grid("start = '2025-10-26 02:00', timezone = 'UTC'"), &plan).unwrap()),
        3.0
    );
    let state = at(starts[2], &plan).unwrap();
    assert_eq!((state.units["coal"].hours, state.units["coal"].output_mw), (Some(7.0), Some(5.0)));
    assert_eq!(state.units["oil"].output_mw, Some(2.0));
}

#[test]
fn hours_count_back_through_the_earlier_state_in_its_own_steps() {
    let mut plan = earlier(&["2025-01-01 00:00", "2025-01-01 00:15", "2025-01-01 00:30", "2025-01-01 00:45"]);
    let units = json!({ "coal": { "hours": -3.0 }, "gas": { "hours": -2.0 } });
    plan.initial = serde_json::from_value(json!({ "units": units })).unwrap();
    let hours = |start: &str| ["coal", "gas"].map(|id| at(start, &plan).unwrap().units[id].hours.unwrap());
    assert_eq!(hours("2025-01-01 00:00"), [-3.0, -2.0]);
    assert_eq!(hours("2025-01-01 00:30"), [0.5, -2.5]);
    assert_eq!(hours("2025-01-01 01:00"), [-0.5, -3.0]);
}

#[test]
fn a_state_that_cannot_be_read_is_refused() {
    let mut plan = earlier(&NIGHT);
    let refusals = [
        ("2025-10-26 06:00", "2 h after the earlier plan ends"),
        ("2025-10-26 00:30", "0.5 h before the earlier plan does"),
        ("2025-10-26 03:30", "inside one of the earlier plan's periods of 1 h"),
    ];
    for (start, words) in refusals {
        assert!(at(start, &plan).unwrap_err().contains(words), "{words}");
    }
    let refusal = |plan: &Plan| at("2025-10-26 04:00", plan).unwrap_err();
    plan.units["cell"].level_mwh[3] = f64::NAN;
    assert!(refusal(&plan).contains("units \"cell\": the earlier plan's `level_mwh` is not a finite number"));
    plan.units["coal"].on.pop();
    assert!(refusal(&plan).contains("`on` has 3 values for 4 periods"));
    plan.units.clear();
    assert!(refusal(&plan).contains("shares no item"));
    assert!(refusal(&Plan::default()).contains("no periods"));
}

#[test]
fn a_chp_unit_hands_on_its_rated_power_and_its_plant_its_temperature() {
    let rest = "[power]\nbus = [{ id = 'x' }]\n[[market]]\nid = 'spot'\nbus = 'x'\np_min_mw = -9.0\np_max_mw = 9.0\n\
                [[chp]]\nid = 'u'\nbus = 'x'\nplant = 's'\ncorners = [[0, 0], [1, 2]]\n\
                p_loss_per_k = 0.005\nrated_supply_c = 80.0\nramp_mw_per_h = 1.0";
    let text = main_line(0.0, rest).replace("supply_c = 80.0, flow", "supply_ramp_k_per_h = 5.0, flow");
    let plan = run(&network(&text), "supply_c = 100");
    let state = state_after(&network(&text.replace("00:00", "06:00")), &plan).unwrap();
    assert_near(state.units["u"].output_mw.unwrap(), 0.4, 1e-7);
    assert_eq!((state.supply_c["s"], state.pipes.len()), (100.0, 0));
}

#[test]
fn the_water_goes_on_where_the_earlier_plan_left_it() {
    let day = |start: &str, ambient_c: &str, load_mw: &str| {
        let text = main_line(0.5, "dynamics = {}").replace("00:00", start);
        network(&text.replace("ambient_c = 10.0", ambient_c).replace("load_mw = 0.8", load_mw))
    };
    let first = day("00:00", "ambient_c = [10, -10, 0, 5, 5, 5]", "load_mw = [0.8, 0.4, 0.6, 0.7, 0.7, 0.7]");
    let whole = run(&first, "supply_c = [80, 100, 75, 90, 90, 90]\nreturn_c = 40");
    let later = day("03:00", "ambient_c = 5", "load_mw = 0.7");
    let later = later.starting_in(state_after(&later, &whole).unwrap()).unwrap();
    let rest = run(&later, "supply_c = 90\nreturn_c = 40");
    assert_all_near(&rest.nodes["b"].supply_c[..3], &whole.nodes["b"].supply_c[3..], 0.01);
    assert_all_near(&rest.nodes["a"].return_c[..3], &whole.nodes["a"].return_c[3..], 0.01);
    assert_operable(&day("03:00", "ambient_c = 5", "load_mw = 0.7"), &rest);
}

fn gaps(network: &Network, plan: &Plan) -> Vec<String> {
    let begun = network.starting_in(state_after(network, plan).unwrap()).unwrap();
    state_gaps(&begun, plan).into_iter().map(|gap| gap.problem).collect()
}

#[test]
fn a_unit_that_the_earlier_plan_lacks_is_named() {
    let (network, mut plan) = (grid("step_hours = 1.0"), earlier(&[]));
    let lost =
        |id| format!("the earlier plan has no state for the unit \"{id}\", which begins as the case says");
    assert_eq!(gaps(&network, &plan), [lost("new")]);
    plan.units.shift_remove("coal");
    plan.units["cell"].level_mwh.clear();
    assert_eq!(gaps(&network, &plan), ["coal", "new", "cell"].map(lost));
}

#[test]
fn water_that_cannot_be_handed_on_is_blamed_on_what_the_plan_lacks() {
    let text = main_line(0.5, "dynamics = {}");
    let text = text.replace("supply_c = 80.0, flow", "supply_ramp_k_per_h = 5.0, flow");
    let mut plan = run(&network(&text), "supply_c = 90\nreturn_c = 40");
    let later = network(&text.replace("00:00", "06:00"));
    assert!(gaps(&later, &plan).is_empty());
    plan.plants.clear();
    let expected = [
        "the earlier plan has no plant \"s\", so its supply temperature is free in the first period",
        "the earlier plan has no plant \"s\", so the water in all pipes begins as the case says",
    ];
    assert_eq!(gaps(&later, &plan), expected);
}
