//! A search over modes: shutting a pipe saves all of its loss, if other routes can take its flow.

use heatwatt_model::{Bounds, ChoiceKind, Junction};
use heatwatt_network::Losses;
use heatwatt_solver::{Solution, Start, Var};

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
/// The share of the cost by which a smoothed solve may end above its optimum.
const ROUGH_COST: f64 = 1e-4;
/// It is hopeless to shut a pipe where that adds more to the cost than this many times what its loss is worth.
const HOPELESS: f64 = 10.0;

/// What comes of shutting a pipe.
enum Trial {
    Better(LocalOptimum),
    NoBetter,
    Hopeless,
}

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
                if self.lead().is_some_and(|lead| lead.is_needed(self.model, &best.solution, flow)) {
                    continue;
                }
                match self.try_shutting(&best, &reopened, flow) {
                    Trial::Better(better) => {
                        best = better;
                        continue 'search;
                    }
                    Trial::Hopeless => {
                        self.lead().iter().for_each(|lead| lead.keep_needed(self.model, &best.solution, flow))
                    }
                    Trial::NoBetter => {}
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

    /// What the heat is worth that a plan loses in the pipes that a box shuts.
    fn worth_of_losses(self, plan: &Solution, shut: &Bounds) -> f64 {
        let at_junction = |junction: &Junction| {
            let arcs = junction.inflows.iter().map(|&arc| &self.model.arcs()[arc]);
            let losses = arcs.filter(|arc| shut.is_closed(arc.flow)).filter_map(|arc| arc.loss);
            (losses.map(|loss| plan.value(loss)).sum::<f64>() * plan.dual(junction.balance)).abs()
        };
        self.model.junctions().iter().map(at_junction).sum()
    }

    fn try_shutting(self, best: &LocalOptimum, reopened: &Bounds, flow: Var) -> Trial {
        let mut modes = reopened.clone();
        modes.close([flow]);
        let Some(tight) = self.tighten(&modes) else { return Trial::Hopeless };
        let (values, cutoff) = (&best.solution.values, best.cost - LEAST_GAIN * best.cost.abs().max(1.0));
        let margin = self.lead().map_or(0.0, |_| HOPELESS * self.worth_of_losses(&best.solution, &tight));
        let judge = |found: Option<LocalOptimum>| match found {
            Some(found) if found.cost < cutoff => Trial::Better(found),
            Some(found) if found.cost < cutoff + margin => Trial::NoBetter,
            _ => Trial::Hopeless,
        };
        let is_reopened = |flow: Var| values[flow.index()] == 0.0;
        let is_rerouted =
            self.model.arcs().iter().any(|arc| is_reopened(arc.flow) && !tight.is_closed(arc.flow));
        if is_rerouted {
            let (smoothing, start) = (Smoothing::Proportional, Start::Guess(values));
            let Some(rough) =
                self.solve_smoothed(&modes, &tight, &is_reopened, smoothing, start, cutoff + margin)
            else {
                return Trial::Hopeless;
            };
            if self.model.program().cost_at(&rough.values) > cutoff + ROUGH_COST * best.cost.abs() {
                return Trial::NoBetter;
            }
            let rerouted =
                self.settle(self.round(modes.clone(), &rough.values), Start::After(&rough), cutoff);
            if let better @ Trial::Better(_) = judge(rerouted) {
                return better;
            }
        }
        // The new route may have promised more than it gave: do without it.
        self.choose_directions(&mut modes, values);
        let lossy = self.model.arcs().iter().filter(|arc| arc.loss.is_some());
        modes.close(lossy.map(|arc| arc.flow).filter(|&flow| is_reopened(flow)));
        match judge(self.settle(
            modes,
            Start::Guess(values),
            if is_rerouted { cutoff } else { cutoff + margin },
        )) {
            Trial::Hopeless if is_rerouted => Trial::NoBetter,
            trial => trial,
        }
    }
}
