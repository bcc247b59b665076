//! Plans in real time, and other stretches of the same files.

use crate::common::{Folder, assert_close, assert_contains};

const CASE: &str = r#"
format = 1
name = "night"
horizon = { start = "2026-10-25 00:00", timezone = "Europe/Oslo", periods = 2 }
power.bus = [{ id = "a", load_mw = { profile = "air", scale = -0.5, offset = 6 } }]
market = [{ id = "spot", bus = "a", p_max_mw = 10, cost = { p = { profile = "price" } } }]

[profiles]
price = { file = "prices.csv", column = "NO1" }
air = { file = "weather.csv", column = "air" }
"#;
const PRICES: &str = "Delivery Start (CET);NO1 Price
25.10.2026 00:00;10\n25.10.2026 01:00;20\n25.10.2026 02:00;30\n25.10.2026 02:00;40\n25.10.2026 03:00;50\n";
/// The loads are 1 MW until the clocks change, and then 2 MW.
const WEATHER: &str = "time_utc,air\n2026-10-24 22:00,10\n2026-10-25 01:00,8\n";

fn folder() -> Folder {
    let folder = Folder::with("night.toml", CASE);
    folder.write("prices.csv", PRICES);
    folder.write("weather.csv", WEATHER);
    folder
}

#[test]
fn validate_says_what_each_profile_took() {
    folder().run("validate night.toml").prints(&[
        "horizon: 2026-10-25 00:00+02:00 to 2026-10-25 02:00+02:00, in Europe/Oslo",
        "profile air: column \"air\" of weather.csv\n  stamps from \"time_utc\", in UTC, as the header says",
        "of 3 h each, held",
        "profile price: column \"NO1 Price\" of prices.csv\n  stamps from \"Delivery Start (CET)\", in CET",
        "values from 10 to 20",
    ]);
}

#[test]
fn another_stretch_is_planned_checked_and_drawn() {
    let folder = folder();
    assert_close(&folder.run("solve night.toml --json -").json()["cost"], 30.0, 1e-6);
    for window in ["", "--window 2"] {
        let solved = folder
            .run(&format!("solve night.toml --start 2026-10-25T01:00 --periods 4 --json plan.json {window}"));
        solved.prints(&["4 periods of 1 h from 2026-10-25 01:00+02:00 (Europe/Oslo)"]);
        let plan = folder.json("plan.json");
        assert_close(&plan["cost"], 20.0 + 30.0 + 2.0 * (40.0 + 50.0), 1e-6);
        assert_eq!(
            [&plan["time"][1], &plan["time"][2]],
            ["2026-10-25 02:00+02:00", "2026-10-25 02:00+01:00"]
        );
    }
    folder.run("check night.toml plan.json").says(&["4 periods from 2026-10-25 01:00+02:00"]);
    folder
        .exits(1, "check night.toml plan.json --start 2026-10-25")
        .says(&["the plan begins at 2026-10-25 01:00+02:00"]);
    folder.run("report night.toml plan.json --csv tables --html page.html");
    for name in ["tables/units.csv", "page.html"] {
        assert_contains(&folder.read(name), &["2026-10-25 02:00+02:00", "2026-10-25 02:00+01:00"]);
    }
}

#[test]
fn a_stretch_beyond_the_files_writes_nothing() {
    let folder = folder();
    let refused = folder.exits(2, "solve night.toml --periods 6 --json plan.json");
    refused.says(&["prices.csv:6:", "ends at 2026-10-25 04:00+01:00"]);
    assert!(!folder.path("plan.json").exists());
}
