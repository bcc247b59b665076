//! The relaxation behind the certificates.

use heatwatt_model::{Bounds, Form, Model};
use heatwatt_solver::Program;

use crate::{Context, Failure, McCormick, Relaxation, Relaxed, cuts, meshes, propagate, supplies};

/// McCormick on the reduced model and on propagated bounds, with an envelope on each junction's total outflow.
#[derive(Debug, Clone, Copy, Default)]
pub struct Strengthened;

impl Relaxation for Strengthened {
    fn name(&self) -> &str {
        "strengthened"
    }

    fn form(&self) -> Form {
        Form::Skeleton
    }

    fn bounds(&self, model: &Model<'_>) -> Option<Bounds> {
        propagate(model, model.bounds())
    }

    /// The propagated bounds depend on the loads and take a share of the duals, so the prices are McCormick's.
    fn solve(&self, model: &Model<'_>, context: &Context<'_>) -> Result<Relaxed, Failure> {
        let bounds = self.bounds(model).ok_or(Failure::Infeasible)?;
        let mut relaxed = Relaxed::of(&self.relax(model, &bounds), context.solver)?;
        relaxed.solution.duals = McCormick.solve(model, context)?.solution.duals;
        Ok(relaxed)
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        meshes::strengthen(model, bounds, |bounds| {
            let mut program = McCormick.relax(model, bounds);
            for junction in model.junctions() {
                cuts::junction_envelope(&mut program, model, junction);
            }
            supplies::add(&mut program, model, bounds);
            program
        })
    }
}
