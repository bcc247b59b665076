//! Plugs in a relaxation from outside the crates, and sets its bound beside the built-in ones.
//!
//! Run it with `cargo run --release -p heatwatt-planner --example custom_relaxation`.

use std::sync::Arc;

use heatwatt_planner::model::{Bounds, Model};
use heatwatt_planner::network::{Losses, Network};
use heatwatt_planner::relax::{McCormick, cuts};
use heatwatt_planner::solver::{Interval, Program};
use heatwatt_planner::{Method, Options, Relaxation, solve};

/// McCormick, told that water is never hotter than the hottest plant makes it.
struct NeverHotter;

impl Relaxation for NeverHotter {
    fn name(&self) -> &str {
        "never-hotter"
    }

    fn bounds(&self, model: &Model<'_>) -> Option<Bounds> {
        let mut bounds = model.bounds();
        let heated = model
            .junctions()
            .iter()
            .filter(|junction| !junction.sources.is_empty() || junction.load_mw < 0.0);
        let hottest = heated.map(|junction| bounds[junction.temperature].hi).fold(0.0, f64::max);
        for junction in model.junctions() {
            let range = &mut bounds[junction.temperature];
            *range = Interval::new(range.lo, range.clamp(hottest));
        }
        Some(bounds)
    }

    fn relax(&self, model: &Model<'_>, bounds: &Bounds) -> Program {
        let mut program = McCormick.relax(model, bounds);
        model.junctions().iter().for_each(|junction| cuts::junction_envelope(&mut program, model, junction));
        program
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let example = heatwatt_fixtures::find("bus6-node8").ok_or("no such example")?;
    let network = Network::new(toml::from_str(example.toml)?)?;
    let own: Arc<dyn Relaxation> = Arc::new(NeverHotter);
    for (method, relaxation) in [
        (Method::McCormick, None),
        (Method::McCormick, Some(own)),
        (Method::Strengthened, None),
        (Method::Certified, None),
    ] {
        let mut options = Options::default();
        (options.method, options.relaxation, options.losses) = (method, relaxation, Some(Losses::Exact));
        let plan = solve(&network, &options, &())?;
        println!(
            "{:13} cost {:.2}, bound {:.2}, feasible: {}",
            plan.method,
            plan.cost,
            plan.lower_bound.ok_or("no bound")?,
            plan.feasible
        );
    }
    Ok(())
}
