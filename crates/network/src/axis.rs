//! The periods of a horizon in real time.

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};
use jiff::fmt::temporal::{DateTimePrinter, Pieces};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::case::Horizon;
use crate::{Fault, Place, nearest};

/// The periods of a horizon that has a `start`. Instants are seconds since 1970 in UTC.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Axis {
    pub start: i64,
    pub step: i64,
    pub periods: usize,
    /// Without one, times are those of a clock that never changes, and count as UTC.
    pub zone: Option<TimeZone>,
}

fn fault(key: &str, problem: String, remedy: impl Into<String>) -> Fault {
    Fault::error(Place::table("horizon").key(key), problem, remedy)
}

impl Axis {
    /// None without a `start`.
    pub fn of(horizon: &Horizon) -> Result<Option<Self>, Fault> {
        let zone = horizon.timezone.as_deref().map(Self::zone_named).transpose()?;
        let Some(text) = &horizon.start else { return Ok(None) };
        let (start, zone) = instant(text, zone)?;
        let step = (3600.0 * horizon.step_hours).round() as i64;
        let end = step.saturating_mul(horizon.periods as i64).saturating_add(start);
        if step < 1 || Timestamp::from_second(end).is_err() {
            let problem = format!(
                "{} periods of {} h from {text} fit no calendar",
                horizon.periods, horizon.step_hours
            );
            return Err(fault(
                "start",
                problem,
                "give steps of a second or more that end before the year 9999",
            ));
        }
        Ok(Some(Self { start, step, periods: horizon.periods, zone }))
    }

    /// An IANA zone, from the database that is built in, or a fixed offset such as `+01:00` or `UTC+1`.
    pub fn zone_named(name: &str) -> Result<TimeZone, Fault> {
        let name = name.trim();
        let known = TimeZone::get(name).ok().filter(|zone| !zone.is_unknown());
        known.or_else(|| Self::offset_named(name).map(TimeZone::fixed)).ok_or_else(|| {
            let names = Vec::from_iter(jiff::tz::db().available().map(|name| name.to_string()));
            let city = |name: &str| name.rsplit('/').next().unwrap_or(name).replace(' ', "_").to_lowercase();
            let names = || names.iter().map(String::as_str);
            let near = names().find(|known| city(known) == city(name)).or_else(|| nearest(name, names()));
            let hint = near.map_or(String::new(), |near| format!("did you mean \"{near}\"? Otherwise "));
            let remedy = format!("{hint}give an IANA name such as \"Europe/Berlin\", \"UTC\", or \"+01:00\"");
            fault("timezone", format!("\"{name}\" is not a time zone"), remedy)
        })
    }

    /// `+01:00`, `-0500` or `+1`, with or without `UTC` or `GMT` before it.
    pub fn offset_named(text: &str) -> Option<Offset> {
        let is_utc = |word: &str| word.eq_ignore_ascii_case("utc") || word.eq_ignore_ascii_case("gmt");
        let text =
            text.split_at_checked(3).filter(|parts| is_utc(parts.0)).map_or(text, |parts| parts.1.trim());
        let digits = text.strip_prefix(['+', '-'])?;
        let compact = digits.split_at_checked(2).filter(|_| digits.len() == 4);
        let (hours, minutes) = digits.split_once(':').or(compact).unwrap_or((digits, "0"));
        let (hours, minutes) = (i32::from(hours.parse::<u8>().ok()?), i32::from(minutes.parse::<u8>().ok()?));
        let seconds = (3600 * hours + 60 * minutes) * if text.starts_with('-') { -1 } else { 1 };
        Offset::from_seconds(seconds).ok().filter(|_| hours <= 14 && minutes < 60)
    }

    /// When a period, from 0, begins.
    pub fn at(&self, period: usize) -> i64 {
        self.start + self.step * period as i64
    }

    pub fn end(&self) -> i64 {
        self.at(self.periods)
    }

    /// What the clocks show at an instant, and their offset.
    pub fn local(&self, second: i64) -> (DateTime, Offset) {
        let instant = Timestamp::from_second(second).unwrap_or(Timestamp::MAX);
        let offset = self.zone.as_ref().map_or(Offset::UTC, |zone| zone.to_offset(instant));
        (offset.to_datetime(instant), offset)
    }

    /// An instant in local time: `2025-10-26 02:00+01:00`.
    pub fn stamp(&self, second: i64) -> String {
        let (clock, offset) = self.local(second);
        let mut text = DateTimePrinter::new().separator(b' ').datetime_to_string(&clock);
        if clock.second() == 0 && self.step % 60 == 0 {
            text.truncate(text.len() - ":00".len());
        }
        text.extend(self.zone.as_ref().map(|_| Self::offset_text(offset)));
        text
    }

    /// `+01:00`
    pub fn offset_text(offset: Offset) -> String {
        let (sign, minutes) = (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs() / 60);
        format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }

    /// What the clocks show at a stamp, counted as UTC, and their offset in seconds if the stamp or `zone` tells it.
    pub fn read(stamp: &str, zone: Option<TimeZone>) -> Option<(i64, Option<i64>)> {
        let (second, zone) = instant(stamp, zone).ok()?;
        let moment = Timestamp::from_second(second).ok()?;
        let offset = zone.map(|zone| i64::from(zone.to_offset(moment).seconds()));
        Some((second + offset.unwrap_or(0), offset))
    }

    /// Whether a stamp is a date and time, and not that of the first period.
    pub(crate) fn contradicts(&self, stamp: &str) -> bool {
        instant(stamp, self.zone.clone()).is_ok_and(|(second, _)| second != self.start)
    }
}

/// A local time as an instant, and its zone: the given one, or else the one that the text states.
fn instant(text: &str, zone: Option<TimeZone>) -> Result<(i64, Option<TimeZone>), Fault> {
    let unreadable = || {
        let remedy = "write it as \"2025-01-31 18:00\", with the year first";
        fault("start", format!("start = \"{text}\" is not a date and time"), remedy)
    };
    let pieces = Pieces::parse(text.trim()).map_err(|_| unreadable())?;
    let clock = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
    let (stated, named) = (pieces.to_numeric_offset(), pieces.to_time_zone().map_err(|_| unreadable())?);
    let zone = zone.or(named.clone()).or(stated.map(TimeZone::fixed));
    let possible = named.as_ref().or(zone.as_ref()).map(|zone| zone.to_ambiguous_timestamp(clock).offset());
    let offset = match (stated, possible) {
        (Some(offset), _) | (None, Some(AmbiguousOffset::Unambiguous { offset })) => offset,
        (None, None) => Offset::UTC,
        // A date alone begins at its first instant, even where the clocks change at midnight.
        (None, Some(AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. }))
            if pieces.time().is_none() =>
        {
            before
        }
        (None, Some(AmbiguousOffset::Gap { .. })) => {
            let problem = format!("start = \"{text}\" does not exist: the clocks skip it");
            return Err(fault("start", problem, "start before the clocks change, or after"));
        }
        (None, Some(AmbiguousOffset::Fold { before, after })) => {
            let [first, second] = [before, after].map(Axis::offset_text);
            let problem = format!("start = \"{text}\" is ambiguous: the clocks show it twice");
            return Err(fault(
                "start",
                problem,
                format!("add {first} for the first, or {second} for the second"),
            ));
        }
    };
    Ok((offset.to_timestamp(clock).map_err(|_| unreadable())?.as_second(), zone))
}
