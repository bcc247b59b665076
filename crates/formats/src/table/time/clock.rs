//! From what the clocks of a zone show to instants, in seconds since 1970 in UTC.

use std::cell::Cell;

use jiff::SignedDuration;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneTransition};

use super::DAY;
use super::lengths::Step;
use super::stamp::{Span, Stamp};

pub(super) struct Clock<'a> {
    zone: &'a TimeZone,
    /// From one reading of the clock until another, it is known to keep this offset.
    steady: Cell<(i64, i64, Offset)>,
}

impl<'a> Clock<'a> {
    pub fn new(zone: &'a TimeZone) -> Self {
        Self { zone, steady: Cell::new((0, 0, Offset::UTC)) }
    }

    fn offsets(&self, stamp: Stamp) -> AmbiguousOffset {
        let (from, until, steady) = self.steady.get();
        if let Some(offset) = stamp.offset.or((from..until).contains(&stamp.clock).then_some(steady)) {
            return AmbiguousOffset::Unambiguous { offset };
        }
        let offsets = self.zone.to_ambiguous_timestamp(stamp.civil()).offset();
        if let AmbiguousOffset::Unambiguous { offset } = offsets
            && let Ok(instant) = offset.to_timestamp(stamp.civil())
        {
            let second = |change: TimeZoneTransition<'_>| change.timestamp().as_second();
            // The change before is looked for from just after, so that one at this very instant counts.
            let after = instant.saturating_add(SignedDuration::from_secs(1)).unwrap_or(instant);
            let from = self.zone.preceding(after).next().map_or(i64::MIN, |change| second(change) + 2 * DAY);
            let until =
                self.zone.following(instant).next().map_or(i64::MAX, |change| second(change) - 2 * DAY);
            self.steady.set((from, until, offset));
        }
        offsets
    }

    pub fn skips(&self, stamp: Stamp) -> bool {
        matches!(self.offsets(stamp), AmbiguousOffset::Gap { .. })
    }

    /// The first and the last instant at which the clocks show this. A time that they skip is moved on with them.
    pub fn instants(&self, stamp: Stamp) -> [i64; 2] {
        let offsets = match self.offsets(stamp) {
            AmbiguousOffset::Unambiguous { offset } | AmbiguousOffset::Gap { before: offset, .. } => {
                [offset; 2]
            }
            AmbiguousOffset::Fold { before, after } => [before, after],
        };
        offsets.map(|offset: Offset| stamp.clock - i64::from(offset.seconds()))
    }

    /// The length of a row that gives its end, unless that end is wrong.
    pub fn length(&self, span: Span, at: i64) -> Option<i64> {
        let end = span.end?;
        let [first, last] = self.instants(span.start);
        let length = match end.clock - span.start.clock {
            shown if first != last && shown > 0 => shown,
            _ => self.instants(end).into_iter().map(|end| end - at).find(|&length| length > 0)?,
        };
        // Some ranges end on their last minute or second.
        Some(match length {
            _ if length % 60 == 59 => length + 1,
            _ if length % 900 == 840 => length + 60,
            _ => length,
        })
    }

    /// One step on from a stamp, or back if `sign` is -1.
    pub fn step(&self, stamp: Stamp, at: i64, step: Step, sign: i64) -> i64 {
        let seconds = step.seconds_from(stamp.clock, sign);
        match step {
            Step::Seconds(_) => at + seconds,
            _ => self.instants(Stamp { clock: stamp.clock + seconds, ..stamp })[0],
        }
    }
}
