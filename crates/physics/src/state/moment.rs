//! When a new horizon begins, in the periods of an earlier plan.

use heatwatt_network::{Axis, Fault, Network, Place};

use crate::S_PER_H;

#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    /// How many of the earlier plan's periods have passed.
    pub elapsed: usize,
    /// How long each is.
    pub step_hours: f64,
}

impl Moment {
    /// Stamps that are no dates count as none.
    pub fn of(network: &Network, stamps: &[String], periods: usize) -> Result<Self, Fault> {
        let at_end = Self { elapsed: periods, step_hours: network.step_hours() };
        let Some((start, begins)) = seconds(network, stamps) else { return Ok(at_end) };
        let (Some(&(_, first)), Some(&(last_period, last))) = (begins.first(), begins.last()) else {
            return Ok(at_end);
        };
        let step = usual_step(&begins).unwrap_or((S_PER_H * network.step_hours()).round() as i64).max(1);
        let end = last + step * (periods - last_period) as i64;
        let found = begins.iter().find(|begin| begin.1 == start).map(|begin| begin.0);
        if let Some(elapsed) = found.or((start == end).then_some(periods)) {
            return Ok(Self { elapsed, step_hours: step as f64 / S_PER_H });
        }
        let hours = |seconds: i64| (1e3 * seconds as f64 / S_PER_H).round() / 1e3;
        let (relation, remedy) = if start < first {
            (
                format!("{} h before the earlier plan does", hours(first - start)),
                "begin from a plan that covers that moment",
            )
        } else if start > end {
            (
                format!("{} h after the earlier plan ends", hours(start - end)),
                "plan the time between them first, or start where that plan ends",
            )
        } else {
            (
                format!("inside one of the earlier plan's periods of {} h", hours(step)),
                "start where one of its periods does",
            )
        };
        let problem = format!(
            "this horizon begins at {}, {relation}; that plan's periods begin from {} to {}",
            network.stamps()[0],
            stamps[0],
            stamps[periods - 1]
        );
        Err(Fault::error(Place::table("horizon").key("start"), problem, remedy))
    }
}

/// When the horizon begins, and each earlier period whose stamp can be read, with when it begins.
///
/// These are real instants if all have a zone, and otherwise what the clocks show.
fn seconds(network: &Network, stamps: &[String]) -> Option<(i64, Vec<(usize, i64)>)> {
    let zone = network.case().horizon.timezone.as_deref().and_then(|name| Axis::zone_named(name).ok());
    let read = |stamp: &str| Axis::read(stamp, zone.clone());
    let start = read(network.stamps().first()?)?;
    let begins: Vec<_> = stamps.iter().enumerate().filter_map(|(t, stamp)| Some((t, read(stamp)?))).collect();
    let is_real = start.1.is_some() && begins.iter().all(|(_, (_, offset))| offset.is_some());
    let second = |(clock, offset): (i64, Option<i64>)| clock - offset.filter(|_| is_real).unwrap_or(0);
    Some((second(start), begins.into_iter().map(|(t, begin)| (t, second(begin))).collect()))
}

/// The median, since stamps without a zone jump where the clocks change.
fn usual_step(begins: &[(usize, i64)]) -> Option<i64> {
    let mut steps: Vec<i64> =
        begins.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) as i64).collect();
    steps.sort_unstable();
    steps.get(steps.len() / 2).copied()
}
