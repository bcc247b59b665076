//! Primal regularisation for a nonconvex search that does not settle. As in Levenberg's method it acts as a trust region, and costs an easy search nothing.
//!
//! Where the cost is flat, as when heat is free, Newton's steps are huge and run off the curved rows. The sign of
//! it is an *overshoot*: a long step that was cut short, and still left the rows missed by more than before.

/// In the scaled problem: the size of a long step, and the share of it below which it is cut short.
const LONG: f64 = 0.5;
const CUT_SHORT: f64 = 0.3;
/// One overshoot is common on the way to an optimum.
const OVERSHOOTS_TO_REGULARISE: usize = 2;
const FIRST_DAMPING: f64 = 1e-4;
const MOST_DAMPING: f64 = 1.0;
/// After this many steps, damping grows until the rows are met, and any point that meets them will do.
const FEASIBILITY_PHASE: usize = 150;

#[derive(Default)]
pub(super) struct Regularisation {
    damping: f64,
    overshoots: usize,
    steps: usize,
    /// What last made the curvature positive.
    pub shift: f64,
}

impl Regularisation {
    /// Takes note of a step, of which the share `length` was taken.
    pub fn observe(&mut self, size: f64, length: f64, misses_more: bool) {
        self.steps += 1;
        if size > LONG && length < CUT_SHORT && misses_more {
            self.overshoots += 1;
            if self.has_overshot() {
                self.damping = (10.0 * self.damping).clamp(FIRST_DAMPING, MOST_DAMPING);
            }
        } else if length >= 0.5 {
            self.damping /= 3.0;
        }
    }

    fn has_overshot(&self) -> bool {
        self.overshoots >= OVERSHOOTS_TO_REGULARISE
    }

    pub fn seeks_feasibility(&self) -> bool {
        self.steps > FEASIBILITY_PHASE
    }

    /// What to add to the curvature of every variable.
    pub fn damping(&self) -> f64 {
        let growing = |late: usize| (0.1 * FIRST_DAMPING * 1.2_f64.powi(late as i32)).min(MOST_DAMPING);
        self.damping.max(if self.seeks_feasibility() { growing(self.steps - FEASIBILITY_PHASE) } else { 0.0 })
    }

    /// The shifts with which to try to make the curvature positive, from a little under the last one that did.
    pub fn shifts(&self) -> impl Iterator<Item = f64> + use<> {
        let first = self.has_overshot().then_some((self.shift / 3.0).max(1e-8));
        std::iter::successors(first, |shift| Some(8.0 * shift)).take_while(|&shift| shift < MOST_DAMPING)
    }
}
