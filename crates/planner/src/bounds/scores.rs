//! Branching scores: which variables the gap comes from.
//!
//! To first order, a relaxed point gains the miss in each relation times the price that the best
//! plan puts on that relation.

use heatwatt_model::{Bounds, Law, Model};
use heatwatt_solver::{Curve, Definition, Solution, Var};

/// The price of a miss in each defined variable.
pub(crate) struct BranchingScores(Vec<f64>);

impl BranchingScores {
    /// From the duals of any solution of the model or a relaxation.
    pub fn new(model: &Model<'_>, solution: &Solution) -> Self {
        let price = |junction: &heatwatt_model::Junction| {
            solution.duals.get(junction.balance.index()).copied().unwrap_or(0.0)
        };
        let mean = model.junctions().iter().map(|junction| price(junction).abs()).sum::<f64>()
            / model.junctions().len().max(1) as f64;
        let mean = if mean > 0.0 { mean } else { 1.0 };
        let mut prices = vec![0.0; model.program().vars().len()];
        for junction in model.junctions() {
            for arc in junction.inflows.iter().map(|&i| &model.arcs()[i]) {
                prices[arc.heat.index()] += price(junction);
                arc.loss.iter().for_each(|loss| prices[loss.index()] = price(junction));
            }
            junction.outflows.iter().for_each(|&i| prices[model.arcs()[i].heat.index()] -= price(junction));
        }
        // A floor keeps every relation in play, so that the search converges.
        prices.iter_mut().for_each(|price| *price = price.abs() + 1e-3 * mean);
        let heat_mw: f64 = model.junctions().iter().map(|junction| junction.load_mw).sum::<f64>()
            / model.periods().len() as f64;
        for relation in model.hydraulics() {
            prices[relation.value.index()] =
                if relation.factor.is_some() { mean } else { 1e-3 * mean * heat_mw };
        }
        Self(prices)
    }

    /// The variables by what the point's misses are worth, most first.
    pub fn for_misses(&self, model: &Model<'_>, bounds: &Bounds, values: &[f64]) -> Vec<Var> {
        self.rank(model, bounds, |relation| {
            let miss = (values[relation.value.index()] - relation.evaluate(values)).abs();
            if matches!(relation.curve, Law::Line(_)) { [miss, miss] } else { [miss, 0.0] }
        })
    }

    /// The variables by what the misses that the box allows are worth, most first.
    pub fn for_widths(&self, model: &Model<'_>, bounds: &Bounds) -> Vec<Var> {
        self.rank(model, bounds, |relation| {
            let (range, factor) = (bounds[relation.argument], relation.factor.map(|factor| bounds[factor]));
            let at = |x: f64| relation.curve.at(x)[0];
            let bow = (at(range.middle()) - 0.5 * (at(range.lo) + at(range.hi))).abs()
                * factor.map_or(1.0, |factor| factor.magnitude());
            let twist = 0.25 * (at(range.hi) - at(range.lo)) * factor.map_or(0.0, |factor| factor.width());
            [bow + twist, twist]
        })
    }

    /// `misses` gives a relation's miss as laid to its argument and to its factor.
    fn rank(
        &self,
        model: &Model<'_>,
        bounds: &Bounds,
        misses: impl Fn(&Definition<Law>) -> [f64; 2],
    ) -> Vec<Var> {
        let mut scores = vec![0.0; self.0.len()];
        for relation in model.definitions() {
            for (var, miss) in [Some(relation.argument), relation.factor].into_iter().zip(misses(relation)) {
                var.iter().for_each(|var| scores[var.index()] += self.0[relation.value.index()] * miss);
            }
        }
        let can_shrink = |var: Var| bounds[var].width() > 1e-7 * bounds[var].magnitude().max(1e-3);
        let mut vars: Vec<Var> =
            model.program().vars().filter(|&var| scores[var.index()] > 0.0 && can_shrink(var)).collect();
        vars.sort_by(|a, b| scores[b.index()].total_cmp(&scores[a.index()]));
        vars
    }
}
