//! The periods, and their place in real time.

use super::checker::{Checker, Rule};
use crate::{Axis, Place};

const DAY_S: i64 = 86_400;

impl Checker<'_> {
    pub(super) fn horizon(&mut self) {
        let (horizon, place) = (&self.case.horizon, Place::table("horizon"));
        let has_step = self.number(&place, "step_hours", horizon.step_hours, Rule::Positive);
        if [15.0, 30.0, 60.0, 900.0, 3600.0].contains(&horizon.step_hours) {
            self.warn(
                &place.key("step_hours"),
                format!("step_hours = {} looks like minutes or seconds", horizon.step_hours),
                "give hours: a quarter of an hour is 0.25",
            );
        }
        if !horizon.time.is_empty() {
            self.length(&place.key("time"), "time", horizon.time.len());
        }
        match Axis::of(horizon) {
            Ok(Some(axis)) => self.axis(&place, axis),
            Ok(None) if horizon.timezone.is_some() => self.error(
                &place.key("timezone"),
                "timezone has no meaning without start",
                "add start, such as \"2025-01-31 00:00\", or remove timezone",
            ),
            Err(fault) if has_step => self.faults.push(fault),
            _ => {}
        }
    }

    fn axis(&mut self, place: &Place, axis: Axis) {
        if let Some(first) = self.case.horizon.time.first().filter(|first| axis.contradicts(first)) {
            let problem = format!("time begins at {first}, but start is {}", axis.stamp(axis.start));
            self.error(&place.key("time"), problem, "remove time: start gives every period its stamp");
        }
        let offset = |period: usize| axis.local(axis.at(period)).1;
        if axis.step % DAY_S == 0
            && let Some(period) = (1..axis.periods).find(|&period| offset(period) != offset(0))
        {
            let problem = format!(
                "the clocks change and the periods keep their length, so period {} begins at {}",
                period + 1,
                axis.stamp(axis.at(period))
            );
            self.warn(&place.key("step_hours"), problem, "to keep to local days, plan in hours");
        }
        self.axis = Some(axis);
    }
}
