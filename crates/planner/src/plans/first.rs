//! A first exact point: from the middle of the box, or from the simulated operation.

use heatwatt_model::Bounds;
use heatwatt_solver::{Solution, Start, Var};

use super::Local;
use super::signed::{SMALL_MESH, pressure_driven_pipes};
use super::smoothed::Smoothing;
use crate::data::LocalOptimum;
use crate::data::middle;

impl Local<'_> {
    /// Tries to serve all demand first: that is nearly always best, and far easier to solve.
    pub fn first_point(self) -> Option<LocalOptimum> {
        let open = self.model.bounds();
        if self.model.unserved().next().is_none() {
            return self.point_within(open);
        }
        let mut served = open.clone();
        served.close(self.model.unserved());
        let Some(found) = self.point_within(served) else {
            return self.point_within(open);
        };
        let mut modes = found.modes.clone();
        self.model.unserved().for_each(|var| modes[var] = open[var]);
        let relaxed = self.settle(modes, Start::After(&found.solution), f64::INFINITY);
        Some(relaxed.filter(|other| found.is_beaten_by(other.cost)).unwrap_or(found))
    }

    /// A local optimum inside `open`.
    pub fn point_within(self, open: Bounds) -> Option<LocalOptimum> {
        let tight = &self.tighten(&open)?;
        let is_undecided = |flow: Var| tight[flow].lo == 0.0;
        let solve_smoothed = |smoothing, start: Start<'_>| {
            self.solve_smoothed(&open, tight, &is_undecided, smoothing, start, f64::INFINITY)
        };
        let settle = |rough: &Solution| {
            self.settle(self.round(open.clone(), &rough.values), Start::After(rough), f64::INFINITY)
        };
        let (guess, pipes) = (middle(self.model, tight), pressure_driven_pipes(self.model));
        let simulated = || self.simulated(tight, guess.clone());
        // Pressures tie every flow of a mesh to every other, so the middle of the box is a start for small ones only.
        let start = (pipes > 0).then(|| simulated().unwrap_or_else(|| guess.clone()));
        let signed = start.and_then(|start| solve_smoothed(Smoothing::Signed(&[]), Start::Near(&start)));
        let restore = |rough: &Solution| self.restore(open.clone(), &rough.values);
        let driven =
            signed.and_then(|rough| self.settle_mesh(open.clone(), &rough, 0.0).or_else(|| restore(&rough)));
        if driven.is_some() && pipes > SMALL_MESH {
            return driven;
        }
        let rough = self.by_lead(&guess, |start| solve_smoothed(Smoothing::Proportional, start));
        let found = rough.as_ref().and_then(settle).into_iter().chain(driven);
        (found.min_by(|a, b| a.cost.total_cmp(&b.cost)))
            .or_else(|| self.point_by_periods())
            .or_else(|| self.restore(open.clone(), rough.as_ref().map_or(&guess, |rough| &rough.values)))
            .or_else(|| settle(&solve_smoothed(Smoothing::Proportional, Start::Near(&simulated()?))?))
    }

    /// A local optimum from a start at which all water runs fast and hot. At low load a cheap plant can then feed the
    /// others through the return pipes, which no solve from a modest start finds.
    pub fn point_from_full_flow(self) -> Option<LocalOptimum> {
        let middle = middle(self.model, self.root);
        let mut start = middle.clone();
        for var in
            self.model.flows().chain(self.model.junctions().iter().map(|junction| junction.temperature))
        {
            start[var.index()] = middle[var.index()] + 0.8 * (middle[var.index()] - self.root[var].lo);
        }
        self.settle(self.model.bounds(), Start::Near(&start), f64::INFINITY)
    }

    /// A point with the simulated operation written into it, as far as the box allows.
    fn simulated(self, tight: &Bounds, mut values: Vec<f64>) -> Option<Vec<f64>> {
        self.model.read_plan(&self.job.baseline()?.plan, &mut values);
        self.model
            .program()
            .vars()
            .for_each(|var| values[var.index()] = tight[var].clamp(values[var.index()]));
        Some(values)
    }

    /// The local optimum next to the simulated operation, if that is feasible, and cheaper than what was found.
    pub fn point_near_baseline(self, found: Option<&LocalOptimum>) -> Option<LocalOptimum> {
        self.job.baseline().filter(|baseline| baseline.is_feasible)?;
        let known =
            found.map_or_else(|| middle(self.model, self.root), |found| found.solution.values.clone());
        let values = self.simulated(self.root, known)?;
        let is_cheaper = |cost: f64| found.is_none_or(|found| found.is_beaten_by(cost));
        let near = is_cheaper(self.model.program().cost_at(&values))
            .then(|| self.point_near(&values, f64::INFINITY))?;
        near.filter(|near| is_cheaper(near.cost))
    }
}
