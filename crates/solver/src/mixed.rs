//! Programs in which some variables must be 0 or 1.

use std::collections::HashMap;

use crate::squares::squares;
use crate::{Interval, Program, Var};

/// A mixed-binary program with a convex quadratic cost.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Mixed {
    /// Its rows and its cost. Every variable should have a finite domain, or little can be proven.
    pub program: Program,
    /// The variables that must be 0 or 1.
    pub binaries: Vec<Var>,
    /// Variables that the rows make 0 or 1 whenever the binaries are. Knowing so makes for deeper cuts.
    pub followers: Vec<Var>,
    /// For a variable that the rows make zero whenever a binary is, that binary.
    pub gates: HashMap<Var, Var>,
}

/// How far a search goes.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Budget<'a> {
    /// It ends once the best point costs no more than this above the bound.
    pub gap: f64,
    /// With a point in hand, it ends after this much work: pivots times rows, of which a core does some 10⁷ a second.
    pub work: f64,
    /// Without one, after this much.
    pub work_for_a_point: f64,
    /// Only points that cost less than this are sought.
    pub ceiling: f64,
    /// The seconds that a search may take that cannot poll `stop`.
    pub seconds: f64,
    /// It ends once this returns true.
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

impl Default for Budget<'_> {
    fn default() -> Self {
        let all = f64::INFINITY;
        Self { gap: 0.0, work: all, work_for_a_point: all, ceiling: all, seconds: all, stop: &|| false }
    }
}

/// What a search has found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Searched {
    /// The best point under the ceiling.
    pub values: Option<Vec<f64>>,
    /// No point costs less. Infinite if there is none.
    pub bound: f64,
}

/// A square of the cost, as a variable above its tangents: `above ≥ ½·form²`.
pub(crate) struct Epigraph {
    form: Vec<(Var, f64)>,
    above: Var,
    gate: Option<Var>,
}

impl Mixed {
    /// The program with a linear cost that is nowhere higher, and the squares that it stands for.
    pub(crate) fn linearised(&self) -> (Program, Vec<Epigraph>) {
        let (own, mut program) = (&self.program, self.program.clone());
        program.clear_cost();
        program.add_constant_cost(own.constant_cost());
        for var in own.vars() {
            program.add_cost(var, own.linear_cost(var));
            program.set_bounds(var, own.domain(var));
        }
        let mut epigraph = |form: Vec<(Var, f64)>| {
            let reach: Interval = form.iter().map(|&(var, weight)| own.domain(var) * weight).sum();
            let size: f64 = form.iter().map(|&(var, weight)| own.typical(var) * weight.abs()).sum();
            let above = program.add_var(Interval::new(0.0, 0.501 * reach.magnitude().powi(2)));
            program.add_cost(above, 1.0);
            program.set_typical(above, size * size);
            let gate = self.gates.get(&form[0].0).copied();
            let gate = gate.filter(|gate| form.iter().all(|term| self.gates.get(&term.0) == Some(gate)));
            let epigraph = Epigraph { form, above, gate };
            epigraph.touch(&mut program, reach.clamp(0.7 * size));
            epigraph
        };
        let epigraphs = squares(own).into_iter().map(&mut epigraph).collect();
        (program, epigraphs)
    }
}

impl Epigraph {
    /// Adds the tangent at this value of the form. With a gate it is a perspective cut (Frangioni and Gentile, 2006).
    fn touch(&self, program: &mut Program, at: f64) {
        let terms = self.form.iter().map(|&(var, weight)| (var, -at * weight)).chain([(self.above, 1.0)]);
        let offset = 0.5 * (1.0 + 1e-12) * at * at;
        match self.gate {
            Some(gate) => program.add_row(terms.chain([(gate, offset)]), Interval::at_least(0.0)),
            None => program.add_row(terms, Interval::at_least(-offset)),
        };
    }

    /// Adds the tangent at a point, if that understates the square by more than `tolerance`.
    pub fn refine(&self, program: &mut Program, values: &[f64], tolerance: f64) {
        let form: f64 = self.form.iter().map(|&(var, weight)| weight * values[var.index()]).sum();
        let on = self.gate.map_or(1.0, |gate| values[gate.index()]);
        let missed = 0.5 * form * form / on - values[self.above.index()];
        if on > 1e-4 && missed > tolerance.max(1e-8 * program.typical(self.above)) {
            self.touch(program, form / on);
        }
    }
}
