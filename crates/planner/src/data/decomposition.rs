//! Lagrangian decomposition over time: a period on its own, with prices in place of its links to the others.

use std::ops::Range;

use heatwatt_model::{Entry, Model, Span};
use heatwatt_solver::Solution;

use super::Job;

/// The prices on the states at the two ends of a run of periods; none at an end of the block.
#[derive(Default)]
pub(crate) struct BoundaryPrices {
    pub entry: Option<Vec<f64>>,
    pub exit: Option<Vec<f64>>,
}

impl BoundaryPrices {
    /// The whole run, between these prices.
    pub fn span(&self, run: Range<usize>) -> Span {
        let mut span = Span::new(run);
        span.entry = self.entry.clone().map_or(Entry::Initial, Entry::Priced);
        span.exit_prices.clone_from(&self.exit);
        span
    }
}

/// One period of `run`, with the links to its neighbours priced by a solution of `whole`.
pub(crate) fn priced_span(
    whole: &Model<'_>,
    block: (&Span, &Solution),
    period: usize,
    run: Range<usize>,
    boundary: &BoundaryPrices,
) -> Span {
    let prices = |period| whole.state_prices(period, block.1);
    let mut span = Span::new(period..period + 1);
    let entry = if period == run.start { boundary.entry.clone() } else { Some(prices(period)) };
    span.entry = entry.map_or_else(|| block.0.entry.clone(), Entry::Priced);
    span.exit_prices = if period + 1 == run.end { boundary.exit.clone() } else { Some(prices(period + 1)) };
    span
}

/// One period, with any state before and after it.
pub(crate) fn lone_period<'a>(job: &'a Job<'a>, period: usize) -> Model<'a> {
    let (mut span, free) = (Span::new(period..period + 1), vec![0.0; job.blueprint.state_size()]);
    (span.entry, span.exit_prices) = (Entry::Priced(free.clone()), Some(free));
    job.blueprint.model(&span)
}
