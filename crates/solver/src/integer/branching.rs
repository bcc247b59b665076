//! Which binary to branch on: by what fixing it has gained before, or by trying where that is not yet known.

use super::relaxation::Relaxation;
use super::simplex::End;
use crate::{Interval, Var};

/// A binary's gains are trusted once each way has been seen this often.
const RELIABLE: f64 = 1.0;
const MOST_TRIED: usize = 6;
const PIVOTS_PER_TRIAL: usize = 15;

/// For each variable and way, the sum of the gains per unit of change, and their number.
pub(super) struct PseudoCosts {
    seen: Vec<[[f64; 2]; 2]>,
    all: [f64; 2],
}

impl PseudoCosts {
    pub fn new(vars: usize) -> Self {
        Self { seen: vec![[[0.0; 2]; 2]; vars], all: [0.0; 2] }
    }

    /// Fixing a binary that had `value` raised the cost by `gain`.
    pub fn record(&mut self, (var, up): (Var, bool), value: f64, gain: f64) {
        let rate = gain.max(0.0) / (f64::from(up) - value).abs().max(1e-3);
        for tally in [&mut self.seen[var.index()][usize::from(up)], &mut self.all]
            .into_iter()
            .filter(|_| rate.is_finite())
        {
            *tally = [tally[0] + rate, tally[1] + 1.0];
        }
    }

    fn estimates(&self, var: Var, value: f64) -> [f64; 2] {
        [0, 1].map(|way| {
            let own = self.seen[var.index()][way];
            let [sum, count] = if own[1] > 0.0 { own } else { self.all };
            (way as f64 - value).abs() * if count > 0.0 { sum / count } else { 1.0 }
        })
    }

    /// The best of these binaries, and what each way is likely to gain. `room` is the gain that would end a node.
    pub fn choose(&mut self, lp: &mut Relaxation<'_>, fractional: &[Var], room: f64) -> (Var, [f64; 2]) {
        let floor = 1e-3 * self.all[0] / self.all[1].max(1.0) + 1e-12;
        let score =
            |gains: [f64; 2]| gains.map(|gain| gain.min(room).max(0.0) + floor).iter().product::<f64>();
        let mut ranked: Vec<_> =
            fractional.iter().map(|&var| (var, self.estimates(var, lp.values[var.index()]))).collect();
        ranked.sort_by(|a, b| score(b.1).total_cmp(&score(a.1)));
        ranked.truncate(MOST_TRIED);
        for (var, gains) in &mut ranked {
            if fractional.len() > 1 && self.seen[var.index()].iter().any(|tally| tally[1] < RELIABLE) {
                *gains = [false, true].map(|up| self.trial(lp, (*var, up), room));
            }
        }
        ranked.into_iter().fold((fractional[0], [f64::NAN; 2]), |best, next| {
            if best.1[0].is_nan() || score(next.1) > score(best.1) { next } else { best }
        })
    }

    /// Strong branching: a few pivots with the binary fixed.
    fn trial(&mut self, lp: &mut Relaxation<'_>, (var, up): (Var, bool), room: f64) -> f64 {
        let (basis, before) = (lp.simplex.basis.clone(), lp.simplex.cost());
        lp.simplex.set_bounds(var, Interval::point(f64::from(up)));
        let gain = match lp.simplex.solve(before + room, PIVOTS_PER_TRIAL) {
            End::Infeasible(_) => room.min(1e3 * (1.0 + before.abs())),
            _ => lp.simplex.cost() - before,
        };
        lp.simplex.restore(basis);
        self.record(
            (var, up),
            lp.values[var.index()],
            if gain > before.abs() { f64::INFINITY } else { gain },
        );
        gain
    }
}
