//! Holds a plan against the exact physics and every limit of its case.

mod circuit;
mod commitment;
mod dynamics;
mod grid;
mod ledger;
mod miss;
mod plants;
mod pressure;
mod units;

use heatwatt_network::plan::Plan;
use heatwatt_network::{Faults, Network};

use crate::series::Values;
use crate::view::{View, begun};
use crate::{Measure, Totals};
use ledger::Ledger;
pub use miss::Miss;

/// How well a plan obeys the exact physics.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// The cost, recomputed from the plan's schedules.
    pub cost: f64,
    /// The greatest miss in each [`Measure`] that has any, within its tolerance or not.
    pub worst: Vec<Miss>,
    /// The misses over their tolerance, one for each item and rule, worst first. At most 50.
    pub misses: Vec<Miss>,
    /// How many more of those there are.
    pub unlisted: usize,
}

impl Audit {
    /// Whether the plan obeys the physics and every limit, and states its true cost.
    pub fn feasible(&self) -> bool {
        self.misses.is_empty()
    }

    /// Whether the plan obeys the physics and every limit, whatever cost it states.
    pub fn operable(&self) -> bool {
        self.misses.iter().all(|miss| miss.measure == Measure::Cost)
    }
}

/// Holds a plan against the exact physics, under the regulation and from the state that the plan gives.
///
/// Prices are not read. `drop_bar`, `head_bar` and `pump_mw` are checked where the plan has them.
/// A value that is not finite is a miss of infinite size. With `heat.dynamics`, the [replay](crate::replay) takes
/// the place of the nodes' heat balances: each of its figures that is over its tolerance is a miss.
///
/// # Errors
/// The plan does not fit the case: an item or an array is missing, unknown or of the wrong length,
/// or the case lacks what the plan's regulation needs.
pub fn audit(network: &Network, plan: &Plan) -> Result<Audit, Faults> {
    let network = &*begun(network, plan)?;
    let view = View::new(network, plan)?;
    let mut ledger = Ledger::new(network, turnover_mw(&view));
    units::check(&view, &mut ledger);
    commitment::check(&view, &mut ledger);
    grid::check(&view, &mut ledger);
    circuit::check(&view, plan.regulation, &mut ledger)?;
    plants::check(&view, plan.regulation, &mut ledger);
    pressure::check(&view, &mut ledger);
    dynamics::check(&view, &mut ledger);
    Ok(ledger.close(plan.cost, Totals::of(&view).cost))
}

/// All loads and outputs together, in the period in which that is most.
fn turnover_mw(view: &View<'_>) -> f64 {
    let network = view.network;
    let loads =
        network.buses().iter().map(|bus| &bus.load_mw).chain(network.consumers().iter().map(|c| &c.load_mw));
    let outputs = view.units.iter().flat_map(|unit| [unit.power, unit.heat]);
    let mut sums = vec![0.0; network.periods()];
    for values in loads.map(|load| Values::of(network, load)).chain(outputs) {
        sums.iter_mut().enumerate().for_each(|(t, sum)| *sum += values.at(t).abs());
    }
    sums.into_iter().fold(0.0, f64::max)
}
