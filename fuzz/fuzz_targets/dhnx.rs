//! DHNx folders.

#![no_main]

const FILES: [&str; 9] = [
    "pipes.csv",
    "producers.csv",
    "forks.csv",
    "consumers.csv",
    "sequences/consumers-mass_flow.csv",
    "sequences/consumers-delta_temp_drop.csv",
    "sequences/consumers-heat_flow.csv",
    "sequences/producers-temp_inlet.csv",
    "sequences/environment-temp_env.csv",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    heatwatt_fuzz::import(heatwatt_fuzz::folder(&FILES, input).path());
});
