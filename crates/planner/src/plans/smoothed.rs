//! A smoothed solve, in which undecided pipes lose heat by a law without a trap.
//!
//! Under the exact law a flow near zero is trapped there, as its first drops lose all their heat.
//! Without that trap the flows find their routes and directions, which then set the modes.

use heatwatt_model::{Bounds, ChoiceKind, Disjunction, LabelKind, Law};
use heatwatt_solver::{Curve, Definition, Interval, Program, Solution, Start, Status, Var};

use super::Local;
use super::signed::{pressure_driven, sign_flows};

/// A toll, in kelvin of the water's heat at the dearest source, that discourages flowing both ways at once.
const COUNTERFLOW_TOLL: f64 = 1e-2;
/// A toll on each bar across an undecided valve, as a share of all the heat at that price.
const VALVE_TOLL: f64 = 0.3;
/// By how much of its size a row may be missed in a smoothed solve that did not finish.
const ROUGH: f64 = 1e-3;
/// A flow of less than this share of its pipe's k would arrive with none of its heat. It is what a rough solve leaves of a shut one.
const COLD_FLOW: f64 = 0.05;

/// How a smoothed solve treats the pipes whose direction the pressures decide.
#[derive(Clone, Copy)]
pub(super) enum Smoothing<'a> {
    /// Like any other undecided pipe: a flow each way, which loses heat in proportion.
    Proportional,
    /// As [signed flows](super::signed), with a toll on each kg/s of these pipes, which are named by their first flow.
    Signed(&'a [(Var, f64)]),
}

impl Local<'_> {
    /// Solves with smooth laws on the `undecided` flows. None if there are none, or the solve fails.
    pub(super) fn solve_smoothed(
        self,
        modes: &Bounds,
        tight: &Bounds,
        undecided: &dyn Fn(Var) -> bool,
        smoothing: Smoothing<'_>,
        start: Start<'_>,
        cutoff: f64,
    ) -> Option<Solution> {
        let mut definitions = self.model.definitions().to_vec();
        let mut any = false;
        for relation in &mut definitions {
            let most = tight[relation.argument].hi.min(self.model.program().typical(relation.argument));
            if matches!(relation.curve, Law::Loss { .. }) && most > 0.0 && undecided(relation.argument) {
                relation.curve = Law::Line(relation.curve.at(most)[0] / most);
                any = true;
            }
        }
        let (mut program, mut values) = (self.program(modes, tight), start.values().to_vec());
        let tolls = if let Smoothing::Signed(tolls) = smoothing { Some(tolls) } else { None };
        let (mut signed, mut free) = (Vec::new(), Vec::new());
        let is_open =
            |choice: &&Disjunction| choice.sides.iter().all(|side| program.bounds(side.main).hi > 0.0);
        for choice in self.model.disjunctions_of(ChoiceKind::Direction).filter(is_open) {
            match tolls.and(pressure_driven(self.model, choice)) {
                Some(flows) => signed.push(flows),
                None => free.push(choice),
            }
            any = true;
        }
        self.free_directions(&free, &mut program, &mut definitions, &mut values);
        let definitions = sign_flows(self.model, &signed, tight, &mut program, &definitions, &mut values);
        for &(flow, toll) in tolls.unwrap_or_default() {
            charge_size(&mut program, flow, toll, &mut values);
        }
        let start = match start {
            Start::Guess(_) => Start::Guess(&values),
            Start::After(_) if values == start.values() => start,
            _ => Start::Near(&values),
        };
        let local = Self { rough: tolls.is_none(), ..self };
        let mut solution = any.then(|| local.descend(&program, &definitions, start, cutoff))?;
        // A smoothed solve only has to show the way, so a point that is nearly feasible will do.
        let miss = |row| program.relative_miss(row, &solution.values);
        if solution.values.is_empty()
            || solution.status == Status::CutOff
            || !(solution.is_solved() || program.rows().all(|row| miss(row) <= ROUGH))
        {
            return None;
        }
        solution.values.truncate(self.model.program().vars().len());
        for choice in self.model.disjunctions_of(ChoiceKind::Direction) {
            for (a, b) in choice.sides[0].vars().zip(choice.sides[1].vars()) {
                let both = solution.value(a).min(solution.value(b));
                [a, b].iter().for_each(|var| solution.values[var.index()] -= both);
            }
        }
        for arc in self.model.arcs().iter().filter(|arc| local.rough && undecided(arc.flow)) {
            let flow = &mut solution.values[arc.flow.index()];
            *flow = if *flow < COLD_FLOW * arc.decay_kg_s { 0.0 } else { *flow };
        }
        Some(solution)
    }

    /// Lets each of these pipes take its direction from its net flow.
    fn free_directions(
        self,
        pipes: &[&Disjunction],
        program: &mut Program,
        definitions: &mut [Definition<Law>],
        start: &mut Vec<f64>,
    ) {
        let valves = pipes.iter().flat_map(|choice| &choice.sides).flat_map(|side| &side.others);
        let rates = program.gradient_at(start);
        let sources = self.model.junctions().iter().flat_map(|junction| &junction.sources);
        let prices = sources.filter(|&&source| self.model.is(source, LabelKind::Heat));
        let heat_price = prices.map(|source| rates[source.index()].abs()).fold(1.0, f64::max);
        let toll = COUNTERFLOW_TOLL * heat_price * self.model.blueprint().specific_heat();
        // A valve that is open both ways could act as a pump, so it is used only where nothing else will do.
        let heat_mw = self.model.junctions().iter().map(|junction| junction.load_mw).sum::<f64>()
            / self.model.periods().len() as f64;
        valves.for_each(|&valve| program.add_cost(valve, VALVE_TOLL * heat_price * heat_mw));
        let mut net_of = vec![None; start.len()];
        for [along, against] in pipes.iter().filter_map(|pipe| pipe.flows()) {
            program.add_cost(along, toll);
            program.add_cost(against, toll);
            if !self.model.hydraulics().is_empty() {
                let net = program.add_var(Interval::ALL);
                program.set_typical(net, program.typical(along).max(program.typical(against)));
                program.add_row(along - against - net, Interval::ZERO);
                start.push(start[along.index()] - start[against.index()]);
                (net_of[along.index()], net_of[against.index()]) = (Some((net, true)), Some((net, false)));
            }
        }
        for relation in definitions.iter_mut().filter(|relation| matches!(relation.curve, Law::Friction(_))) {
            if let Some((net, carries_all)) = net_of[relation.argument.index()] {
                relation.argument = net;
                relation.curve = if carries_all { relation.curve } else { Law::Line(0.0) };
            }
        }
    }
}

/// Adds a cost on the magnitude of a flow that may have either sign.
fn charge_size(program: &mut Program, flow: Var, toll: f64, start: &mut Vec<f64>) {
    let size = program.add_var(Interval::ALL);
    program.set_typical(size, program.typical(flow));
    program.add_cost(size, toll);
    program.add_row(size - flow, Interval::at_least(0.0));
    program.add_row(size + flow, Interval::at_least(0.0));
    start.push(start[flow.index()].abs());
}
