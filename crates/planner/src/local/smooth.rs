//! The smooth problem for one set of modes.

use heatwatt_model::{Bounds, Law, Model};
use heatwatt_solver::{
    Definition, Interval, Limits, Program, Solution, Start, Status, Var, solve_elastically, solve_locally,
};

use super::Local;

/// A variable that can be no more than this share of its typical size is fixed at zero.
const NOTHING: f64 = 1e-8;

/// The middle of a box, as a first guess.
pub(crate) fn middle(model: &Model<'_>, bounds: &Bounds) -> Vec<f64> {
    let value = |var| {
        let (range, size) = (bounds[var], model.program().typical(var));
        if range.width() <= 2.0 * size {
            range.middle()
        } else {
            range.intersect(Interval::point(range.clamp(0.0)).widen(size)).middle()
        }
    };
    model.program().vars().map(value).collect()
}

impl Local<'_> {
    /// The program for these modes. Propagated bounds shut what cannot flow, and set the scales.
    ///
    /// They are not enforced: they depend on the loads, so one that bound would take a share of a price.
    pub(super) fn program(self, modes: &Bounds, tight: &Bounds) -> Program {
        let mut program = self.model.program_on(tight);
        let own = self.model.program();
        for var in own.vars().filter(|&var| tight[var] != modes[var]) {
            if tight[var].magnitude() <= NOTHING * own.typical(var) && modes[var].covers(Interval::ZERO) {
                program.set_bounds(var, Interval::ZERO);
            } else {
                program.set_bounds(var, modes[var]);
                program.imply(var, tight[var]);
            }
        }
        let is_pressure =
            |var: &Var| self.model.var_label(*var).is_some_and(|label| matches!(label.what, "dp" | "valve"));
        for var in self.model.flows().chain(own.vars().filter(is_pressure)) {
            let most = (self.headroom * own.typical(var)).max(2.0 * tight[var].lo);
            program.set_bounds(var, program.bounds(var).intersect(Interval::at_most(most)));
        }
        program
    }

    pub(super) fn descend(
        self,
        program: &Program,
        definitions: &[Definition<Law>],
        start: Start<'_>,
        cutoff: f64,
    ) -> Solution {
        let (mut limits, stop) = (Limits::default(), || self.job.must_stop());
        (limits.cutoff, limits.stop) = (cutoff, &stop);
        let solution = solve_locally(program, definitions, start, limits);
        // Old duals can pin a solve to limits that no longer bind.
        if matches!(start, Start::After(_)) && solution.status == Status::Failed {
            return solve_locally(program, definitions, Start::Near(start.values()), limits);
        }
        solution
    }

    /// The point that misses the rows least, at a high price for missing, and whether it misses none.
    pub(super) fn descend_elastically(self, program: &Program, start: &[f64]) -> Option<(Solution, bool)> {
        let (mut limits, stop) = (Limits::default(), || self.job.must_stop());
        limits.stop = &stop;
        let (solution, misses) =
            solve_elastically(program, self.model.definitions(), &|_| true, start, limits);
        let is_feasible = misses.iter().all(|&(row, miss)| miss.abs() <= 1e-6 * program.row_size(row));
        (!solution.values.is_empty()).then_some((solution, is_feasible))
    }
}
