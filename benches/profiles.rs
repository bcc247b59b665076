//! A year of quarter-hours from files of 10 MB. Run `cargo bench -p heatwatt-benches --bench profiles`.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use std::fmt::Write;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use heatwatt_formats::parse_case;
use jiff::{ToSpan, Zoned};

const PERIODS: i64 = 365 * 96;
const BYTES: usize = 10_000_000;

fn quarter(period: i64) -> Zoned {
    let start: Zoned = "2025-01-01[Europe/Berlin]".parse().expect("a time in a zone");
    start + (15 * period).minutes()
}

fn cents(period: i64, area: i64) -> i64 {
    (period * 7919 + area * 104_729) % 20_000
}

/// A column for each area, with decimal commas and local times.
fn wide() -> String {
    let mut text = String::from_iter((0..40).map(|area| format!(";Gebiet {area} [€/MWh]")));
    text = format!("Datum von;Datum bis{text}\r\n");
    for period in 0..PERIODS {
        let [from, to] =
            [period, period + 1].map(|period| quarter(period).strftime("%d.%m.%Y %H:%M").to_string());
        let prices = (0..40)
            .map(|area| cents(period, area))
            .map(|cents| format!(";{},{:02}", cents / 100, cents % 100));
        let _ = write!(text, "{from};{to}{}\r\n", String::from_iter(prices));
    }
    text
}

/// A row for each area, newest first, with ranges in quotes.
fn long() -> String {
    let mut text = "\"MTU (CET/CEST)\",\"Area\",\"Price\"\n".to_owned();
    for period in (0..PERIODS).rev() {
        let [from, to] =
            [period, period + 1].map(|period| quarter(period).strftime("%d/%m/%Y %H:%M:%S").to_string());
        for area in 0..5 {
            let _ = writeln!(
                text,
                "\"{from} - {to}\",\"BZN{area}\",\"{:.2}\"",
                cents(period, area) as f64 / 100.0
            );
        }
    }
    text
}

fn profiles(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut group = criterion.benchmark_group("profiles");
    for (name, text, keys) in
        [("wide", wide(), "column = 'Gebiet 7 '"), ("long", long(), "column = 'Price', where.Area = 'BZN3'")]
    {
        assert!(text.len() >= BYTES);
        std::fs::write(folder.path().join(name), &text).expect("a new file");
        let case = format!(
            "format = 1\nname = 'year'\npower.bus = [{{ id = 'a', load_mw.profile = 'price' }}]
            horizon = {{ start = '2025-01-01', timezone = 'Europe/Berlin', periods = {PERIODS}, step_hours = 0.25 }}
            profiles.price = {{ file = '{name}', {keys} }}"
        );
        group.sample_size(10).throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |b| b.iter(|| parse_case(&case, folder.path()).expect("a valid case")));
    }
}

criterion_group!(benches, profiles);
criterion_main!(benches);
