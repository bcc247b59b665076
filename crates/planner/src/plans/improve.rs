//! A search over modes: shutting a pipe saves all of its loss, if other routes can take its flow.

use heatwatt_model::{Bounds, ChoiceKind};
use heatwatt_network::Losses;
use heatwatt_solver::{Start, Var};

use super::Local;
use super::signed::{SMALL_MESH, pressure_driven_pipes};
use super::smoothed::Smoothing;
use crate::data::LocalOptimum;
use crate::data::middle;

/// How many pipes are tried in a period.
const MOST_TRIALS: usize = 8;
/// With more pipes than this that follow the pressures, balancing takes several times as long as the plan itself, and
/// saves one or two thousandths.
const MOST_BALANCED: usize = 500;
/// The share of the cost that a change must save.
const LEAST_GAIN: f64 = 1e-7;

impl Local<'_> {
    /// Changes the modes of one period, as long as that lowers the cost.
    pub(crate) fn improve(self, found: LocalOptimum) -> LocalOptimum {
        if !self.model.switches().is_empty() {
            return self
                .in_states(&found.solution.values, |fixed| Some(fixed.improve(found.clone())))
                .unwrap_or(found);
        }
        let (found, pipes) = (self.open_if_losses_pay(found), pressure_driven_pipes(self.model));
        let found = if pipes <= SMALL_MESH { self.shut_one_by_one(found) } else { found };
        if (1..=MOST_BALANCED).contains(&pipes) { self.balance_meeting_points(found) } else { found }
    }

    fn shut_one_by_one(self, mut best: LocalOptimum) -> LocalOptimum {
        let mut tried: Vec<Var> = Vec::new();
        'search: while tried.len() < MOST_TRIALS {
            let reopened = self.reopen(&best);
            for flow in self.worth_shutting(&best, &reopened) {
                if tried.contains(&flow) || tried.len() >= MOST_TRIALS || self.job.must_stop() {
                    continue;
                }
                tried.push(flow);
                if let Some(better) = self.try_shutting(&best, &reopened, flow) {
                    best = better;
                    continue 'search;
                }
            }
            break;
        }
        best
    }

    /// Where heat has a negative price, losing it pays, so the still pipes are tried open under the exact law.
    fn open_if_losses_pay(self, found: LocalOptimum) -> LocalOptimum {
        let mut trading = self.model.junctions().iter().filter(|junction| !junction.sources.is_empty());
        let pays = trading.any(|junction| {
            found.solution.duals.get(junction.balance.index()).is_some_and(|&price| price < 0.0)
        });
        let mut modes = self.reopen(&found);
        if !pays || modes == found.modes {
            return found;
        }
        self.choose_directions(&mut modes, &found.solution.values);
        let guess = self.tighten(&modes).map(|tight| middle(self.model, &tight));
        let opened = guess.and_then(|guess| self.settle(modes, Start::Guess(&guess), f64::INFINITY));
        opened.filter(|opened| opened.cost < found.cost).unwrap_or(found)
    }

    /// The modes with every still pipe free again, in both directions.
    fn reopen(self, found: &LocalOptimum) -> Bounds {
        let (open, mut modes) = (self.model.bounds(), found.modes.clone());
        let is_still = |flow: Var| found.solution.value(flow) == 0.0;
        for arc in self.model.arcs().iter().filter(|arc| is_still(arc.flow) && arc.opposite.is_none()) {
            modes[arc.flow] = open[arc.flow];
        }
        let directions = self.model.disjunctions_of(ChoiceKind::Direction);
        for choice in directions.filter(|choice| choice.sides.iter().all(|side| is_still(side.main))) {
            choice.vars().for_each(|var| modes[var] = open[var]);
        }
        modes
    }

    /// The running flows that others could replace, those with the most loss for their flow first.
    fn worth_shutting(self, found: &LocalOptimum, reopened: &Bounds) -> Vec<Var> {
        let may_shut = |arc: &heatwatt_model::Arc| {
            arc.loss.is_some() && arc.losses == Losses::Exact && found.solution.value(arc.flow) > 0.0
        };
        let Some(tight) = self.tighten(reopened) else { return Vec::new() };
        let mut arcs: Vec<_> =
            self.model.arcs().iter().filter(|arc| may_shut(arc) && tight[arc.flow].lo == 0.0).collect();
        let share_lost = |arc: &heatwatt_model::Arc| arc.decay_kg_s / found.solution.value(arc.flow);
        arcs.sort_by(|a, b| share_lost(b).total_cmp(&share_lost(a)));
        arcs.into_iter().map(|arc| arc.flow).collect()
    }

    fn try_shutting(self, best: &LocalOptimum, reopened: &Bounds, flow: Var) -> Option<LocalOptimum> {
        let mut modes = reopened.clone();
        modes.close([flow]);
        let tight = self.tighten(&modes)?;
        let (values, cutoff) = (&best.solution.values, best.cost - LEAST_GAIN * best.cost.abs().max(1.0));
        let is_reopened = |flow: Var| values[flow.index()] == 0.0;
        let if_better = |found: Option<LocalOptimum>| found.filter(|found| found.cost < cutoff);
        if self.model.arcs().iter().any(|arc| is_reopened(arc.flow) && !tight.is_closed(arc.flow)) {
            let rough = self.solve_smoothed(
                &modes,
                &tight,
                &is_reopened,
                Smoothing::Proportional,
                Start::Guess(values),
                cutoff,
            )?;
            let rerouted = if_better(self.settle(
                self.round(modes.clone(), &rough.values),
                Start::After(&rough),
                cutoff,
            ));
            if rerouted.is_some() {
                return rerouted;
            }
        }
        // The new route may have promised more than it gave: do without it.
        self.choose_directions(&mut modes, values);
        modes.close(
            self.model
                .arcs()
                .iter()
                .filter(|arc| arc.loss.is_some() && is_reopened(arc.flow))
                .map(|arc| arc.flow),
        );
        if_better(self.settle(modes, Start::Guess(values), cutoff))
    }
}
