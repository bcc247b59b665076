//! The zones that files name: in a stamp, in a header, or above it.

use heatwatt_network::{Axis, Fault};
use jiff::tz::{Offset, TimeZone};

use super::header;
use crate::table::{Row, Section, key};

/// Each with its hours east of UTC and, where it also stands for a place's civil time, that place.
const ABBREVIATIONS: [(&str, i8, Option<&str>); 20] = [
    ("utc", 0, None),
    ("gmt", 0, None),
    ("z", 0, None),
    ("wet", 0, Some("Europe/Lisbon")),
    ("west", 1, None),
    ("bst", 1, Some("Europe/London")),
    ("cet", 1, Some("Europe/Brussels")),
    ("cest", 2, Some("Europe/Brussels")),
    ("mez", 1, None),
    ("mesz", 2, Some("Europe/Berlin")),
    ("eet", 2, Some("Europe/Athens")),
    ("eest", 3, Some("Europe/Athens")),
    ("est", -5, None),
    ("edt", -4, Some("America/New_York")),
    ("cst", -6, None),
    ("cdt", -5, Some("America/Chicago")),
    ("mst", -7, None),
    ("mdt", -6, Some("America/Denver")),
    ("pst", -8, None),
    ("pdt", -7, Some("America/Los_Angeles")),
];
/// How many rows of a preamble are searched, from its start and from its end.
const MOST_PREAMBLE_ROWS: usize = 200;

/// A zone, with the words that it was named by.
#[derive(Clone)]
pub(crate) struct Zone {
    pub rules: TimeZone,
    pub name: String,
}

fn entry(word: &str) -> Option<&'static (&'static str, i8, Option<&'static str>)> {
    ABBREVIATIONS.iter().find(|entry| entry.0.eq_ignore_ascii_case(word))
}

/// In a stamp, `CET` is one offset.
pub(super) fn abbreviated(word: &str) -> Option<Offset> {
    Offset::from_hours(entry(word)?.1).ok()
}

impl Zone {
    /// From a key of the case.
    pub fn named(name: &str) -> Result<Self, Fault> {
        let is_abbreviation = |word: &str| entry(word.trim()).is_some();
        let spelled = Self::within(name).filter(|_| name.split('/').all(is_abbreviation));
        spelled.map_or_else(|| Ok(Self { rules: Axis::zone_named(name)?, name: name.to_owned() }), Ok)
    }

    /// Over a column, `CET` is the civil time that the power exchanges mean by it, with its summer time.
    pub(super) fn within(text: &str) -> Option<Self> {
        let spaced = text.replace('−', "-").replace("UTC -", "UTC-").replace(" +", "+");
        let mut tokens = spaced.split(|c: char| c.is_whitespace() || "()[],;=\"".contains(c));
        let exact = tokens.find_map(|token| {
            let token = token.trim_end_matches('.');
            let fixed = Axis::offset_named(token)
                .filter(|_| token.starts_with(char::is_alphabetic) || token.contains(':'));
            let named = || token.contains('/').then(|| TimeZone::get(token).ok())?;
            Some(Self { rules: fixed.map(TimeZone::fixed).or_else(named)?, name: token.to_owned() })
        });
        exact.or_else(|| {
            let words = header::words(text);
            // Some are plain words too, unless they are in capitals.
            let is_meant = |word: &&String| {
                !["z", "est", "wet", "west"].contains(&word.as_str())
                    || (word.len() > 1 && text.contains(&word.to_uppercase()))
            };
            let found = Vec::from_iter(words.iter().filter(is_meant).filter_map(|word| entry(word)));
            let civil = found.iter().find_map(|entry| TimeZone::get(entry.2?).ok());
            let rules = civil.or_else(|| abbreviated(found.first()?.0).map(TimeZone::fixed))?;
            Some(Self {
                rules,
                name: Vec::from_iter(found.iter().map(|entry| entry.0.to_uppercase())).join("/"),
            })
        })
    }

    /// The zone that a file gives for a column of stamps, and where it does so.
    pub(super) fn stated(
        section: &Section<'_>,
        column: usize,
        filters: &[(usize, &str)],
    ) -> Result<Option<(Self, String)>, Fault> {
        let name = section.name(column);
        if let Some(zone) = Self::within(&name) {
            return Ok(Some((zone, "the header".into())));
        }
        let above = section.above;
        let near = above.len().saturating_sub(MOST_PREAMBLE_ROWS);
        for k in (near..above.len()).rev().chain(0..near.min(MOST_PREAMBLE_ROWS)) {
            let zone =
                Self::tabled(section, &above[k..], filters)?.or_else(|| Self::remarked(&above[k], &name));
            if let Some(zone) = zone {
                return Ok(Some((zone, format!("line {}", above[k].line))));
            }
        }
        Ok(None)
    }

    /// From a table of places that begins with the first of `rows`. An offset there holds for the whole
    /// file even where a zone stands beside it: weather services do not change it with the clocks.
    fn tabled(section: &Section<'_>, rows: &[Row], filters: &[(usize, &str)]) -> Result<Option<Self>, Fault> {
        let find = |name: &str| rows[0].cells().position(|cell| key(cell) == name);
        let Some(column) =
            find("utc_offset_seconds").or_else(|| find("timezone")).or_else(|| find("time_zone"))
        else {
            return Ok(None);
        };
        let is_seconds = find("utc_offset_seconds").is_some();
        let zone = |row: &Row| {
            let fixed =
                row.cell(column).parse::<f64>().ok().filter(|number| number.is_finite()).and_then(|number| {
                    let offset =
                        Offset::from_seconds((number * if is_seconds { 1.0 } else { 3600.0 }) as i32).ok()?;
                    Some(Self {
                        rules: TimeZone::fixed(offset),
                        name: format!("UTC{}", Axis::offset_text(offset)),
                    })
                });
            fixed.or_else(|| Self::within(row.cell(column)))
        };
        let shared = Vec::from_iter(
            filters.iter().filter_map(|&(k, value)| Some((find(&key(&section.name(k)))?, value))),
        );
        let places = rows[1..].iter().map_while(|row| Some((row, zone(row)?)));
        let mut zones = places
            .filter(|(row, _)| shared.iter().all(|&(k, value)| row.cell(k) == value))
            .map(|place| place.1);
        let first = zones.next().filter(|_| is_seconds || Self::remarked(&rows[0], "").is_none());
        match first {
            Some(first) if zones.any(|other| other.name != first.name) => Err(section.fault(
                rows[0].line,
                "the places listed here are in different zones",
                "choose one place with where, or give the profile a timezone",
            )),
            None if is_seconds => Err(section.fault(
                rows[0].line,
                "no number of seconds follows under utc_offset_seconds",
                "download the file again, or give the profile a timezone",
            )),
            first => Ok(first),
        }
    }

    /// From a remark such as `time in UTC, local_time in Europe/Oslo` or `Time zone: CET`.
    fn remarked(row: &Row, column_name: &str) -> Option<Self> {
        let text = Vec::from_iter(row.cells()).join(" ");
        let words = Vec::from_iter(
            text.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).filter(|word| !word.is_empty()),
        );
        let after = |is_subject: &dyn Fn(&str) -> bool| {
            words
                .iter()
                .enumerate()
                .filter(|(_, word)| is_subject(&key(word.trim_matches(['#', ':']))))
                .find_map(|(k, _)| {
                    let is_filler = |word: &&&str| {
                        ["in", "is", "are", "given", "=", ":"].contains(&word.to_lowercase().as_str())
                    };
                    Self::within(words[k + 1..].iter().find(|word| !is_filler(word))?)
                })
        };
        let general =
            ["zone", "timezone", "time_zone", "zeitzone", "tidszone", "times", "hours", "timestamps"];
        after(&|word| !word.is_empty() && word == key(column_name))
            .or_else(|| after(&|word| general.contains(&word)))
    }
}
