//! Cuts from one row that asks for more capacity than some choices of units have.
//!
//! Each gated variable is replaced by its capacity times its binary, or is left as it is. That gives a knapsack
//! Σ a·z + s ≥ b, with binaries z and s ≥ 0. Rounding it by the size of one unit gives a cut (Marchand and Wolsey, 2001).

use super::gomory::{Cut, Separator};
use crate::{Row, Var};

/// The share of the terms' sizes that the right-hand side gives way, for rounding.
const GIVE: f64 = 1e-11;
const MOST_DIVISORS: usize = 8;

/// `Σ binaries + Σ slacks ≥ least`, where each of the slacks' terms, less its lowest value, is never negative.
#[derive(Default)]
struct Knapsack {
    binaries: Vec<(Var, f64)>,
    slacks: Vec<(Var, f64)>,
    least: f64,
}

impl Separator<'_> {
    /// The deepest cut from each side of a row.
    pub fn covers(&self, row: Row) -> Vec<Cut> {
        let (terms, range) = (self.program.terms(row), self.program.range(row));
        let is_switched = |term: &&(Var, f64)| {
            self.gates.contains_key(&term.0) || (self.is_binary[term.0.index()] && term.1.abs() != 1.0)
        };
        if terms.len() < 3 || terms.iter().filter(is_switched).count() < 2 {
            return Vec::new();
        }
        let sides = [(1.0, range.lo), (-1.0, -range.hi)].into_iter().filter(|side| side.1.is_finite());
        sides.filter_map(|(sign, least)| self.deepest(&self.knapsack(terms, sign, least)?)).collect()
    }

    fn knapsack(&self, terms: &[(Var, f64)], sign: f64, least: f64) -> Option<Knapsack> {
        let mut sack = Knapsack { least: least - GIVE * least.abs(), ..Knapsack::default() };
        for (var, weight) in terms.iter().map(|&(var, weight)| (var, sign * weight)) {
            let (range, value) = (self.program.bounds(var) * weight, weight * self.values[var.index()]);
            sack.least -= GIVE * range.magnitude();
            let gate = self.gates.get(&var).filter(|gate| range.hi > 0.0 && self.values[gate.index()] > 1e-6);
            match gate {
                _ if self.is_binary[var.index()] => sack.binaries.push((var, weight)),
                Some(&gate) if value > 0.5 * range.hi * self.values[gate.index()] => {
                    sack.binaries.push((gate, range.hi))
                }
                _ if range.hi - value <= value - range.lo => sack.least -= range.hi,
                _ => {
                    sack.least -= range.lo;
                    sack.slacks.push((var, weight));
                }
            }
        }
        sack.least.is_finite().then_some(sack)
    }

    fn deepest(&self, sack: &Knapsack) -> Option<Cut> {
        let value = |var: Var| self.values[var.index()];
        let open = sack.binaries.iter().filter(|term| (1e-6..1.0 - 1e-6).contains(&value(term.0)));
        open.clone().next()?;
        let divisors = open.chain(&sack.binaries).map(|term| term.1.abs()).take(MOST_DIVISORS);
        let tries = divisors
            .flat_map(|size| [1.0, 0.5].map(|share| share * size))
            .flat_map(|size| [0.01, 0.5, 0.99].map(|from| (size, from)));
        tries
            .filter_map(|(size, from)| self.rounded(sack, size, from))
            .max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    /// Mixed-integer rounding of the knapsack over `size`, with 1 − z in place of each binary that is above `from`.
    fn rounded(&self, sack: &Knapsack, size: f64, from: f64) -> Option<Cut> {
        let is_turned = |var: Var| self.values[var.index()] > from;
        let side = (sack.least
            - sack.binaries.iter().filter(|term| is_turned(term.0)).map(|term| term.1).sum::<f64>())
            / size;
        let fraction = Some(side - side.floor()).filter(|fraction| (0.01..0.999).contains(fraction))?;
        let round = |weight: f64| weight.floor() + ((weight - weight.floor()) / fraction).min(1.0);
        let (mut terms, mut least) = (Vec::new(), side.ceil());
        for &(var, weight) in &sack.binaries {
            let rate = if is_turned(var) { -round(-weight / size) } else { round(weight / size) };
            least += if is_turned(var) { rate } else { 0.0 };
            terms.push((var, rate));
        }
        for &(var, weight) in &sack.slacks {
            let rate = weight / (size * fraction);
            least += (self.program.bounds(var) * rate).lo;
            terms.push((var, rate));
        }
        self.tidy(&terms, least)
    }
}
