//! Says why there is no plan.

use std::ops::Range;

use heatwatt_model::Span;
use heatwatt_network::Network;

use crate::SolveError;
use crate::block::Trouble;
use crate::job::Job;

/// How many runs of periods a message lists.
const MOST_RUNS: usize = 6;

/// Periods as a user counts them, from 1: `period 18`, or `periods 1–6, 9`.
pub(crate) fn periods(network: &Network, ranges: &[Range<usize>]) -> String {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match runs.last_mut() {
            Some(run) if run.end == range.start => run.end = range.end,
            _ => runs.push(range.clone()),
        }
    }
    if let [run] = &runs[..]
        && run.len() == 1
    {
        let stamp =
            network.case().horizon.time.get(run.start).map_or(String::new(), |stamp| format!(" ({stamp})"));
        return format!("period {}{stamp}", run.end);
    }
    let name = |run: &Range<usize>| {
        if run.len() == 1 { run.end.to_string() } else { format!("{}–{}", run.start + 1, run.end) }
    };
    let listed: Vec<String> = runs.iter().take(MOST_RUNS).map(name).collect();
    let more: usize = runs.iter().skip(MOST_RUNS).map(Range::len).sum();
    format!(
        "periods {}{}",
        listed.join(", "),
        if more > 0 { format!(" and {more} more") } else { String::new() }
    )
}

/// The error for blocks that have no solution.
pub(crate) fn failure(job: &Job<'_>, troubles: &[(Span, Trouble)]) -> SolveError {
    let spans = |wanted: &dyn Fn(&Trouble) -> bool| {
        let ranges: Vec<_> =
            troubles.iter().filter(|entry| wanted(&entry.1)).map(|entry| entry.0.periods.clone()).collect();
        periods(job.network, &ranges)
    };
    match troubles.iter().map(|entry| &entry.1).min_by_key(|trouble| **trouble != Trouble::Infeasible) {
        Some(Trouble::Infeasible) => {
            SolveError::Infeasible(vec![spans(&|trouble| *trouble == Trouble::Infeasible)])
        }
        Some(Trouble::Failed(reason)) => SolveError::NoPlan(format!(
            "{}: {reason}",
            spans(&|trouble| matches!(trouble, Trouble::Failed(_)))
        )),
        _ => SolveError::NoPlan(format!("{} before every period had a plan", job.stop_reason())),
    }
}

/// The error for a window of a rolling horizon. That it is infeasible from the state left to it does not make the case so.
pub(crate) fn window_failure(job: &Job<'_>, span: &Span, trouble: Trouble) -> SolveError {
    let stuck = "no plan starts from the state that the window before left, and refills the stores; try a longer window and overlap";
    let trouble = if trouble == Trouble::Infeasible { Trouble::Failed(stuck.into()) } else { trouble };
    failure(job, &[(span.clone(), trouble)])
}
