//! A table's time column: read, and checked for gaps.

use heatwatt_network::Fault;
use jiff::civil::{DateTime, Weekday};

use super::stamp::{self, Order, Stamp};
use super::{Row, Table};

const HOUR: i64 = 3600;

/// The stamps of these rows, which must be `step_hours` apart; none without a time column.
///
/// Dates that begin with the year, and times without a date, are kept as written. Others become `YYYY-MM-DD HH:MM:SS`.
pub(crate) fn stamps(table: &Table, rows: &[Row], step_hours: f64) -> Result<Vec<String>, Fault> {
    let mut columns = Vec::from_iter(table.column("date")?);
    for name in ["time", "timestamp", "time_stamp", "datetime", "date_time"] {
        if let Some(column) = table.column(name)? {
            let is_whole = rows
                .first()
                .is_some_and(|row| stamp::clock(&row.cell(column).to_ascii_lowercase()).is_none());
            columns.retain(|_| !is_whole);
            columns.push(column);
            break;
        }
    }
    stamps_in(table, rows, &columns, step_hours)
}

/// The dates in a table's first column, and the hours between them. Period numbers give no dates, and one hour.
pub(crate) fn index_stamps(table: &Table) -> Result<(Vec<String>, f64), Fault> {
    let date = |k: usize, order| stamp::parse(table.rows.get(k)?.cell(0), order);
    let orders = [Order::DayFirst, Order::MonthFirst];
    let steps = orders.iter().filter_map(|&order| Some(seconds_between(&date(0, order)?, &date(1, order)?)));
    let step_hours = steps.filter(|&seconds| seconds > 0).min().unwrap_or(HOUR) as f64 / 3600.0;
    let mut stamps = stamps_in(table, &table.rows, &[0], step_hours)?;
    stamps.retain(|text| orders.iter().any(|&order| stamp::parse(text, order).is_some()));
    Ok((stamps, step_hours))
}

fn seconds_between(earlier: &Stamp, later: &Stamp) -> i64 {
    later.clock.duration_since(earlier.clock).as_secs() - later.offset.unwrap_or(0)
        + earlier.offset.unwrap_or(0)
}

fn stamps_in(table: &Table, rows: &[Row], columns: &[usize], step_hours: f64) -> Result<Vec<String>, Fault> {
    let texts: Vec<String> = rows
        .iter()
        .map(|row| columns.iter().map(|&column| row.cell(column)).collect::<Vec<_>>().join(" "))
        .collect();
    let series =
        Series { table, rows, texts: &texts, step: (3600.0 * step_hours).round().clamp(0.0, 1e15) as i64 };
    match texts.first() {
        None => Ok(texts),
        _ if columns.is_empty() => Ok(Vec::new()),
        Some(first)
            if [Order::DayFirst, Order::MonthFirst]
                .iter()
                .any(|&order| stamp::parse(first, order).is_some()) =>
        {
            series.dates()
        }
        Some(_) => series.labels().map(|()| series.serial_dates().unwrap_or_else(|| texts.clone())),
    }
}

struct Series<'a> {
    table: &'a Table,
    rows: &'a [Row],
    texts: &'a [String],
    /// In seconds.
    step: i64,
}

impl Series<'_> {
    fn unreadable(&self, k: usize) -> (usize, Fault) {
        (
            k,
            self.table.fault(
                self.rows[k].line,
                format!("\"{}\" is not a time like those before it", self.texts[k]),
                "write every time in one way, such as 2024-01-31 18:00",
            ),
        )
    }

    fn uneven(&self, k: usize, seconds: i64) -> (usize, Fault) {
        let (before, now) = (&self.texts[k - 1], &self.texts[k]);
        let (cause, remedy) = match seconds {
            0 => (
                format!("the time {now} is repeated"),
                "remove the duplicate row; for a clock change, add UTC offsets",
            ),
            ..0 => (format!("the time goes back from {before} to {now}"), "sort the rows by time"),
            _ => {
                let [hours, step] = [seconds, self.step].map(|seconds| seconds as f64 / 3600.0);
                let word = if k > 1 && seconds > self.step { "there is a gap: " } else { "" };
                (
                    format!("{word}{now} is {hours} h after {before}, but step_hours is {step}"),
                    "add the missing rows, or correct horizon.step_hours",
                )
            }
        };
        (k, self.table.fault(self.rows[k].line, cause, remedy))
    }

    /// Reads the dates with the day first and with the month first. Only one reading may fit, unless they agree.
    fn dates(&self) -> Result<Vec<String>, Fault> {
        let stamps = match (self.read(Order::DayFirst), self.read(Order::MonthFirst)) {
            (Ok(one), Ok(other)) if one != other => {
                let problem =
                    format!("\"{}\" is ambiguous: the day or the month may come first", self.texts[0]);
                return Err(self.table.fault(self.rows[0].line, problem, "write the dates as YYYY-MM-DD"));
            }
            (Ok(stamps), _) | (_, Ok(stamps)) => stamps,
            (Err(one), Err(other)) => return Err(if one.0 >= other.0 { one.1 } else { other.1 }),
        };
        let is_tidy = self
            .texts
            .iter()
            .all(|text| text.as_bytes().get(4) == Some(&b'-') && text.len() == self.texts[0].len());
        Ok(if is_tidy { self.texts.to_vec() } else { stamps.iter().map(Stamp::to_string).collect() })
    }

    /// On failure, also says how far it came.
    fn read(&self, order: Order) -> Result<Vec<Stamp>, (usize, Fault)> {
        let (mut stamps, mut changed_on): (Vec<Stamp>, _) = (Vec::new(), None);
        for (k, text) in self.texts.iter().enumerate() {
            let stamp = stamp::parse(text, order).filter(|stamp| {
                stamps.last().is_none_or(|last| last.offset.is_some() == stamp.offset.is_some())
            });
            let stamp = stamp.ok_or_else(|| self.unreadable(k))?;
            if let Some(last) = stamps.last() {
                let seconds = seconds_between(last, &stamp);
                let may_change = stamp.offset.is_none() && changed_on != Some(stamp.clock.date());
                if may_change && is_clock_change(stamp.clock, seconds - self.step) {
                    changed_on = Some(stamp.clock.date());
                } else if seconds != self.step {
                    return Err(self.uneven(k, seconds));
                }
            }
            stamps.push(stamp);
        }
        Ok(stamps)
    }

    /// A spreadsheet's day numbers as dates, if that is what these are.
    fn serial_dates(&self) -> Option<Vec<String>> {
        let day = |text: &String| {
            text.replace(',', ".").parse::<f64>().ok().filter(|day| (20_000.0..80_000.0).contains(day))
        };
        let minutes: Vec<i64> = self
            .texts
            .iter()
            .map(|text| Some((1440.0 * day(text)?).round() as i64))
            .collect::<Option<_>>()?;
        let epoch = jiff::civil::datetime(1899, 12, 30, 0, 0, 0, 0);
        let stamp = |&minutes: &i64| {
            Stamp { clock: epoch.saturating_add(jiff::SignedDuration::from_mins(minutes)), offset: None }
                .to_string()
        };
        minutes
            .windows(2)
            .all(|pair| 60 * (pair[1] - pair[0]) == self.step)
            .then(|| minutes.iter().map(stamp).collect())
    }

    /// Times of day must follow the step, and period numbers must rise evenly.
    fn labels(&self) -> Result<(), Fault> {
        let of_day =
            |text: &String| stamp::clock(&text.to_ascii_lowercase()).map(|(seconds, _)| seconds as f64);
        let counted =
            |text: &String| text.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite());
        let is_clock = of_day(&self.texts[0]).is_some();
        if !is_clock && counted(&self.texts[0]).is_none() {
            return Err(self.table.fault(
                self.rows[0].line,
                format!("\"{}\" is not a date, a time of day or a period number", self.texts[0]),
                "write times as 2024-01-31 18:00",
            ));
        }
        let values = self.texts.iter().enumerate().map(|(k, text)| {
            if is_clock { of_day(text) } else { counted(text) }.ok_or_else(|| self.unreadable(k).1)
        });
        let values: Vec<f64> = values.collect::<Result<_, _>>()?;
        for k in 1..values.len() {
            let (change, first) = (values[k] - values[k - 1], values[1] - values[0]);
            if is_clock && (change as i64 - self.step) % (24 * HOUR) != 0 {
                return Err(self.uneven(k, (change as i64).rem_euclid(24 * HOUR)).1);
            }
            if !is_clock && (first <= 0.0 || (change - first).abs() > 0.1 * first) {
                let problem =
                    format!("there is a gap or a repeat: {} follows {}", self.texts[k], self.texts[k - 1]);
                return Err(self.table.fault(
                    self.rows[k].line,
                    problem,
                    "give one row per period, in order",
                ));
            }
        }
        Ok(())
    }
}

/// Whether local clocks that jumped by `jump` seconds to reach `now` did so for summer time, in Europe, North America or Australia.
fn is_clock_change(now: DateTime, jump: i64) -> bool {
    let (week, is_last) = ((now.day() - 1) / 7 + 1, now.day() + 7 > now.days_in_month());
    let is_the_day = match (jump, now.month()) {
        (HOUR, 3) => is_last || week == 2,
        (HOUR, 10) => week == 1,
        (-3600, 10) => is_last,
        (-3600, 11 | 4) => week == 1,
        _ => false,
    };
    is_the_day && now.weekday() == Weekday::Sunday && (1..=4).contains(&now.hour())
}
