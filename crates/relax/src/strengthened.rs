//! The relaxation behind the certificates.

use heatwatt_model::{Bounds, Form, Model};
use heatwatt_solver::Program;

use crate::{McCormick, Relaxation, cuts, propagate};

/// McCormick on the reduced model and on propagated bounds, with an envelope on each junction's total outflow.
#[derive(Debug, Clone, Copy, Default)]
pub struct Strengthened;

impl Relaxation for Strengthened {
    fn name(&self) -> &str {
        "strengthened"
    }

    fn form(&self) -> Form {
        Form::Reduced
    }

    fn bounds(&self, model: &Model<'_>) -> Option<Bounds> {
        propagate(model, model.bounds())
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        let mut program = McCormick.relax(model, bounds);
        for junction in model.junctions() {
            cuts::junction_envelope(&mut program, model, junction);
        }
        program
    }
}
