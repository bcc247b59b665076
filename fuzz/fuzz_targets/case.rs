//! Case files, with the tables, profiles and time stamps of the CSV files that they name.

#![no_main]

const FILES: [&str; 5] = ["case.toml", "profiles.csv", "pipes.csv", "consumers.csv", "buses.csv"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    heatwatt_fuzz::read(&heatwatt_fuzz::folder(&FILES, input).path().join("case.toml"));
});
