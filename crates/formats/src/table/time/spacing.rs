//! Whether stamps are a step apart, where nothing says in which zone they are.

use jiff::civil::Weekday;

use super::HOUR;
use super::stamp::Stamp;

/// In real time or, for steps of several hours, by the clock.
pub(super) fn is_step(earlier: Stamp, later: Stamp, step: i64) -> bool {
    let real = earlier.seconds_until(later);
    real == step || (step > HOUR && later.clock - earlier.clock == step && (real - step).abs() <= HOUR)
}

/// Whether local stamps are a step apart, but for a change to or from summer time in Europe, North America or Australia.
pub(super) fn is_clock_change(earlier: Stamp, later: Stamp, step: i64) -> bool {
    let now = later.civil();
    let (week, is_last) = ((now.day() - 1) / 7 + 1, now.day() + 7 > now.days_in_month());
    let is_the_day = match (later.clock - earlier.clock - step, now.month()) {
        (HOUR, 3) => is_last || week == 2,
        (HOUR, 10) => week == 1,
        (-3600, 10) => is_last,
        (-3600, 11 | 4) => week == 1,
        _ => false,
    };
    let is_local = earlier.offset.is_none() || later.offset.is_none();
    is_local && is_the_day && now.weekday() == Weekday::Sunday && (1..=4).contains(&now.hour())
}

/// The first period that a change of the offset makes shorter or longer than the step: a problem, and its remedy.
pub(super) fn odd_period(stamps: &[Stamp], step: i64) -> Option<(usize, String, &'static str)> {
    let real = |pair: &[Stamp]| pair[0].seconds_until(pair[1]);
    let k = stamps.windows(2).position(|pair| real(pair) != step && is_step(pair[0], pair[1], step))?;
    let [hours, step] = [real(&stamps[k..]), step].map(|seconds| seconds as f64 / 3600.0);
    let problem = format!(
        "the clocks change, so the period from {} has {hours} h, but is planned as {step} h",
        stamps[k]
    );
    Some((k, problem, "to plan real time, set horizon.start and timezone, with steps of an hour"))
}
