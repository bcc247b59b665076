//! Rows that are periods must follow one another by the step.

use heatwatt_network::{Axis, Fault};

use super::reading::misfit;
use super::spacing::{is_clock_change, is_step, odd_period};
use super::stamp::{self, Span, Stamp, Style};
use super::{Columns, DAY};
use crate::table::{Row, Section};

/// The seconds since midnight at which a time of day, or a range of them, begins.
pub(super) fn of_day(text: &str) -> Option<i64> {
    let styles = [true, false].map(|is_dash_a_range| Style { is_dash_a_range, ..Style::default() });
    styles.into_iter().find_map(|style| stamp::on_day(text, 0, style)).map(|span| span.start.clock)
}

pub(super) struct Check<'a> {
    pub section: &'a Section<'a>,
    pub rows: &'a [&'a Row],
    pub texts: Vec<String>,
    /// In seconds.
    pub step: i64,
    /// Whether a header says that this is the time. If not, only what would change the plan is refused.
    pub is_named: bool,
}

impl Check<'_> {
    fn unreadable(&self, k: usize) -> (usize, Fault) {
        let problem = format!("\"{}\" is not a time like those before it", self.texts[k]);
        (
            k,
            self.section.fault(
                self.rows[k].line,
                problem,
                "write every time in one way, such as 2024-01-31 18:00",
            ),
        )
    }

    fn uneven(&self, k: usize, seconds: i64) -> (usize, Fault) {
        let (before, now) = (&self.texts[k - 1], &self.texts[k]);
        let (cause, remedy) = match seconds {
            0 => (
                format!("the time {now} is repeated"),
                "remove the duplicate row; for a clock change, set horizon.start and timezone; for several areas, read the file in [profiles], with where",
            ),
            ..0 => (
                format!("the time goes back from {before} to {now}"),
                "sort the rows by time, or set horizon.start",
            ),
            _ => {
                let [hours, step] = [seconds, self.step].map(|seconds| seconds as f64 / 3600.0);
                let problem = format!("{now} is {hours} h after {before}, but step_hours is {step}");
                if k > 1 && seconds > self.step {
                    (
                        format!("there is a gap: {problem}"),
                        "add the missing rows, or correct horizon.step_hours",
                    )
                } else {
                    (
                        problem,
                        "correct horizon.step_hours; or set horizon.start, to have dated rows averaged or held",
                    )
                }
            }
        };
        (k, self.section.fault(self.rows[k].line, cause, remedy))
    }

    /// Reads the dates with the day first and with the month first. Only one reading may fit, unless they agree.
    pub fn dates(self, columns: Columns, warnings: &mut Vec<Fault>) -> Result<Vec<String>, Fault> {
        let [one, other] = columns.read_both(self.rows);
        let spans = match (self.follow(&one), self.follow(&other)) {
            (Ok(()), Ok(())) if one != other && misfit(&one) == misfit(&other) => {
                if !self.is_named {
                    return Ok(self.texts);
                }
                let problem =
                    format!("\"{}\" is ambiguous: the day or the month may come first", self.texts[0]);
                return Err(self.section.fault(
                    self.rows[0].line,
                    problem,
                    "write the dates as YYYY-MM-DD, or set horizon.start",
                ));
            }
            (Ok(()), Ok(())) if misfit(&other) < misfit(&one) => other,
            (Ok(()), _) => one,
            (_, Ok(())) => other,
            (Err(one), Err(other)) => return Err(if one.0 >= other.0 { one.1 } else { other.1 }),
        };
        let spans = Vec::from_iter(spans.into_iter().flatten());
        let starts = Vec::from_iter(spans.iter().map(|span| span.start));
        if let Some((k, problem, remedy)) = odd_period(&starts, self.step) {
            warnings.push(self.section.warning(self.rows[k].line, problem, remedy));
        }
        if let Some(k) = (1..starts.len()).find(|&k| self.is_leap(k, starts[k - 1], starts[k])) {
            let Fault { problem, .. } = self.uneven(k, starts[k - 1].seconds_until(starts[k])).1;
            warnings.push(self.section.warning(
                self.rows[k].line,
                problem,
                "add the missing rows, unless these are chosen days",
            ));
        }
        let stated = columns.zone(self.section, &[]).ok().flatten().filter(|_| !self.is_named);
        let fixed = stated.and_then(|(zone, _)| zone.rules.to_fixed_offset().ok());
        let is_tidy = |(text, span): (&String, &Span)| {
            let is_iso = text.as_bytes().get(4) == Some(&b'-') && text.len() == self.texts[0].len();
            is_iso && stamp::dated(text, columns.style) == Some(span.start.into())
        };
        if fixed.is_none() && self.texts.iter().zip(&spans).all(is_tidy) {
            return Ok(self.texts);
        }
        Ok(starts
            .iter()
            .map(|stamp| Stamp { offset: stamp.offset.or(fixed), ..*stamp }.to_string())
            .collect())
    }

    /// Whether row `k` may begin another of some chosen days.
    fn is_leap(&self, k: usize, last: Stamp, stamp: Stamp) -> bool {
        !self.is_named && k > 1 && last.seconds_until(stamp) >= self.step + DAY
    }

    /// On failure, also says how far it came.
    fn follow(&self, spans: &[Option<Span>]) -> Result<(), (usize, Fault)> {
        let (mut last, mut changed_on): (Option<Stamp>, _) = (None, None);
        for (k, span) in spans.iter().enumerate() {
            let stamp = span.ok_or_else(|| self.unreadable(k))?.start;
            if let Some(last) =
                last.filter(|&last| !is_step(last, stamp, self.step) && !self.is_leap(k, last, stamp))
            {
                let day = stamp.clock.div_euclid(DAY);
                if changed_on.replace(day) == Some(day) || !is_clock_change(last, stamp, self.step) {
                    return Err(self.uneven(k, last.seconds_until(stamp)));
                }
            }
            last = Some(stamp);
        }
        // A lone row has no neighbour to show its length, but a range does.
        match spans {
            [Some(Span { start, end: Some(end) })] if !is_step(*start, *end, self.step) => {
                let problem = format!("\"{}\" is not as long as step_hours", self.texts[0]);
                Err((
                    0,
                    self.section.fault(
                        self.rows[0].line,
                        problem,
                        "correct horizon.step_hours, or set horizon.start",
                    ),
                ))
            }
            _ => Ok(()),
        }
    }

    fn on_axis(&self, seconds: &[f64], axis: &Axis) -> Result<(), Fault> {
        let shown = |k: usize| axis.at(k) + i64::from(axis.local(axis.at(k)).1.seconds());
        let Some(k) = (0..seconds.len()).find(|&k| (shown(k) - seconds[k] as i64) % DAY != 0) else {
            return Ok(());
        };
        let problem = format!(
            "this row is for {}, but period {} begins at {}",
            self.texts[k],
            k + 1,
            axis.stamp(axis.at(k))
        );
        Err(self.section.fault(
            self.rows[k].line,
            problem,
            "give one row per period from the start, or add dates to the times",
        ))
    }

    /// Times of day must follow the step, or be those of the axis, and period numbers must rise evenly.
    pub fn labels(&self, axis: Option<&Axis>) -> Result<(), Fault> {
        let counted =
            |text: &String| text.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite());
        let is_clock = counted(&self.texts[0]).is_none();
        if is_clock && of_day(&self.texts[0]).is_none() {
            return Err(self.section.fault(
                self.rows[0].line,
                format!("\"{}\" is not a date, a time of day or a period number", self.texts[0]),
                "write times as 2024-01-31 18:00",
            ));
        }
        let values = self.texts.iter().enumerate().map(|(k, text)| {
            if is_clock { of_day(text).map(|seconds| seconds as f64) } else { counted(text) }
                .ok_or_else(|| self.unreadable(k).1)
        });
        let values: Vec<f64> = values.collect::<Result<_, _>>()?;
        if let Some(axis) = axis.filter(|_| is_clock) {
            return self.on_axis(&values, axis);
        }
        for k in 1..values.len() {
            let (change, first) = (values[k] - values[k - 1], values[1] - values[0]);
            if is_clock && (change as i64 - self.step) % DAY != 0 {
                return Err(self.uneven(k, (change as i64).rem_euclid(DAY)).1);
            }
            if !is_clock && (first <= 0.0 || (change - first).abs() > 0.1 * first) {
                let problem =
                    format!("there is a gap or a repeat: {} follows {}", self.texts[k], self.texts[k - 1]);
                return Err(self.section.fault(
                    self.rows[k].line,
                    problem,
                    "give one row per period, in order",
                ));
            }
        }
        Ok(())
    }
}
