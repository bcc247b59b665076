//! Convex relaxations of the heatwatt model.

/// The sequence ε of Algorithm 1. Parses from `geometric:FIRST,RATIO`, `linear:FIRST,STEP` or a list `0.5,0.2,0.1`.
#[derive(Debug, Clone, PartialEq)]
pub struct Epsilons(String);

impl std::str::FromStr for Epsilons {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(text.into()))
    }
}

impl std::fmt::Display for Epsilons {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// Algorithm 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Tightened {
    /// δ: the bilinear error at which to stop.
    pub delta: f64,
    /// N: the most solves.
    pub iterations: usize,
    /// The sequence ε.
    pub epsilons: Epsilons,
    /// Whether to recover from an infeasible box; the printed algorithm does not.
    pub recover: bool,
}

impl Default for Tightened {
    fn default() -> Self {
        Self { delta: 1e-3, iterations: 30, epsilons: Epsilons("geometric:0.5,0.5".into()), recover: true }
    }
}
