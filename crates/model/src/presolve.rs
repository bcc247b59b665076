//! The model that is left once its switches are decided.

use heatwatt_solver::{Interval, Row, Var};

use crate::{Item, Model, Switch};

/// The share of its terms by which a row may be missed and still count as met.
const ROUNDING: f64 = 1e-8;

impl<'a> Model<'a> {
    /// The model with each switch as a point rounds it. None if that plainly breaks a unit's rules.
    ///
    /// It has the same variables and rows, so the two share their solutions. But the rows that the switches decide have
    /// become bounds, or are idle, which leaves a local solver an interior to work in.
    #[doc(hidden)]
    pub fn in_states(&self, values: &[f64]) -> Option<Self> {
        let mut fixed = self.clone();
        for Switch { on, gated } in &self.switches {
            let state = values[on.index()].round().clamp(0.0, 1.0);
            fixed.restrict(*on, Interval::point(state));
            gated.iter().filter(|_| state == 0.0).for_each(|&var| fixed.restrict(var, Interval::ZERO));
        }
        fixed.presolve()
    }

    /// A model of some periods of `whole`, in the states to which that is fixed.
    #[doc(hidden)]
    pub fn in_states_of(mut self, whole: &Model<'_>) -> Option<Self> {
        if self.switches.is_empty() || !whole.switches.is_empty() {
            return Some(self);
        }
        let pairs: Vec<(Var, Var)> = self.counterparts(whole).chain(self.entry_counterparts(whole)).collect();
        for (own, theirs) in pairs {
            if self.is_switched(self.var_labels[own.index()].item) {
                self.program.set_bounds(own, whole.program.bounds(theirs));
            }
        }
        self.presolve()
    }

    fn is_switched(&self, item: Item) -> bool {
        let units = self.blueprint.network.units();
        matches!(item, Item::Unit(i) if units[i].commitment.is_some() || !units[i].pieces.is_empty())
    }

    fn presolve(mut self) -> Option<Self> {
        self.switches.clear();
        let is_live = |value: Var| self.program.bounds(value) != Interval::ZERO;
        self.definitions.retain(|relation| is_live(relation.value));
        self.deratings.retain(|relation| is_live(relation.value));
        let is_decided = |row: &Row| {
            let item = self.row_labels[row.index()].item;
            item == Item::System || self.is_switched(item)
        };
        let mut rows: Vec<Row> = self.program.rows().filter(is_decided).collect();
        loop {
            let before = rows.len();
            for &row in &rows {
                self.absorb(row)?;
            }
            rows.retain(|&row| self.program.range(row) != Interval::ALL);
            if rows.len() == before {
                return (!self.program.is_disproved_by_its_bounds()).then_some(self);
            }
        }
    }

    /// Makes a row idle if bounds can say as much. None if no point meets it.
    fn absorb(&mut self, row: Row) -> Option<()> {
        let program = &mut self.program;
        let (mut range, mut free, mut give) = (program.range(row), Vec::new(), ROUNDING);
        for &(var, weight) in program.terms(row) {
            let share = program.bounds(var) * weight;
            if share.is_point() {
                (range, give) = (range - share, give + ROUNDING * share.magnitude());
            } else {
                free.push((var, weight));
            }
        }
        let reach: Interval = free.iter().map(|&(var, weight)| program.bounds(var) * weight).sum();
        if reach.intersect(range.widen(give)).is_empty() {
            return None;
        }
        let forced = [(reach.lo >= range.hi - give, 1.0), (reach.hi <= range.lo + give, -1.0)];
        match (forced.iter().find(|end| end.0), &free[..]) {
            (Some((_, sign)), _) => {
                for &(var, weight) in &free {
                    let own = program.bounds(var);
                    program
                        .set_bounds(var, Interval::point(if weight * sign > 0.0 { own.lo } else { own.hi }));
                }
            }
            _ if range.covers(reach) => {}
            (_, &[(var, weight)]) if !self.deratings.iter().any(|relation| relation.value == var) => {
                program.set_bounds(var, program.bounds(var).intersect(range * (1.0 / weight)));
            }
            _ => return Some(()),
        }
        program.set_range(row, Interval::ALL);
        Some(())
    }
}
