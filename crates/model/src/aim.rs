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

    /// Drops the rows and costs of the units and the grid.
    ///
    /// Returns their variables that the heat network's rows hold, in groups. The first of a group now stands for its sum:
    /// the network cannot tell which of a plant's units its heat comes from.
    #[doc(hidden)]
    pub fn isolate_heat_network(&mut self) -> Vec<Vec<Var>> {
        let mut uses = vec![0; self.var_labels.len()];
        self.hydraulics.iter().for_each(|relation| uses[relation.value.index()] = 1);
        for row in self.program.rows() {
            if self.is_dispatch_row(row) || self.row_labels[row.index()].kind == LabelKind::SupplyRamp {
                self.program.set_range(row, Interval::ALL);
            } else {
                self.program.terms(row).iter().for_each(|term| uses[term.0.index()] += 1);
            }
        }
        let own = |var: &Var| !self.is_dispatched(*var) && !self.is(*var, LabelKind::Before);
        let (own, others): (Vec<Var>, Vec<Var>) = self.program.vars().partition(own);
        let costs: Vec<f64> = own.iter().map(|&var| self.program.linear_cost(var)).collect();
        self.program.clear_cost();
        own.into_iter().zip(costs).for_each(|(var, rate)| self.program.add_cost(var, rate));
        self.deratings.iter().filter_map(|relation| relation.factor).for_each(|heat| uses[heat.index()] += 1);
        let (shared, mut idle): (Vec<Var>, Vec<Var>) =
            others.into_iter().partition(|var| uses[var.index()] > 0);
        let is_plain = |var: &Var| uses[var.index()] == 1 && self.is(*var, LabelKind::Heat);
        let plants = self
            .junctions
            .iter()
            .map(|junction| junction.sources.iter().copied().filter(is_plain).collect::<Vec<_>>());
        let alone = shared.iter().filter(|var| !is_plain(var)).map(|&var| vec![var]);
        let groups: Vec<Vec<Var>> = plants.filter(|group| !group.is_empty()).chain(alone).collect();
        for group in &groups {
            // An offer often lies at the units' own limit. If that bound here too, it would take a share of the duals.
            let range: Interval = group.iter().map(|&var| self.program.bounds(var)).sum();
            let room = if self.is(group[0], LabelKind::Heat) && uses[group[0].index()] == 1 {
                0.01 * range.magnitude()
            } else {
                0.0
            };
            self.program.set_bounds(group[0], range.widen(room));
            idle.extend(&group[1..]);
        }
        for &var in &idle {
            self.program.set_bounds(var, Interval::ZERO);
            self.program.imply(var, Interval::ALL);
        }
        self.disjunctions.retain(|choice| !choice.vars().any(|var| idle.contains(&var)));
        self.switches.clear();
        groups
    }

    /// Adds a row that holds a variable of this range to a value, at a price for each unit that it is off.
    #[doc(hidden)]
    pub fn add_target(&mut self, var: Var, range: Interval, value: f64, price: f64) -> Row {
        let (own, reach) = (self.var_labels[var.index()], range.magnitude().max(1e-6));
        let sizes = [3.0 * reach, self.program.typical(var).min(reach)];
        self.add_soft_row(
            (LabelKind::Target, own.item, own.period),
            [(var, 1.0)],
            Interval::point(value),
            price,
            sizes,
        )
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
