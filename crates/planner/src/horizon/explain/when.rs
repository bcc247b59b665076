//! Which periods are to blame.

use std::ops::Range;

use heatwatt_model::{Blueprint, Entry, Span};
use heatwatt_relax::{Failure, Relaxation, Relaxed, Strengthened};
use rayon::prelude::*;

use crate::data::Job;

/// Tests spans against the strengthened relaxation of the exact model.
pub(super) struct Prover<'a> {
    pub job: &'a Job<'a>,
    pub exact: Blueprint<'a>,
}

impl Prover<'_> {
    pub fn disproves(&self, span: &Span) -> bool {
        let model = self.exact.model(span);
        let solve = |bounds| Relaxed::of(&Strengthened.relax(&model, &bounds), self.job.solver.as_ref());
        Strengthened.bounds(&model).is_none_or(|bounds| {
            !self.job.must_stop() && solve(bounds).is_err_and(|failure| failure == Failure::Infeasible)
        })
    }

    /// These periods, with any state before and after them, except at the ends of the horizon.
    pub fn freed(&self, periods: Range<usize>) -> Span {
        let (free, mut span) = (vec![0.0; self.exact.state_size()], Span::new(periods.clone()));
        span.entry = if periods.start == 0 { Entry::Initial } else { Entry::Priced(free.clone()) };
        span.exit_prices = (periods.end < self.job.network.periods()).then_some(free);
        span
    }

    /// The periods of an infeasible block that are infeasible alone; failing that, a short run that is.
    pub fn culprits(&self, block: &Span) -> Vec<Span> {
        let Range { start, end } = block.periods;
        let singles = (start..end).into_par_iter().map(|period| self.freed(period..period + 1));
        let alone: Vec<Span> = singles.filter(|span| end - start > 1 && self.disproves(span)).collect();
        if !alone.is_empty() {
            return alone;
        }
        let Some(length) = shortest(end - start, |length| self.disproves(&self.freed(start..start + length)))
        else {
            return vec![block.clone()];
        };
        let end = start + length;
        let length =
            shortest(length, |length| self.disproves(&self.freed(end - length..end))).unwrap_or(length);
        vec![self.freed(end - length..end)]
    }
}

/// The least length from 2 to `most` that fails, given that longer ones then fail too. Short ones are tried first.
fn shortest(most: usize, fails: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut passes, mut length) = (1, 2.min(most));
    while most == 1 || !fails(length) {
        if length == most {
            return None;
        }
        (passes, length) = (length, most.min(2 * length));
    }
    while length - passes > 1 {
        let middle = passes.midpoint(length);
        *(if fails(middle) { &mut length } else { &mut passes }) = middle;
    }
    Some(length)
}
