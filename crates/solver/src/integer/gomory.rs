//! Gomory's mixed-integer cuts.
//!
//! Any weights y on the rows give Σ yᵢ·(aᵢ·x − activityᵢ) = 0. With each variable and activity measured from one of its
//! bounds this is Σ a·z = b for z ≥ 0, and the cut follows from that alone. So poor weights only make it weak.

use std::collections::HashMap;

use crate::{Interval, Program, Var};

/// The share of the terms' sizes that a cut gives way, which is some thousand times their rounding.
const GIVE: f64 = 1e-12;
/// A right-hand side this near to a whole number gives a cut that is mostly rounding.
const LEAST_FRACTION: f64 = 0.01;
/// A term that is this share of the largest is replaced by its worst value.
const FAINT: f64 = 1e-5;

/// `Σ terms ≥ least`.
pub(super) struct Cut {
    pub terms: Vec<(Var, f64)>,
    pub least: f64,
    /// How far it lies from the point, in typical sizes.
    pub depth: f64,
}

/// A variable or an activity with its weight in the sum, as `bound + way · z`.
struct Shifted<'a> {
    terms: &'a [(Var, f64)],
    weight: f64,
    bound: f64,
    way: f64,
    is_whole: bool,
}

/// A program, whose bounds hold for the whole search, and the point to cut off.
pub(super) struct Separator<'a> {
    pub program: &'a Program,
    pub gates: &'a HashMap<Var, Var>,
    pub is_binary: &'a [bool],
    pub values: &'a [f64],
}

impl Separator<'_> {
    pub fn cut(&self, multipliers: &[f64]) -> Option<Cut> {
        let program = self.program;
        let (mut sums, mut size) = (vec![0.0; self.values.len()], 0.0);
        let rows = program
            .rows()
            .zip(multipliers)
            .filter(|&(row, &weight)| weight != 0.0 && weight.abs() * program.row_size(row) > 1e-9);
        let mut parts = Vec::new();
        for (row, &multiplier) in rows {
            for &(var, weight) in program.terms(row) {
                sums[var.index()] += multiplier * weight;
                size += (multiplier * weight).abs() * program.bounds(var).magnitude();
            }
            parts.push(self.shifted(program.terms(row), -multiplier, program.range(row))?);
        }
        let singles: Vec<[(Var, f64); 1]> =
            program.vars().filter(|var| sums[var.index()] != 0.0).map(|var| [(var, 1.0)]).collect();
        for single @ [(var, _)] in &singles {
            parts.push(self.shifted(single, sums[var.index()], program.bounds(*var))?);
        }
        let side = -parts.iter().map(|part| part.weight * part.bound).sum::<f64>();
        size += parts.iter().map(|part| (part.weight * part.bound).abs()).sum::<f64>();
        let fraction = side - side.floor();
        let margin = Some(fraction.min(1.0 - fraction))
            .filter(|&margin| margin >= LEAST_FRACTION && GIVE * size < 1e-4)?;
        sums.fill(0.0);
        let mut least = 1.0 - 4.0 * GIVE * size / margin;
        for part in &parts {
            let weight = part.weight * part.way;
            let rate = match weight - weight.floor() {
                own if part.is_whole => (own / fraction).min((1.0 - own) / (1.0 - fraction)),
                _ => (weight / fraction).max(-weight / (1.0 - fraction)),
            };
            least += rate * part.way * part.bound;
            part.terms.iter().for_each(|&(var, weight)| sums[var.index()] += rate * part.way * weight);
        }
        self.tidy(&Vec::from_iter(program.vars().zip(sums).filter(|term| term.1 != 0.0)), least)
    }

    /// From the nearer bound; none if that is infinite.
    fn shifted<'b>(&self, terms: &'b [(Var, f64)], weight: f64, range: Interval) -> Option<Shifted<'b>> {
        let value: f64 = terms.iter().map(|&(var, weight)| weight * self.values[var.index()]).sum();
        let (bound, way) =
            if value - range.lo <= range.hi - value { (range.lo, 1.0) } else { (range.hi, -1.0) };
        let is_whole = bound.fract() == 0.0
            && terms.iter().all(|&(var, weight)| self.is_binary[var.index()] && weight.fract() == 0.0);
        // What cannot move needs no term in the cut, as z is zero.
        let way = if range.is_point() { 0.0 } else { way };
        bound.is_finite().then_some(Shifted { terms, weight, bound, way, is_whole })
    }

    pub(super) fn tidy(&self, sums: &[(Var, f64)], mut least: f64) -> Option<Cut> {
        let program = self.program;
        let size = |&(var, weight): &(Var, f64)| weight.abs() * program.typical(var);
        let (largest, mut terms) = (sums.iter().map(size).fold(0.0, f64::max), Vec::new());
        for term @ &(var, weight) in sums {
            let share = program.bounds(var) * weight;
            least -= GIVE * share.magnitude();
            if size(term) < FAINT * largest || share.is_point() {
                least -= share.hi;
            } else {
                terms.push(*term);
            }
        }
        let reached: f64 = terms.iter().map(|&(var, weight)| weight * self.values[var.index()]).sum();
        let depth = (least - reached) / terms.iter().map(|term| size(term).powi(2)).sum::<f64>().sqrt();
        (depth > 1e-4 && depth.is_finite()).then_some(Cut { terms, least, depth })
    }
}
