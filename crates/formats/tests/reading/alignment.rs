//! Whatever the zones, steps and layout, a period's value is the mean of the file over its minutes.

use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::timed::{download, prices};

/// Their clocks change at night, at midnight, by half an hour, and never.
const ZONES: [&str; 6] =
    ["Europe/Berlin", "America/New_York", "America/Santiago", "Australia/Lord_Howe", "Asia/Kathmandu", "UTC"];
const FORMATS: [&str; 6] = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M:%S",
    "%Y%m%d%H%M",
    "%Y-%m-%dT%H:%M:%S%:z",
    "%b %-d %Y %-I:%M %p",
    "%d.%m.%Y;%H:%M",
];

fn local(minute: i64, zone: &str) -> Zoned {
    Timestamp::from_second(60 * minute).unwrap().in_tz(zone).unwrap()
}

/// The minute of one of the zone's clock changes, or else of some day.
fn change(zone: &str, count: usize) -> i64 {
    let from: Timestamp = "2024-01-01T00:00Z".parse().unwrap();
    TimeZone::get(zone)
        .unwrap()
        .following(from)
        .nth(count)
        .map_or(from, |change| change.timestamp())
        .as_second()
        / 60
}

fn value(row: i64) -> f64 {
    (row * row % 97 - 20) as f64 / 4.0
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_period_is_the_mean_of_its_minutes_and_a_lost_row_is_never_passed_over(
        (file_zone, zone, count) in (select(&ZONES[..]), select(&ZONES[..]), 0..4usize),
        (row_minutes, step_minutes) in (select(&[10, 15, 30, 60][..]), select(&[5, 15, 45, 60, 180][..])),
        (lead, periods) in (0..60i64, 1..6i64),
        (format, is_range, is_newest_first) in (select(&FORMATS[..]), any::<bool>(), any::<bool>()),
        lost in prop::option::of(-6..6i64),
    ) {
        let first = change(file_zone, count) - 360;
        let lost = lost.map(|row| row + 360 / row_minutes);
        let stamp = |row: i64| local(first + row * row_minutes, file_zone).strftime(format).to_string();
        let line = |row: i64| match is_range && !format.contains(';') {
            true => format!("{} - {};{}\n", stamp(row), stamp(row + 1), value(row)),
            false => format!("{};{}\n", stamp(row), value(row)),
        };
        let mut lines = Vec::from_iter((-4..1320 / row_minutes).filter(|&row| Some(row) != lost).map(line));
        if is_newest_first {
            lines.reverse();
        }
        let header = if format.contains(';') { "day;time;x\n" } else { "when;x\n" };
        let start = first + 120 + 5 * lead;
        let horizon = format!(
            "start = '{}', timezone = '{zone}', periods = {periods}, step_hours = {}",
            local(start, zone).strftime("%Y-%m-%d %H:%M%:z"),
            step_minutes as f64 / 60.0
        );
        let read = download(&horizon, &format!("column = 'x', timezone = '{file_zone}'"), header.to_owned() + &lines.concat());
        let rows = Vec::from_iter((0..periods * step_minutes).map(|minute| (start + minute - first) / row_minutes));
        let is_twice = |row: i64| {
            let clock = local(first + row * row_minutes, file_zone);
            clock.time_zone().to_ambiguous_timestamp(clock.datetime()).is_ambiguous()
        };
        // Where one of two rows with the same local time is lost, nothing may show which.
        prop_assume!(row_minutes < 30 || format.contains("%:z") || !lost.is_some_and(is_twice));
        if lost.is_some_and(|row| rows.contains(&row)) {
            prop_assert!(read.is_err_and(|message| message.contains("has a gap")));
        } else {
            for (read, rows) in prices(read).into_iter().zip(rows.chunks(step_minutes as usize)) {
                let mean = rows.iter().map(|&row| value(row)).sum::<f64>() / step_minutes as f64;
                prop_assert!((read - mean).abs() < 1e-9, "{read} is not {mean}");
            }
        }
    }

    #[test]
    fn no_file_causes_a_panic(
        cells in prop::collection::vec((select(&[
            "2026-03-29 02:30", "2026-10-25 02:00-03:00", "9999-12-31 24:00", "0000-01-01", "01/02/26", "2026012", "1e308",
            "20260120:1", "23 - 00", "Price", "Hour", "year", "time (UTC-14)", "1.020", "", "\"", "é", "timezone", "46042.5", "24",
        ][..]), select(&[";", ";", "\n", " ", "-"][..])), 0..24),
    ) {
        let text = String::from_iter(cells.into_iter().flat_map(|(cell, mark)| [cell, mark]));
        let text = format!("time;Price\n{text}");
        let aligned = download(&crate::timed::hours("2026-03-29", 2), "column = 'Price'", &text);
        for result in [aligned, crate::timed::by_row("periods = 2", &text)] {
            prop_assert!(result.map_or_else(|message| message.contains("remedy: "), |reading| reading.network.periods() == 2));
        }
    }
}
