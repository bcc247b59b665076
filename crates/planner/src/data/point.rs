//! Points of a model.

use heatwatt_model::{Bounds, ChoiceKind, Model};
use heatwatt_solver::{Interval, Solution, Var};

/// A battery that both charges and discharges more than this must stop one of them.
const OVERLAP_MW: f64 = 1e-7;

/// A point that obeys the model, and the modes that it is optimal for.
#[derive(Clone)]
pub(crate) struct LocalOptimum {
    pub modes: Bounds,
    pub solution: Solution,
    pub cost: f64,
}

impl LocalOptimum {
    pub fn is_beaten_by(&self, cost: f64) -> bool {
        is_cheaper(cost, self.cost)
    }
}

/// Whether a cost is lower than another by more than a solve's accuracy.
pub(crate) fn is_cheaper(cost: f64, other: f64) -> bool {
    cost < other - 1e-7 * other.abs()
}

/// The middle of a box, as a first guess.
pub(crate) fn middle(model: &Model<'_>, bounds: &Bounds) -> Vec<f64> {
    let value = |var| {
        let (range, size) = (bounds[var], model.program().typical(var));
        if range.width() <= 2.0 * size {
            range.middle()
        } else {
            range.intersect(Interval::point(range.clamp(0.0)).widen(size)).middle()
        }
    };
    model.program().vars().map(value).collect()
}

/// Where a battery charges and discharges at once, the lesser of the two.
pub(crate) fn overlapping_charges(model: &Model<'_>, values: &[f64]) -> Vec<Var> {
    let batteries = model.disjunctions_of(ChoiceKind::Charging);
    let lesser = batteries.flat_map(|choice| choice.all_but(choice.best(|side| values[side.main.index()])));
    lesser.filter(|var| values[var.index()] > OVERLAP_MW).collect()
}
