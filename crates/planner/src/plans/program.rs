//! The smooth problem for one set of modes.

use heatwatt_model::{Bounds, LabelKind};
use heatwatt_solver::{
    Curve, Definition, Interval, Limits, Program, Solution, Start, Status, Var, solve_elastically,
    solve_locally,
};

use super::Local;

/// A variable that can be no more than this share of its typical size, nor more than a watt or a still flow, is fixed at zero.
pub(super) const NOTHING: [f64; 2] = [1e-8, 1e-6];
/// A flow's scale is at most this many times its least value, so that a small load is served as exactly as a large one.
const WIDEST_SCALE: f64 = 1e3;
/// The share of its least possible value that a flow is held above.
pub(super) const SAFE_SHARE: f64 = 0.8;

impl Local<'_> {
    /// The program for these modes. Propagated bounds shut what cannot flow, and set the scales.
    ///
    /// They are not enforced: they depend on the loads, so one that bound would take a share of a price.
    pub(super) fn program(self, modes: &Bounds, tight: &Bounds) -> Program {
        let mut program = self.model.program_on(tight);
        let own = self.model.program();
        for var in own.vars().filter(|&var| tight[var] != modes[var]) {
            if tight[var].magnitude() <= (NOTHING[0] * own.typical(var)).min(NOTHING[1])
                && modes[var].covers(Interval::ZERO)
            {
                program.set_bounds(var, Interval::ZERO);
            } else {
                program.set_bounds(var, modes[var]);
                program.imply(var, tight[var]);
            }
        }
        // Water that must run is kept from the trap at zero flow, by a limit that no exact point comes near.
        for flow in self.model.flows() {
            let floor = Interval::at_least((SAFE_SHARE * tight[flow].lo).min(program.bounds(flow).hi));
            program.set_bounds(flow, program.bounds(flow).intersect(floor));
        }
        self.scale_small_flows(&mut program, tight);
        let is_pressure =
            |var: &Var| self.model.is(*var, LabelKind::Dp) || self.model.is(*var, LabelKind::Valve);
        for var in self.model.flows().chain(own.vars().filter(is_pressure)) {
            let most = (self.headroom * own.typical(var)).max(2.0 * tight[var].lo);
            program.set_bounds(var, program.bounds(var).intersect(Interval::at_most(most)));
        }
        program
    }

    fn scale_small_flows(self, program: &mut Program, tight: &Bounds) {
        for relation in
            self.model.definitions().iter().filter(|relation| tight[relation.argument].lo > NOTHING[1])
        {
            let size = WIDEST_SCALE * tight[relation.argument].lo;
            if let Some(factor) = relation.factor.filter(|_| size <= program.typical(relation.argument)) {
                program.set_typical(relation.argument, size);
                program.set_typical(relation.value, relation.curve.at(size)[0] * program.typical(factor));
            }
        }
    }

    pub(super) fn descend<C: Curve>(
        self,
        program: &Program,
        definitions: &[Definition<C>],
        start: Start<'_>,
        cutoff: f64,
    ) -> Solution {
        let (mut limits, stop) = (Limits::default(), || self.job.must_stop());
        (limits.cutoff, limits.stop, limits.rough) = (cutoff, &stop, self.rough);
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
