//! A box: one interval per variable of a model.

use std::ops::{Index, IndexMut};

use heatwatt_solver::{Interval, Var};

/// One interval per variable of a [`Model`](crate::Model).
#[derive(Debug, Clone, PartialEq)]
pub struct Bounds(pub(crate) Vec<Interval>);

impl Bounds {
    /// Fixes these variables at zero. Where zero is out of range, the interval becomes empty.
    #[inline]
    pub fn close(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            self[var] = self[var].intersect(Interval::ZERO);
        }
    }

    /// The box that both have in common.
    pub fn intersect(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a.intersect(*b)).collect())
    }

    /// Whether the variable is fixed at zero.
    #[inline]
    pub fn is_closed(&self, var: Var) -> bool {
        self[var] == Interval::ZERO
    }

    /// Whether any interval is empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|range| range.is_empty())
    }
}

impl Index<Var> for Bounds {
    type Output = Interval;
    #[inline]
    fn index(&self, var: Var) -> &Interval {
        &self.0[var.index()]
    }
}

impl IndexMut<Var> for Bounds {
    #[inline]
    fn index_mut(&mut self, var: Var) -> &mut Interval {
        &mut self.0[var.index()]
    }
}
