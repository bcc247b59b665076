//! Settings that do not fit their case.

use heatwatt_network::Network;

use crate::common::{BOILER, example, network, pipe, refusal, two_nodes};

#[test]
fn each_fault_names_its_place_and_has_a_remedy() {
    let network = Network::new(example("barry-island-hydraulic")).unwrap();
    let faults = [
        ("slack = 'nowhere'", "`slack` names \"nowhere\"", "\"source1\", \"source2\""),
        ("plants.s.heat_mw = 1.0", "plants \"s\": none of the case's plants", "\"source1\""),
        ("return_c = 30.0\ndrop_k = 30.0", "`return_c` and `drop_k` are both set", "keep one"),
        ("return_c = 313.0", "`return_c` is 313", "in °C"),
        ("drop_k = nan", "`drop_k` is NaN", "in K"),
        ("drop_k = [30.0]", "`drop_k` has 1 values, for a horizon of 24", "one value per period"),
        ("supply_c.profile = 'curve'", "`supply_c` names the profile \"curve\"", "\"heat\""),
        ("plants.source2.load_share = 40", "plants \"source2\": `load_share` is 40", "0.3 for 30 %"),
        (
            "plants.source2.heat_mw = { profile = 'heat', scale = -1 }",
            "plants \"source2\": `heat_mw` is -0.3238 in period 1",
            "0 or more",
        ),
        (
            "slack = 'source2'\nplants.source2.heat_mw = 1",
            "plants \"source2\": it is the slack plant",
            "another `slack`",
        ),
        (
            "slack = 'source1'\nplants.source2.head_bar = 1",
            "plants \"source2\": only the slack",
            "take it out",
        ),
        (
            "consumers.c3.return_c = 80",
            "consumers \"c3\": in period 1 it is to return 80 °C",
            "raise `supply_c`",
        ),
        ("pipes.p6.flow_kg_s = 0", "pipes \"p6\": its flow is set, but it has no valve", "valve = true"),
        ("units.boiler-1.p_mw = 1", "units \"boiler-1\": `p_mw` cannot be set for a boiler", "`h_mw`"),
    ];
    for (settings, start, remedy) in faults {
        let text = refusal(&network, settings);
        let (problem, found) = text.split_once("remedy:").unwrap();
        assert!(problem.starts_with(start) && found.contains(remedy), "{settings}: {text}");
    }
}

#[test]
fn a_case_that_lacks_something_says_what() {
    let one = two_nodes(&pipe("p", 100.0, 0.2, ""), BOILER);
    assert!(
        refusal(&network(&one), "pipes.p.flow_kg_s = 1").contains("no open pipe joins node \"b\" to a plant")
    );
    assert!(refusal(&network(&one), "plants.s.head_bar = 1").contains("add `[heat.hydraulics]`"));
    assert!(refusal(&network(&one.replace("supply_c = 80.0,", "")), "").contains("no supply temperature"));
    let both = pipe("p", 100.0, 0.2, "") + &pipe("q", 100.0, 0.2, "").replace("diameter_m = 0.1,", "");
    assert!(
        refusal(&network(&two_nodes(&both, BOILER)), "").starts_with("heat.pipe \"q\": it lies on a loop")
    );
}
