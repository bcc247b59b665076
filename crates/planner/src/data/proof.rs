//! How a bound stands to a plan.

/// The bound of a model that was proven to have no point as cheap as one that is known. It outlasts sums and maxima,
/// so that the verdict learns of the defect.
pub(crate) const CONTRADICTED: f64 = f64::INFINITY;

/// A plan meets its rows only to a tolerance, and so may cost this share less than the true optimum.
const HAIR: f64 = 1e-5;

/// The highest bound that a plan of this cost does not contradict.
pub(crate) fn highest_bound(cost: f64) -> f64 {
    cost + HAIR * cost.abs().max(1.0)
}

pub(crate) fn contradicts(cost: f64, bound: f64) -> bool {
    bound > highest_bound(cost)
}

/// The sum of the bounds of a problem's parts.
pub(crate) fn sum(bounds: impl IntoIterator<Item = f64>) -> f64 {
    bounds
        .into_iter()
        .fold(0.0, |sum, bound| if sum.max(bound) == CONTRADICTED { CONTRADICTED } else { sum + bound })
}

pub(crate) fn relative_gap(cost: f64, bound: f64) -> f64 {
    (cost - bound) / cost.abs().max(1.0)
}
