//! The choice among the ways to read a table's stamps: which columns, day or month first, and which zone.

use std::collections::HashSet;

use heatwatt_network::{Axis, Fault};
use jiff::Timestamp;

use super::columns::sample;
use super::stamp::Span;
use super::{Columns, DAY, Zone, header};
use crate::table::{Row, Section};

/// What the case says about a table.
#[derive(Default)]
pub(crate) struct Hints<'a> {
    /// The columns of values.
    pub taken: HashSet<usize>,
    pub time_column: Option<usize>,
    pub zone: Option<&'a Zone>,
    pub day_first: Option<bool>,
    /// The columns and values that the rows were chosen by.
    pub filters: Vec<(usize, &'a str)>,
}

pub(super) struct Reading {
    pub columns: Columns,
    /// One for each row.
    pub spans: Vec<Option<Span>>,
    /// The zone of stamps that give none, and what names it.
    pub zone: Option<(Zone, String)>,
    /// What the file says of that.
    pub stated: Option<(Zone, String)>,
}

impl Reading {
    pub fn choose(
        section: &Section<'_>,
        rows: &[&Row],
        hints: &Hints<'_>,
        axis: &Axis,
    ) -> Result<Option<Self>, Fault> {
        let mut candidates = Vec::new();
        for columns in Columns::all(section, rows, &hints.taken, hints.time_column) {
            match columns.zone(section, &hints.filters) {
                Err(fault) if hints.zone.is_none() => return Err(fault),
                stated => candidates.push((columns, stated.ok().flatten())),
            }
        }
        let sample = sample(rows);
        let offsets = |zone: &Zone| {
            [axis.start, axis.start + 182 * DAY]
                .map(|at| Timestamp::from_second(at).ok().map(|at| zone.rules.to_offset(at)))
        };
        // The less there is to assume about a column's zone, the better it is.
        let rank = |(columns, stated): &&(Columns, Option<(Zone, String)>)| {
            let has_offsets = columns.read(&sample).iter().flatten().all(|span| span.start.offset.is_some());
            let doubt = match (stated.as_ref().map(|stated| offsets(&stated.0)), hints.zone.map(offsets)) {
                _ if has_offsets => 0,
                (Some(own), Some(given)) if own != given => 5,
                (Some([one, other]), _) => 1 + usize::from(one != other),
                (None, Some(given)) if given == [Some(jiff::tz::Offset::UTC); 2] => 3,
                (None, _) => 4 - usize::from(header::has(&section.name(columns.main()), header::LOCAL)),
            };
            (columns.is_end, doubt)
        };
        let Some((columns, stated)) = candidates.iter().min_by_key(rank).cloned() else { return Ok(None) };
        let (columns, mut spans) = in_order(section, rows, columns, hints.day_first, axis)?;
        let name = |zone: &Option<(Zone, String)>| zone.as_ref().map(|zone| zone.0.name.clone());
        let ends = candidates
            .iter()
            .find(|other| other.0.is_end && !columns.is_end && name(&other.1) == name(&stated));
        if let Some((ends, _)) = ends {
            let ends = ends.with_month_first(columns.style.is_month_first).read(rows);
            // Two dates alone do not say whether the second is the last day or the day after it.
            if ends.iter().flatten().any(|end| end.start.clock % DAY != 0) {
                for (span, end) in spans.iter_mut().zip(ends) {
                    span.iter_mut().for_each(|span| span.end = span.end.or(end.map(|end| end.start)));
                }
            }
        }
        let zone = hints.zone.map(|zone| (zone.clone(), "the case".to_owned())).or(stated.clone());
        Ok(Some(Self { columns, spans, zone, stated }))
    }
}

/// How badly a reading fits: its unreadable stamps, then whether it jumps by a month here and there.
pub(super) fn misfit(spans: &[Option<Span>]) -> (usize, bool) {
    let stamps = spans.iter().flatten().flat_map(|span| [Some(span.start), span.end]).flatten();
    let distances = stamps.clone().zip(stamps.skip(1)).map(|(a, b)| (b.clock - a.clock).abs());
    let (jumps, steps) = distances.fold((false, false), |(jumps, steps), distance| {
        (jumps || distance > 27 * DAY, steps || (1..=27 * DAY).contains(&distance))
    });
    (spans.iter().filter(|span| span.is_none()).count(), jumps && steps)
}

/// Reads dates such as 01/02/2024 in the order that fits the file, or else in the only one that meets the horizon.
fn in_order(
    section: &Section<'_>,
    rows: &[&Row],
    columns: Columns,
    day_first: Option<bool>,
    axis: &Axis,
) -> Result<(Columns, Vec<Option<Span>>), Fault> {
    let read = |columns: Columns| (columns, columns.read(rows));
    if let Some(day_first) = day_first {
        return Ok(read(columns.with_month_first(!day_first)));
    }
    let (swapped, sample) = (columns.with_month_first(!columns.style.is_month_first), sample(rows));
    let [own, other] = [columns, swapped].map(|columns| columns.read(&sample));
    if own == other || misfit(&own).0 + sample.len() / 4 < misfit(&other).0 {
        return Ok(read(columns));
    }
    let (own, other) = (read(columns), read(swapped));
    let misses_horizon = |spans: &[Option<Span>]| {
        let clocks = || spans.iter().flatten().map(|span| span.start.clock);
        clocks().all(|clock| clock > axis.end() + DAY) || clocks().all(|clock| clock < axis.start - 2 * DAY)
    };
    let [own_rank, other_rank] = [&own.1, &other.1].map(|spans| (misfit(spans), misses_horizon(spans)));
    let first = (0..rows.len()).find(|&k| own.1[k] != other.1[k]);
    match first {
        Some(k) if own_rank == other_rank && !own_rank.1 => {
            let problem =
                format!("\"{}\" is ambiguous: the day or the month may come first", columns.written(rows[k]));
            Err(section.fault(
                rows[k].line,
                problem,
                "give the profile day_first = true or false, in [profiles]",
            ))
        }
        _ => Ok(if other_rank < own_rank { other } else { own }),
    }
}
