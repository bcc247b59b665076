//! The price of heat where demand goes unserved.

use heatwatt_planner::{Options, solve};

use crate::{STREET, edited};

#[test]
fn heat_costs_its_penalty_in_a_full_outage_and_a_partial_one() {
    let idle = "consumer = [{ id = \"hall\", node = \"a\", load_mw = 0.0, flow_max_kg_s = 50.0 }, ";
    for (capacity, expected) in [("[0.0, 9.0]", [700.0, 30.0]), ("[0.4, 0.0]", [700.0, 900.0])] {
        let edits = [
            ("h_max_mw = 9.0", &format!("h_max_mw = {capacity}")[..]),
            ("[heat]", "prices.unserved_heat_per_mwh = [700.0, 900.0]\n[heat]"),
            ("consumer = [", idle),
        ];
        let plan = solve(&edited(STREET, &edits), &Options::default(), &()).unwrap();
        for prices in
            [&plan.consumers["school"].price, &plan.consumers["hall"].price, &plan.plants["works"].price]
        {
            assert!(
                prices.iter().zip(expected).all(|(price, right)| (price - right).abs() < 1e-3),
                "{prices:?}"
            );
        }
    }
}
