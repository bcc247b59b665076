//! Either-or conditions.

use heatwatt_solver::Var;

use crate::Bounds;

/// What a [`Disjunction`] decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChoiceKind {
    /// Which way a pipe runs: a side for each flow, with its valve if it has one.
    Direction,
    /// Whether a store charges: the two ways of a battery, or of the water at a reversible plant.
    Charging,
}

/// Variables that are never negative, and that are all zero unless their side is the one chosen.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Side {
    /// The one that says how much the side is used.
    pub main: Var,
    /// Those that go with it.
    pub others: Vec<Var>,
}

impl Side {
    /// All of its variables.
    pub fn vars(&self) -> impl Iterator<Item = Var> + Clone + '_ {
        std::iter::once(self.main).chain(self.others.iter().copied())
    }
}

/// Any number of sides, of which at most one is in use.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Disjunction {
    /// What it decides.
    pub kind: ChoiceKind,
    /// The sides.
    pub sides: Vec<Side>,
}

impl Disjunction {
    pub(crate) fn new(kind: ChoiceKind, mains: impl IntoIterator<Item = Var>) -> Self {
        Self { kind, sides: mains.into_iter().map(|main| Side { main, others: Vec::new() }).collect() }
    }

    /// The variables of all sides.
    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.sides.iter().flat_map(Side::vars)
    }

    /// The variables that are zero if this side is chosen.
    pub fn all_but(&self, chosen: usize) -> impl Iterator<Item = Var> + '_ {
        let others = self.sides.iter().enumerate().filter(move |&(k, _)| k != chosen);
        others.flat_map(|(_, side)| side.vars())
    }

    /// The side that scores highest; of equals, the first.
    pub fn best(&self, score: impl Fn(&Side) -> f64) -> usize {
        let scores = self.sides.iter().map(score).enumerate();
        scores.reduce(|best, next| if next.1 > best.1 { next } else { best }).map_or(0, |best| best.0)
    }

    /// Whether a box lets the main variables of several sides be used.
    pub fn is_open(&self, bounds: &Bounds) -> bool {
        self.sides.iter().filter(|side| bounds[side.main].hi > 0.0).count() > 1
    }

    /// For the direction of a pipe, its flow each way.
    pub fn flows(&self) -> Option<[Var; 2]> {
        match (self.kind, &self.sides[..]) {
            (ChoiceKind::Direction, [along, against]) => Some([along.main, against.main]),
            _ => None,
        }
    }
}

/// A [`Disjunction`] of two sides, as [`Model::choices`](crate::Model::choices) gives it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The groups, each led by its main variable: a pipe's two flows, or a battery's charging and discharging.
    pub sides: [Vec<Var>; 2],
    /// Whether it is the direction of a pipe.
    pub is_direction: bool,
}

impl Choice {
    pub(crate) fn of(disjunction: &Disjunction) -> Option<Self> {
        let [first, second] = &disjunction.sides[..] else { return None };
        let sides = [first, second].map(|side| side.vars().collect());
        Some(Self { sides, is_direction: disjunction.kind == ChoiceKind::Direction })
    }
}

#[cfg(test)]
mod tests {
    use heatwatt_solver::{Interval, Program};

    use super::*;

    #[test]
    fn a_choice_of_three_stays_open_until_one_side_is_left() {
        let mut program = Program::default();
        let vars = [(); 3].map(|()| program.add_var(Interval::at_least(0.0)));
        let choice = Disjunction::new(ChoiceKind::Charging, vars);
        let mut bounds = Bounds(vec![Interval::at_least(0.0); 3]);
        bounds.close([vars[0]]);
        assert!(choice.is_open(&bounds));
        let chosen = choice.best(|side| f64::from(side.main != vars[0]));
        bounds.close(choice.all_but(chosen));
        assert_eq!(vars.map(|var| bounds.is_closed(var)), [true, false, true]);
        assert!(!choice.is_open(&bounds));
    }
}
