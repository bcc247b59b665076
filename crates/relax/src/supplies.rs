//! A plant whose units' efficiency follows its supply temperature, as the convex hull over parts of that temperature's range.
//!
//! Apart, the envelopes let the water leave hot while the units are charged for a cool supply. Here each part has its own
//! copy of the plant's flow, outputs and heat balance, so the heat that makes the water hot is charged as hot.

use heatwatt_model::{Bounds, Junction, Law, Model};
use heatwatt_solver::{Curve, Definition, Interval, Program, Var};

const PARTS: usize = 6;
/// The parts are narrowest at the cool end, where plans mostly are: their edges go by this power.
const CROWDING: f64 = 1.5;
/// The share of itself that a rate gives way, for rounding.
const GIVE: f64 = 1e-10;

pub(crate) fn add(program: &mut Program, model: &Model<'_>, bounds: &Bounds) {
    let mut rest = model.deratings();
    for period in model.periods() {
        let own = rest.partition_point(|relation| {
            model.var_label(relation.value).is_some_and(|label| label.period == period)
        });
        let own = rest.split_off(..own).unwrap_or_default();
        for junction in model.junctions_in(period).iter().filter(|junction| junction.is_held) {
            let deratings: Vec<_> =
                own.iter().filter(|relation| relation.argument == junction.temperature).collect();
            let plant = Plant { model, bounds, junction, deratings };
            plant.add(program);
        }
    }
}

struct Plant<'a> {
    model: &'a Model<'a>,
    bounds: &'a Bounds,
    junction: &'a Junction,
    deratings: Vec<&'a Definition<Law>>,
}

impl Plant<'_> {
    /// Only for a plant with one way in, without loss, and one way out.
    fn add(&self, program: &mut Program) -> Option<()> {
        let (junction, range) = (self.junction, self.bounds[self.junction.temperature]);
        let (&[inflow], &[outflow]) = (&junction.inflows[..], &junction.outflows[..]) else { return None };
        let [inflow, outflow] = [inflow, outflow].map(|arc| &self.model.arcs()[arc]);
        let is_heating =
            |relation: &&Definition<Law>| relation.factor.is_some_and(|heat| self.bounds[heat].lo >= 0.0);
        if self.deratings.is_empty()
            || !self.deratings.iter().all(is_heating)
            || inflow.loss.is_some()
            || range.width() < 1.0
        {
            return None;
        }
        let wholes = [junction.temperature, outflow.flow, outflow.heat]
            .into_iter()
            .chain(junction.sources.iter().copied());
        let wholes: Vec<Var> = wholes.chain(self.deratings.iter().map(|relation| relation.value)).collect();
        let (mut sums, mut weights) =
            (Vec::from_iter(wholes.iter().map(|&whole| vec![(whole, -1.0)])), Vec::new());
        let edge = |k: usize| {
            if k == PARTS {
                range.hi
            } else {
                range.lo + range.width() * (k as f64 / PARTS as f64).powf(CROWDING)
            }
        };
        for k in 0..PARTS {
            let weight = program.add_var(Interval::new(0.0, 1.0));
            let copies: Vec<Var> = wholes.iter().map(|&whole| copy(program, whole)).collect();
            self.part(
                program,
                weight,
                &copies,
                Interval::new(edge(k), edge(k + 1)),
                [outflow.flow, inflow.temperature],
            );
            sums.iter_mut().zip(copies).for_each(|(sum, copy)| sum.push((copy, 1.0)));
            weights.push((weight, 1.0));
        }
        sums.into_iter().for_each(|sum| _ = program.add_row(sum, Interval::ZERO));
        program.add_row(weights, Interval::point(1.0));
        Some(())
    }

    /// The plant's rows within one part, each scaled by the part's weight.
    fn part(
        &self,
        program: &mut Program,
        weight: Var,
        copies: &[Var],
        part: Interval,
        [flow, arriving]: [Var; 2],
    ) {
        let (c, flows, arriving) =
            (self.model.blueprint().specific_heat(), self.bounds[flow], self.bounds[arriving]);
        let [supply, flow, heat, ref rest @ ..] = *copies else { return };
        let (sources, deratings) = rest.split_at(self.junction.sources.len());
        within(program, supply, part, weight);
        product(program, (heat, c), (flow, flows), (supply, part), weight);
        sources
            .iter()
            .zip(&self.junction.sources)
            .for_each(|(&copy, &whole)| within(program, copy, self.bounds[whole], weight));
        for (end, side) in [(arriving.lo, Interval::at_least(0.0)), (arriving.hi, Interval::at_most(0.0))] {
            let brought =
                sources.iter().map(|&source| (source, -1.0)).chain(heat + self.junction.load_mw * weight);
            program.add_row(brought.chain([(flow, -c * end)]), side);
        }
        for (relation, &derating) in self.deratings.iter().zip(deratings) {
            let Some(k) = self.junction.sources.iter().position(|&source| Some(source) == relation.factor)
            else {
                continue;
            };
            let [low, high] =
                [part.lo, part.hi].map(|end| relation.curve.at(end)[0]).map(|rate| rate - GIVE * rate.abs());
            // The law is concave, and so above its secant.
            let short = self.bounds[self.junction.sources[k]].hi * (high - low) / part.width();
            program.add_row(derating - low * sources[k], Interval::at_least(0.0));
            program.add_row(
                derating - high * sources[k] - short * supply + (short * part.hi) * weight,
                Interval::at_least(0.0),
            );
        }
    }
}

/// A variable that is either zero or this one.
fn copy(program: &mut Program, whole: Var) -> Var {
    let copy = program.add_var(Interval::ALL);
    program.imply(copy, program.domain(whole).hull(Interval::ZERO));
    program.set_typical(copy, program.typical(whole));
    copy
}

fn within(program: &mut Program, var: Var, range: Interval, weight: Var) {
    let sides = [(range.lo, Interval::at_least(0.0)), (range.hi, Interval::at_most(0.0))];
    let sides = if range.is_point() { &[(range.lo, Interval::ZERO)][..] } else { &sides };
    sides.iter().for_each(|&(end, side)| _ = program.add_row(var - end * weight, side));
}

/// McCormick's envelope of `value = rate · a · b`.
fn product(
    program: &mut Program,
    (value, rate): (Var, f64),
    (a, of_a): (Var, Interval),
    (b, of_b): (Var, Interval),
    weight: Var,
) {
    let (above, below) = (Interval::at_least(0.0), Interval::at_most(0.0));
    let corners = [
        (of_a.lo, of_b.lo, above),
        (of_a.hi, of_b.hi, above),
        (of_a.hi, of_b.lo, below),
        (of_a.lo, of_b.hi, below),
    ];
    if of_a.is_point() {
        within(program, a, of_a, weight);
        program.add_row(value - (rate * of_a.lo) * b, Interval::ZERO);
        return;
    }
    for (x, y, side) in corners {
        program.add_row(value - (rate * x) * b - (rate * y) * a + (rate * x * y) * weight, side);
    }
}
