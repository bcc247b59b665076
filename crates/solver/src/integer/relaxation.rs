//! The linear program of a search: its box, its cuts, and what each solve proves.

use super::gomory::{Cut, Separator};
use super::simplex::{End, Simplex};
use crate::mixed::Epigraph;
use crate::{Interval, Mixed, Program, Proof, Row, Solution, Status, Var};

/// A binary this near to 0 or 1 is decided.
const WHOLE: f64 = 1e-6;
/// A cut with more terms than this slows every pivot by more than it gains.
const LONGEST_CUT: usize = 120;
const CUTS_PER_ROUND: usize = 60;

/// A binary and its value.
pub(super) type Fixing = (Var, bool);

pub(super) struct Relaxation<'a> {
    pub problem: &'a Mixed,
    /// With the bounds of the whole search, and with those of the node at hand.
    widest: Program,
    program: Program,
    fixed: Vec<Var>,
    is_binary: Vec<bool>,
    epigraphs: Vec<Epigraph>,
    pub simplex: Simplex,
    pub values: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Mixed) -> Self {
        let (mut widest, epigraphs) = problem.linearised();
        let mut is_binary = vec![false; widest.vars().len()];
        for &var in problem.binaries.iter().chain(&problem.followers) {
            let own = widest.bounds(var);
            is_binary[var.index()] = true;
            widest.set_bounds(
                var,
                Interval::new((own.lo - WHOLE).ceil().max(0.0), (own.hi + WHOLE).floor().min(1.0)),
            );
        }
        let (simplex, program) = (Simplex::new(&widest), widest.clone());
        Self {
            problem,
            widest,
            program,
            fixed: Vec::new(),
            is_binary,
            epigraphs,
            simplex,
            values: Vec::new(),
        }
    }

    /// Frees all that has been fixed.
    pub fn reopen(&mut self) {
        for var in self.fixed.drain(..) {
            self.program.set_bounds(var, self.widest.bounds(var));
            self.simplex.set_bounds(var, self.widest.bounds(var));
        }
    }

    pub fn fix(&mut self, (var, value): Fixing) {
        self.program.set_bounds(var, Interval::point(f64::from(value)));
        self.simplex.set_bounds(var, Interval::point(f64::from(value)));
        self.fixed.push(var);
    }

    /// Solves the box, and says whether to its optimum. None proves that it has no point.
    pub fn solve(&mut self, ceiling: f64) -> Option<(Proof, bool)> {
        if self.widest.is_disproved_by_its_bounds() {
            return None;
        }
        // The simplex method's own cost is a little off, so a stop at the ceiling may not be proven.
        let mut ceiling = ceiling;
        loop {
            let end = self.simplex.solve(ceiling, 1000 + 10 * self.program.rows().len());
            if matches!(&end, End::Infeasible(duals) if self.program.is_disproved_by(duals)) {
                return None;
            }
            let solution = Solution::new(Status::Optimal, self.simplex.values(), self.simplex.duals());
            let proof = self.program.proven_bound(&solution);
            self.values = solution.values;
            if end != End::Stopped || proof.bound() >= ceiling || ceiling == f64::INFINITY {
                return Some((proof, end == End::Optimal));
            }
            ceiling = f64::INFINITY;
        }
    }

    /// The binaries that the point leaves undecided.
    pub fn fractional(&self) -> Vec<Var> {
        let is_open = |var: &Var| (WHOLE..1.0 - WHOLE).contains(&self.values[var.index()]);
        self.problem.binaries.iter().copied().filter(is_open).collect()
    }

    /// The binaries that the point has decided, and the box leaves open.
    pub fn decided(&self) -> Vec<Fixing> {
        let open = self.problem.binaries.iter().filter(|&&var| !self.program.bounds(var).is_point());
        let values = open.map(|&var| (var, self.values[var.index()]));
        values
            .filter(|(_, value)| !(WHOLE..1.0 - WHOLE).contains(value))
            .map(|(var, value)| (var, value > 0.5))
            .collect()
    }

    /// A binary that the box leaves open, if there is one.
    pub fn any_open(&self) -> Option<Var> {
        self.problem.binaries.iter().copied().find(|&var| !self.program.bounds(var).is_point())
    }

    /// The binaries whose reduced cost alone rules out one value under the ceiling.
    pub fn forced(&self, proof: &Proof, ceiling: f64) -> Vec<Fixing> {
        let open = self.problem.binaries.iter().filter(|&&var| !self.program.bounds(var).is_point());
        let left = open.map(|&var| (var, proof.narrow(var, self.program.bounds(var), ceiling)));
        left.filter(|(_, range)| range.width() < 1.0 - WHOLE)
            .map(|(var, range)| (var, range.lo > 0.0))
            .collect()
    }

    /// Adds tangents where the point understates the squares by more than this in all. False if it does not.
    pub fn refine(&mut self, tolerance: f64) -> bool {
        let (rows, each) = (self.widest.rows().len(), 2.0 * tolerance / self.epigraphs.len() as f64);
        self.epigraphs.iter().for_each(|epigraph| epigraph.refine(&mut self.widest, &self.values, each));
        self.take_in_rows();
        self.widest.rows().len() > rows
    }

    fn take_in_rows(&mut self) {
        for row in self.widest.rows().skip(self.program.rows().len()) {
            self.program.add_row(self.widest.terms(row).iter().copied(), self.widest.range(row));
        }
        self.simplex.add_rows(&self.widest);
    }

    pub fn rows(&self) -> usize {
        self.widest.rows().len()
    }

    /// Adds the deepest cuts that are not nearly parallel. False if there is none.
    pub fn cut(&mut self) -> bool {
        let fractional = self.fractional();
        let separator = Separator {
            program: &self.widest,
            gates: &self.problem.gates,
            is_binary: &self.is_binary,
            values: &self.values,
        };
        let found = fractional.iter().filter_map(|&var| separator.cut(&self.simplex.multipliers(var)?));
        let covers =
            self.widest.rows().take(self.problem.program.rows().len()).flat_map(|row| separator.covers(row));
        let found = found.chain(covers);
        let mut cuts: Vec<Cut> = found.filter(|cut| cut.terms.len() <= LONGEST_CUT).collect();
        self.simplex.work += (3 * fractional.len() * self.widest.rows().len()) as f64;
        cuts.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let mut normals: Vec<Vec<f64>> = Vec::new();
        for cut in cuts {
            let scaled: Vec<_> = cut
                .terms
                .iter()
                .map(|&(var, weight)| (var.index(), weight * self.widest.typical(var)))
                .collect();
            let length = scaled.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
            let cosine = |normal: &Vec<f64>| {
                scaled.iter().map(|&(j, weight)| weight * normal[j]).sum::<f64>() / length
            };
            if normals.len() < CUTS_PER_ROUND && normals.iter().all(|normal| cosine(normal) < 0.95) {
                let mut normal = vec![0.0; self.values.len()];
                scaled.iter().for_each(|&(j, weight)| normal[j] = weight / length);
                normals.push(normal);
                self.widest.add_row(cut.terms, Interval::at_least(cut.least));
            }
        }
        self.take_in_rows();
        !normals.is_empty()
    }

    /// Drops the rows from `first` on that do not bind. Nothing may be fixed.
    pub fn drop_idle_rows(&mut self, first: usize) {
        let kept: Vec<Row> = self
            .widest
            .rows()
            .filter(|&row| row.index() < first || !self.simplex.is_slack_basic(row))
            .collect();
        self.program = self.widest.without_rows();
        for &row in &kept {
            self.program.add_row(self.widest.terms(row).iter().copied(), self.widest.range(row));
        }
        self.widest = self.program.clone();
        self.simplex = self.simplex.keeping(&self.widest, &kept);
    }
}
