//! One time stamp, or a range of two, in the spellings that spreadsheets and exports use.

use heatwatt_network::Axis;
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};

use super::{DAY, HOUR, zone};

/// In English, and in German and Scandinavian where those begin otherwise.
const MONTHS: [&[&str]; 12] = [
    &["january", "januar"],
    &["february", "februar"],
    &["march", "märz", "mrz", "marts", "mars"],
    &["april"],
    &["may", "mai", "maj"],
    &["june", "juni"],
    &["july", "juli"],
    &["august"],
    &["september"],
    &["october", "oktober"],
    &["november"],
    &["december", "dezember", "desember"],
];
const WEEKDAYS: [&str; 13] = ["mo", "tu", "we", "th", "fr", "sa", "su", "di", "mi", "do", "so", "ti", "on"];
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// What one stamp leaves open, and only its whole column can show.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Style {
    /// Whether 01/02/2024 is in January.
    pub is_month_first: bool,
    /// Whether `00:00-01:00` is an hour, and not midnight west of Greenwich.
    pub is_dash_a_range: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stamp {
    /// What the clock shows, in seconds since it showed 1970.
    pub clock: i64,
    /// Where it says.
    pub offset: Option<Offset>,
}

/// A row's time: when it begins, and when it ends if it says.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub start: Stamp,
    pub end: Option<Stamp>,
}

impl Stamp {
    pub fn on(date: Date, seconds: i64) -> Self {
        Self {
            clock: date.to_datetime(Time::midnight()).duration_since(EPOCH).as_secs() + seconds,
            offset: None,
        }
    }

    pub fn civil(self) -> DateTime {
        EPOCH.saturating_add(SignedDuration::from_secs(self.clock))
    }

    /// In real time if both have offsets, and otherwise by the clock.
    pub fn seconds_until(self, later: Self) -> i64 {
        let shift = self.offset.zip(later.offset).map_or(0, |(own, other)| other.seconds() - own.seconds());
        later.clock - self.clock - i64::from(shift)
    }
}

impl std::fmt::Display for Stamp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let offset = self.offset.map_or(String::new(), Axis::offset_text);
        write!(f, "{}{offset}", self.civil().strftime("%Y-%m-%d %H:%M:%S"))
    }
}

impl From<Stamp> for Span {
    fn from(start: Stamp) -> Self {
        Self { start, end: None }
    }
}

/// Whether a cell is a date, with or without a time, under any style.
pub(crate) fn is_dated(text: &str) -> bool {
    [false, true].into_iter().any(|is_month_first| {
        [false, true]
            .into_iter()
            .any(|is_dash_a_range| dated(text, Style { is_month_first, is_dash_a_range }).is_some())
    })
}

/// Whether a cell is a date without a time.
pub(super) fn is_day(text: &str, style: Style) -> bool {
    Scanner { rest: text, style }.stamp().is_some_and(|(_, has_clock)| !has_clock)
}

/// A date with or without a time, or a range of them.
pub(super) fn dated(text: &str, style: Style) -> Option<Span> {
    let mut scanner = Scanner { rest: text, style };
    let (start, has_clock) = scanner.stamp()?;
    scanner.span(start, has_clock)
}

/// A time of day, or a range of them, on the day that begins at `midnight`.
pub(super) fn on_day(text: &str, midnight: i64, style: Style) -> Option<Span> {
    let mut scanner = Scanner { rest: text, style };
    let start = scanner.clock(midnight)?;
    let span = scanner.span(start, true)?;
    // A lone number is no time, though `00 - 01` is.
    (span.end.is_some() || text.contains(':') || text.ends_with(['m', 'M']) || text.find('.') == Some(2))
        .then_some(span)
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    rest: &'a str,
    style: Style,
}

fn number(digits: &str) -> Option<i64> {
    digits.parse().ok()
}

fn month_named(word: &str) -> Option<i64> {
    let word =
        word.starts_with(char::is_alphabetic).then(|| word.to_lowercase()).filter(|word| word.len() >= 3)?;
    MONTHS.iter().position(|names| names.iter().any(|name| name.starts_with(&word))).map(|k| k as i64 + 1)
}

fn date(year: i64, month: i64, day: i64) -> Option<Date> {
    Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// The seconds since midnight of `HH`, `HHMM` or `HHMMSS`.
fn compact_clock(digits: &str) -> Option<i64> {
    let part = |k: usize| digits.get(2 * k..2 * k + 2).map_or(Some(0), number);
    seconds_of(part(0)?, part(1)?, part(2)?).filter(|_| digits.len() <= 6 && digits.len().is_multiple_of(2))
}

fn seconds_of(hour: i64, minute: i64, second: i64) -> Option<i64> {
    Some(HOUR * hour + 60 * minute + second).filter(|&seconds| minute < 60 && second < 60 && seconds <= DAY)
}

impl<'a> Scanner<'a> {
    fn take(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|c| c.is_ascii_digit())
    }

    /// Passes over a word, in either case, if it comes next.
    fn eat(&mut self, word: &str) -> bool {
        let split =
            self.rest.split_at_checked(word.len()).filter(|(head, _)| head.eq_ignore_ascii_case(word));
        split.map(|(_, rest)| self.rest = rest).is_some()
    }

    /// Moves on only if `read` finds something.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    /// The digits after a mark, such as the minutes after a colon.
    fn after(&mut self, mark: &str) -> Option<&'a str> {
        self.attempt(|ahead| ahead.eat(mark).then(|| ahead.digits()).filter(|digits| !digits.is_empty()))
    }

    fn weekday(&mut self) {
        self.attempt(|ahead| {
            let word = ahead.take(char::is_alphabetic);
            let begins = |day: &&str| word.get(..2).is_some_and(|head| head.eq_ignore_ascii_case(day));
            WEEKDAYS.iter().any(begins).then(|| ahead.take(|c| c.is_whitespace() || matches!(c, ',' | '.')))
        });
    }

    /// A part of a date, and the marks before it.
    fn part(&mut self) -> (&'a str, &'a str) {
        let marks = self.take(|c| c.is_whitespace() || matches!(c, '-' | '/' | '.' | ',' | '_'));
        let digits = self.digits();
        (marks, if digits.is_empty() { self.take(char::is_alphabetic) } else { digits })
    }

    /// Also says whether it has a time of day.
    fn stamp(&mut self) -> Option<(Stamp, bool)> {
        self.weekday();
        let first = self.part();
        let (day, digits) = match first {
            ("", digits) if digits.len() >= 8 && digits.starts_with(['1', '2']) => {
                let year = number(&digits[..4]).filter(|year| (1900..2100).contains(year))?;
                (date(year, number(&digits[4..6])?, number(&digits[6..8])?)?, &digits[8..])
            }
            ("", word) => (self.date(word)?, ""),
            _ => return None,
        };
        let midnight = Stamp::on(day, 0).clock;
        if !digits.is_empty() {
            let minutes = if digits.len() == 2 { self.after(":").map_or(Some(0), number)? } else { 0 };
            let clock = midnight + compact_clock(digits)? + seconds_of(0, minutes.min(60), 0)?;
            return Some((Stamp { clock, offset: self.offset(clock) }, true));
        }
        let timed = self.attempt(|ahead| {
            ahead.take(|c| c.is_whitespace() || matches!(c, ',' | '_' | ':' | '.'));
            ahead.weekday();
            ahead.eat("t");
            ahead.clock(midnight)
        });
        Some((
            timed.unwrap_or_else(|| Stamp { clock: midnight, offset: self.offset(midnight) }),
            timed.is_some(),
        ))
    }

    fn date(&mut self, a: &str) -> Option<Date> {
        let (marks, b) = self.part();
        if a.len() == 4 && marks == "-" && b.len() == 2 && self.rest.is_empty() {
            return date(number(a)?, number(b)?, 1);
        }
        let (_, c) = self.part();
        let [year, month, day] = if month_named(a).is_some() {
            [c, a, b]
        } else if a.len() == 4 {
            [a, b, c]
        } else if !self.style.is_month_first || marks.contains('.') || month_named(b).is_some() {
            [c, b, a]
        } else {
            [c, a, b]
        };
        let year = match (year.len(), number(year)?) {
            (4, year) => year,
            (2, year) => year + if year < 70 { 2000 } else { 1900 },
            _ => return None,
        };
        let short = |digits: &str| number(digits).filter(|_| digits.len() <= 2);
        date(year, short(month).or_else(|| month_named(month))?, short(day)?)
    }

    fn clock(&mut self, midnight: i64) -> Option<Stamp> {
        let digits = self.digits();
        let clock = midnight
            + if digits.len() > 2 { compact_clock(digits)? } else { self.after_hour(number(digits)?)? };
        Some(Stamp { clock, offset: self.offset(clock) })
    }

    fn after_hour(&mut self, mut hour: i64) -> Option<i64> {
        let mark = if self.rest.starts_with('.') { "." } else { ":" };
        let is_sound = |digits: &&str| digits.len() == 2 || (digits.len() == 1 && mark == ":");
        let mut part =
            || self.after(mark).map_or(Some(0), |digits| Some(digits).filter(is_sound).and_then(number));
        let (minute, second) = (part()?, part()?);
        let rounding = self.after(".").is_some_and(|fraction| fraction >= "5");
        let word = self.attempt(|ahead| {
            ahead.take(char::is_whitespace);
            ["am", "pm", "a.m.", "p.m.", "uhr"].into_iter().find(|word| ahead.eat(word))
        });
        if let Some(half) = word.filter(|&word| word != "uhr") {
            hour = Some(hour).filter(|&hour| hour <= 12)? % 12 + if half.starts_with('p') { 12 } else { 0 };
        }
        Some(seconds_of(hour, minute, second)? + i64::from(rounding))
    }

    /// An offset, a zone, or both, as in `+01:00 (CET)`.
    fn offset(&mut self, clock: i64) -> Option<Offset> {
        let first = self.attempt(|ahead| ahead.zone(clock))?;
        self.attempt(|ahead| {
            ahead.zone(clock).filter(|_| ahead.rest.is_empty() || ahead.rest.starts_with(['/', ' ']))
        });
        Some(first)
    }

    fn zone(&mut self, clock: i64) -> Option<Offset> {
        let is_apart = !self.take(char::is_whitespace).is_empty();
        let is_enclosed = self.eat("(") || self.eat("[");
        let from = self.rest;
        let word = self.take(|c| c.is_ascii_alphabetic());
        if word.len() > 3 && self.rest.starts_with('/') {
            self.take(|c| c.is_ascii_alphabetic() || matches!(c, '/' | '_' | '-'));
        }
        let is_signed =
            self.rest.starts_with(['+', '-']) && self.rest[1..].starts_with(|c: char| c.is_ascii_digit());
        let begins_end = self.rest.starts_with('-')
            && ((self.style.is_dash_a_range && word.is_empty() && !is_apart) || { *self }.tail_is_dated());
        if is_signed && !begins_end {
            self.rest = &self.rest[1..];
            self.digits();
            self.after(":");
        }
        let name = &from[..from.len() - self.rest.len()];
        let offset = zone::abbreviated(name).or_else(|| Axis::offset_named(name)).or_else(|| {
            let zone = name.contains('/').then(|| TimeZone::get(name).ok())??;
            let instant = zone.to_timestamp(Stamp { clock, offset: None }.civil()).ok()?;
            Some(zone.to_offset(instant))
        })?;
        (!is_enclosed || self.eat(")") || self.eat("]")).then_some(offset)
    }

    /// Whether a date follows the dash that comes next.
    fn tail_is_dated(&mut self) -> bool {
        self.eat("-");
        let (_, first) = self.part();
        first.len() >= 8 || self.date(first).is_some()
    }

    /// What follows the first stamp: nothing, or the range's end.
    fn span(&mut self, mut start: Stamp, has_clock: bool) -> Option<Span> {
        self.take(char::is_whitespace);
        if self.rest.is_empty() {
            return Some(start.into());
        }
        ["--", "-", "–", "—", "/", "to", "bis"].into_iter().find(|mark| self.eat(mark))?;
        self.take(char::is_whitespace);
        let end = match self.attempt(Self::stamp) {
            Some((end, _)) => {
                start.offset = start.offset.or(end.offset.filter(|&offset| offset == Offset::UTC));
                end
            }
            None if has_clock => {
                let mut end = self.clock(start.clock - start.clock.rem_euclid(DAY))?;
                // Going back by an hour or less is a clock change; by more, it is midnight.
                end.clock += if end.clock < start.clock - HOUR { DAY } else { 0 };
                start.offset = start.offset.or(end.offset);
                end
            }
            None => return None,
        };
        // Of two dates alone, nothing says whether the second is the last day or the day after it.
        self.rest.is_empty().then_some(Span { start, end: Some(end).filter(|_| has_clock) })
    }
}
