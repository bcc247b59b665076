//! Variables, and linear expressions built from them with operators.

use std::ops::{Add, Mul, Sub};

/// A variable of a [`Program`](crate::Program).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

impl Var {
    /// Its position among the program's variables, and in a solution's values.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A weighted sum of variables: `2.0 * x - y`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Expr(Vec<(Var, f64)>);

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        1.0 * var
    }
}

impl IntoIterator for Expr {
    type Item = (Var, f64);
    type IntoIter = std::vec::IntoIter<(Var, f64)>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Mul<Var> for f64 {
    type Output = Expr;
    fn mul(self, var: Var) -> Expr {
        Expr(vec![(var, self)])
    }
}

impl<T: Into<Expr>> Add<T> for Expr {
    type Output = Expr;
    fn add(mut self, other: T) -> Expr {
        self.0.extend(other.into());
        self
    }
}

impl<T: Into<Expr>> Sub<T> for Expr {
    type Output = Expr;
    fn sub(mut self, other: T) -> Expr {
        self.0.extend(other.into().into_iter().map(|(var, weight)| (var, -weight)));
        self
    }
}

impl<T: Into<Expr>> Add<T> for Var {
    type Output = Expr;
    fn add(self, other: T) -> Expr {
        Expr::from(self) + other
    }
}

impl<T: Into<Expr>> Sub<T> for Var {
    type Output = Expr;
    fn sub(self, other: T) -> Expr {
        Expr::from(self) - other
    }
}
