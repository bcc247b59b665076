//! Which periods a model covers, and how it meets the periods before and after.
//!
//! Periods are joined only by their *state*: the levels of stores, what has a ramp limit, and what is on.

use std::ops::Range;

use heatwatt_network::{Network, Regulation};

use crate::Blueprint;
use crate::link::links;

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
///
/// A state, or its prices, has an entry for each unit: its level, or else its ramped output, or else whether it is on,
/// or else 0. After those come the further entries of units, such as the hours on or off, and the ramped supply temperatures.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The periods, from 0.
    pub periods: Range<usize>,
    /// The state before them.
    pub entry: Entry,
    /// What the state after them is charged. Without prices, stores must end at their final level or above.
    pub exit_prices: Option<Vec<f64>>,
}

impl Span {
    /// Periods that stand alone.
    pub fn new(periods: Range<usize>) -> Self {
        Self { periods, entry: Entry::Initial, exit_prices: None }
    }
}

/// Cuts the horizon wherever nothing ties a period to the one before, under any regulation mode.
pub fn tied_blocks(network: &Network) -> Vec<Range<usize>> {
    blocks_under(network, Regulation::QualityQuantity)
}

impl Blueprint<'_> {
    /// Cuts the horizon wherever nothing ties a period to the one before: no store, no unit to switch, no ramp limit that could bind.
    pub fn tied_blocks(&self) -> Vec<Range<usize>> {
        blocks_under(self.network, self.regulation)
    }
}

fn blocks_under(network: &Network, regulation: Regulation) -> Vec<Range<usize>> {
    let links = links(network, regulation);
    let is_tied = |period| {
        network.dynamics().is_some() || links.iter().flatten().any(|link| link.binds(network, period))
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
