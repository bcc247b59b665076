//! MATPOWER files.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    heatwatt_fuzz::read(&heatwatt_fuzz::folder(&["grid.m"], input).path().join("grid.m"));
});
