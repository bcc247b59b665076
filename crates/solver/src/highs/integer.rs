//! HiGHS's MILP solver. It takes no squares, so their tangents are added between solves.

use ::highs::{HighsModelStatus, RowProblem, Sense};

use crate::{Budget, Mixed, Program, Searched};

const MOST_ROUNDS: usize = 30;
/// The work of a node, over the rows.
const PIVOTS_PER_NODE: f64 = 20.0;

/// None if HiGHS fails.
pub(super) fn solve(problem: &Mixed, budget: &Budget<'_>) -> Option<Searched> {
    let (mut program, epigraphs) = problem.linearised();
    if program.is_malformed() || program.is_disproved_by_its_bounds() || problem.binaries.is_empty() {
        return None;
    }
    let (mut best, mut cost) = (Searched { values: None, bound: f64::NEG_INFINITY }, budget.ceiling);
    for _ in (0..MOST_ROUNDS).take_while(|_| !(budget.stop)()) {
        let Searched { values, bound } = solve_linear(&program, problem, budget)?;
        best.bound = best.bound.max(bound);
        let Some(mut values) = values else { break };
        let (rows, tolerance) = (program.rows().len(), 0.2 * budget.gap / epigraphs.len() as f64);
        epigraphs.iter().for_each(|epigraph| epigraph.refine(&mut program, &values, tolerance));
        values.truncate(problem.program.vars().len());
        if problem.program.cost_at(&values) < cost {
            (cost, best.values) = (problem.program.cost_at(&values), Some(values));
        }
        if cost - best.bound <= budget.gap || program.rows().len() == rows {
            break;
        }
    }
    Some(best)
}

fn solve_linear(program: &Program, problem: &Mixed, budget: &Budget<'_>) -> Option<Searched> {
    let (mut theirs, mut is_binary) = (RowProblem::new(), vec![false; program.vars().len()]);
    problem.binaries.iter().for_each(|var| is_binary[var.index()] = true);
    let mut column = |var| {
        let bounds = program.bounds(var);
        theirs.add_column_with_integrality(
            program.linear_cost(var),
            bounds.lo..=bounds.hi,
            is_binary[var.index()],
        )
    };
    let columns: Vec<_> = program.vars().map(&mut column).collect();
    for row in program.rows() {
        let terms = program.terms(row).iter().map(|&(var, weight)| (columns[var.index()], weight));
        theirs.add_row(program.range(row).lo..=program.range(row).hi, terms.collect::<Vec<_>>());
    }
    let mut model = theirs.try_optimise(Sense::Minimise).ok()?;
    model.make_quiet();
    model.try_set_option("parallel", "off").ok()?;
    model.try_set_option("mip_rel_gap", 0.0).ok()?;
    model.try_set_option("mip_abs_gap", 0.7 * budget.gap).ok()?;
    model.try_set_option("time_limit", budget.seconds).ok()?;
    let nodes = budget.work / (PIVOTS_PER_NODE * program.rows().len().max(1) as f64);
    model.try_set_option("mip_max_nodes", (nodes as i32).max(1)).ok()?;
    let solved = model.try_solve().ok()?;
    if solved.status() == HighsModelStatus::Infeasible {
        return Some(Searched { values: None, bound: f64::INFINITY });
    }
    let bound = solved.double_info_value(c"mip_dual_bound").ok()? + program.constant_cost();
    let values = solved.get_solution().columns().to_vec();
    let is_point = solved.objective_value().is_finite() && values.len() == columns.len();
    Some(Searched { values: Some(values).filter(|_| is_point), bound })
}
