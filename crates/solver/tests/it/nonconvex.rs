//! The local solver on problems solved by hand.

use heatwatt_solver::{
    Curve, Definition, Interval, Limits, Program, Start, Status, solve_elastically, solve_locally,
};

/// x to this power.
struct Power(i32);

impl Curve for Power {
    fn at(&self, x: f64) -> [f64; 3] {
        let n = f64::from(self.0);
        [x.powi(self.0), n * x.powi(self.0 - 1), n * (n - 1.0) * x.powi((self.0 - 2).max(0))]
    }
}

/// The least x + 4y with x·y = `area`, both at most 10. It costs 4·√area, at x = 2·√area.
fn fence(area: f64) -> (Program, [Definition<Power>; 1]) {
    let mut program = Program::default();
    let [x, y] = [(); 2].map(|()| program.add_var(Interval::new(0.0, 10.0)));
    let product = program.add_var(Interval::ALL);
    program.add_cost(x, 1.0);
    program.add_cost(y, 4.0);
    program.add_row(1.0 * product, Interval::point(area));
    (program, [Definition::new(product, Some(x), Power(1), y)])
}

#[test]
fn a_bilinear_row_from_infeasible_starts() {
    let (program, definitions) = fence(9.0);
    for start in [[10.0, 10.0, 0.0], [0.1, 0.1, 0.0], [-5.0, 30.0, 0.0]] {
        let solution = solve_locally(&program, &definitions, Start::Guess(&start), Limits::default());
        assert_eq!(solution.status, Status::Optimal);
        for (found, wanted) in solution.values.iter().chain(&solution.duals).zip([6.0, 1.5, 9.0, 2.0 / 3.0]) {
            assert!((found - wanted).abs() < 1e-5, "{solution:?}");
        }
    }
}

#[test]
fn a_concave_cost_ends_in_the_corner_that_it_starts_near() {
    let mut program = Program::default();
    let (x, square, cost) = (
        program.add_var(Interval::new(-1.0, 2.0)),
        program.add_var(Interval::ALL),
        program.add_var(Interval::ALL),
    );
    program.add_cost(cost, 1.0);
    program.add_row(cost + square, Interval::ZERO);
    for (start, corner) in [(-0.8, -1.0), (0.8, 2.0)] {
        let solution = solve_locally(
            &program,
            &[Definition::new(square, None, Power(2), x)],
            Start::Near(&[start, 0.0, -0.64]),
            Limits::default(),
        );
        assert!(solution.is_solved() && (solution.value(x) - corner).abs() < 1e-6, "{solution:?}");
    }
}

#[test]
fn an_impossible_row_is_not_called_infeasible_but_restoration_measures_it() {
    let (program, definitions) = fence(130.0);
    let status = solve_locally(&program, &definitions, Start::Guess(&[5.0; 3]), Limits::default()).status;
    assert!(matches!(status, Status::Failed | Status::Stopped));
    let (_, misses) = solve_elastically(&program, &definitions, &|_| true, &[5.0; 3], Limits::default());
    assert!((misses[0].1 - 30.0).abs() < 1e-4, "{misses:?}");
}

#[test]
fn it_stops_and_is_cut_off_when_told() {
    let (program, definitions) = fence(9.0);
    let (mut stopped, mut cut) = (Limits::default(), Limits::default());
    (stopped.stop, cut.cutoff) = (&|| true, 11.0);
    for (limits, status) in [(stopped, Status::Stopped), (cut, Status::CutOff)] {
        assert_eq!(solve_locally(&program, &definitions, Start::Guess(&[5.0; 3]), limits).status, status);
    }
}
