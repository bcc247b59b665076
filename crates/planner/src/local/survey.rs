//! A survey of the routes: a solve in which undecided pipes lose heat in proportion to their flow.
//!
//! Under the exact law a flow near zero is trapped there, as its first drops lose all their heat.
//! Without that trap the flows find the cheapest routes and directions, which then set the modes.

use heatwatt_model::{Bounds, Law};
use heatwatt_solver::{Curve, Definition, Interval, Program, Solution, Start, Status, Var};

use super::Local;

/// A toll, in kelvin of the water's heat at the dearest source, that discourages flowing both ways at once.
const COUNTERFLOW_TOLL: f64 = 1e-2;
/// A toll on each bar across an undecided valve, as a share of all the heat at that price.
const VALVE_TOLL: f64 = 0.3;

/// By how much of its size a row may be missed in a survey that did not finish.
const ROUGH: f64 = 1e-3;

impl Local<'_> {
    /// Solves with a proportional loss on the `undecided` flows. None if there are none, or the solve fails.
    pub(super) fn survey(
        self,
        modes: &Bounds,
        tight: &Bounds,
        undecided: &dyn Fn(Var) -> bool,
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
        let mut program = self.program(modes, tight);
        let mut values = start.values().to_vec();
        any |= self.free_directions(&mut program, &mut definitions, &mut values);
        let start =
            if matches!(start, Start::Near(_)) { Start::Near(&values) } else { Start::Guess(&values) };
        let mut solution = any.then(|| self.descend(&program, &definitions, start, cutoff))?;
        // A survey only has to show the way, so a point that is nearly feasible will do.
        let miss = |row| program.relative_miss(row, &solution.values);
        if solution.values.is_empty()
            || solution.status == Status::CutOff
            || !(solution.is_solved() || program.rows().all(|row| miss(row) <= ROUGH))
        {
            return None;
        }
        solution.values.truncate(self.model.program().vars().len());
        for choice in self.model.choices().iter().filter(|choice| choice.is_direction) {
            for (a, b) in choice.sides[0].iter().zip(&choice.sides[1]) {
                let both = solution.value(*a).min(solution.value(*b));
                [a, b].iter().for_each(|var| solution.values[var.index()] -= both);
            }
        }
        Some(solution)
    }

    /// Lets each pipe that is open both ways take its direction from its net flow. False if there is none.
    fn free_directions(
        self,
        program: &mut Program,
        definitions: &mut [Definition<Law>],
        start: &mut Vec<f64>,
    ) -> bool {
        let open = |sides: &[Vec<Var>; 2]| sides.iter().all(|side| program.bounds(side[0]).hi > 0.0);
        let choices = self.model.choices().iter().filter(|choice| choice.is_direction && open(&choice.sides));
        let valves: Vec<Var> =
            choices.clone().flat_map(|choice| &choice.sides).flat_map(|side| &side[1..]).copied().collect();
        let pairs: Vec<[Var; 2]> = choices.map(|choice| [choice.sides[0][0], choice.sides[1][0]]).collect();
        let rates = program.gradient_at(start);
        let sources = self.model.junctions().iter().flat_map(|junction| &junction.sources);
        let prices =
            sources.filter(|&&source| self.model.var_label(source).is_some_and(|label| label.what == "heat"));
        let heat_price = prices.map(|source| rates[source.index()].abs()).fold(1.0, f64::max);
        let toll = COUNTERFLOW_TOLL * heat_price * self.model.blueprint().specific_heat();
        // A valve that is open both ways could act as a pump, so it is used only where nothing else will do.
        let heat_mw = self.model.junctions().iter().map(|junction| junction.load_mw).sum::<f64>()
            / self.model.periods().len() as f64;
        valves.iter().for_each(|&valve| program.add_cost(valve, VALVE_TOLL * heat_price * heat_mw));
        let mut net_of = vec![None; start.len()];
        for &[along, against] in &pairs {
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
        !pairs.is_empty()
    }
}
