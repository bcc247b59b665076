//! The piecewise McCormick relaxation, solved by branching on its partition.

use heatwatt_model::{Bounds, Junction, Model};
use heatwatt_solver::{Interval, Program, Status, Var};

use crate::{Context, Failure, McCormick, Relaxation, Relaxed};

/// Each junction's temperature range is cut into equal parts, and the envelopes are those of the part that it lies in.
///
/// That is a mixed-integer program. It is solved by branch-and-bound over the parts, so it needs only a convex solver.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Piecewise {
    /// The number of parts. With one, this is [`McCormick`].
    pub partitions: usize,

    /// The most convex solves. The bound is true wherever the search stops.
    pub solves: usize,
}

impl Piecewise {
    /// With this many parts.
    pub fn new(partitions: usize) -> Self {
        Self { partitions, solves: 200 }
    }
}

/// A union of parts for each temperature, and its McCormick solution.
struct Node {
    bounds: Bounds,
    relaxed: Relaxed,
}

impl Relaxation for Piecewise {
    fn name(&self) -> &str {
        "piecewise"
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        McCormick.relax(model, bounds)
    }

    fn solve(&self, model: &Model<'_>, context: &Context<'_>) -> Result<Relaxed, Failure> {
        // The open nodes, the one of least bound last; and the least bound of those that the solver failed on.
        let mut open = vec![Node { bounds: model.bounds(), relaxed: McCormick.solve(model, context)? }];
        let (mut lost, mut solves) = (f64::INFINITY, 1);
        while let Some(node) = open.pop() {
            let lower_bound = node.relaxed.lower_bound.min(lost);
            let Some((var, at)) = self.split(model, &node) else {
                return Ok(Relaxed { lower_bound, ..node.relaxed });
            };
            if solves >= self.solves || (context.stop)() {
                let note = "the search over the parts stopped early; its bound holds, and a longer time limit raises it";
                return Ok(Relaxed { lower_bound, note: Some(note.into()), ..node.relaxed });
            }
            for side in [Interval::at_most(at), Interval::at_least(at)] {
                let mut bounds = node.bounds.clone();
                bounds[var] = bounds[var].intersect(side);
                solves += 1;
                match Relaxed::of(&McCormick.relax(model, &bounds), context.solver) {
                    Ok(mut relaxed) => {
                        relaxed.lower_bound = relaxed.lower_bound.max(node.relaxed.lower_bound);
                        let place =
                            open.partition_point(|other| other.relaxed.lower_bound >= relaxed.lower_bound);
                        open.insert(place, Node { bounds, relaxed });
                    }
                    Err(Failure::Infeasible) => {}
                    Err(_) => lost = lost.min(node.relaxed.lower_bound),
                }
            }
        }
        Err(if lost == f64::INFINITY { Failure::Infeasible } else { Failure::Unsolved(Status::Failed) })
    }
}

impl Piecewise {
    /// The temperature whose part's envelopes the point misses most, and the edge of a part to split it at.
    fn split(&self, model: &Model<'_>, node: &Node) -> Option<(Var, f64)> {
        let values = &node.relaxed.solution.values;
        let candidates = model.junctions().iter().filter_map(|junction| {
            let var = junction.temperature;
            let (whole, range) = (model.program().bounds(var), node.bounds[var]);
            let width = whole.width() / self.partitions as f64;
            if range.width() <= 1.5 * width {
                return None;
            }
            let position = (values[var.index()] - range.lo) / width;
            let parts = (range.width() / width).round();
            let first = position.floor().clamp(0.0, parts - 1.0);
            let miss = miss(
                model,
                junction,
                Interval::new(first, first + 1.0) * width + Interval::point(range.lo),
                values,
            );
            (miss > 0.0).then(|| (miss, var, range.lo + width * position.round().clamp(1.0, parts - 1.0)))
        });
        candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, var, at)| (var, at))
    }
}

/// How far a junction's outflows lie outside their envelopes on `part`, in kelvin, weighted by their heat loss.
fn miss(model: &Model<'_>, junction: &Junction, part: Interval, values: &[f64]) -> f64 {
    let arcs = || junction.outflows.iter().map(|&i| &model.arcs()[i]);
    let kelvins = arcs().map(|arc| {
        let (range, m, t) =
            (model.program().bounds(arc.flow), values[arc.flow.index()], values[arc.temperature.index()]);
        let plane = |flow: f64, temperature: f64| flow * t + temperature * m - flow * temperature;
        let inside = Interval::new(
            plane(range.lo, part.lo).max(plane(range.hi, part.hi)),
            plane(range.hi, part.lo).min(plane(range.lo, part.hi)),
        );
        let product = values[arc.heat.index()] / model.blueprint().specific_heat();
        (inside.lo - product).max(product - inside.hi) / range.hi.max(1e-9)
    });
    let worst = kelvins.fold(0.0, f64::max);
    if worst > 1e-5 { worst * (1e-6 + arcs().map(|arc| arc.decay_kg_s).sum::<f64>()) } else { 0.0 }
}
