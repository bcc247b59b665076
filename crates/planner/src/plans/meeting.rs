//! Where two streams meet in a mesh without valves, a small change of the flows may still one of them, and save its loss.
//!
//! No pipe can be shut there, only balanced. A smoothed solve tries that at every meeting point at once, with a toll on the
//! weaker stream that would equal its loss at today's flow: the dynamic slope scaling of Kim and Pardalos.

use heatwatt_model::{Arc, Bounds};
use heatwatt_solver::{Solution, Start, Var};

use super::Local;
use super::signed::{pressure_driven, usual_draw};
use super::smoothed::Smoothing;
use crate::data::LocalOptimum;

const MOST_ROUNDS: usize = 2;
/// Steering costs more the further it goes, so the toll is higher than the saving.
const MARKUP: f64 = 1.5;
/// In usual draws: the greatest flow that is worth stilling, and the least that sets a toll.
const WEAK: f64 = 10.0;
const STILL: f64 = 0.02;
/// A round that saves less than this share of the cost is the last.
const WORTH_ANOTHER: f64 = 3e-4;

impl Local<'_> {
    /// From a smoothed solve of signed flows to an exact point. A trickle that would arrive cold is stilled.
    pub(super) fn settle_mesh(self, modes: Bounds, rough: &Solution, least: f64) -> Option<LocalOptimum> {
        let mut stilled = modes.clone();
        stilled.close(
            self.trickles_at_meeting_points(rough, least)
                .flat_map(|arc| [arc.flow].into_iter().chain(arc.opposite)),
        );
        let settle =
            |modes| self.settle(self.round(modes, &rough.values), Start::After(rough), f64::INFINITY);
        let is_same = stilled == modes;
        settle(stilled).or_else(|| (!is_same).then(|| settle(modes))?)
    }

    /// The two-way pipes that bring less than `least` and their own k to a junction, beside a stronger stream.
    fn trickles_at_meeting_points(&self, point: &Solution, least: f64) -> impl Iterator<Item = &Arc> {
        self.model.junctions().iter().flat_map(move |junction| {
            let inflows = junction.inflows.iter().map(|&arc| &self.model.arcs()[arc]);
            let strongest = inflows.clone().map(|arc| point.value(arc.flow)).fold(0.0, f64::max);
            inflows.filter(move |arc| {
                let flow = point.value(arc.flow);
                let may_rest = arc.twin.is_some() && arc.opposite.is_some() && self.root[arc.flow].lo == 0.0;
                may_rest && flow > 0.0 && flow < strongest.min(least + arc.decay_kg_s)
            })
        })
    }

    /// Stills the weaker stream at the meeting points where that pays.
    pub(super) fn balance_meeting_points(self, mut best: LocalOptimum) -> LocalOptimum {
        for _ in 0..MOST_ROUNDS {
            let Some(next) = self.balance_once(&best).filter(|next| next.cost < best.cost) else { break };
            let saving = best.cost - next.cost;
            best = next;
            if saving < WORTH_ANOTHER * best.cost.abs() {
                break;
            }
        }
        best
    }

    fn balance_once(self, found: &LocalOptimum) -> Option<LocalOptimum> {
        let (open, mut modes) = (self.model.bounds(), found.modes.clone());
        let mut pipe_of = vec![None; found.solution.values.len()];
        for pair in self.model.disjunctions().iter().filter_map(|choice| pressure_driven(self.model, choice))
        {
            pair.iter().for_each(|&flow| (modes[flow], pipe_of[flow.index()]) = (open[flow], Some(pair[0])));
        }
        let draw = usual_draw(self.model, self.root);
        let tolls = Some(self.tolls(found, &pipe_of, draw)).filter(|tolls| !tolls.is_empty())?;
        let (tight, start) = (self.tighten(&modes)?, Start::Near(&found.solution.values));
        let is_driven = |flow: Var| pipe_of[flow.index()].is_some();
        let rough =
            self.solve_smoothed(&modes, &tight, &is_driven, Smoothing::Signed(&tolls), start, f64::INFINITY)?;
        self.settle_mesh(modes, &rough, STILL * draw)
    }

    /// The toll on each kg/s of the pipes that are still already, and of the best pipe to still at each meeting point.
    fn tolls(self, found: &LocalOptimum, pipe_of: &[Option<Var>], draw: f64) -> Vec<(Var, f64)> {
        let (model, solution) = (self.model, &found.solution);
        let total = |of: &dyn Fn(&heatwatt_model::Junction) -> f64| {
            model.junctions().iter().map(|junction| junction.load_mw.max(0.0) * of(junction)).sum::<f64>()
        };
        let price = total(&|junction| solution.duals.get(junction.balance.index()).copied().unwrap_or(0.0))
            / total(&|_| 1.0);
        let flow =
            |arc: &Arc| solution.value(arc.flow) + arc.opposite.map_or(0.0, |other| solution.value(other));
        let toll = |arc: &Arc| {
            let warmth =
                solution.value(arc.temperature) + solution.value(model.arcs()[arc.twin?].temperature);
            let saving = price * model.blueprint().specific_heat() * arc.decay_kg_s * warmth;
            let toll = MARKUP * saving / (flow(arc) + STILL * draw);
            Some((pipe_of[arc.flow.index()]?, toll)).filter(|_| toll > 0.0 && flow(arc) < WEAK * draw)
        };
        let mut tolls = Vec::new();
        for junction in model.junctions() {
            let inflows = junction.inflows.iter().map(|&arc| &model.arcs()[arc]);
            let running = inflows.filter(|arc| solution.value(arc.flow) > 0.0);
            if running.clone().count() > 1 {
                let stillable = running.filter(|arc| self.root[arc.flow].lo == 0.0);
                tolls.extend(stillable.filter_map(toll).max_by(|a, b| a.1.total_cmp(&b.1)));
            }
        }
        if !tolls.is_empty() {
            let still = model
                .arcs()
                .iter()
                .filter(|arc| flow(arc) == 0.0 && pipe_of[arc.flow.index()] == Some(arc.flow));
            tolls.extend(still.filter_map(toll));
        }
        tolls
    }
}
