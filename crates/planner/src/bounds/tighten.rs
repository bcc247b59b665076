//! Optimisation-based bound tightening: how far each variable can go in the relaxation, at a cost under the ceiling.

use heatwatt_model::Bounds;
use heatwatt_relax::tree::{Bounding, Node};
use heatwatt_relax::{Attempt, attempt, propagate, propagate_within};
use heatwatt_solver::{Goal, Interval, Program, Var};

use super::{Bounder, BranchingScores};

/// An end that a known point comes within this share of the range of is not worth a solve.
const NEAR: f64 = 0.05;
const VARIABLES_PER_ROUND: usize = 16;
/// A round that closes this share of the gap is followed by another; otherwise the box is split.
const PAYS: f64 = 0.2;

/// The strengthened relaxation as a search uses it: with bound tightening, for as long as that pays.
pub(crate) struct Tightening<'a>(pub Bounder<'a>, pub &'a BranchingScores);

impl Bounding for Tightening<'_> {
    fn ceiling(&self) -> f64 {
        self.0.ceiling
    }

    fn evaluate(&self, bounds: Bounds, parent: &Node) -> Option<Node> {
        self.0.evaluate(bounds, parent.bound, parent.relaxed.as_ref())
    }

    fn tighten(&self, node: Node) -> Result<Option<Node>, Node> {
        let Self(bounder, scores) = *self;
        let may_pay = node.worth_tightening && bounder.ceiling.is_finite();
        if may_pay && !scores.for_widths(bounder.model, &node.bounds).is_empty() {
            Ok(bounder.tighten(node, scores))
        } else {
            Err(node)
        }
    }

    fn must_stop(&self) -> bool {
        self.0.job.must_stop()
    }
}

impl Bounder<'_> {
    /// One round over the variables that matter most. None proves that the box has no point under the ceiling.
    fn tighten(self, node: Node, scores: &BranchingScores) -> Option<Node> {
        let Some(centre) = node.relaxed.as_ref().map(|relaxed| &relaxed.values) else {
            return Some(Node { worth_tightening: false, ..node });
        };
        let mut bounds = propagate(self.model, node.bounds)?;
        // The span of the points known to be under the ceiling.
        let mut reached: Vec<Interval> = centre.iter().map(|&value| Interval::point(value)).collect();
        for var in scores.for_widths(self.model, &bounds).into_iter().take(VARIABLES_PER_ROUND) {
            for sign in [1.0, -1.0] {
                let range = bounds[var];
                let unexplored = (reached[var.index()] * sign).lo - (range * sign).lo;
                if unexplored <= NEAR * range.width() || self.job.must_stop() {
                    continue;
                }
                let mut program = self.under_ceiling(&bounds, centre);
                program.add_cost(var, sign);
                let mut goal = Goal::default();
                goal.slack = 0.01 * range.width();
                let proof = match attempt(self.job.solver.as_ref(), &program, &goal) {
                    Attempt::Infeasible => return None,
                    Attempt::Solved(solution, proof) => {
                        reached
                            .iter_mut()
                            .zip(solution.values)
                            .for_each(|(span, value)| *span = span.hull(Interval::point(value)));
                        proof
                    }
                    Attempt::Unsolved(_, proof) => proof,
                    _ => continue,
                };
                let mut cut = bounds.clone();
                self.narrow(&mut cut, &program, &proof, (range * sign).hi);
                cut[var] = cut[var].intersect(Interval::at_least(proof.bound()) * sign);
                bounds = propagate_within(self.model, &bounds, &cut)?;
            }
        }
        let mut next = self.evaluate(bounds, node.bound, node.relaxed.as_ref())?;
        next.worth_tightening = next.bound - node.bound > PAYS * (self.ceiling - node.bound);
        Some(next)
    }

    /// The relaxation with no cost, and rows that every point under the ceiling meets.
    ///
    /// Round `centre` the cost is its tangent plane plus a sum of squares. Each square is replaced by
    /// a variable above a few of its tangents.
    fn under_ceiling(self, bounds: &Bounds, centre: &[f64]) -> Program {
        let mut program = self.program(bounds);
        let (gradient, room) = (program.gradient_at(centre), self.ceiling - program.cost_at(centre));
        let mut terms: Vec<(Var, f64)> = program.vars().zip(gradient).filter(|term| term.1 != 0.0).collect();
        let limit = room + terms.iter().map(|&(var, rate)| rate * centre[var.index()]).sum::<f64>();
        let reach = room.max(1e-9 * self.ceiling.abs()).max(1e-12);
        for root in self.heat_squares() {
            let at_centre: f64 = root.iter().map(|&(var, weight)| weight * centre[var.index()]).sum();
            let square = program.add_var(Interval::at_least(0.0));
            let most = root.iter().map(|&(var, weight)| bounds[var] * weight).sum::<Interval>()
                - Interval::point(at_centre);
            program.imply(square, Interval::new(0.0, 1.001 * most.magnitude().powi(2)));
            program.set_typical(square, reach);
            for touch in [-1.0, -0.4, 0.4, 1.0].map(|share| share * reach.sqrt()) {
                let tangent = root.iter().map(|&(var, weight)| (var, -2.0 * touch * weight));
                program.add_row(
                    tangent.chain([(square, 1.0)]),
                    Interval::at_least(-touch * (touch + 2.0 * at_centre)),
                );
            }
            terms.push((square, 1.0));
        }
        program.clear_cost();
        program.add_row(terms, Interval::at_most(limit + 1e-12 * limit.abs()));
        program
    }

    /// The quadratic costs of the units that make heat, as squares of linear forms.
    fn heat_squares(self) -> Vec<Vec<(Var, f64)>> {
        let quadratic = self.model.program().quadratic_cost();
        let weight = |a: Var, b: Var| {
            quadratic
                .iter()
                .filter(|term| (term.0, term.1) == (a.min(b), a.max(b)))
                .map(|term| term.2)
                .sum::<f64>()
        };
        let mut squares = Vec::new();
        for (heat, power) in self.model.heat_units() {
            let (hh, mut pp) = (weight(heat, heat), power.map_or(0.0, |power| weight(power, power)));
            if hh > 0.0 {
                let cross = power.map(|power| (power, 0.5 * weight(heat, power) / hh.sqrt()));
                pp -= cross.map_or(0.0, |term| term.1 * term.1);
                squares.push([(heat, hh.sqrt())].into_iter().chain(cross).collect());
            }
            squares.extend(power.filter(|_| pp > 1e-12).map(|power| vec![(power, pp.sqrt())]));
        }
        squares
    }
}
