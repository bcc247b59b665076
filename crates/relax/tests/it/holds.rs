//! Whether a relaxed program holds a true point.

use heatwatt_model::Model;
use heatwatt_network::Losses;
use heatwatt_solver::{Clarabel, Goal, Interval, Program, Solver, Var};

/// The temperatures of still water, which mean nothing.
pub fn meaningless(model: &Model<'_>, point: &[f64]) -> Vec<Var> {
    let still = model.junctions().iter().filter(|junction| {
        let mut outflows = junction.outflows.iter().map(|&arc| &model.arcs()[arc]);
        outflows
            .all(|arc| point[arc.flow.index()] == 0.0 && (arc.loss.is_none() || arc.losses == Losses::Exact))
    });
    still.map(|junction| junction.temperature).collect()
}

/// Asserts that the point is in every range that a proof would rest on, and that it meets every row with some values
/// of the variables that the relaxation added.
#[track_caller]
pub fn assert_holds(name: &str, model: &Model<'_>, program: &Program, point: &[f64], tolerance: f64) {
    let (free, mut rest) = (meaningless(model, point), Program::default());
    let mut known = vec![None; program.vars().len()];
    for var in program.vars() {
        let domain = program.domain(var);
        match point.get(var.index()).filter(|_| !free.contains(&var)) {
            Some(&value) => {
                let is_inside = domain.widen(10.0 * tolerance).covers(Interval::point(value));
                assert!(is_inside, "{name}: {:?} is {value}, outside {domain:?}", model.var_label(var));
                known[var.index()] = Some(value);
                rest.add_var(Interval::ZERO)
            }
            None => rest.add_var(domain),
        };
    }
    let mut misses = Vec::new();
    for row in program.rows() {
        let terms = program.terms(row).iter().copied();
        let parts = terms.clone().filter_map(|(var, weight)| Some(weight * known[var.index()]?));
        let (sum, size) = parts.fold((0.0, 0.0), |(sum, size), part| (sum + part, size + part.abs()));
        let range = program.range(row).widen(tolerance * f64::max(size, 1.0)) - Interval::point(sum);
        let open: Vec<(Var, f64)> = terms.filter(|term| known[term.0.index()].is_none()).collect();
        if open.is_empty() {
            assert!(range.covers(Interval::ZERO), "{name}: {row:?} is missed by {}", range.clamp(0.0));
            continue;
        }
        let scale = open.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
        let slacks = [scale, -scale].map(|weight| (rest.add_var(Interval::at_least(0.0)), weight));
        misses.extend(slacks.map(|slack| slack.0));
        rest.add_row(open.into_iter().chain(slacks), range);
    }
    if !misses.is_empty() {
        misses.iter().for_each(|&miss| rest.add_cost(miss, 1.0));
        let solution = Clarabel.solve(&rest, &Goal::default());
        assert!(solution.is_solved(), "{name}: {:?}", solution.status);
        assert!(
            rest.cost_at(&solution.values) < 1e-5,
            "{name}: missed by {}",
            rest.cost_at(&solution.values)
        );
    }
}
