//! Linear rows that hold at every true point in a box.

use heatwatt_model::{Arc, Bounds, Choice, Disjunction, Junction, Law, Model};
use heatwatt_network::Losses;
use heatwatt_solver::{Curve, Definition, Interval, Program, Var};

/// The McCormick envelope (16b)–(16e) of `Σ products = weight · Σ flows · factor`, for a total flow in `total`.
///
/// If the flow or the factor is fixed, this is the one equality that the four rows come to.
pub fn envelope(
    program: &mut Program,
    products: &[Var],
    weight: f64,
    flows: &[Var],
    total: Interval,
    factor: Var,
) {
    let range = program.bounds(factor);
    let mut plane = |flow: f64, value: f64, side: Interval| {
        let terms = products
            .iter()
            .map(|&product| (product, 1.0))
            .chain(flows.iter().map(|&var| (var, -weight * value)));
        program
            .add_row(terms.chain([(factor, -weight * flow)]), side + Interval::point(-weight * flow * value));
    };
    if total.is_point() {
        plane(total.lo, 0.0, Interval::ZERO);
    } else if range.is_point() {
        plane(0.0, range.lo, Interval::ZERO);
    } else {
        plane(total.lo, range.lo, Interval::at_least(0.0));
        plane(total.hi, range.hi, Interval::at_least(0.0));
        plane(total.hi, range.lo, Interval::at_most(0.0));
        plane(total.lo, range.hi, Interval::at_most(0.0));
    }
}

/// (11d): an arc's heat lies between what its flow carries at the lowest and at the highest temperature.
pub fn temperature_limits(program: &mut Program, model: &Model<'_>, arc: &Arc) {
    let (range, c) = (program.bounds(arc.temperature), model.blueprint().specific_heat());
    let mut row = |limit: f64, side| program.add_row([(arc.heat, 1.0), (arc.flow, -c * limit)], side);
    if range.is_point() {
        row(range.lo, Interval::ZERO);
    } else {
        row(range.lo, Interval::at_least(0.0));
        row(range.hi, Interval::at_most(0.0));
    }
}

/// The envelope of an arc's H = c·m·τ. It implies [`temperature_limits`].
pub fn arc_envelope(program: &mut Program, model: &Model<'_>, arc: &Arc) {
    let flow = program.bounds(arc.flow);
    envelope(program, &[arc.heat], model.blueprint().specific_heat(), &[arc.flow], flow, arc.temperature);
}

/// The envelope of all the heat leaving a junction, whose total flow is known better than its parts.
pub fn junction_envelope(program: &mut Program, model: &Model<'_>, junction: &Junction) {
    let arcs = model.arcs();
    let total = |list: &[usize]| list.iter().map(|&i| program.bounds(arcs[i].flow)).sum::<Interval>();
    let (entering, leaving) = (total(&junction.inflows), total(&junction.outflows));
    let known = entering.widen(1e-12 * entering.hi).intersect(leaving);
    // Nominal flows balance only to their rounding, which leaves `known` empty.
    if junction.outflows.len() < 2
        || known.is_empty()
        || known.width() >= 0.99 * leaving.width()
        || program.bounds(junction.temperature).is_point()
    {
        return;
    }
    let shorter =
        if junction.inflows.len() < junction.outflows.len() { &junction.inflows } else { &junction.outflows };
    let heats: Vec<Var> = junction.outflows.iter().map(|&i| arcs[i].heat).collect();
    let flows: Vec<Var> = shorter.iter().map(|&i| arcs[i].flow).collect();
    envelope(program, &heats, model.blueprint().specific_heat(), &flows, known, junction.temperature);
}

/// The line `(value at 0, slope)` that touches a law at `x`.
fn tangent(law: Law, x: f64) -> (f64, f64) {
    let [value, slope, _] = law.at(x);
    (value - slope * x, slope)
}

/// The line through a law's values at the ends of a range.
fn secant(law: Law, range: Interval) -> (f64, f64) {
    let (low, high) = (law.at(range.lo)[0], law.at(range.hi)[0]);
    let slope = (high - low) / range.width();
    (low - slope * range.lo, slope)
}

/// An arc's heat loss: the equality (11b) under Taylor losses, and cuts under exact ones.
///
/// The exact loss is τ·G(m) with G concave. A line a + b·m under or over G gives a·τ + b·H/c under
/// or over the loss, with no new product. A τ that may be negative is first shifted up to 0.
pub fn loss(program: &mut Program, model: &Model<'_>, arc: &Arc) {
    let waypoint = arc.waypoint.map(|waypoint| (waypoint.loss, waypoint.decay_kg_s));
    for (loss, decay_kg_s) in arc.loss.map(|loss| (loss, arc.decay_kg_s)).into_iter().chain(waypoint) {
        loss_up_to(program, model, arc, loss, decay_kg_s);
    }
}

fn loss_up_to(program: &mut Program, model: &Model<'_>, arc: &Arc, loss: Var, decay_kg_s: f64) {
    let (c, flow) = (model.blueprint().specific_heat(), program.bounds(arc.flow));
    let law = Law::loss(c, decay_kg_s);
    let per_kelvin = match arc.losses {
        Losses::Taylor => Some(c * decay_kg_s),
        _ => flow.is_point().then(|| law.at(flow.lo)[0]),
    };
    if let Some(per_kelvin) = per_kelvin {
        program.add_row([(loss, 1.0), (arc.temperature, -per_kelvin)], Interval::ZERO);
        return;
    }
    let shift = program.bounds(arc.temperature).lo.min(0.0);
    let mut cut = |(a, b): (f64, f64), (other_a, other_b): (f64, f64), side: Interval| {
        let terms =
            [(loss, 1.0), (arc.temperature, -a), (arc.heat, -b / c), (arc.flow, shift * (b - other_b))];
        program.add_row(terms, side + Interval::point(shift * (other_a - a)));
    };
    let touch = (flow.lo.max(decay_kg_s).min(flow.hi) * flow.hi).sqrt();
    let (below, above) = (secant(law, flow), tangent(law, touch));
    cut(below, above, Interval::at_least(0.0));
    cut(above, below, Interval::at_most(0.0));
    for end in [flow.lo, flow.hi] {
        if above.0 + above.1 * end - law.at(end)[0] > LOOSE_TANGENT * c * decay_kg_s {
            cut(tangent(law, end), below, Interval::at_most(0.0));
        }
    }
}

/// The share of the loss by which one tangent may overstate it before another is added.
const LOOSE_TANGENT: f64 = 0.01;

/// How many tangents support a friction curve.
const FRICTION_TANGENTS: usize = 4;

/// A unit's heat times a law of the supply temperature that is straight or concave: the law's value is a new variable
/// between its secant and its tangents, and the product is in its envelope.
fn derating(program: &mut Program, relation: &Definition<Law>, bounds: &Bounds) {
    let (law, supply, range) = (relation.curve, relation.argument, bounds[relation.argument]);
    let Some(heat) = relation.factor else { return };
    let reach = Interval::new(law.at(range.lo)[0], law.at(range.hi)[0]);
    match law {
        _ if range.is_point() => _ = program.add_row(relation.value - reach.lo * heat, Interval::ZERO),
        Law::Line(slope) => envelope(program, &[relation.value], slope, &[heat], bounds[heat], supply),
        _ => {
            let rate = program.add_var(reach.widen(1e-12 * reach.magnitude()));
            let tangents =
                [range.lo, range.middle(), range.hi].map(|at| (tangent(law, at), Interval::at_most(1e-12)));
            for ((a, b), side) in
                tangents.into_iter().chain([(secant(law, range), Interval::at_least(-1e-12))])
            {
                program.add_row(rate - b * supply, side + Interval::point(a));
            }
            envelope(program, &[relation.value], 1.0, &[heat], bounds[heat], rate);
        }
    }
}

/// All that is not an arc's: friction between its tangents and its secant, pump power and deratings in their envelopes,
/// and the convex hull of each either-or choice.
pub fn hydraulics_and_choices(program: &mut Program, model: &Model<'_>, bounds: &Bounds) {
    for relation in model.hydraulics() {
        let (law, flow) = (relation.curve, bounds[relation.argument]);
        if let Some(head) = relation.factor {
            envelope(program, &[relation.value], law.at(1.0)[0], &[relation.argument], flow, head);
            continue;
        }
        let mut line = |(a, b): (f64, f64), side| {
            program.add_row([(relation.value, 1.0), (relation.argument, -b)], side + Interval::point(a))
        };
        if flow.is_point() {
            line(tangent(law, flow.lo), Interval::ZERO);
            continue;
        }
        line(secant(law, flow), Interval::at_most(0.0));
        let count = if flow.lo > 0.8 * flow.hi { 2 } else { FRICTION_TANGENTS };
        for k in 0..count {
            line(
                tangent(law, flow.lo + flow.width() * k as f64 / (count - 1) as f64),
                Interval::at_least(0.0),
            );
        }
    }
    model.deratings().iter().for_each(|relation| derating(program, relation, bounds));
    for choice in model.disjunctions() {
        disjunction_hull(program, choice, bounds);
    }
}

/// Variables of which at most one is used share one range.
fn share_range(program: &mut Program, vars: &[Var], bounds: &Bounds) {
    let open = vars.iter().filter(|&&var| bounds[var].hi > 0.0);
    if open.clone().count() > 1 {
        program.add_row(open.map(|&var| (var, 1.0 / bounds[var].hi)), Interval::at_most(1.0));
    }
}

/// The convex hull of an either-or choice: any one variable from each side share one range.
pub fn disjunction_hull(program: &mut Program, choice: &Disjunction, bounds: &Bounds) {
    let picks = choice.sides.iter().fold(vec![Vec::new()], |picks: Vec<Vec<Var>>, side| {
        picks.iter().flat_map(|pick| side.vars().map(|var| [&pick[..], &[var]].concat())).collect()
    });
    picks.iter().for_each(|pick| share_range(program, pick, bounds));
}

/// The same for a choice of two sides.
#[deprecated(note = "use `disjunction_hull`")]
pub fn choice_hull(program: &mut Program, choice: &Choice, bounds: &Bounds) {
    for &a in &choice.sides[0] {
        choice.sides[1].iter().for_each(|&b| share_range(program, &[a, b], bounds));
    }
}
