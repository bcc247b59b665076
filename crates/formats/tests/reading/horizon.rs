//! The horizon in real time, other stretches of it, and the stamps of a file with a row for each period.

use heatwatt_formats::Reading;
use heatwatt_network::plan::Stretch;

use crate::timed::{BERLIN, by_row, hours, prices, read, refused, warned};

const LIST: &str = "profiles.price = [1, 2, 3]";

fn listed(horizon: &str) -> Result<Reading, String> {
    read(horizon, LIST, b"", &Stretch::default())
}

fn stretch(start: Option<&str>, periods: Option<usize>) -> Stretch {
    let mut stretch = Stretch::default();
    (stretch.start, stretch.periods) = (start.map(str::to_owned), periods);
    stretch
}

#[test]
fn stamps_are_local_times_with_their_offsets() {
    for (horizon, stamps) in [
        (
            hours("2026-10-25 01:00", 3),
            ["2026-10-25 01:00+02:00", "2026-10-25 02:00+02:00", "2026-10-25 02:00+01:00"],
        ),
        (
            hours("2026-03-29T00:00Z", 3),
            ["2026-03-29 01:00+01:00", "2026-03-29 03:00+02:00", "2026-03-29 04:00+02:00"],
        ),
        (
            "start = 2026-09-06, timezone = 'America/Santiago', periods = 3".into(),
            ["2026-09-06 01:00-03:00", "2026-09-06 02:00-03:00", "2026-09-06 03:00-03:00"],
        ),
        (
            "start = 2026-03-29T01:30:00, periods = 3, step_hours = 0.1667".into(),
            ["2026-03-29 01:30", "2026-03-29 01:40", "2026-03-29 01:50"],
        ),
    ] {
        assert_eq!(listed(&horizon).unwrap().network.stamps(), stamps);
    }
}

#[test]
fn a_start_must_be_one_instant() {
    refused(listed(&hours("2026-10-25 02:30", 3)), &["case.toml:3:", "twice", "add +02:00 for the first"]);
    refused(listed(&hours("2026-03-29 02:30", 3)), &["does not exist"]);
    refused(listed(&hours("29.03.2026", 3)), &["year first"]);
    refused(listed(&hours("9999-12-31", 3).replace("periods", "step_hours = 1e9, periods")), &["start"]);
    refused(listed(&hours("2026-01-01", 3).replace("Berlin", "Berln")), &["did you mean \"Europe/Berlin\"?"]);
    refused(listed(&format!("{BERLIN}, periods = 3")), &["no meaning without start"]);
    let time = "time = ['2026-01-02 00:00', '2026-01-02 01:00', '2026-01-02 02:00']";
    refused(listed(&format!("{}, {time}", hours("2026-01-01", 3))), &["remove time"]);
    warned(
        listed(&format!("{}, step_hours = 24", hours("2026-03-28", 3))),
        "period 3 begins at 2026-03-30 01:00+02:00",
    );
}

#[test]
fn an_offset_follows_the_scale_and_counts_in_the_limits() {
    let boiler = |series: &str| {
        let tables =
            format!("{LIST}\nthermal = [{{ id = 'g', bus = 'a', p_min_mw = 2, p_max_mw = {series} }}]");
        read("periods = 3", &tables, b"", &Stretch::default())
    };
    let network = boiler("{ profile = 'price', scale = -2, offset = 9 }").unwrap().network;
    assert_eq!([0, 1, 2].map(|t| network.at(&network.case().thermal[0].p_max_mw, t)), [7.0, 5.0, 3.0]);
    refused(boiler("{ profile = 'price', scale = -2, offset = 7 }"), &["p_max_mw (1) in period 3"]);
    let table = b"id,bus,p_max_mw\ng,a,-2 * price + 9\nh,a,price * 3 - 0.5";
    let network = read("periods = 3", &format!("{LIST}\nthermal = 'data'"), table, &Stretch::default())
        .unwrap()
        .network;
    assert_eq!([0, 1].map(|unit| network.at(&network.case().thermal[unit].p_max_mw, 1)), [5.0, 5.5]);
}

#[test]
fn listed_stamps_are_held_against_the_step() {
    let with = |time: [&str; 3]| listed(&format!("periods = 3, time = {time:?}"));
    refused(with(["2026-01-20T00:00", "2026-01-20T00:15", "2026-01-20T00:30"]), &["set step_hours = 0.25"]);
    refused(with(["22:00", "00:00", "02:00"]), &["set step_hours = 2"]);
    refused(with(["2026-01-20 02:00", "2026-01-20 01:00", "2026-01-20 00:00"]), &["goes back"]);
    warned(with(["2026-01-20 11:00", "2026-01-20 12:00", "2026-07-20 12:00"]), "is 4344 h after");
    for time in [["night", "noon", "peak"], ["2026-03-29 00:00", "2026-03-29 01:00", "2026-03-29 03:00"]] {
        let network = with(time).unwrap().network;
        assert_eq!((network.stamps(), network.warnings()), (&time.map(String::from)[..], &[][..]));
    }
}

#[test]
fn profiles_file_finds_stamps_under_any_header() {
    for header in ["", "HourDK", "Datum von", "Start date", "Zeit", "Tid", "x"] {
        let text = |stamps: [&str; 3]| {
            format!("{header};price\n{};1\n{};2\n{};3\n", stamps[0], stamps[1], stamps[2])
        };
        let newest_first =
            by_row("periods = 3", text(["20.01.2026 02:00", "20.01.2026 01:00", "20.01.2026 00:00"]));
        assert_eq!(newest_first.clone().unwrap().network.stamps()[0], "2026-01-20 00:00:00");
        assert_eq!(prices(newest_first), [3.0, 2.0, 1.0]);
        for quarters in
            [["2026-01-20 00:00", "2026-01-20 00:15", "2026-01-20 00:30"], ["00:00", "00:15", "00:30"]]
        {
            refused(by_row("periods = 3", text(quarters)), &["data:3:", "0.25 h after"]);
        }
        refused(by_row("periods = 3", text(["2026012000", "2026012001", "2026012003"])), &["data:4:", "gap"]);
    }
    refused(by_row("periods = 1", "t,price\n2026-01-20 00:00 - 00:15,1\n"), &["not as long as step_hours"]);
}

#[test]
fn unnamed_stamps_are_refused_only_where_the_plan_would_be_wrong() {
    assert_eq!(
        prices(by_row("periods = 2", "Zeit,price\n01/02/2026 00:00,1\n01/02/2026 01:00,2\n")),
        [1.0, 2.0]
    );
    let chosen =
        "Zeit,price\n2026-01-20 11:00,1\n2026-01-20 12:00,2\n2026-07-20 11:00,3\n2026-07-20 12:00,4\n";
    warned(by_row("periods = 4", chosen), "data:4: there is a gap");
}

#[test]
fn times_of_day_are_held_against_the_start() {
    let text = "Delivery,price\n01:00 - 02:00,1\n02:00 - 03:00,2\n02:00 - 03:00,3\n";
    assert_eq!(prices(by_row(&hours("2026-10-25 01:00", 3), text)), [1.0, 2.0, 3.0]);
    refused(by_row(&hours("2026-10-25", 3), text), &["data:2:", "period 1 begins at 2026-10-25 00:00+02:00"]);
}

#[test]
fn profiles_file_passes_over_dates_that_are_not_the_time() {
    for text in [
        "issued,price\n2026-01-19 12:00,1\n2026-01-19 12:00,2\n2026-01-19 12:00,3\n2026-01-19 12:00,4\n",
        "edited,price\n2026-01-19 12:07,1\n2025-03-02 08:41,2\n2025-11-30 17:00,3\n2024-01-01 09:12,4\n",
        "day,price\n2026-01-19,1\n2026-01-19,2\n2026-01-20,3\n2026-01-20,4\n",
        "# due,price\n2026-01-19,1\n2026-01-20,2\n2026-01-21,3\n2026-01-22,4\n",
    ] {
        let network = by_row("periods = 4", text).unwrap().network;
        assert_eq!(
            (&network.case().profiles["price"][..], network.stamps().len()),
            (&[1.0, 2.0, 3.0, 4.0][..], 0)
        );
    }
}

#[test]
fn profiles_file_with_ranges_short_days_and_doubtful_numbers() {
    let ranges = by_row("periods = 2", "time,price\n2026-01-20 00:00-01:00,1\n2026-01-20 01:00-02:00,2\n");
    assert_eq!(ranges.unwrap().network.stamps(), ["2026-01-20 00:00:00", "2026-01-20 01:00:00"]);
    let days = "time,price\n2026-10-25 00:00+02:00,1\n2026-10-26 00:00+01:00,2\n";
    warned(by_row("periods = 2, step_hours = 24", days), "has 25 h, but is planned as 24 h");
    warned(by_row("periods = 2", "price\n4\n-999\n"), "marks a missing value");
    for text in ["n\tprice\n1\t975\n2\t1.010\n", "n;price\n1;975\n2;1,010\n", "price\n975\n1.010\n"] {
        refused(by_row("periods = 2", text), &["data:3:", "1.01", "1010"]);
    }
    assert_eq!(prices(by_row("periods = 2", "n\tprice\n1\t2\n2\t1.125\n")), [2.0, 1.125]);
    assert_eq!(prices(by_row("periods = 2", "n,price\n1,975\n2,1.125\n")), [975.0, 1.125]);
    refused(
        read("periods = 1, profiles_file = ['a', 'b']", "", b"", &Stretch::default()),
        &["a list of 2", "[profiles]"],
    );
}

#[test]
fn another_stretch_takes_other_rows_and_cuts_the_lists() {
    let dated =
        b"time,price\n2026-01-20 00:00,1\n2026-01-20 01:00,2\n2026-01-20 02:00,3\n2026-01-20 03:00,4\n";
    let (own, later) = (hours("2026-01-20", 3), stretch(Some("2026-01-20 01:00"), Some(2)));
    let (by_row, with_load) = (
        format!("{own}, profiles_file = 'data'"),
        "thermal = [{ id = 'g', bus = 'a', p_max_mw = [7, 8, 9] }]",
    );
    for (horizon, tables, data) in [
        (own.as_str(), "profiles.price = { file = 'data', column = 'price' }", &dated[..]),
        (&by_row, "", dated),
        ("periods = 3, profiles_file = 'data'", "", dated),
        (&by_row, "", b"price\n1\n2\n3\n4\n"),
        (&own, LIST, b""),
        ("periods = 3, time = ['2026-01-20 00:00', '2026-01-20 01:00', '2026-01-20 02:00']", LIST, b""),
    ] {
        let network = read(horizon, &format!("{tables}\n{with_load}"), data, &later).unwrap().network;
        assert_eq!(network.case().profiles["price"], [2.0, 3.0]);
        assert_eq!(network.case().thermal[0].p_max_mw, vec![8.0, 9.0].into());
        assert!(network.stamps()[1].starts_with("2026-01-20 02:00") && network.warnings().is_empty());
    }
    assert_eq!(prices(read("periods = 3", LIST, b"", &stretch(None, Some(1)))), [1.0]);
    refused(
        read(&own, LIST, b"", &stretch(None, Some(4))),
        &["profiles.price is a list for the case's own 3 periods"],
    );
    refused(read(&own, LIST, b"", &stretch(Some("2026-01-20 00:30"), Some(1))), &["lies outside"]);
    warned(read(&own, LIST, b"", &stretch(Some("2026-07-01"), None)), "used from its first value");
    refused(read(&by_row, "", b"price\n1\n2\n3\n", &stretch(Some("2026-01-19"), None)), &["has no dates"]);
    refused(read(&own, LIST, b"", &stretch(Some("soon"), None)), &["\"soon\" is not a date"]);
}

#[test]
fn tomorrow_is_a_day_in_the_cases_zone() {
    let tomorrow = || jiff::Timestamp::now().in_tz("Pacific/Kiritimati").unwrap().date().tomorrow().unwrap();
    let before = tomorrow();
    let reading = read(
        "periods = 3, timezone = 'Pacific/Kiritimati'",
        LIST,
        b"",
        &stretch(Some("tomorrow 06:00"), None),
    );
    assert!(
        [before, tomorrow()]
            .map(|day| format!("{day} 06:00+14:00"))
            .contains(&reading.unwrap().stretch.start.unwrap())
    );
    refused(read("periods = 3", LIST, b"", &stretch(Some("today"), None)), &["set horizon.timezone"]);
}
