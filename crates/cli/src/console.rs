//! The standard streams. Results go to standard output, and all else to standard error.
//!
//! `println!` panics when a reader such as `head` has left; these functions do not.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use heatwatt_network::{Fault, Severity};
use heatwatt_planner::SolveError;

use crate::failure::{Failure, Result};

/// Writes a result, ending its last line.
pub fn print(text: &str) -> Result {
    let ending = if text.ends_with('\n') { "" } else { "\n" };
    match write!(io::stdout().lock(), "{text}{ending}") {
        Err(source) if source.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Write { what: "to standard output".into(), source })
        }
        _ => Ok(()),
    }
}

/// Writes a line for the person watching.
pub fn say(message: impl Display) {
    say_part(&format!("{message}\n"));
}

/// Writes to standard error as it is. A failure there has nowhere to be reported.
pub fn say_part(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

pub fn faults(faults: &[Fault]) {
    for fault in faults {
        match fault.severity {
            Severity::Warning => warn(fault),
            _ => say(format_args!("error: {fault}")),
        }
    }
}

/// `1 bus`, `2 buses`.
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// Says why a command failed.
pub fn failure(failure: &Failure) {
    match failure {
        Failure::Input(found) | Failure::Solve(SolveError::Invalid(found)) => faults(&found.list),
        Failure::Audit => {}
        _ => say(format_args!("error: {failure}")),
    }
}
