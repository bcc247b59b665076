//! The heat network on its own: how near it can come to what the units offer it.

use heatwatt_solver::{Interval, Row, Var};

use crate::{Item, LabelKind, Model};

impl Model<'_> {
    /// Whether a variable belongs to the units or the grid, and not to the heat network. A pump's power does.
    #[doc(hidden)]
    pub fn is_dispatched(&self, var: Var) -> bool {
        self.var_label(var).is_some_and(|label| match label.kind {
            LabelKind::Pump => true,
            LabelKind::Derating | LabelKind::Miss => false,
            _ => matches!(label.item, Item::Unit(_) | Item::Bus(_)),
        })
    }

    /// Whether a row holds such variables alone.
    #[doc(hidden)]
    pub fn is_dispatch_row(&self, row: Row) -> bool {
        self.program.terms(row).iter().all(|term| self.is_dispatched(term.0))
    }

    /// Drops the rows and costs of the units and the grid. Returns their variables that the heat network's rows hold.
    #[doc(hidden)]
    pub fn isolate_heat_network(&mut self) -> Vec<Var> {
        let mut is_shared = vec![false; self.var_labels.len()];
        self.hydraulics.iter().for_each(|relation| is_shared[relation.value.index()] = true);
        for row in self.program.rows() {
            if self.is_dispatch_row(row) || self.row_labels[row.index()].kind == LabelKind::SupplyRamp {
                self.program.set_range(row, Interval::ALL);
            } else {
                self.program.terms(row).iter().for_each(|term| is_shared[term.0.index()] = true);
            }
        }
        let own = |var: &Var| !self.is_dispatched(*var) && !self.is(*var, LabelKind::Before);
        let (own, others): (Vec<Var>, Vec<Var>) = self.program.vars().partition(own);
        let costs: Vec<f64> = own.iter().map(|&var| self.program.linear_cost(var)).collect();
        self.program.clear_cost();
        own.into_iter().zip(costs).for_each(|(var, rate)| self.program.add_cost(var, rate));
        let (shared, idle): (Vec<Var>, Vec<Var>) = others.into_iter().partition(|var| is_shared[var.index()]);
        for &var in &idle {
            self.program.set_bounds(var, Interval::ZERO);
            self.program.imply(var, Interval::ALL);
        }
        self.disjunctions.retain(|choice| !choice.vars().any(|var| idle.contains(&var)));
        self.switches.clear();
        shared
    }

    /// Adds a row for each variable that holds it to a value, at this price for each unit that it is off. The values are 0 until [`Self::aim`] sets them.
    #[doc(hidden)]
    pub fn add_targets(&mut self, vars: &[(Var, Interval)], price: f64) -> Vec<Row> {
        let add = |&(var, range): &(Var, Interval)| {
            let own = self.var_labels[var.index()];
            let label = (LabelKind::Target, own.item, own.period);
            let reach = range.magnitude().max(1e-6);
            self.add_soft_row(
                label,
                [(var, 1.0)],
                Interval::ZERO,
                price,
                [3.0 * reach, self.program.typical(var).min(reach)],
            )
        };
        vars.iter().map(add).collect()
    }

    /// Sets the value of a target.
    #[doc(hidden)]
    pub fn aim(&mut self, target: Row, value: f64) {
        self.program.set_range(target, Interval::point(value));
    }

    /// A row that may be missed at a price, by up to the first of `sizes`; the second is a typical miss.
    pub(crate) fn add_soft_row(
        &mut self,
        (kind, item, period): (LabelKind, Item, usize),
        terms: impl IntoIterator<Item = (Var, f64)>,
        range: Interval,
        price: f64,
        [most, typical]: [f64; 2],
    ) -> Row {
        let mut terms: Vec<(Var, f64)> = terms.into_iter().collect();
        for (sign, _) in [(1.0, range.lo), (-1.0, range.hi)].into_iter().filter(|side| side.1.is_finite()) {
            let miss = self.add_var((LabelKind::Miss, item, period), Interval::at_least(0.0));
            self.program.imply(miss, Interval::new(0.0, most));
            self.program.set_typical(miss, typical);
            self.program.add_cost(miss, price);
            terms.push((miss, sign));
        }
        self.add_row((kind, item, period), terms, range)
    }
}
