//! The checks that all tables share: numbers, series, ids and references.

use std::collections::HashMap;

pub(super) use crate::case::units::rules::Rule;
use crate::case::{Case, Series};
use crate::fault::nearest;
use crate::{Axis, Fault, Place, limits};

/// After this many faults no more remedies look for a near match, which would take quadratic time.
const MOST_SUGGESTIONS: usize = 50;

/// The ids of a table, with their positions.
pub(super) type Ids<'a> = HashMap<&'a str, usize>;

pub(super) struct Checker<'a> {
    pub case: &'a Case,
    pub faults: Vec<Fault>,
    /// The periods in real time, once the horizon has been found to have a sound start.
    pub axis: Option<Axis>,
    /// The least and greatest value of each sound profile.
    spans: HashMap<&'a str, (f64, f64)>,
}

impl<'a> Checker<'a> {
    pub fn new(case: &'a Case) -> Self {
        Self { case, faults: Vec::new(), axis: None, spans: HashMap::new() }
    }

    pub fn error(&mut self, place: &Place, problem: impl Into<String>, remedy: impl Into<String>) {
        self.faults.push(Fault::error(place.clone(), problem, remedy));
    }

    pub fn warn(&mut self, place: &Place, problem: impl Into<String>, remedy: impl Into<String>) {
        self.faults.push(Fault::warning(place.clone(), problem, remedy));
    }

    /// A period as users count them, with its stamp if it has one.
    pub fn period(&self, t: usize) -> String {
        let given = self.case.horizon.time.get(t).cloned();
        let stamp = given.or_else(|| self.axis.as_ref().map(|axis| axis.stamp(axis.at(t.min(axis.periods)))));
        format!("period {}{}", t + 1, stamp.map_or(String::new(), |stamp| format!(" ({stamp})")))
    }

    /// Whether the number, if there is one, is sound.
    pub fn number(&mut self, place: &Place, key: &str, value: impl Into<Option<f64>>, rule: Rule) -> bool {
        let Some(value) = value.into() else { return true };
        let smallest = 1.0 / limits::MAGNITUDE;
        let wanted = match rule {
            _ if !value.is_finite() || value.abs() > limits::MAGNITUDE => {
                "a finite number, of at most 1e12 in size"
            }
            Rule::NotNegative if value < 0.0 => "0 or more",
            Rule::Positive if value < smallest => "a number above 0",
            Rule::Share if value < smallest || value > 1.0 => {
                "a share above 0 and up to 1, such as 0.9 for 90 %"
            }
            _ => return true,
        };
        self.error(&place.key(key), format!("{key} is {value:?}"), format!("give {wanted}"));
        false
    }

    pub fn length(&mut self, place: &Place, what: &str, length: usize) -> bool {
        let periods = self.case.horizon.periods;
        if length != periods {
            self.error(
                place,
                format!("{what} has {length} values, but there are {periods} periods"),
                "give one value per period, or change horizon.periods",
            );
        }
        length == periods
    }

    fn values(&mut self, place: &Place, key: &str, values: &[f64]) -> Option<(f64, f64)> {
        let bad = values.iter().position(|value| value.is_nan() || value.abs() > limits::MAGNITUDE);
        if let Some(t) = bad {
            self.error(
                &place.key(key),
                format!("{key} is {:?} in {}", values[t], self.period(t)),
                "give a finite number, of at most 1e12 in size",
            );
        }
        let span = values
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(lo, hi), &value| (lo.min(value), hi.max(value)));
        (self.length(&place.key(key), key, values.len()) && bad.is_none()).then_some(span)
    }

    pub fn profiles(&mut self) {
        for (name, values) in &self.case.profiles {
            if let Some(span) = self.values(&Place::table("profiles"), name, values) {
                self.spans.insert(name, span);
            }
        }
    }

    /// The greatest value of a series; 0 if it has a fault, which is not reported.
    pub fn peak(&mut self, series: &Series) -> f64 {
        self.span(series).map_or(0.0, |span| span.1)
    }

    fn span(&mut self, series: &Series) -> Option<(f64, f64)> {
        let known = self.faults.len();
        let span = self.series(&Place::default(), "", series, Rule::Any);
        self.faults.truncate(known);
        span
    }

    /// The least and greatest value of a sound series.
    pub fn series(&mut self, place: &Place, key: &str, series: &Series, rule: Rule) -> Option<(f64, f64)> {
        let (lo, hi) = match series {
            Series::Constant(value) => (*value, *value),
            Series::Values(values) => self.values(place, key, values)?,
            Series::Profile(named) => {
                if !self.case.profiles.contains_key(&named.profile) {
                    let hint = self.suggestion(&named.profile, self.case.profiles.keys().map(String::as_str));
                    self.error(
                        &place.key(key),
                        format!("{key} names the profile \"{}\", which does not exist", named.profile),
                        format!("{hint}add it to [profiles], or as a column of profiles_file"),
                    );
                }
                let (lo, hi) = *self.spans.get(named.profile.as_str())?;
                let (at_lo, at_hi) = (named.apply(lo), named.apply(hi));
                if named.scale < 0.0 { (at_hi, at_lo) } else { (at_lo, at_hi) }
            }
        };
        (self.number(place, key, lo, rule) && self.number(place, key, hi, rule)).then_some((lo, hi))
    }

    /// A lower and an upper limit, both already known to be sound numbers or reported.
    pub fn ordered(
        &mut self,
        place: &Place,
        (low_key, low): (&str, f64),
        (high_key, high): (&str, f64),
        when: &str,
    ) {
        if low > high {
            self.error(
                &place.key(low_key),
                format!("{low_key} ({low}) is above {high_key} ({high}){when}"),
                format!("lower {low_key} or raise {high_key}"),
            );
        }
    }

    /// Two series that are a lower and an upper limit.
    pub fn ordered_series(&mut self, place: &Place, low: (&str, &Series), high: (&str, &Series), rule: Rule) {
        if self.series(place, low.0, low.1, rule).is_some()
            & self.series(place, high.0, high.1, rule).is_some()
        {
            self.crossing(place, low, high, "");
        }
    }

    /// Reports the first period in which a lower limit is above an upper one. Faults of the series themselves are passed over.
    pub fn crossing(&mut self, place: &Place, low: (&str, &Series), high: (&str, &Series), remark: &str) {
        let (Some(lows), Some(highs)) = (self.span(low.1), self.span(high.1)) else { return };
        let case = self.case;
        let crossing = (lows.1 > highs.0)
            .then(|| (0..case.horizon.periods).find(|&t| case.at(low.1, t) > case.at(high.1, t)));
        if let Some(t) = crossing.flatten() {
            let when = if lows.0 == lows.1 && highs.0 == highs.1 {
                String::new()
            } else {
                format!(" in {}", self.period(t))
            };
            self.ordered(place, (low.0, case.at(low.1, t)), (high.0, case.at(high.1, t)), &(when + remark));
        }
    }

    /// Enters an item's id in `ids`, and returns its place.
    pub fn item(&mut self, ids: &mut Ids<'a>, table: &str, index: usize, id: &'a str) -> Place {
        let place = Place::item(table, index, id);
        if id.trim().is_empty() {
            self.error(&place.key("id"), "the id is empty", "give it a name");
        } else if ids.insert(id, index).is_some() {
            let scope = if table.contains('.') { "its table" } else { "all unit tables" };
            self.error(
                &place.key("id"),
                "the id is a duplicate",
                format!("rename one of the two: an id must be unique in {scope}"),
            );
        }
        place
    }

    /// The position of the item that a key names.
    pub fn reference(
        &mut self,
        place: &Place,
        key: &str,
        id: &str,
        table: &str,
        ids: &Ids<'_>,
    ) -> Option<usize> {
        let found = ids.get(id).copied();
        if found.is_none() {
            let hint = self.suggestion(id, ids.keys().copied());
            self.error(
                &place.key(key),
                format!("{key} = \"{id}\", but {table} has no such id"),
                format!("{hint}name an id from {table}, or add \"{id}\" to it"),
            );
        }
        found
    }

    fn suggestion<'b>(&self, word: &str, known: impl Iterator<Item = &'b str>) -> String {
        let near = (self.faults.len() < MOST_SUGGESTIONS).then(|| nearest(word, known)).flatten();
        near.map_or(String::new(), |near| format!("did you mean \"{near}\"? Otherwise "))
    }

    /// Refuses each key that is present but has no meaning here.
    pub fn refuse(&mut self, place: &Place, keys: &[(&str, bool)], reason: &str) {
        for (key, _) in keys.iter().filter(|key| key.1) {
            self.error(&place.key(key), format!("{key} has no meaning {reason}"), "remove the key");
        }
    }

    /// Warns of a value so far above the usual that its unit is probably wrong.
    pub fn slip(
        &mut self,
        place: &Place,
        key: &str,
        value: impl Into<Option<f64>>,
        most: f64,
        (wrong, right): (&str, &str),
    ) {
        if let Some(value) = value.into().filter(|&value| value > most && value.is_finite()) {
            self.warn(
                &place.key(key),
                format!("{key} = {value} looks like {wrong}"),
                format!("give it in {right}"),
            );
        }
    }
}
