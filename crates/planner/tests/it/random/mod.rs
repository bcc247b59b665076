//! Small seeded cases with everything that real networks do.
//!
//! A steady state of the water is worked out first, and the limits and units are put round it. So
//! a case is known to be feasible without asking the planner, unless it is strained afterwards.

mod dice;
mod drawing;
pub mod features;
mod supply;
mod water;

pub use dice::Dice;
use heatwatt_network::case::Case;
use heatwatt_network::{Network, Regulation};
use serde_json::{Value, json};
pub use water::drop_bar;

/// What kind of case to make. The seed decides the rest.
#[derive(Debug, Clone)]
pub struct Recipe {
    pub seed: u64,
    pub periods: usize,
    pub nodes: usize,
    /// Circuit layout, which has no hydraulics and no reversible pipes.
    pub circuit: bool,
    pub meshed: bool,
    pub reversible: bool,
    pub hydraulics: bool,
    /// Tanks, batteries and ramps.
    pub tied: bool,
    /// A twentieth of the load, on ground warmer than the lowest return temperature.
    pub summer: bool,
    /// Limits of a million where the author did not care.
    pub lazy: bool,
    /// Loads moved away from the known steady state, so that the case may be infeasible.
    pub strained: bool,
}

/// A case, and the regulation modes under which it is known to have a plan.
pub struct Sample {
    pub case: Case,
    pub feasible_under: Vec<Regulation>,
    /// The flows of that plan in each period, as a share of the nominal ones.
    pub flow_shares: Vec<f64>,
}

impl Sample {
    pub fn network(&self) -> Network {
        Network::new(self.case.clone()).unwrap_or_else(|faults| panic!("{}: {faults}", self.case.name))
    }
}

impl Recipe {
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice::new(!seed);
        let tied = dice.chance(0.35);
        Self {
            seed,
            periods: if tied { 2 + dice.below(3) } else { 1 + dice.below(2) },
            nodes: 2 + dice.below(5),
            circuit: dice.chance(0.2),
            meshed: dice.chance(0.4),
            reversible: dice.chance(0.3),
            hydraulics: dice.chance(0.3),
            tied,
            summer: dice.chance(0.2),
            lazy: dice.chance(0.12),
            strained: dice.chance(0.15),
        }
    }

    pub fn sample(&self) -> Sample {
        let mut dice = Dice::new(self.seed);
        let water = water::Water::new(self, &mut dice);
        let mut case = json!({
            "format": 1,
            "name": format!("random-{}", self.seed),
            "horizon": { "periods": self.periods, "step_hours": dice.pick(&[1.0, 1.0, 0.25, 2.0]) },
            "heat": drawing::heat(self, &water, &mut dice),
        });
        supply::add(&mut case, self, &water, &mut dice);
        let mut feasible_under = vec![Regulation::Quantity, Regulation::QualityQuantity];
        if water.is_steady() {
            feasible_under.push(Regulation::Quality);
        }
        if self.strained || water.plants.iter().flat_map(|plant| &plant.heat_mw).any(|&heat| heat < 0.0) {
            feasible_under.clear();
        }
        let case = serde_json::from_value(case).expect("the generator writes a case");
        Sample { case, feasible_under, flow_shares: water.shares }
    }

    fn has_pressures(&self) -> bool {
        self.hydraulics && !self.circuit
    }
}

/// Appends to an array, which is made if it is missing.
fn push(array: &mut Value, item: Value) {
    match array.as_array_mut() {
        Some(items) => items.push(item),
        None => *array = json!([item]),
    }
}
