//! Plugs in a solver from outside the crates. This one is careless, and the bound stays true all the same.
//!
//! Run it with `cargo run --release -p heatwatt-planner --example custom_solver`.

use std::sync::Arc;

use heatwatt_planner::network::Network;
use heatwatt_planner::solver::{Clarabel, Goal, Program, Solution};
use heatwatt_planner::{Options, Solver, solve};

/// Clarabel, stopped at this accuracy.
struct Hasty(f64);

impl Solver for Hasty {
    fn name(&self) -> &str {
        "hasty"
    }

    fn solve(&self, program: &Program, goal: &Goal) -> Solution {
        let mut goal = *goal;
        goal.tolerance = self.0;
        Clarabel.solve(program, &goal)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let example = heatwatt_fixtures::find("bus6-node8").ok_or("no such example")?;
    let network = Network::new(toml::from_str(example.toml)?)?;
    for tolerance in [1e-2, 1e-4, 1e-8] {
        let mut options = Options::default();
        options.solver = Some(Arc::new(Hasty(tolerance)));
        let plan = solve(&network, &options, &())?;
        println!(
            "accuracy {tolerance:e}: cost {:.2}, bound {:.2}",
            plan.cost,
            plan.lower_bound.ok_or("no bound")?
        );
    }
    Ok(())
}
