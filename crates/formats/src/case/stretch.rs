//! Planning another stretch of time than the case's own.
//!
//! Files with stamps simply give other rows. Values that have no stamps belong to the case's own periods, and are cut to fit.

use heatwatt_network::case::Horizon;
use heatwatt_network::plan::Stretch;
use heatwatt_network::{Axis, Fault, Place};
use jiff::Timestamp;
use serde_json::Value as Json;

use super::conform::dotted;
use super::schema::Shape;

/// From the case's own horizon to the one that is planned.
pub(super) struct Move {
    pub horizon: Horizon,
    own_periods: usize,
    /// How many of the case's own periods come before it; none if it begins before them, or within one.
    pub skipped: Option<usize>,
    /// Whether both begin at the same time of day.
    is_same_hour: bool,
}

fn fault(problem: String, remedy: impl Into<String>) -> Fault {
    Fault::error(Place::default(), problem, remedy)
}

/// Puts the date in place of `today` or `tomorrow`.
fn dated(start: &str, timezone: Option<&str>) -> Result<String, Fault> {
    let (word, clock) = start.trim().split_once(' ').unwrap_or((start.trim(), ""));
    let Some(days) = ["today", "tomorrow"].iter().position(|day| day.eq_ignore_ascii_case(word)) else {
        return Ok(start.to_owned());
    };
    let zone = timezone.ok_or_else(|| {
        fault(format!("without a zone, {word} is no certain day"), "set horizon.timezone, or give the date")
    })?;
    let today = Timestamp::now().to_zoned(Axis::zone_named(zone)?).date();
    Ok(format!("{} {clock}", today.saturating_add(jiff::Span::new().days(days as i64))).trim().to_owned())
}

impl Move {
    pub fn new(own: &Horizon, stretch: &Stretch) -> Result<Self, Fault> {
        let mut horizon = own.clone();
        horizon.periods = stretch.periods.unwrap_or(own.periods);
        let (mut skipped, mut is_same_hour) = (Some(0), true);
        if let Some(start) = &stretch.start {
            let from = Axis::of(own)?;
            horizon.start = Some(dated(start, own.timezone.as_deref())?);
            let to = Axis::of(&horizon).map_err(|error| fault(error.problem, error.remedy))?;
            if let Some((from, to)) = from.zip(to) {
                if from.zone.is_some() != to.zone.is_some() {
                    let problem = format!(
                        "of {start} and the case's own start, {}, only one has an offset",
                        from.stamp(from.start)
                    );
                    return Err(fault(problem, "set horizon.timezone, or write both in one way"));
                }
                let later = to.start - from.start;
                skipped = usize::try_from(later / to.step).ok().filter(|_| later % to.step == 0);
                is_same_hour = from.local(from.start).0.time() == to.local(to.start).0.time();
            }
        }
        if horizon.start.is_some() && *stretch != Stretch::default() {
            horizon.time.clear();
        }
        Ok(Self { horizon, own_periods: own.periods, skipped, is_same_hour })
    }

    /// Sets the case's horizon and cuts its lists. Gives a fault if some do not reach that far.
    pub fn apply(&self, case: &mut Json, shape: &Shape) -> Option<Fault> {
        case["horizon"] = serde_json::json!(self.horizon);
        let periods = self.horizon.periods;
        let within = self.skipped.filter(|skipped| skipped.saturating_add(periods) <= self.own_periods);
        let mut names = Vec::new();
        let mut cut = |name: &str, list: &mut Vec<Json>| {
            if list.len() == self.own_periods {
                list.drain(..within.unwrap_or(0));
                list.truncate(periods);
                names.push(name.to_owned());
            }
        };
        if let Some(time) = case["horizon"].get_mut("time").and_then(Json::as_array_mut) {
            cut("horizon.time", time);
        }
        each_list(case, shape, "", &mut cut);
        let (first, own) = (names.first().filter(|_| within.is_none())?, self.own_periods);
        let others =
            if names.len() > 1 { format!(", like {} more,", names.len() - 1) } else { String::new() };
        let problem = format!(
            "{first}{others} is a list for the case's own {own} periods, and the stretch lies outside them"
        );
        Some(if self.is_same_hour && periods <= own {
            let problem = format!("{problem}: it is used from its first value");
            Fault::warning(
                Place::default(),
                problem,
                "to have other values on other days, take it from a file with stamps",
            )
        } else {
            fault(problem, "take it from a file with stamps, or plan within those periods")
        })
    }

    /// The fault of a file without dates, where the stretch does not begin on one of its rows.
    pub fn unplaced() -> Fault {
        let problem =
            "profiles_file has no dates, and the stretch does not begin on one of its rows".to_owned();
        fault(
            problem,
            "give the file a column of dates and times, or start a whole number of periods after the case does",
        )
    }
}

/// Visits every list that has a value for each period.
fn each_list(value: &mut Json, shape: &Shape, name: &str, visit: &mut impl FnMut(&str, &mut Vec<Json>)) {
    match (shape, value) {
        (Shape::Series(_) | Shape::Profile(_), Json::Array(list)) => visit(name, list),
        (Shape::List(inner, _), Json::Array(items)) => {
            items.iter_mut().for_each(|item| each_list(item, inner, name, visit))
        }
        (Shape::Map(_) | Shape::Table(_), Json::Object(entries)) => {
            for (key, value) in entries.iter_mut().filter(|(_, value)| value.is_array() || value.is_object())
            {
                let inner = if let Shape::Map(inner) = shape { Some(&**inner) } else { shape.field(key) };
                inner.into_iter().for_each(|inner| each_list(value, inner, &dotted(name, key), visit));
            }
        }
        _ => {}
    }
}
