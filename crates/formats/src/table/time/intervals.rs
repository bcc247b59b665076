//! The stretch of real time that each row of a table stands for.

use std::collections::{HashMap, HashSet};

use heatwatt_network::{Axis, Fault};
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::Columns;
use super::clock::Clock;
use super::lengths::{self, Moment, Step};
use super::reading::{Hints, Reading};
use super::stamp::{self, Span};
use crate::table::{Row, Section};

/// In seconds since 1970 in UTC.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub start: i64,
    pub end: i64,
    /// Its position among the rows given.
    pub row: usize,
}

/// Why a row has no place in time.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Doubt {
    /// Its stamp cannot be read.
    Unreadable,
    /// The clocks skip its time, at this instant.
    Skipped(i64),
    /// The clocks show its time twice, first at this instant, and the rows are in no order.
    Twice(i64),
}

pub(crate) struct Timeline {
    pub columns: Columns,
    /// By their starts. They overlap only where they start together.
    pub intervals: Vec<Interval>,
    /// By the position of their rows.
    pub doubts: Vec<(usize, Doubt)>,
    /// The zone that was taken, and why.
    pub zone: String,
    pub warning: Option<Fault>,
}

impl Timeline {
    /// None if the table has no stamps with dates.
    pub fn read(
        section: &Section<'_>,
        rows: &[&Row],
        hints: &Hints<'_>,
        axis: &Axis,
    ) -> Result<Option<Self>, Fault> {
        let Some(reading) = Reading::choose(section, rows, hints, axis)? else { return Ok(None) };
        let Reading { columns, spans, zone, stated } = reading;
        let with_offset = spans.iter().flatten().filter(|span| span.start.offset.is_some()).count();
        let label = section.label(columns.main());
        if axis.zone.is_none() && (zone.is_some() || with_offset > 0) {
            let name = zone.as_ref().map_or("a zone of their own", |zone| &zone.0.name);
            let problem = format!("the stamps under {label} are in {name}, but the horizon is in no zone");
            let remedy = "set horizon.timezone, such as \"Europe/Berlin\" or \"UTC\"";
            return Err(section.fault(section.header_line(), problem, remedy));
        }
        let rules =
            zone.as_ref().map(|zone| &zone.0.rules).or(axis.zone.as_ref()).unwrap_or(&TimeZone::UTC).clone();
        let account = match (&zone, &axis.zone) {
            _ if with_offset == spans.iter().flatten().count() => {
                "the zone that each of them gives".to_owned()
            }
            (Some((zone, origin)), _) => format!("{}, as {origin} says", zone.name),
            (None, Some(zone)) => {
                let name = zone
                    .iana_name()
                    .map_or_else(|| Axis::offset_text(axis.local(axis.start).1), str::to_owned);
                format!("{name}, the horizon's zone, as the file names none")
            }
            (None, None) => "no zone, like the horizon".to_owned(),
        };
        let differs = |other: &TimeZone| {
            let instants = [axis.start, axis.end()].map(Timestamp::from_second);
            instants.into_iter().flatten().any(|instant| other.to_offset(instant) != rules.to_offset(instant))
        };
        let warning = stated.filter(|stated| differs(&stated.0.rules)).map(|(stated, origin)| {
            let problem = format!("{origin} puts {label} in {}, but it is read in {account}", stated.name);
            section.warning(
                section.header_line(),
                problem,
                "remove the profile's timezone, unless the file is wrong",
            )
        });
        let clock = Clock::new(&rules);
        let (starts, doubts) = place(&spans, &clock);
        let is_day = |first: &Placed| stamp::is_day(&columns.written(rows[first.1]), columns.style);
        let lone = if starts.first().is_some_and(is_day) { Step::Days(1) } else { Step::Seconds(axis.step) };
        let intervals = intervals(&starts, &clock, columns.is_end, lone);
        Ok(Some(Self { columns, intervals, doubts, zone: account, warning }))
    }
}

/// How often the clock goes on from one row to the next, and how often back.
pub(super) fn directions(clocks: impl Iterator<Item = i64> + Clone) -> (usize, usize) {
    let pairs = clocks.clone().zip(clocks.skip(1));
    pairs.fold((0, 0), |(on, back), (a, b)| (on + usize::from(b > a), back + usize::from(b < a)))
}

/// A row's instant, position and stamp.
type Placed = (i64, usize, Span);

/// Each row's instant, in their order. The order of the rows shows which is which in an hour that comes twice.
fn place(spans: &[Option<Span>], clock: &Clock<'_>) -> (Vec<Placed>, Vec<(usize, Doubt)>) {
    let mut doubts =
        Vec::from_iter((0..spans.len()).filter(|&k| spans[k].is_none()).map(|k| (k, Doubt::Unreadable)));
    let readable = spans
        .iter()
        .enumerate()
        .filter_map(|(k, span)| span.map(|span| (clock.instants(span.start), k, span)));
    let mut rows = Vec::from_iter(readable);
    let (on, back) = directions(rows.iter().filter(|row| row.0[0] == row.0[1]).map(|row| row.0[0]));
    if back > on {
        rows.reverse();
    }
    let mut distances = Vec::from_iter(
        rows.windows(2).map(|pair| pair[1].0[0] - pair[0].0[0]).filter(|&seconds| seconds > 0),
    );
    distances.sort_unstable();
    let usual = distances.get(distances.len().saturating_sub(1) / 2).copied().unwrap_or(1);
    // For each time that comes twice: how many rows have it, and how many of them have been placed.
    let mut twice = HashMap::<i64, (usize, usize)>::new();
    rows.iter().filter(|row| row.0[0] != row.0[1]).for_each(|row| twice.entry(row.0[0]).or_default().0 += 1);
    let (mut placed, mut skipped): (Vec<Placed>, Vec<Placed>) = (Vec::with_capacity(rows.len()), Vec::new());
    for ([first, last], k, span) in rows {
        let mut at = first;
        if first != last {
            let (count, seen) = twice.entry(first).or_default();
            // A lone row is of the second hour if the first has passed, or if only that keeps to the step.
            let is_late = placed.last().is_some_and(|&(before, ..)| {
                before >= first || ((last - before) % usual == 0 && (first - before) % usual != 0)
            });
            at = if (*count == 1 && is_late) || (*count > 1 && 2 * *seen >= *count) { last } else { first };
            *seen += 1;
            doubts.extend((5 * on.min(back) > on + back).then_some((k, Doubt::Twice(first))));
        }
        let is_skipped = clock.skips(span.start);
        if is_skipped { &mut skipped } else { &mut placed }.push((at, k, span));
    }
    if !skipped.is_empty() {
        // A day may begin at a midnight that is skipped. Only a row that takes another's place is in doubt.
        let taken = HashSet::<i64>::from_iter(placed.iter().map(|row| row.0));
        for row in skipped {
            if taken.contains(&row.0) {
                doubts.push((row.1, Doubt::Skipped(row.0)))
            } else {
                placed.push(row)
            }
        }
    }
    placed.sort_by_key(|row| row.0);
    doubts.sort_by_key(|doubt| doubt.0);
    (placed, doubts)
}

/// `lone` is the length of a table's only row.
fn intervals(placed: &[Placed], clock: &Clock<'_>, is_end: bool, lone: Step) -> Vec<Interval> {
    let groups = Vec::from_iter(placed.chunk_by(|a, b| a.0 == b.0));
    let moment = |group: &[Placed]| Moment { at: group[0].0, clock: group[0].2.start.clock };
    let distances =
        Vec::from_iter(groups.windows(2).map(|pair| Step::between(moment(pair[0]), moment(pair[1]))));
    let steps = lengths::steps(&distances);
    let mut intervals = Vec::with_capacity(placed.len());
    for (k, group) in groups.iter().enumerate() {
        // The neighbour that the row reaches towards, and the position of the distance to it.
        let (sign, neighbour, distance) =
            if is_end { (-1, k.wrapping_sub(1), k.saturating_sub(1)) } else { (1, k + 1, k) };
        let neighbour = groups.get(neighbour).map(|group| group[0].0);
        for &(at, row, span) in *group {
            let step = steps.get(distance).or(steps.last()).copied().unwrap_or(lone);
            let reach = match (clock.length(span, at), neighbour) {
                (Some(length), _) => neighbour.unwrap_or(i64::MAX).min(at + length),
                (None, Some(neighbour)) if distances[distance] <= step => neighbour,
                (None, _) => clock.step(span.start, at, step, sign),
            };
            intervals.push(Interval { start: at.min(reach), end: at.max(reach), row });
        }
    }
    intervals
}
