//! The paper's two one-shot relaxations.

use heatwatt_model::{Bounds, Model};
use heatwatt_solver::Program;

use crate::{Relaxation, cuts};

/// About how many rows an arc's envelope and loss take.
const ROWS_PER_ARC: usize = 8;

/// The model (11) without its bilinear rows (11f).
#[derive(Debug, Clone, Copy, Default)]
pub struct RemoveBilinear;

impl Relaxation for RemoveBilinear {
    fn name(&self) -> &str {
        "none"
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        let mut program = model.program_on(bounds);
        for arc in model.arcs() {
            cuts::temperature_limits(&mut program, model, arc);
            cuts::loss(&mut program, model, arc);
        }
        cuts::hydraulics_and_choices(&mut program, model, bounds);
        program
    }
}

/// The McCormick model (16).
#[derive(Debug, Clone, Copy, Default)]
pub struct McCormick;

impl Relaxation for McCormick {
    fn name(&self) -> &str {
        "mccormick"
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        let mut program = model.program_on(bounds);
        program.reserve(ROWS_PER_ARC * model.arcs().len());
        for arc in model.arcs() {
            cuts::arc_envelope(&mut program, model, arc);
            cuts::loss(&mut program, model, arc);
        }
        cuts::hydraulics_and_choices(&mut program, model, bounds);
        program
    }
}
