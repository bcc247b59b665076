//! A solve whose claims are checked.

use heatwatt_solver::{Goal, Interval, Program, Proof, Solution, Solver, Status};

/// What a solve has shown.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Attempt {
    /// An optimum, and the bound that its duals prove.
    Solved(Solution, Proof),
    /// A checked proof that there is no feasible point.
    Infeasible,
    /// No optimum: the solve was cut off, or failed. Its duals may still prove a bound.
    Unsolved(Solution, Proof),
}

/// Solves a program, and believes no bound and no infeasibility without checking it.
pub fn attempt(solver: &dyn Solver, program: &Program, goal: &Goal) -> Attempt {
    if program.is_disproved_by_its_bounds() {
        return Attempt::Infeasible;
    }
    let solution = solver.solve(program, goal);
    let proof = program.proven_bound(&solution);
    if solution.is_solved() {
        return Attempt::Solved(solution, proof);
    }
    let disproved = || {
        program.is_disproved_by(&solution.duals)
            || program.is_disproved_by(&solver.solve(&least_miss(program), &Goal::default()).duals)
    };
    if solution.status != Status::CutOff && disproved() {
        Attempt::Infeasible
    } else {
        Attempt::Unsolved(solution, proof)
    }
}

/// The program of missing the rows by as little as possible. It always has an optimum, and if that
/// is positive its duals are a certificate of infeasibility.
fn least_miss(program: &Program) -> Program {
    let mut elastic = program.without_rows();
    elastic.clear_cost();
    for row in program.rows() {
        let size = program.row_size(row);
        let slacks = [size, -size].map(|weight| (elastic.add_var(Interval::at_least(0.0)), weight));
        slacks.iter().for_each(|&(slack, _)| elastic.add_cost(slack, 1.0));
        elastic.add_row(program.terms(row).iter().copied().chain(slacks), program.range(row));
    }
    elastic
}
