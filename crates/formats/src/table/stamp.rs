//! One time stamp, in the spellings that spreadsheets and exports use.

use jiff::civil::{Date, DateTime, Time};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// How a date such as 01/02/2024 is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stamp {
    pub clock: DateTime,
    /// Seconds east of UTC, where it says.
    pub offset: Option<i64>,
}

impl std::fmt::Display for Stamp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.clock.strftime("%Y-%m-%d %H:%M:%S"))?;
        self.offset.map_or(Ok(()), |offset| {
            write!(
                f,
                "{}{:02}:{:02}",
                if offset < 0 { '-' } else { '+' },
                offset.abs() / 3600,
                offset.abs() % 3600 / 60
            )
        })
    }
}

/// A workbook's date cell as text, to the nearest second.
pub(super) fn from_parts(
    (year, month, day, hour, minute, second, milli): (u16, u8, u8, u8, u8, u8, u16),
    is_clock_only: bool,
) -> String {
    let date =
        if is_clock_only { Ok(Date::default()) } else { Date::new(year as i16, month as i8, day as i8) };
    let seconds =
        3600 * i64::from(hour) + 60 * i64::from(minute) + i64::from(second) + i64::from(milli >= 500);
    let clock = date.and_then(|date| {
        date.to_datetime(Time::midnight()).checked_add(jiff::SignedDuration::from_secs(seconds))
    });
    clock.map_or("#DATE".into(), |clock| {
        clock.strftime(if is_clock_only { "%H:%M:%S" } else { "%Y-%m-%d %H:%M:%S" }).to_string()
    })
}

pub(super) fn parse(text: &str, order: Order) -> Option<Stamp> {
    let text = text.to_ascii_lowercase();
    // The clock begins at the digits before the first colon.
    let start = text
        .find(':')
        .map_or(text.len(), |colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let date = date(text[..start].trim_end_matches(['t', ' ', ',', '_']), order)?;
    let (seconds, offset) = if start == text.len() { (0, None) } else { clock(&text[start..])? };
    let clock =
        date.to_datetime(Time::midnight()).checked_add(jiff::SignedDuration::from_secs(seconds)).ok()?;
    Some(Stamp { clock, offset })
}

fn date(text: &str, order: Order) -> Option<Date> {
    let is_weekday = |word: &str| {
        ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().any(|day| word.starts_with(day))
    };
    let words: Vec<&str> = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !is_weekday(word))
        .collect();
    let named = |word: &str| {
        MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word)).map(|k| k as i8 + 1)
    };
    let [year, month, day] = match words[..] {
        [compact] if compact.len() == 8 && compact.is_ascii() => {
            [&compact[..4], &compact[4..6], &compact[6..]]
        }
        [a, b, c] if a.len() == 4 && named(a).is_none() => [a, b, c],
        [a, b, c] if named(a).is_some() => [c, a, b],
        [a, b, c] if named(b).is_some() || text.contains('.') || order == Order::DayFirst => [c, b, a],
        [a, b, c] => [c, a, b],
        _ => return None,
    };
    let number: i16 = year.parse().ok()?;
    let year = match year.len() {
        4 => number,
        2 => number + if number < 70 { 2000 } else { 1900 },
        _ => return None,
    };
    Date::new(year, named(month).or(month.parse().ok())?, day.parse().ok()?).ok()
}

/// The seconds since midnight, and the UTC offset if there is one.
pub(super) fn clock(text: &str) -> Option<(i64, Option<i64>)> {
    let (digits, rest) = text
        .split_at(text.find(|c: char| !(c.is_ascii_digit() || matches!(c, ':' | '.'))).unwrap_or(text.len()));
    let parts: Vec<f64> = digits.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (&[mut hour, minute], second) = (parts.get(..2)?, parts.get(2).copied().unwrap_or(0.0)) else {
        return None;
    };
    let mut rest = rest.trim();
    for (half, added) in [("am", 0.0), ("pm", 12.0)] {
        if let Some(after) = rest.strip_prefix(half).filter(|_| hour <= 12.0) {
            (hour, rest) = (hour % 12.0 + added, after.trim());
        }
    }
    let seconds = (3600.0 * hour + 60.0 * minute + second).round();
    let offset = if rest.is_empty() { None } else { Some(offset(rest)?) };
    (parts.len() <= 3 && minute < 60.0 && second < 60.0 && seconds <= 86_400.0)
        .then_some((seconds as i64, offset))
}

fn offset(text: &str) -> Option<i64> {
    let text = text.trim_start_matches("utc").trim_start_matches("gmt").trim();
    let digits = match text {
        "" | "z" => return Some(0),
        "cet" => return Some(3600),
        "cest" => return Some(7200),
        _ => text.strip_prefix(['+', '-'])?,
    };
    let (hours, minutes) = digits
        .split_once(':')
        .or(digits.split_at_checked(2).filter(|_| digits.len() == 4))
        .unwrap_or((digits, "0"));
    let (hours, minutes) = (i64::from(hours.parse::<u8>().ok()?), i64::from(minutes.parse::<u8>().ok()?));
    (hours <= 14 && minutes < 60)
        .then(|| (3600 * hours + 60 * minutes) * if text.starts_with('-') { -1 } else { 1 })
}
