//! Periods as a message names them.

use std::ops::Range;

use heatwatt_network::Network;

/// How many runs of periods a message lists.
const MOST_RUNS: usize = 6;

/// Periods as a user counts them, from 1: `period 18`, or `periods 1–6, 9`.
pub(crate) fn periods_in_words(network: &Network, ranges: &[Range<usize>]) -> String {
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
        let stamp = network.stamps().get(run.start).map_or(String::new(), |stamp| format!(" ({stamp})"));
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
