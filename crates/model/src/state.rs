//! The state between two periods of a model: its values, and its prices.

use std::collections::HashMap;

use heatwatt_network::state::State;
use heatwatt_solver::{Row, Solution, Var};

use crate::link::Link;
use crate::{Item, LabelKind, Model};

impl Model<'_> {
    /// The state at the end of a period; see [`Span`](crate::Span).
    pub fn state(&self, period: usize, values: &[f64]) -> Vec<f64> {
        let value = |(link, var): (&Option<Link>, &Option<Var>)| match *link {
            Some(Link::Timer(unit)) => self.hours(unit, period, values),
            _ => var.map_or(0.0, |var| values[var.index()]),
        };
        self.blueprint.links.iter().zip(&self.period(period).links).map(value).collect()
    }

    /// For how long a unit has been on (positive) or off at the end of a period.
    fn hours(&self, unit: usize, period: usize, values: &[f64]) -> f64 {
        let is_on = |t: usize| self.period(t).units[unit].on().is_some_and(|on| values[on.index()] > 0.5);
        let alike = (self.first_period..=period).rev().take_while(|&t| is_on(t) == is_on(period)).count();
        let sign = if is_on(period) { 1.0 } else { -1.0 };
        let earlier = match self.hours_before[unit] {
            _ if self.first_period + alike <= period => 0.0,
            Some(hours) => (sign * hours).max(0.0),
            None => State::LONG_H,
        };
        sign * (earlier + alike as f64 * self.blueprint.network.step_hours()).min(State::LONG_H)
    }

    /// The variables of the state before a period.
    fn links_before(&self, period: usize) -> &[Option<Var>] {
        if period == self.first_period { &self.entries } else { &self.period(period - 1).links }
    }

    /// The rows that take in the state of the period before.
    pub fn ties(&self) -> impl Iterator<Item = Row> + '_ {
        self.periods.iter().flat_map(|period| &period.ties).copied()
    }

    /// What one more unit of each state before `period` adds to the cost from then on.
    pub fn state_prices(&self, period: usize, solution: &Solution) -> Vec<f64> {
        let before = self.links_before(period);
        let slots: HashMap<Var, usize> =
            before.iter().enumerate().filter_map(|(slot, var)| Some(((*var)?, slot))).collect();
        let mut prices = vec![0.0; before.len()];
        for &row in &self.period(period).ties {
            for (var, weight) in self.program.terms(row) {
                slots.get(var).iter().for_each(|&&slot| prices[slot] -= weight * solution.dual(row));
            }
        }
        prices
    }

    /// Prices on the state after the last period that leave its solution optimal: a store keeps the value that it has then.
    pub fn closing_prices(&self, solution: &Solution) -> Vec<f64> {
        let ties = &self.period(self.periods().end - 1).ties;
        let dual = |kind, unit| {
            let is_it = |row: &&Row| {
                self.row_label(**row).is_some_and(|own| (own.kind, own.item) == (kind, Item::Unit(unit)))
            };
            ties.iter().find(is_it).map_or(0.0, |&row| solution.dual(row))
        };
        let price = |link: &Option<Link>| match *link {
            Some(Link::Level(unit)) => dual(LabelKind::Storage, unit),
            Some(Link::Origin(unit)) => dual(LabelKind::Origin, unit),
            _ => 0.0,
        };
        self.blueprint.links.iter().map(price).collect()
    }

    /// The variables of this model's state before its first period, with the same ones in `whole`.
    pub(crate) fn entry_counterparts<'b>(
        &'b self,
        whole: &'b Model<'_>,
    ) -> impl Iterator<Item = (Var, Var)> + 'b {
        self.entries
            .iter()
            .zip(whole.links_before(self.first_period))
            .filter_map(|(own, theirs)| own.zip(*theirs))
    }

    /// The part of a point of `whole` that falls in this model's periods, as a point of this model.
    pub fn part_of(&self, whole: &Model<'_>, values: &[f64]) -> Vec<f64> {
        let mut part = vec![0.0; self.var_labels.len()];
        self.counterparts(whole)
            .chain(self.entry_counterparts(whole))
            .for_each(|(own, theirs)| part[own.index()] = values[theirs.index()]);
        part
    }
}
