//! What every [`Solver`] must do. The same tests run on each.

use heatwatt_solver::{Goal, Interval, Program, Solution, Solver, Status};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

macro_rules! suite {
    ($module:ident, $solver:expr) => {
        suite!($module, $solver, linear_program, quadratic_program, ranges_and_fixed_and_free_variables, idle_huge_bounds, nothing_to_solve, infeasible, unbounded, not_a_number, past_the_deadline, known_optima);
    };
    ($module:ident, $solver:expr, $($test:ident),*) => {
        mod $module {
            $(
                #[test]
                fn $test() { super::$test(&$solver); }
            )*
        }
    };
}

suite!(native, heatwatt_solver::Native);
suite!(clarabel, heatwatt_solver::Clarabel);
#[cfg(feature = "highs")]
suite!(highs, heatwatt_solver::Highs);

/// Solves, and checks the point, the duals, the cost and the bound that the duals prove.
#[track_caller]
fn assert_optimum(solver: &dyn Solver, program: &Program, values: &[f64], duals: &[f64], cost: f64) {
    let solution = solver.solve(program, &Goal::default());
    assert_eq!(solution.status, Status::Optimal);
    for (found, wanted) in solution.values.iter().zip(values).chain(solution.duals.iter().zip(duals)) {
        assert!((found - wanted).abs() < 1e-5, "{solution:?}");
    }
    let bound = program.proven_bound(&solution).bound();
    assert!(
        (program.cost_at(&solution.values) - cost).abs() < 1e-6 && bound <= cost && bound > cost - 1e-4,
        "{bound}"
    );
}

/// The cheap unit runs to its limit of 6, so the dear one sets the price, and the limit is worth the difference.
fn two_units(most: f64) -> Program {
    let mut program = Program::default();
    let [cheap, dear] = [2.0, 5.0].map(|rate| {
        let var = program.add_var(Interval::new(0.0, most));
        program.add_cost(var, rate);
        program.set_typical(var, 10.0);
        program.imply(var, Interval::new(0.0, 10.0));
        var
    });
    program.add_row(cheap + dear, Interval::point(10.0));
    program.add_row(2.0 * cheap, Interval::at_most(12.0));
    program
}

fn linear_program(solver: &dyn Solver) {
    assert_optimum(solver, &two_units(20.0), &[6.0, 4.0], &[5.0, -1.5], 32.0);
}

fn idle_huge_bounds(solver: &dyn Solver) {
    assert_optimum(solver, &two_units(1e12), &[6.0, 4.0], &[5.0, -1.5], 32.0);
}

/// x² + xy + 2y² + 1 on x + y = 4: both slopes, 2x + y and x + 4y, are 7 at (3, 1).
fn quadratic_program(solver: &dyn Solver) {
    let mut program = Program::default();
    let [x, y] = [(); 2].map(|()| program.add_var(Interval::new(-9.0, 9.0)));
    [(x, x, 1.0), (y, x, 1.0), (y, y, 2.0)]
        .into_iter()
        .for_each(|(a, b, weight)| program.add_quadratic_cost(a, b, weight));
    program.add_constant_cost(1.0);
    program.add_row(x + y, Interval::point(4.0));
    assert_optimum(solver, &program, &[3.0, 1.0], &[7.0], 15.0);
}

fn ranges_and_fixed_and_free_variables(solver: &dyn Solver) {
    for (rate, value) in [(1.0, 3.0), (-1.0, 5.0)] {
        let mut program = Program::default();
        let (free, fixed) = (program.add_var(Interval::ALL), program.add_var(Interval::point(2.0)));
        program.imply(free, Interval::new(-9.0, 9.0));
        program.add_cost(free, rate);
        program.add_row(free - fixed + free - free, Interval::new(1.0, 3.0));
        assert_optimum(solver, &program, &[value, 2.0], &[rate], rate * value);
    }
}

fn nothing_to_solve(solver: &dyn Solver) {
    let mut program = Program::default();
    program.add_constant_cost(3.0);
    assert_optimum(solver, &program, &[], &[], 3.0);
}

fn infeasible(solver: &dyn Solver) {
    let program = two_units(4.0);
    let solution = solver.solve(&program, &Goal::default());
    assert_eq!(solution.status, Status::Infeasible);
    assert!(solution.duals.is_empty() || program.is_disproved_by(&solution.duals));
    assert!(!two_units(20.0).is_disproved_by(&solution.duals));
}

fn unbounded(solver: &dyn Solver) {
    let mut program = Program::default();
    let [x, y] = [(); 2].map(|()| program.add_var(Interval::at_least(0.0)));
    program.add_cost(x, -1.0);
    program.add_row(x - y, Interval::at_most(1.0));
    let solution = solver.solve(&program, &Goal::default());
    assert!(matches!(solution.status, Status::Unbounded | Status::Failed), "{solution:?}");
    assert_eq!(program.proven_bound(&solution).bound(), f64::NEG_INFINITY);
}

fn not_a_number(solver: &dyn Solver) {
    let mut program = two_units(20.0);
    program.add_cost(program.vars().next().unwrap(), f64::NAN);
    assert_eq!(solver.solve(&program, &Goal::default()).status, Status::Failed);
}

type WeightsAndDual = ([i32; 6], i32);

/// Random programs built round a point and duals that meet the conditions for an optimum.
fn known_optima(solver: &dyn Solver) {
    let var = (-2.0..2.0, prop_oneof![Just(0.0), 0.1..2.0]);
    let row = (prop::array::uniform6(-3..=3_i32), -2..=2_i32);
    let programs = (prop::array::uniform6(var), prop::collection::vec(row, 1..6), -0.5..0.5);
    let mut runner = TestRunner::new(Config {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    });
    let check = |(vars, rows, noise): ([(f64, f64); 6], Vec<WeightsAndDual>, f64)| {
        let (mut program, point) = (Program::default(), vars.map(|var| var.0));
        let handles = vars.map(|(value, curvature)| {
            let var = program.add_var(Interval::new(-3.0, 3.0));
            program.add_quadratic_cost(var, var, curvature);
            program.add_cost(var, -2.0 * curvature * value);
            var
        });
        for (weights, dual) in rows {
            let terms: Vec<_> = handles.into_iter().zip(weights.map(f64::from)).collect();
            let at: f64 = terms.iter().map(|&(var, weight)| weight * point[var.index()]).sum();
            terms.iter().for_each(|&(var, weight)| program.add_cost(var, weight * f64::from(dual)));
            program.add_row(
                terms,
                [
                    Interval::point(at),
                    Interval::at_most(at),
                    Interval::point(at).widen(1.0),
                    Interval::at_least(at),
                    Interval::point(at),
                ][(dual + 2) as usize],
            );
        }
        let (optimum, solution) = (program.cost_at(&point), solver.solve(&program, &Goal::default()));
        prop_assert!(
            solution.is_solved() && (program.cost_at(&solution.values) - optimum).abs() < 1e-5,
            "{solution:?}"
        );
        prop_assert!((optimum - 1e-4..=optimum + 1e-12).contains(&program.proven_bound(&solution).bound()));
        let spoil = |numbers: &[f64]| {
            numbers.iter().enumerate().map(|(k, number)| number + noise * (k as f64 - 1.5)).collect()
        };
        let spoiled = Solution::new(Status::Optimal, spoil(&solution.values), spoil(&solution.duals));
        prop_assert!(
            program.proven_bound(&spoiled).bound() <= optimum + 1e-12
                && !program.is_disproved_by(&spoiled.duals)
        );
        let again = solver.solve_from(&program, &Goal::default(), &spoiled);
        prop_assert!(
            again.is_solved() && (program.cost_at(&again.values) - optimum).abs() < 1e-5,
            "{again:?}"
        );
        Ok(())
    };
    runner.run(&programs, check).unwrap();
}

fn past_the_deadline(solver: &dyn Solver) {
    // A chain of rows, which no presolve finishes off.
    let mut program = Program::default();
    let vars: Vec<_> = (0..30).map(|_| program.add_var(Interval::new(0.0, 9.0))).collect();
    vars.iter().zip(1..).for_each(|(&var, k)| program.add_cost(var, f64::from(1 + k * k % 7)));
    for three in vars.windows(3) {
        program.add_row([(three[0], 1.0), (three[1], 2.0), (three[2], 1.5)], Interval::at_least(3.0));
    }
    let mut goal = Goal::default();
    goal.deadline = Some(std::time::Instant::now());
    assert_eq!(solver.solve(&program, &goal).status, Status::Stopped);
    goal.deadline = Some(std::time::Instant::now() + std::time::Duration::from_secs(3600));
    assert_eq!(solver.solve(&program, &goal).status, Status::Optimal);
}
