//! From a rough point to an exact one: choosing modes, solving, and recovering from a poor choice.

use heatwatt_model::{Bounds, ChoiceKind, Side};
use heatwatt_solver::{Interval, Program, Start, Var};

use super::Local;
use super::program::{NOTHING, SAFE_SHARE};
use crate::data::LocalOptimum;
use crate::data::overlapping_charges;

/// A flow below this share of the greatest that it could be is taken as shut.
const TRICKLE: f64 = 1e-6;
const MOST_SETTLINGS: usize = 30;
const MOST_RESTORATIONS: usize = 4;

impl Local<'_> {
    /// The flows that may be shut, and nearly are.
    fn trickles(self, modes: &Bounds, values: &[f64]) -> Vec<Var> {
        let busiest = self.model.flows().map(|flow| values[flow.index()]).fold(1.0, f64::max);
        let is_trickle = |&flow: &Var| {
            modes[flow].lo == 0.0
                && self.root[flow].lo <= NOTHING[1]
                && modes[flow].hi > 0.0
                && values[flow.index()] <= TRICKLE * modes[flow].hi.min(busiest)
        };
        self.model.flows().filter(is_trickle).collect()
    }

    /// Shuts the weaker direction of each reversible pipe that is still open both ways.
    pub(super) fn choose_directions(self, modes: &mut Bounds, values: &[f64]) {
        let strength = |side: &Side| {
            values[side.main.index()] + 1e-4 * side.others.iter().map(|var| values[var.index()]).sum::<f64>()
        };
        for choice in self.model.disjunctions_of(ChoiceKind::Direction) {
            if !choice.sides.iter().any(|side| side.vars().all(|var| modes.is_closed(var))) {
                modes.close(choice.all_but(choice.best(strength)));
            }
        }
    }

    /// The modes that a point suggests.
    pub(super) fn round(self, mut modes: Bounds, values: &[f64]) -> Bounds {
        self.choose_directions(&mut modes, values);
        modes.close(self.trickles(&modes, values));
        modes
    }

    /// A run of pipes is still, or carries enough to keep its waypoint warm. Where the pressures have it run, the gap
    /// between the two is closed by a limit that no exact point comes near.
    fn keep_warm(self, program: &mut Program, tight: &Bounds) {
        let driven = self
            .model
            .arcs()
            .iter()
            .filter(|arc| arc.opposite.is_some() && !self.model.hydraulics().is_empty());
        for (arc, waypoint) in driven.filter_map(|arc| Some((arc, arc.waypoint?))) {
            let (range, cooling) =
                (program.bounds(arc.flow), (tight[arc.temperature].hi / waypoint.limits.lo).ln());
            let least = SAFE_SHARE * waypoint.decay_kg_s / cooling;
            if least > range.lo && least < range.hi {
                program.set_bounds(arc.flow, Interval::new(least, range.hi));
            }
        }
    }

    /// Solves in these modes, then shuts what has dwindled or overlaps and solves again, until nothing does.
    pub(super) fn settle(self, mut modes: Bounds, start: Start<'_>, cutoff: f64) -> Option<LocalOptimum> {
        let mut last: Option<LocalOptimum> = None;
        for _ in 0..MOST_SETTLINGS {
            let Some(tight) = self.tighten(&modes) else { break };
            let start = last.as_ref().map_or(start, |last| Start::After(&last.solution));
            let mut program = self.program(&modes, &tight);
            self.keep_warm(&mut program, &tight);
            let solution = self.descend(&program, self.model.definitions(), start, cutoff);
            if !solution.is_solved() {
                break;
            }
            let mut dwindled = self.trickles(&modes, &solution.values);
            dwindled.retain(|&flow| !tight.is_closed(flow) && tight[flow].lo == 0.0);
            dwindled.extend(overlapping_charges(self.model, &solution.values));
            let found = LocalOptimum {
                modes: modes.clone(),
                cost: self.model.program().cost_at(&solution.values),
                solution,
            };
            if dwindled.is_empty() {
                return Some(found);
            }
            modes.close(dwindled);
            last = Some(found);
        }
        last.filter(|last| overlapping_charges(self.model, &last.solution.values).is_empty())
    }

    /// Restoration: solves with all flows open; failing that, lets the rows miss, and changes the modes where that leaves no flow.
    pub(super) fn restore(self, open: Bounds, start: &[f64]) -> Option<LocalOptimum> {
        let (mut modes, mut values) = (open.clone(), start.to_vec());
        if let Some(tight) = self.tighten(&open) {
            modes.close(self.model.flows().filter(|&flow| tight.is_closed(flow)));
        }
        self.choose_directions(&mut modes, &values);
        if let Some(found) = self.settle(modes.clone(), Start::Guess(&values), f64::INFINITY) {
            return Some(found);
        }
        for _ in (0..MOST_RESTORATIONS).take_while(|_| !self.job.must_stop()) {
            let tight = self.tighten(&modes).unwrap_or_else(|| modes.clone());
            let (elastic, is_feasible) = self.descend_elastically(&self.program(&modes, &tight), &values)?;
            values.clone_from(&elastic.values);
            let rounded = self.round(modes.clone(), &values);
            if let Some(found) = (is_feasible || rounded != modes)
                .then(|| self.settle(rounded, Start::After(&elastic), f64::INFINITY))
                .flatten()
            {
                return Some(found);
            }
            if !self.turn_idle_pipes(&open, &mut modes, &values) {
                break;
            }
        }
        None
    }

    /// Turns round each reversible pipe that the point leaves still. False if there is none.
    fn turn_idle_pipes(self, open: &Bounds, modes: &mut Bounds, values: &[f64]) -> bool {
        let (idle, mut turned) = (self.trickles(modes, values), false);
        for choice in self.model.disjunctions_of(ChoiceKind::Direction) {
            if let Some(side) = choice.sides.iter().position(|side| idle.contains(&side.main)) {
                choice.all_but(side).for_each(|var| modes[var] = open[var]);
                modes.close(choice.sides[side].vars());
                turned = true;
            }
        }
        turned
    }
}
