//! pandapipes files.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    heatwatt_fuzz::import(&heatwatt_fuzz::folder(&["net.json"], input).path().join("net.json"));
});
