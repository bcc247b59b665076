//! The command's side of a running solve: progress, Ctrl-C and the checkpoint.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use heatwatt_planner::{Observer, Progress, Window};

use crate::checkpoint::Checkpoint;
use crate::console;
use crate::progress::ProgressLine;

/// When Ctrl-C was first pressed.
static INTERRUPTED: OnceLock<Instant> = OnceLock::new();

/// Wrappers such as `timeout` send one interrupt twice. No hand presses twice within this time.
const ECHO: Duration = Duration::from_millis(100);

/// The shell's code for a command ended by an interrupt.
const QUIT: i32 = 130;

fn on_interrupt() {
    match INTERRUPTED.get() {
        None => {
            INTERRUPTED.get_or_init(Instant::now);
            console::say("\nstopping with the best found so far; press Ctrl-C again to quit at once");
        }
        Some(first) if first.elapsed() > ECHO => std::process::exit(QUIT),
        Some(_) => {}
    }
}

pub struct Watch<'a> {
    line: Option<ProgressLine>,
    checkpoint: Option<&'a Checkpoint>,
}

impl<'a> Watch<'a> {
    pub fn start(checkpoint: Option<&'a Checkpoint>) -> Self {
        if let Err(error) = ctrlc::set_handler(on_interrupt) {
            console::warn(format_args!("Ctrl-C will quit without a result: {error}"));
        }
        Self { line: ProgressLine::on_terminal(), checkpoint }
    }
}

impl Observer for Watch<'_> {
    fn progress(&self, progress: Progress) {
        if let Some(line) = &self.line {
            line.update(progress);
        }
    }

    fn cancelled(&self) -> bool {
        INTERRUPTED.get().is_some()
    }

    fn finished_windows(&self) -> Vec<Window> {
        self.checkpoint.map(Checkpoint::earlier).unwrap_or_default()
    }

    fn window_finished(&self, window: &Window) {
        if let Some(checkpoint) = self.checkpoint {
            checkpoint.append(window);
        }
    }
}
