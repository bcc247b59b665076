//! Bounds and infeasibility proofs that hold however inexact the solver was.
//!
//! For any point x̂ and any multipliers y, convexity gives f(x) ≥ f(x̂) + ∇f(x̂)·(x − x̂). Writing the
//! gradient as Aᵀy + r, and taking the least of y·Ax over the row ranges and of r·x over the
//! variables' domains, bounds f on the whole feasible set. Poor duals only make the bound weaker.

use crate::{Interval, Program, Solution, Var};

/// The share of the summed magnitudes given up for floating-point rounding. It covers sums of 900
/// terms, which is more than any column has; the total, being longer, gives up more.
const ROUNDING: f64 = 1e-13;

/// A lower bound on a program's cost, and the reduced costs that prove it.
#[derive(Debug, Clone)]
pub struct Proof {
    bound: f64,
    reduced_costs: Vec<f64>,
}

impl Proof {
    /// No feasible point costs less. Minus infinity if the duals prove nothing.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The part of `domain`, the variable's domain in the program, where the cost can be `ceiling` or less.
    pub fn narrow(&self, var: Var, domain: Interval, ceiling: f64) -> Interval {
        let rate = self.reduced_costs[var.index()];
        let reach = (ceiling - self.bound).max(0.0) / rate.abs();
        if !reach.is_finite() {
            domain
        } else if rate > 0.0 {
            domain.intersect(Interval::at_most(domain.lo + reach))
        } else {
            domain.intersect(Interval::at_least(domain.hi - reach))
        }
    }
}

impl Program {
    /// The lower bound that a solution's values and duals prove, whatever its status.
    pub fn proven_bound(&self, solution: &Solution) -> Proof {
        let values = &solution.values;
        if values.len() != self.vars().len() {
            return Proof { bound: f64::NEG_INFINITY, reduced_costs: vec![0.0; self.vars().len()] };
        }
        let products = self
            .quadratic_cost()
            .iter()
            .map(|&(a, b, weight)| weight * values[a.index()] * values[b.index()]);
        self.least(self.constant_cost() - products.sum::<f64>(), self.gradient_at(values), &solution.duals)
    }

    /// Whether any variable's domain or any row's range is empty.
    pub fn is_disproved_by_its_bounds(&self) -> bool {
        self.vars().any(|var| self.domain(var).is_empty())
            || self.rows().any(|row| self.range(row).is_empty())
    }

    /// Whether these duals prove that the program has no feasible point.
    pub fn is_disproved_by(&self, duals: &[f64]) -> bool {
        self.least(0.0, vec![0.0; self.vars().len()], duals).bound > 0.0
    }

    /// A bound on `constant + slope·x` over the feasible set.
    fn least(&self, constant: f64, slope: Vec<f64>, duals: &[f64]) -> Proof {
        let mut sizes: Vec<f64> = slope.iter().map(|rate| rate.abs()).collect();
        let mut reduced_costs = slope;
        let (mut bound, mut size) = (constant, constant.abs());
        for (row, &dual) in self.rows().zip(duals) {
            let least = (self.range(row) * dual).lo;
            if dual == 0.0 || !dual.is_finite() || !least.is_finite() {
                continue;
            }
            bound += least;
            size += least.abs();
            for &(var, weight) in self.terms(row) {
                reduced_costs[var.index()] -= dual * weight;
                sizes[var.index()] += (dual * weight).abs();
            }
        }
        for var in self.vars() {
            let (rate, doubt) = (reduced_costs[var.index()], ROUNDING * sizes[var.index()]);
            let least = (self.domain(var) * Interval::point(rate).widen(doubt)).lo;
            bound += least;
            size += least.abs();
            reduced_costs[var.index()] = rate.signum() * (rate.abs() - doubt).max(0.0);
        }
        bound -= ROUNDING.max(f64::EPSILON * (duals.len() + sizes.len()) as f64) * size;
        Proof { bound: if bound.is_finite() { bound } else { f64::NEG_INFINITY }, reduced_costs }
    }
}
