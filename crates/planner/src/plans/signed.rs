//! Pipes whose direction the pressures decide, as one signed flow each.
//!
//! With a flow each way, a solver wanders among the ways of sending water back and forth, and stalls at their bounds.
//! So each way is a smooth function of the net flow x: φ(±x), where φ(x) = (x + √(x² + ε²)) / 2 is the smoothed
//! max(x, 0) of Chen, Harker, Kanzow and Smale. The two differ by exactly x, so mass is kept. They share the pipe's
//! loss, which is thus the same at any flow, and no trap.

use heatwatt_model::{Bounds, Disjunction, Law, Model};
use heatwatt_solver::{Curve, Definition, Interval, Program, Var};

/// ε is a usual draw, and at least this many times a pipe's k, so that its water cools by no more than a twentieth.
const LEAST_WIDTH: f64 = 20.0;

/// Up to this many pipes that follow the pressures, it is cheap to search their directions one by one as well.
pub(super) const SMALL_MESH: usize = 40;

/// A law of the model, or one way's part in it.
#[derive(Clone, Copy)]
pub(super) enum Smoothed {
    Exact(Law),
    /// A rate times the flow one way.
    Carried(f64, Way),
    /// A total that the two ways share in proportion to their flows.
    Shared(f64, Way),
}

#[derive(Clone, Copy)]
pub(super) struct Way {
    /// 1 along the signed flow, and −1 against it.
    sign: f64,
    /// ε, in kg/s.
    width: f64,
}

impl Curve for Smoothed {
    #[inline]
    fn at(&self, x: f64) -> [f64; 3] {
        match *self {
            Self::Exact(law) => law.at(x),
            Self::Carried(rate, Way { sign, width }) => {
                let (root, half) = ((x * x + width * width).sqrt(), 0.5 * rate);
                [half * (sign * x + root), half * (sign + x / root), half * width * width / root.powi(3)]
            }
            Self::Shared(total, Way { sign, width }) => {
                let (root, half) = ((x * x + width * width).sqrt(), 0.5 * total);
                let slope = half * sign * width * width / root.powi(3);
                [half * (1.0 + sign * x / root), slope, -3.0 * slope * x / (root * root)]
            }
        }
    }
}

/// The two flows of a choice, if it is the direction of a pipe that has friction and no valve.
pub(super) fn pressure_driven(model: &Model<'_>, choice: &Disjunction) -> Option<[Var; 2]> {
    choice.flows().filter(|_| choice.sides[0].others.is_empty() && !model.hydraulics().is_empty())
}

/// How many such pipes a period has.
pub(super) fn pressure_driven_pipes(model: &Model<'_>) -> usize {
    model.disjunctions().iter().filter_map(|choice| pressure_driven(model, choice)).count()
        / model.periods().len()
}

/// The mean flow that a consumer needs, which is the scale on which flows in a mesh count as small.
pub(super) fn usual_draw(model: &Model<'_>, tight: &Bounds) -> f64 {
    let takers = model.junctions().iter().filter(|junction| junction.load_mw > 0.0);
    let draws = takers.filter_map(|junction| {
        let arc = &model.arcs()[*junction.inflows.first()?];
        let spread_k = (tight[arc.temperature].hi - tight[junction.temperature].lo).max(1.0);
        Some(junction.load_mw / (model.blueprint().specific_heat() * spread_k))
    });
    let (count, sum) = draws.fold((0.0, 0.0), |(count, sum), draw| (count + 1.0, sum + draw));
    (sum / f64::max(count, 1.0)).max(1e-4)
}

/// Makes the first flow of each pipe a signed one, and fixes the second at zero. Returns the definitions that go with that.
pub(super) fn sign_flows(
    model: &Model<'_>,
    pipes: &[[Var; 2]],
    tight: &Bounds,
    program: &mut Program,
    definitions: &[Definition<Law>],
    start: &mut [f64],
) -> Vec<Definition<Smoothed>> {
    let mut ways: Vec<Option<(Var, Way)>> = vec![None; start.len()];
    let width = usual_draw(model, tight);
    for &[along, against] in pipes {
        program.set_typical(along, program.typical(along).max(program.typical(against)));
        program.set_bounds(along, Interval::new(-program.bounds(against).hi, program.bounds(along).hi));
        program.imply(along, Interval::ALL);
        program.set_bounds(against, Interval::ZERO);
        start[along.index()] -= start[against.index()];
        for (flow, sign) in [(along, 1.0), (against, -1.0)] {
            ways[flow.index()] = Some((along, Way { sign, width }));
        }
    }
    let mut conductances = vec![None; start.len()];
    for arc in model.arcs() {
        if let (Some((_, way)), Some(loss)) = (&mut ways[arc.flow.index()], arc.loss) {
            way.width = way.width.max(LEAST_WIDTH * arc.decay_kg_s);
            conductances[loss.index()] = Some(model.blueprint().specific_heat() * arc.decay_kg_s);
        }
    }
    // The limits that are stated for one way's flow mean nothing for a signed one.
    for row in model.program().rows().filter(|&row| !model.program().range(row).is_point()) {
        if program.terms(row).iter().any(|term| ways[term.0.index()].is_some()) {
            program.set_range(row, Interval::ALL);
        }
    }
    let smooth = |relation: &Definition<Law>| {
        let (argument, curve) =
            match (ways[relation.argument.index()], conductances[relation.value.index()], relation.curve) {
                (Some((net, way)), Some(total), _) => (net, Smoothed::Shared(total, way)),
                (Some((net, way)), None, Law::Line(rate)) => (net, Smoothed::Carried(rate, way)),
                // Friction is odd, so the first way's law serves both.
                (.., law) => (relation.argument, Smoothed::Exact(law)),
            };
        Definition::new(relation.value, relation.factor, curve, argument)
    };
    definitions.iter().map(smooth).collect()
}
