//! The stamps that a case lists in `horizon.time`. They may be any labels; those that are times are checked.

use heatwatt_network::{Fault, Place};

use super::check::of_day;
use super::spacing::{is_clock_change, is_step, odd_period};
use super::stamp::{self, Stamp, Style};
use super::{DAY, seconds_of};

/// Each way in which all the labels read as dates, or else as times of day that run on from day to day.
fn readings(time: &[String]) -> Vec<Vec<Stamp>> {
    let styles = [(false, false), (true, false), (false, true), (true, true)];
    let dated = styles.into_iter().filter_map(|(is_month_first, is_dash_a_range)| {
        let style = Style { is_month_first, is_dash_a_range };
        time.iter().map(|text| Some(stamp::dated(text, style)?.start)).collect()
    });
    let mut clock = 0;
    let of_days = time.iter().map(|text| {
        clock += (of_day(text).filter(|_| text.contains(':'))? - clock).rem_euclid(DAY);
        Some(Stamp { clock, offset: None })
    });
    dated.chain(of_days.collect::<Option<_>>()).collect()
}

/// The first stamp as `horizon.start` takes it, if that is a date which reads in one way.
pub(crate) fn listed_start(time: &[String]) -> Option<String> {
    let read = |is_month_first| stamp::dated(time.first()?, Style { is_month_first, ..Style::default() });
    match (read(false), read(true)) {
        (Some(one), Some(other)) if one != other => None,
        (one, other) => Some(one.or(other)?.start.to_string()),
    }
}

/// Stamps that are evenly apart by something else than the step are an error. Other gaps get a warning,
/// as a horizon may be made of chosen days.
pub(crate) fn check_listed(time: &[String], step_hours: f64) -> Option<Fault> {
    let (step, place) = (seconds_of(step_hours), Place::table("horizon").key("time"));
    let misses = |stamps: &[Stamp]| {
        let follows = |&k: &usize| {
            is_step(stamps[k - 1], stamps[k], step) || is_clock_change(stamps[k - 1], stamps[k], step)
        };
        Vec::from_iter((1..stamps.len()).filter(|k| !follows(k)))
    };
    let stamps = readings(time).into_iter().min_by_key(|stamps| misses(stamps).len())?;
    let misses = misses(&stamps);
    let Some(&k) = misses.first() else {
        return odd_period(&stamps, step).map(|(_, problem, remedy)| Fault::warning(place, problem, remedy));
    };
    let distance = |k: usize| stamps[k - 1].seconds_until(stamps[k]);
    let (hours, (before, now)) = (distance(k) as f64 / 3600.0, (&time[k - 1], &time[k]));
    let is_even = 2 * misses.iter().filter(|&&other| distance(other) == distance(k)).count() >= stamps.len();
    let problem = format!("in time, {now} is {hours} h after {before}, but step_hours is {step_hours}");
    Some(match distance(k) {
        ..=-1 if is_even => Fault::error(
            place,
            format!("time goes back from {before} to {now}"),
            "put the earliest period first",
        ),
        1..=DAY if is_even => {
            Fault::error(place, problem, format!("set step_hours = {hours}, or remove time"))
        }
        _ => Fault::warning(
            place,
            problem,
            "add what is missing, unless the periods are meant to follow one another so",
        ),
    })
}
