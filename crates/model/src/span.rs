//! Which periods a model covers, and how it meets the periods before and after.
//!
//! Periods are joined only by each unit's *state*: a store's level, or the output of a unit with a
//! ramp limit. State vectors have one entry per unit, 0 for units that have none.

use std::ops::Range;

use heatwatt_network::Network;

use crate::build::output_range;

/// The state before a model's first period.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// The case's initial state; after the first period of the case, no ramp limit.
    #[default]
    Initial,
    /// This state.
    Known(Vec<f64>),
    /// Any state, credited at these prices. With the same prices on the exit of the model before,
    /// the sum of the two optima is a lower bound on the joint optimum.
    Priced(Vec<f64>),
}

/// Consecutive periods and their boundary conditions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The periods, from 0.
    pub periods: Range<usize>,
    /// The state before them.
    pub entry: Entry,
    /// What the state after them is charged. Without prices, stores must end at their initial level or above.
    pub exit_prices: Option<Vec<f64>>,
}

impl Span {
    /// Periods that stand alone.
    pub fn new(periods: Range<usize>) -> Self {
        Self { periods, entry: Entry::Initial, exit_prices: None }
    }
}

/// Cuts the horizon wherever nothing ties a period to the one before: no store, and no ramp limit that could bind.
pub fn tied_blocks(network: &Network) -> Vec<Range<usize>> {
    let is_tied = |period: usize| {
        network.units().iter().any(|unit| {
            let binds = unit.ramp.is_some_and(|ramp| {
                let [before, now] = [period - 1, period].map(|t| output_range(network, unit, ramp.output, t));
                (now - before).magnitude() > ramp.mw_per_h * network.step_hours()
            });
            binds || unit.store.is_some_and(|store| store.capacity_mwh > 0.0)
        })
    };
    let mut blocks: Vec<Range<usize>> = Vec::new();
    for period in 0..network.periods() {
        match blocks.last_mut() {
            Some(block) if is_tied(period) => block.end += 1,
            _ => blocks.push(period..period + 1),
        }
    }
    blocks
}
