//! How long a row lasts when only its start is given, and so where a file has gaps.
//!
//! A row lasts until the next, but no longer than the file's step there. A file may change its step,
//! as prices did from hours to quarter-hours, so the step is taken from each long run of even distances.

use jiff::ToSpan;

use super::stamp::Stamp;
use super::{DAY, HOUR};

/// So many even distances in a row are a step of their own, and not rows that happen to be missing.
const LONG_RUN: usize = 24;
/// So many suffice at either end of the file, or for its most common distance.
const SHORT_RUN: usize = 3;

/// A distance between rows. Days and months are the calendar's, whatever their length.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Seconds(i64),
    Days(i64),
    Months(i64),
}

/// An instant, and what the clocks showed at it.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub at: i64,
    pub clock: i64,
}

impl Step {
    pub fn between(earlier: Moment, later: Moment) -> Self {
        let (real, shown) = (later.at - earlier.at, later.clock - earlier.clock);
        if shown < DAY || shown % DAY != 0 {
            // Rows every few hours keep to the clock when it changes.
            return Self::Seconds(if shown >= 2 * HOUR && real >= 2 * HOUR {
                shown.min(real + HOUR)
            } else {
                real
            });
        }
        let [from, to] = [earlier, later].map(|moment| Stamp { clock: moment.clock, offset: None }.civil());
        if from.day() == to.day() {
            Self::Months(12 * i64::from(to.year() - from.year()) + i64::from(to.month() - from.month()))
        } else {
            Self::Days(shown / DAY)
        }
    }

    /// By how much the clock moves in one step from `clock`: forwards if `sign` is 1, and back if it is -1.
    pub fn seconds_from(self, clock: i64, sign: i64) -> i64 {
        match self {
            Self::Seconds(seconds) => sign * seconds,
            Self::Days(days) => sign * days * DAY,
            Self::Months(months) => {
                let from = Stamp { clock, offset: None }.civil();
                from.saturating_add((sign * months).months()).duration_since(from).as_secs()
            }
        }
    }
}

/// The file's step at each of these distances. A greater distance has a gap in it.
pub(super) fn steps(distances: &[Step]) -> Vec<Step> {
    let mut sorted = distances.to_vec();
    sorted.sort_unstable();
    let Some(most_common) = sorted.chunk_by(Step::eq).rev().max_by_key(|run| run.len()).map(|run| run[0])
    else {
        return Vec::new();
    };
    let mut known = Vec::with_capacity(distances.len());
    for run in distances.chunk_by(Step::eq) {
        let is_outermost = known.is_empty() || known.len() + run.len() == distances.len();
        let is_step = run.len() >= if is_outermost || run[0] == most_common { SHORT_RUN } else { LONG_RUN };
        known.extend(run.iter().map(|&distance| is_step.then_some(distance)));
    }
    let carry = |last: &mut Option<Step>, step: &Option<Step>| {
        *last = step.or(*last);
        Some(*last)
    };
    let after = Vec::from_iter(known.iter().rev().scan(None, carry));
    let around = known.iter().scan(None, carry).zip(after.into_iter().rev());
    around.map(|(before, after)| before.into_iter().chain(after).min().unwrap_or(sorted[0])).collect()
}
