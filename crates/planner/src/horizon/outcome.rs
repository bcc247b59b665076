//! What a solve of the horizon comes to.

use std::ops::Range;

use heatwatt_model::Snapshot;
use heatwatt_network::plan::Iteration;

use crate::data::{Job, periods_in_words};

/// A solved horizon, before its audit.
pub(crate) struct Outcome {
    pub snapshots: Vec<Snapshot>,
    /// Minus infinity if none is proven.
    pub bound: f64,
    pub trace: Vec<Iteration>,
    pub notes: Vec<String>,
}

/// One note for each distinct remark, naming the periods that it is about.
pub(crate) fn notes<'a>(
    job: &Job<'_>,
    remarks: impl Iterator<Item = (Range<usize>, &'a str)>,
) -> Vec<String> {
    let mut groups: Vec<(&str, Vec<Range<usize>>)> = Vec::new();
    for (periods, remark) in remarks {
        match groups.iter_mut().find(|group| group.0 == remark) {
            Some(group) => group.1.push(periods),
            None => groups.push((remark, vec![periods])),
        }
    }
    groups
        .iter()
        .map(|(remark, ranges)| format!("{}: {remark}", periods_in_words(job.network, ranges)))
        .collect()
}
