//! One line on a terminal that says how far a solve has come, and how long it has to go.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use heatwatt_planner::Progress;

use crate::console;

/// A solve shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct ProgressLine {
    state: Mutex<State>,
}

struct State {
    next_draw: Instant,
    drawn: bool,
    pace: Option<Pace>,
}

/// The first sighting of a stage. Periods done before it, as on resuming, say nothing of its speed.
struct Pace {
    stage: &'static str,
    since: Instant,
    done: usize,
}

impl ProgressLine {
    /// None unless standard error is a terminal that can redraw a line.
    pub fn on_terminal() -> Option<Self> {
        let capable =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let state = State { next_draw: Instant::now() + QUIET, drawn: false, pace: None };
        capable.then(|| Self { state: Mutex::new(state) })
    }

    pub fn update(&self, Progress { stage, done, total, gap, .. }: Progress) {
        // A worker never waits to draw.
        let Ok(mut state) = self.state.try_lock() else { return };
        let now = Instant::now();
        state.pace.take_if(|pace| pace.stage != stage || pace.done > done);
        let pace = state.pace.get_or_insert(Pace { stage, since: now, done });
        let left = time_left(now - pace.since, done - pace.done, total.saturating_sub(done));
        if now >= state.next_draw {
            (state.next_draw, state.drawn) = (now + REDRAW, true);
            console::say_part(&format!("{CLEAR_LINE}{}", describe(stage, done, total, gap, left)));
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.state.get_mut().is_ok_and(|state| state.drawn) {
            console::say_part(CLEAR_LINE);
        }
    }
}

fn time_left(spent: Duration, done: usize, to_do: usize) -> Option<Duration> {
    (done > 0 && to_do > 0).then(|| spent.mul_f64(to_do as f64 / done as f64))
}

fn describe(stage: &str, done: usize, total: usize, gap: Option<f64>, left: Option<Duration>) -> String {
    let parts = [
        Some(stage.to_owned()),
        (total > 0).then(|| format!("{done} of {total} periods")),
        gap.map(|gap| format!("gap {gap:.1e}")),
        left.map(|left| format!("about {} left", spell(left))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

fn spell(duration: Duration) -> String {
    match duration.as_secs_f64().ceil() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {:02} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {:02} min", seconds / 3600, seconds / 60 % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_so_far() {
        let left = time_left(Duration::from_secs(10), 24, 300);
        assert_eq!(
            describe("planning", 48, 348, None, left),
            "planning, 48 of 348 periods, about 2 min 05 s left"
        );
        assert_eq!(time_left(Duration::from_secs(10), 0, 300), None);
        assert_eq!(spell(Duration::from_secs(7500)), "2 h 05 min");
    }

    #[test]
    fn a_stage_that_ends_on_its_gap_shows_the_gap() {
        assert_eq!(describe("closing the gap", 0, 0, Some(0.00123), None), "closing the gap, gap 1.2e-3");
    }
}
