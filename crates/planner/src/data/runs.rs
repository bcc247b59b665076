//! Periods are worked on in runs, so that each can start from what the one before it found.

use rayon::prelude::*;

/// The length of a run. It does not depend on the threads, so no result does.
const RUN: usize = 6;

/// Maps the items in order, and the runs in parallel. `work` is handed what it left for the next item of the run.
pub(crate) fn in_runs<T: Send, H: Default, R: Send>(
    items: &mut [T],
    work: impl Fn(&mut T, &mut H) -> R + Sync,
) -> Vec<R> {
    let length = (items.len() / 4).clamp(1, RUN);
    let run = |run: &mut [T]| {
        let mut handed = H::default();
        run.iter_mut().map(|item| work(item, &mut handed)).collect::<Vec<R>>()
    };
    items.par_chunks_mut(length).with_max_len(1).flat_map_iter(run).collect()
}
