//! The piecewise McCormick relaxation, solved by branching on its partition.

use heatwatt_model::{Bounds, Junction, Model};
use heatwatt_solver::{Interval, Program, Var};

use crate::{Context, Failure, McCormick, Relaxation, Relaxed};

/// Each junction's temperature range is cut into equal parts, and the envelopes are those of the part that it lies in.
///
/// That is a mixed-integer program. It is solved by branch-and-bound over the parts, so it needs only a convex solver.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Piecewise {
    /// The number of parts. With one, this is [`McCormick`].
    pub partitions: usize,
    /// The relative gap, within the mixed-integer program, at which to stop.
    pub gap: f64,
    /// The most convex solves. The bound is true wherever the search stops.
    pub solves: usize,
}

impl Piecewise {
    /// With this many parts.
    pub fn new(partitions: usize) -> Self {
        Self { partitions, gap: 1e-4, solves: 200 }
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
        let mut open = vec![Node { bounds: model.bounds(), relaxed: McCormick.solve(model, context)? }];
        // The least bound of the nodes that are not open, and the best point that keeps to its parts.
        let (mut closed, mut best, mut solves): (f64, Option<Relaxed>, usize) = (f64::INFINITY, None, 1);
        let cost = |relaxed: &Relaxed| model.program().cost_at(&relaxed.solution.values);
        loop {
            let lowest = open.iter().map(|node| node.relaxed.lower_bound).fold(closed, f64::min);
            let done =
                best.as_ref().is_some_and(|best| cost(best) - lowest <= self.gap * lowest.abs().max(1.0));
            if done || open.is_empty() || solves >= self.solves || (context.stop)() {
                let short = !done && !open.is_empty();
                let note = short.then(|| "the search over the parts stopped early; the bound holds, and a time limit lets it run on".to_owned());
                let failure = if lowest == f64::INFINITY {
                    Failure::Infeasible
                } else {
                    Failure::Unsolved(heatwatt_solver::Status::Failed)
                };
                let point = best.or_else(|| open.pop().map(|node| node.relaxed)).ok_or(failure)?;
                return Ok(Relaxed { lower_bound: lowest, note, ..point });
            }
            // Depth first until there is a point, then best first.
            if best.is_some() {
                open.sort_by(|a, b| b.relaxed.lower_bound.total_cmp(&a.relaxed.lower_bound));
            }
            let Some(node) = open.pop() else { continue };
            let Some((var, at)) = self.split(model, &node) else {
                closed = closed.min(node.relaxed.lower_bound);
                best = [best, Some(node.relaxed)]
                    .into_iter()
                    .flatten()
                    .min_by(|a, b| cost(a).total_cmp(&cost(b)));
                continue;
            };
            let first_child = open.len();
            for side in [Interval::at_most(at), Interval::at_least(at)] {
                let mut bounds = node.bounds.clone();
                bounds[var] = bounds[var].intersect(side);
                solves += 1;
                match Relaxed::of(&McCormick.relax(model, &bounds), context.solver) {
                    Ok(mut relaxed) => {
                        relaxed.lower_bound = relaxed.lower_bound.max(node.relaxed.lower_bound);
                        open.push(Node { bounds, relaxed });
                    }
                    Err(Failure::Infeasible) => {}
                    Err(_) => closed = closed.min(node.relaxed.lower_bound),
                }
            }
            open[first_child..].sort_by(|a, b| b.relaxed.lower_bound.total_cmp(&a.relaxed.lower_bound));
        }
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
