//! Files of profiles, CSV or xlsx, under cases that read them in each way.

#![no_main]

/// They cross a change of the clocks each way, and have steps both finer and coarser than an hour.
const HORIZONS: [&str; 4] = [
    "start = '2026-10-25 01:00', timezone = 'Europe/Berlin', periods = 12, step_hours = 0.25",
    "start = '2026-03-29', timezone = 'Europe/Berlin', periods = 2, step_hours = 2",
    "start = '2026-01-02', periods = 2",
    "periods = 2",
];
const PROFILES: [&str; 4] = [
    "profiles.price = { file = 'data', column = 'price' }",
    "profiles.price = { file = 'data', column = 'price', where.area = 'a', timezone = 'America/Santiago' }",
    "profiles.price = { file = 'data', column = 'price', time_column = 'time', table = 2, day_first = false }",
    "horizon.profiles_file = 'data'",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, data)) = input.split_last() else { return };
    let horizon = HORIZONS[usize::from(choice % 4)].split(", ").map(|key| format!("horizon.{key}\n"));
    let case = format!(
        "format = 1\nname = 'x'\npower.bus = [{{ id = 'a', load_mw.profile = 'price' }}]\n{}{}",
        String::from_iter(horizon),
        PROFILES[usize::from(choice / 4 % 4)]
    );
    let folder = heatwatt_fuzz::folder(&["data"], data);
    match heatwatt_formats::parse_case(&case, folder.path()) {
        Ok(network) => assert_eq!(network.case().profiles["price"].len(), network.periods()),
        Err(faults) => assert!(faults.list.iter().all(|fault| fault.place.file.is_some()), "{faults}"),
    }
});
