//! The piecewise McCormick relaxation, solved by branching on its partition.

use heatwatt_model::{Bounds, Junction, Model};
use heatwatt_solver::{Goal, Interval, Program, Status, Var};

use crate::tree::{Bounding, Branching, Node, Split, Tree, halves};
use crate::{Attempt, Context, Failure, McCormick, Relaxation, Relaxed, attempt_from};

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

/// McCormick on a union of parts for each temperature.
struct Envelopes<'a>(&'a Model<'a>, &'a Context<'a>);

impl Bounding for Envelopes<'_> {
    fn evaluate(&self, bounds: Bounds, parent: &Node) -> Option<Node> {
        let program = McCormick.relax(self.0, &bounds);
        let (relaxed, bound) =
            match attempt_from(self.1.solver, &program, &Goal::default(), parent.relaxed.as_ref()) {
                Attempt::Solved(solution, proof) => (Some(solution), proof.bound().max(parent.bound)),
                Attempt::Infeasible => return None,
                Attempt::Unsolved(..) => (None, parent.bound),
            };
        Some(Node { bounds, bound, relaxed, worth_tightening: false })
    }
}

impl Relaxation for Piecewise {
    fn name(&self) -> &str {
        "piecewise"
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        McCormick.relax(model, bounds)
    }

    fn solve(&self, model: &Model<'_>, context: &Context<'_>) -> Result<Relaxed, Failure> {
        let Relaxed { solution, lower_bound: bound, .. } = McCormick.solve(model, context)?;
        let root = Node { bounds: model.bounds(), bound, relaxed: Some(solution), worth_tightening: false };
        let (mut tree, mut solves) = (Tree::new(Some(root), f64::INFINITY), 1);
        while let Some(node) = tree.best() {
            if let Some(solution) = &node.relaxed {
                let is_finished = Partitions(self.partitions).split(model, node).is_none();
                if is_finished || solves >= self.solves || (context.stop)() {
                    let early = "the search over the parts stopped early; its bound holds, and a longer time limit raises it";
                    let (solution, note) = (solution.clone(), (!is_finished).then(|| early.into()));
                    return Ok(Relaxed { solution, lower_bound: tree.bound(), trace: Vec::new(), note });
                }
                solves += 2;
            }
            tree.step(model, &Envelopes(model, context), &[&Partitions(self.partitions)], 1);
        }
        Err(if tree.bound() == f64::INFINITY {
            Failure::Infeasible
        } else {
            Failure::Unsolved(Status::Failed)
        })
    }
}

/// Branching at the edges of this many equal parts of each temperature's range.
struct Partitions(usize);

impl Branching for Partitions {
    fn splits(&self, model: &Model<'_>, node: &Node, _: usize) -> Vec<Split> {
        Vec::from_iter(self.split(model, node).map(|(var, at)| halves(&node.bounds, var, at)))
    }
}

impl Partitions {
    /// The temperature whose part's envelopes the point misses most, and the edge of a part to split it at.
    fn split(&self, model: &Model<'_>, node: &Node) -> Option<(Var, f64)> {
        let values = &node.relaxed.as_ref()?.values;
        let candidates = model.junctions().iter().filter_map(|junction| {
            let var = junction.temperature;
            let (whole, range) = (model.program().bounds(var), node.bounds[var]);
            let width = whole.width() / self.0 as f64;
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
