//! A tied block, period by period: each finds its modes alone, with its links priced, and then all are solved together.

use heatwatt_model::{Bounds, ChoiceKind, Model, Span};
use heatwatt_relax::cuts::disjunction_hull;
use heatwatt_relax::{McCormick, Relaxation, Relaxed, propagate};
use heatwatt_solver::{Solution, Start, Status, Var};
use rayon::prelude::*;

use super::{Lead, Linked, Local};
use crate::data::{BoundaryPrices, LocalOptimum, from_neighbours, priced_span};

/// A period's own point: each of its variables in the block, with its value and whether it is shut.
type Piece = Vec<(Var, f64, bool)>;

impl Local<'_> {
    /// Improves the modes of each period at the block's prices.
    pub fn improve_each_period(self, span: &Span, found: LocalOptimum) -> LocalOptimum {
        let improve = |&mut period: &mut usize, lead: &mut Lead| {
            self.piece(span, &found.solution, period, |alone| {
                let model = alone.model;
                let (values, mut modes) = (model.part_of(self.model, &found.solution.values), model.bounds());
                modes.close(
                    model
                        .counterparts(self.model)
                        .filter(|pair| found.modes.is_closed(pair.1))
                        .map(|pair| pair.0),
                );
                let (cost, duals) =
                    (model.program().cost_at(&values), model.balance_duals(self.model, &found.solution));
                let best = alone.following(Some(lead)).improve(LocalOptimum {
                    modes,
                    cost,
                    solution: Solution::new(Status::Optimal, values, duals),
                });
                (best.cost < cost).then_some(best)
            })
        };
        let pieces: Vec<Piece> = from_neighbours(
            &mut Vec::from_iter(span.periods.clone()),
            |&period| vec![self.job.heat_load_mw(period)],
            improve,
        )
        .into_iter()
        .flatten()
        .collect();
        if pieces.is_empty() {
            return found;
        }
        let joint = self.join(&pieces, found.modes.clone(), found.solution.values.clone(), found.cost);
        joint.filter(|joint| joint.cost < found.cost).unwrap_or(found)
    }

    /// Puts prices on the links at which the periods' bounds add up to most.
    ///
    /// With one side of a battery shut, its stored energy may take any price beyond that side's, and a period that is
    /// bounded alone would trade on that. So the links take their prices from a solve in which the two sides
    /// share each period, as they do in the relaxation.
    pub fn price_links(self, mut found: LocalOptimum) -> LocalOptimum {
        let batteries = || self.model.disjunctions_of(ChoiceKind::Charging);
        if batteries().next().is_none() {
            return found;
        }
        let (open, mut modes) = (self.model.bounds(), found.modes.clone());
        batteries().flat_map(|choice| choice.vars()).for_each(|var| modes[var] = open[var]);
        let Some(tight) = (modes != found.modes).then(|| self.tighten(&modes)).flatten() else {
            return found;
        };
        let mut program = self.program(&modes, &tight);
        batteries().for_each(|choice| disjunction_hull(&mut program, choice, &open));
        let start = Start::Near(&found.solution.values);
        let free = self.descend(&program, self.model.definitions(), start, f64::INFINITY);
        for row in self.model.ties().filter(|_| free.is_solved()) {
            found.solution.duals[row.index()] = free.dual(row);
        }
        found
    }

    /// A first point, at a relaxation's prices. One hard period holds up every step of a joint solve, but not of these.
    pub(super) fn point_by_periods(self) -> Option<LocalOptimum> {
        let Linked { span, last_resort } = self.linked?;
        let relaxed =
            Relaxed::of(&McCormick.relax(self.model, self.root), self.job.solver.as_ref()).ok()?.solution;
        let piece = |period| {
            self.piece(span, &relaxed, period, |alone| alone.first_point().or_else(|| last_resort(alone)))
        };
        let pieces: Vec<Piece> = span.periods.clone().into_par_iter().map(piece).collect::<Option<_>>()?;
        self.join(&pieces, self.model.bounds(), relaxed.values, f64::INFINITY)
    }

    /// What `search` finds in one period, with its links priced by a solution of the block.
    fn piece(
        self,
        span: &Span,
        prices: &Solution,
        period: usize,
        search: impl FnOnce(Local<'_>) -> Option<LocalOptimum>,
    ) -> Option<Piece> {
        let span =
            priced_span(self.model, (span, prices), period, span.periods.clone(), &BoundaryPrices::default());
        let model: Model<'_> = self.job.blueprint.model(&span).in_states_of(self.model)?;
        let root = propagate(&model, model.bounds())?;
        let found = search(Local { model: &model, root: &root, linked: None, lead: None, ..self })?;
        let entry = |(own, theirs)| (theirs, found.solution.value(own), found.modes.is_closed(own));
        Some(model.counterparts(self.model).map(entry).collect())
    }

    /// Solves the block with these periods' modes and points put into the given ones.
    fn join(
        self,
        pieces: &[Piece],
        mut modes: Bounds,
        mut values: Vec<f64>,
        cutoff: f64,
    ) -> Option<LocalOptimum> {
        let open = self.model.bounds();
        for &(var, value, is_shut) in pieces.iter().flatten() {
            (modes[var], values[var.index()]) = (open[var], value);
            modes.close(is_shut.then_some(var));
        }
        [Start::Near(&values), Start::Guess(&values)]
            .into_iter()
            .find_map(|start| self.settle(modes.clone(), start, cutoff))
    }
}
