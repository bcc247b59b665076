//! True points of random networks, found without any cut or propagation.
//!
//! The generator knows flows that work. With those fixed the model is linear, and random costs
//! drive its temperatures, pressures and outputs into different corners.

use heatwatt_model::{Blueprint, Bounds, Form, Item, LabelKind, Model, Span};
use heatwatt_network::{FlowOwner, Losses, Network, Regulation};
use heatwatt_solver::{Clarabel, Curve, Goal, Interval, Solver, Status, Var};

use crate::random::{Dice, Recipe};

/// A model, a point that obeys it, and a box round that point.
pub struct Trial<'a> {
    pub name: String,
    pub model: &'a Model<'a>,
    pub point: &'a [f64],
    pub bounds: Bounds,
}

/// The nominal size of a flow, or 0 for the idle direction of a reversible pipe.
fn nominal(model: &Model<'_>, network: &Network, var: Var) -> f64 {
    let label = model.var_label(var).unwrap();
    let Item::Flow(id) = label.item else { panic!("{label:?} is no flow") };
    let flow = &network.circuit().flows[id.index()];
    let signed = flow.nominal_kg_s.unwrap();
    let is_two_way = model.arcs().iter().any(|arc| arc.flow == var && arc.opposite.is_some());
    let (FlowOwner::Pipe(pipe), true) = (flow.owner, is_two_way) else { return signed.abs() };
    // The first of a pipe's two flows leaves the earlier of its nodes.
    let (from, to) = network.pipe_ends()[pipe.index()];
    (if (from < to) == (label.kind == LabelKind::Flow) { signed } else { -signed }).max(0.0)
}

fn true_point(model: &Model<'_>, shares: &[f64], dice: &mut Dice) -> Option<Vec<f64>> {
    let mut bounds = model.bounds();
    for var in model.flows() {
        let share = shares[model.var_label(var).unwrap().period];
        bounds[var] = Interval::point(share * nominal(model, model.blueprint().network(), var));
    }
    for choice in model.disjunctions() {
        let running = choice.sides.iter().position(|side| bounds[side.main].lo > 0.0);
        bounds.close(choice.all_but(running.unwrap_or(dice.below(2))));
    }
    let mut program = model.program_on(&bounds);
    for relation in model.definitions() {
        let (value, argument) = ((relation.value, 1.0), relation.argument);
        let [at, slope, _] = relation.curve.at(bounds[argument].lo);
        match relation.factor {
            Some(factor) => program.add_row([value, (factor, -at)], Interval::ZERO),
            None if bounds[argument].is_point() => program.add_row([value], Interval::point(at)),
            None => program.add_row([value, (argument, -slope)], Interval::ZERO),
        };
    }
    for var in program.vars().filter(|&var| bounds[var].width() < 1e3) {
        program.add_cost(var, dice.between(-30.0, 30.0));
    }
    let mut goal = Goal::default();
    goal.tolerance = 1e-11;
    let solution = Clarabel.solve(&program, &goal);
    let mut point = (solution.status == Status::Optimal).then_some(solution.values)?;
    program.vars().for_each(|var| point[var.index()] = bounds[var].clamp(point[var.index()]));
    model.definitions().iter().for_each(|relation| point[relation.value.index()] = relation.evaluate(&point));
    let holds = |row| program.range(row).widen(1e-9).covers(Interval::point(program.activity(row, &point)));
    model.program().rows().all(holds).then_some(point)
}

/// The model's box with some ends drawn in towards the point, as a search would.
fn box_round(model: &Model<'_>, point: &[f64], share_cut: f64, dice: &mut Dice) -> Bounds {
    let mut bounds = model.bounds();
    for var in model.flows().chain(model.junctions().iter().map(|junction| junction.temperature)) {
        let value = point[var.index()];
        let mut reach = || match dice.chance(share_cut) {
            true => dice.pick(&[1e-4, 0.01, 0.2, 2.0]) * value.abs().max(0.5),
            false => f64::INFINITY,
        };
        bounds[var] = bounds[var].intersect(Interval::new(value - reach(), value + reach()));
    }
    bounds
}

/// Runs a check on points of random networks, in each form, regulation mode and loss model.
pub fn for_each_trial(seeds: std::ops::Range<u64>, mut check: impl FnMut(Trial<'_>)) {
    let (mut points, wanted) = (0, 3 * seeds.clone().count());
    for seed in seeds {
        let sample = Recipe { strained: false, periods: 1 + seed as usize % 2, ..Recipe::new(seed) }.sample();
        let (network, mut dice) = (sample.network(), Dice::new(seed));
        for &regulation in &sample.feasible_under {
            for form in [Form::Full, Form::Skeleton] {
                let losses = dice.pick(&[Losses::Exact, Losses::Exact, Losses::Taylor]);
                let blueprint = Blueprint::new(&network, regulation, losses, form);
                let model = &blueprint.model(&Span::new(0..network.periods()));
                let Some(point) = &true_point(model, &sample.flow_shares, &mut dice) else { continue };
                points += 1;
                let cuts: &[f64] =
                    if regulation == Regulation::Quality { &[0.0] } else { &[0.0, 0.1, 0.4, 1.0] };
                for &share_cut in cuts {
                    let name = format!("seed {seed}, {regulation}, {losses}, {form:?}, {share_cut} cut");
                    check(Trial {
                        name,
                        model,
                        point,
                        bounds: box_round(model, point, share_cut, &mut dice),
                    });
                }
            }
        }
    }
    assert!(points >= wanted, "only {points} true points were found");
}
