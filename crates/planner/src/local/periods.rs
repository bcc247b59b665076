//! A tied block, period by period: each finds its modes alone, with its ties priced, and then all are solved together.

use std::ops::Range;

use heatwatt_model::{Bounds, Model, Span};
use heatwatt_relax::cuts::choice_hull;
use heatwatt_relax::{McCormick, Relaxation, Relaxed, propagate};
use heatwatt_solver::{Solution, Start, Status};
use rayon::prelude::*;

use super::{Effort, Found, Local};
use crate::certify::{Seams, priced_span};
use crate::global::any_point;

/// A period's own point, for the block's variables at `place`.
struct Piece {
    place: Range<usize>,
    shut: Vec<bool>,
    values: Vec<f64>,
}

impl Local<'_> {
    /// Improves the modes of each period at the block's prices.
    pub(super) fn improve_each_period(self, span: &Span, found: Found) -> Found {
        let improve = |period| {
            self.piece(span, &found.solution, period, |alone| {
                let model = alone.model;
                let (values, place) =
                    (model.part_of(self.model, &found.solution.values), self.model.vars_of(period));
                let (own, mut modes) = (model.program().vars(), model.bounds());
                let pairs = own.zip(self.model.program().vars().skip(place.start).take(place.len()));
                modes.close(pairs.filter(|pair| found.modes.is_closed(pair.1)).map(|pair| pair.0));
                let (cost, duals) =
                    (model.program().cost_at(&values), model.balance_duals(self.model, &found.solution));
                let best = alone.improve(Found {
                    modes,
                    cost,
                    solution: Solution::new(Status::Optimal, values, duals),
                });
                (best.cost < cost).then_some(best)
            })
        };
        let pieces: Vec<Piece> = span.periods.clone().into_par_iter().filter_map(improve).collect();
        if pieces.is_empty() {
            return found;
        }
        let joint = self.join(&pieces, found.modes.clone(), found.solution.values.clone(), found.cost);
        joint.filter(|joint| joint.cost < found.cost).unwrap_or(found)
    }

    /// Puts prices on the ties at which the periods' bounds add up to most.
    ///
    /// With one side of a battery shut, its stored energy may take any price beyond that side's, and a period that is
    /// bounded alone would trade on that. So the ties take their prices from a solve in which the two sides
    /// share each period, as they do in the relaxation.
    pub(super) fn price_ties(self, mut found: Found) -> Found {
        let batteries = || self.model.choices().iter().filter(|choice| !choice.is_direction);
        if batteries().next().is_none() {
            return found;
        }
        let (open, mut modes) = (self.model.bounds(), found.modes.clone());
        batteries().flat_map(|choice| choice.sides.iter().flatten()).for_each(|&var| modes[var] = open[var]);
        let Some(tight) = (modes != found.modes).then(|| self.tighten(&modes)).flatten() else {
            return found;
        };
        let mut program = self.program(&modes, &tight);
        batteries().for_each(|choice| choice_hull(&mut program, choice, &open));
        let start = Start::Near(&found.solution.values);
        let free = self.descend(&program, self.model.definitions(), start, f64::INFINITY);
        for row in self.model.ties().filter(|_| free.is_solved()) {
            found.solution.duals[row.index()] = free.dual(row);
        }
        found
    }

    /// A first point, at a relaxation's prices. One hard period holds up every step of a joint solve, but not of these.
    pub(super) fn point_by_periods(self) -> Option<Found> {
        let span = self.tied?;
        let relaxed =
            Relaxed::of(&McCormick.relax(self.model, self.root), self.job.solver.as_ref()).ok()?.solution;
        let piece = |period| {
            self.piece(span, &relaxed, period, |alone| {
                alone.first_point().or_else(|| any_point(alone, Effort::Full).ok())
            })
        };
        let pieces: Vec<Piece> = span.periods.clone().into_par_iter().map(piece).collect::<Option<_>>()?;
        self.join(&pieces, self.model.bounds(), relaxed.values, f64::INFINITY)
    }

    /// What `search` finds in one period, with its ties priced by a solution of the block.
    fn piece(
        self,
        span: &Span,
        prices: &Solution,
        period: usize,
        search: impl FnOnce(Local<'_>) -> Option<Found>,
    ) -> Option<Piece> {
        let span = priced_span(self.model, (span, prices), period, span.periods.clone(), &Seams::default());
        let model: Model<'_> = self.job.blueprint.model(&span);
        let root = propagate(&model, model.bounds())?;
        let found = search(Local { model: &model, root: &root, tied: None, ..self })?;
        let shut = model.program().vars().map(|var| found.modes.is_closed(var)).collect();
        Some(Piece { place: self.model.vars_of(period), shut, values: found.solution.values })
    }

    /// Solves the block with these periods' modes and points put into the given ones.
    fn join(self, pieces: &[Piece], mut modes: Bounds, mut values: Vec<f64>, cutoff: f64) -> Option<Found> {
        let open = self.model.bounds();
        for Piece { place, shut, values: own } in pieces {
            for (var, &is_shut) in self.model.program().vars().skip(place.start).take(place.len()).zip(shut) {
                modes[var] = open[var];
                modes.close(is_shut.then_some(var));
            }
            values[place.clone()].copy_from_slice(&own[..place.len()]);
        }
        [Start::Near(&values), Start::Guess(&values)]
            .into_iter()
            .find_map(|start| self.settle(modes.clone(), start, cutoff))
    }
}
