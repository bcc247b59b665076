//! A solve whose claims are checked.

use heatwatt_solver::{Elastic, Goal, Program, Proof, Solution, Solver, Status};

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
    attempt_from(solver, program, goal, None)
}

/// As [`attempt`], with a [start](Solver::solve_from) for the solver.
#[doc(hidden)]
pub fn attempt_from(
    solver: &dyn Solver,
    program: &Program,
    goal: &Goal,
    start: Option<&Solution>,
) -> Attempt {
    if program.is_disproved_by_its_bounds() {
        return Attempt::Infeasible;
    }
    let solution =
        start.map_or_else(|| solver.solve(program, goal), |start| solver.solve_from(program, goal, start));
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
    let mut costless = program.clone();
    costless.clear_cost();
    Elastic::new(&costless, |_| true, 1.0).program
}
