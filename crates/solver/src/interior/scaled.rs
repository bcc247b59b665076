//! A problem as the interior-point methods see it: fixed variables and idle rows removed, defined
//! variables substituted, and everything scaled to about 1.

use std::cmp::Ordering;

use super::jacobian::Jacobian;
use super::vectors::dot;
use crate::{Curve, Definition, Interval, Program, Row, Solution, Status, Var};

/// Marks a variable that has no column, or an entry that has no slot.
pub(super) const NONE: u32 = u32::MAX;

/// By how much, relative to its terms, a row without free variables may miss its range.
const CONSTANT_ROW_SLACK: f64 = 1e-9;

/// How many lengths of row are told apart in sorting. The longer ones come last, as they are.
const LENGTHS: usize = 16;

/// One finite end of the range of a variable or an inequality: `sign · (activity − limit) ≥ 0`.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// The column, or the column count plus the inequality's number.
    pub activity: u32,
    pub sign: f32,
    /// Its share of the barrier; the mean is 1.
    pub weight: f32,
    pub limit: f64,
}

/// A defined variable's appearance in a row, with the Jacobian slots of its factor and argument.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub row: u32,
    pub definition: u32,
    pub weight: f64,
    pub slots: [u32; 2],
}

/// A row that the fixed variables alone break, and the sign of the dual that shows it.
pub(super) struct Broken(pub Row, pub f64);

#[derive(Default)]
pub(super) struct Scaled {
    /// Each column's variable and unit.
    pub vars: Vec<Var>,
    pub units: Vec<f64>,
    /// Each variable's column.
    pub column_of: Vec<u32>,
    /// Each row's origin and factor. Equalities come first.
    pub rows: Vec<(Row, f64)>,
    /// The right-hand sides of the equalities.
    pub targets: Vec<f64>,
    pub linear: Jacobian,
    pub uses: Vec<Use>,
    /// The sides of variables, then of inequalities.
    pub sides: Vec<Side>,
    pub cost: Vec<f64>,
    /// Entries `(i, j, weight)` of one triangle of the cost's Hessian.
    pub hessian: Vec<(u32, u32, f64)>,
    /// What a scaled cost of 1 stands for, and the cost at the origin.
    pub cost_unit: f64,
    pub cost_offset: f64,
    /// The values of the fixed variables; zero for the others.
    pub base: Vec<f64>,
}

/// How a variable enters the rows.
#[derive(Clone, Copy)]
enum Role {
    Fixed(f64),
    Free {
        column: u32,
        unit: f64,
        bounds: Interval,
    },
    /// By its definition, whose factor and argument have these columns.
    Defined {
        definition: u32,
        unit: f64,
        inputs: [u32; 2],
    },
}

impl Scaled {
    pub fn new<C: Curve>(program: &Program, definitions: &[Definition<C>]) -> Result<Self, Broken> {
        let mut problem = Self::with_room_for(program, definitions.len());
        let roles = problem.add_columns(program, definitions);
        problem.linear.starts.push(0);
        for equalities in [true, false] {
            for row in program.rows().filter(|&row| program.range(row).is_point() == equalities) {
                problem.add_row(program, &roles, row)?;
            }
        }
        problem.sort_rows();
        problem.add_cost(program);
        Ok(problem)
    }

    fn with_room_for(program: &Program, definitions: usize) -> Self {
        let (mut problem, vars, rows) = (Self::default(), program.vars().len(), program.rows().len());
        problem.vars.reserve(vars);
        problem.units.reserve(vars);
        problem.rows.reserve(rows);
        problem.sides.reserve(2 * vars + rows);
        problem.uses.reserve(2 * definitions);
        problem.linear.starts.reserve(rows + 1);
        problem.linear.columns.reserve(program.term_count());
        problem.linear.weights.reserve(program.term_count());
        problem
    }

    fn add_columns<C: Curve>(&mut self, program: &Program, definitions: &[Definition<C>]) -> Vec<Role> {
        let is_fixed = |var| program.bounds(var).width().partial_cmp(&0.0) != Some(Ordering::Greater);
        self.base =
            program.vars().map(|var| if is_fixed(var) { program.bounds(var).lo } else { 0.0 }).collect();
        let mut is_defined = vec![false; self.base.len()];
        definitions.iter().for_each(|definition| is_defined[definition.value.index()] = true);
        self.column_of = vec![NONE; self.base.len()];
        let role = |var: Var| {
            if is_defined[var.index()] || is_fixed(var) {
                return Role::Fixed(self.base[var.index()]);
            }
            let (column, unit, bounds) = (self.vars.len(), program.typical(var), program.bounds(var));
            self.column_of[var.index()] = column as u32;
            self.add_sides(column, bounds * (1.0 / unit));
            self.vars.push(var);
            self.units.push(unit);
            Role::Free { column: column as u32, unit, bounds }
        };
        let mut roles: Vec<Role> = program.vars().map(role).collect();
        for (k, definition) in definitions.iter().enumerate() {
            let (value, inputs) = (definition.value, self.inputs(definition));
            let vanishes = || definition.curve.at(self.base[definition.argument.index()])[0] == 0.0;
            let is_constant = inputs[1] == NONE && (inputs[0] == NONE || vanishes());
            self.base[value.index()] = if is_constant { definition.evaluate(&self.base) } else { 0.0 };
            roles[value.index()] = if is_constant {
                Role::Fixed(self.base[value.index()])
            } else {
                Role::Defined { definition: k as u32, unit: program.typical(value), inputs }
            };
        }
        roles
    }

    /// The columns of a definition's factor and argument.
    pub fn inputs<C>(&self, definition: &Definition<C>) -> [u32; 2] {
        [
            definition.factor.map_or(NONE, |var| self.column_of[var.index()]),
            self.column_of[definition.argument.index()],
        ]
    }

    fn add_sides(&mut self, activity: usize, range: Interval) {
        for (sign, limit) in [(1.0, range.lo), (-1.0, range.hi)] {
            if limit.is_finite() {
                self.sides.push(Side { activity: activity as u32, sign, weight: 1.0, limit });
            }
        }
    }

    fn add_row(&mut self, program: &Program, roles: &[Role], row: Row) -> Result<(), Broken> {
        let (terms, is_equality) = (program.terms(row), program.range(row).is_point());
        let (mut constant, mut constant_size, mut size, mut reach) = (0.0, 0.0, 0.0, Interval::ZERO);
        for &(var, weight) in terms {
            let (unit, bounds) = match roles[var.index()] {
                Role::Fixed(value) => {
                    constant += weight * value;
                    constant_size += (weight * value).abs();
                    continue;
                }
                Role::Free { unit, bounds, .. } => (unit, bounds),
                Role::Defined { unit, .. } => (unit, Interval::ALL),
            };
            size = if weight.abs() * unit > size { weight.abs() * unit } else { size };
            // A weight is never zero.
            let (low, high) = if weight > 0.0 { (bounds.lo, bounds.hi) } else { (bounds.hi, bounds.lo) };
            reach = reach + Interval::new(weight * low, weight * high);
        }
        let mut range = program.range(row) - Interval::point(constant);
        if size == 0.0 {
            let miss = range.clamp(0.0);
            let kept = miss.abs() <= CONSTANT_ROW_SLACK * (1.0 + constant_size);
            return if kept { Ok(()) } else { Err(Broken(row, miss.signum())) };
        }
        let factor = 1.0 / size;
        if is_equality {
            self.targets.push(range.lo / size);
        } else {
            range.lo = if range.lo <= reach.lo { f64::NEG_INFINITY } else { range.lo };
            range.hi = if range.hi >= reach.hi { f64::INFINITY } else { range.hi };
            if range == Interval::ALL {
                return Ok(());
            }
            self.add_sides(
                self.vars.len() + self.inequalities(),
                Interval::new(factor * range.lo, factor * range.hi),
            );
        }
        self.add_entries(terms, roles, factor);
        self.rows.push((row, factor));
        Ok(())
    }

    fn add_entries(&mut self, terms: &[(Var, f64)], roles: &[Role], factor: f64) {
        let (start, mut has_defined) = (self.linear.columns.len(), false);
        for &(var, weight) in terms {
            match roles[var.index()] {
                Role::Free { column, unit, .. } => {
                    self.linear.columns.push(column);
                    self.linear.weights.push(factor * weight * unit);
                }
                Role::Defined { .. } => has_defined = true,
                Role::Fixed(_) => {}
            }
        }
        for &(var, weight) in if has_defined { terms } else { &[] } {
            if let Role::Defined { definition, inputs: [by, of], .. } = roles[var.index()] {
                let slots = [self.slot(start, by), self.slot(start, of)];
                self.uses.push(Use {
                    row: self.rows.len() as u32,
                    definition,
                    weight: factor * weight,
                    slots,
                });
            }
        }
        self.linear.starts.push(self.linear.columns.len() as u32);
    }

    /// The column's slot in the row that begins at `start`, made if need be.
    #[inline]
    fn slot(&mut self, start: usize, column: u32) -> u32 {
        if column == NONE {
            return NONE;
        }
        let Jacobian { columns, weights, .. } = &mut self.linear;
        let found = columns[start..].iter().rposition(|&j| j == column).map(|k| start + k);
        found.unwrap_or_else(|| {
            columns.push(column);
            weights.push(0.0);
            columns.len() - 1
        }) as u32
    }

    /// Puts rows of one length side by side.
    fn sort_rows(&mut self) {
        let (equalities, old) = (self.equalities(), std::mem::take(&mut self.linear));
        let class =
            |row: usize| usize::from(row >= equalities) * LENGTHS + old.span(row).len().min(LENGTHS - 1);
        let mut next = [0; 2 * LENGTHS + 1];
        (0..self.rows.len()).for_each(|row| next[class(row) + 1] += 1);
        (1..next.len()).for_each(|k| next[k] += next[k - 1]);
        let (mut order, mut rank) = (vec![0; self.rows.len()], Vec::with_capacity(self.rows.len()));
        for row in 0..self.rows.len() {
            let place = &mut next[class(row)];
            order[*place as usize] = row as u32;
            rank.push(*place);
            *place += 1;
        }
        self.linear = old.reordered(&order, equalities);
        self.rows = order.iter().map(|&row| self.rows[row as usize]).collect();
        self.targets = order[..equalities].iter().map(|&row| self.targets[row as usize]).collect();
        for term in &mut self.uses {
            let row = rank[term.row as usize];
            let (from, to) = (old.starts[term.row as usize], self.linear.starts[row as usize]);
            (term.row, term.slots) =
                (row, term.slots.map(|slot| if slot == NONE { NONE } else { slot - from + to }));
        }
        let columns = self.vars.len() as u32;
        for side in self.sides.iter_mut().filter(|side| side.activity >= columns) {
            side.activity =
                columns + rank[(side.activity - columns) as usize + equalities] - equalities as u32;
        }
    }

    /// Weighs each side by the size of the rows that it touches. Under equal weights the few limits of
    /// a trunk main are lost among the many of the houses, and the iterations grow with the network.
    pub fn weigh_sides(&mut self) {
        let mut sizes = vec![0.0_f64; self.vars.len()];
        for (row, &(_, factor)) in self.rows.iter().enumerate() {
            let own = 1.0 / factor;
            for &j in &self.linear.columns[self.linear.span(row)] {
                let size = &mut sizes[j as usize];
                *size = if own > *size { own } else { *size };
            }
        }
        sizes.extend(self.rows[self.equalities()..].iter().map(|row| 1.0 / row.1));
        let mut sorted: Vec<f64> = self.sides.iter().map(|side| sizes[side.activity as usize]).collect();
        if sorted.is_empty() {
            return;
        }
        let median =
            sorted.select_nth_unstable_by(self.sides.len() / 2, f64::total_cmp).1.max(f64::MIN_POSITIVE);
        self.sides.iter_mut().for_each(|side| {
            let share = (sizes[side.activity as usize] / median).min(1e4) as f32;
            side.weight = if share > 1.0 { share.cbrt() } else { 1.0 };
        });
        let mean = (self.sides.iter().map(|side| f64::from(side.weight)).sum::<f64>()
            / self.sides.len() as f64) as f32;
        self.sides.iter_mut().for_each(|side| side.weight /= mean);
    }

    /// Scales the cost so that its weights add up to the number of sides: the barrier's weights.
    fn add_cost(&mut self, program: &Program) {
        let gradient = program.gradient_at(&self.base);
        self.cost =
            self.vars.iter().zip(&self.units).map(|(var, unit)| gradient[var.index()] * unit).collect();
        for &(a, b, weight) in program.quadratic_cost() {
            let (i, j) = (self.column_of[a.index()], self.column_of[b.index()]);
            if i != NONE && j != NONE {
                let twice = if i == j { 2.0 } else { 1.0 };
                self.hessian.push((i, j, twice * weight * self.units[i as usize] * self.units[j as usize]));
            }
        }
        let total: f64 = self
            .cost
            .iter()
            .chain(self.hessian.iter().map(|entry| &entry.2))
            .map(|weight| weight.abs())
            .sum();
        self.cost_unit = if total > 0.0 { total / self.sides.len().max(1) as f64 } else { 1.0 };
        self.cost_offset = program.cost_at(&self.base);
        self.cost
            .iter_mut()
            .chain(self.hessian.iter_mut().map(|entry| &mut entry.2))
            .for_each(|weight| *weight /= self.cost_unit);
    }

    pub fn equalities(&self) -> usize {
        self.targets.len()
    }

    pub fn inequalities(&self) -> usize {
        self.rows.len() - self.targets.len()
    }

    /// The scaled cost at `x`; fills in its gradient.
    pub fn cost_and_gradient(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        gradient.copy_from_slice(&self.cost);
        for &(i, j, weight) in &self.hessian {
            gradient[i as usize] += weight * x[j as usize];
            if i != j {
                gradient[j as usize] += weight * x[i as usize];
            }
        }
        0.5 * (dot(x, gradient) + dot(x, &self.cost))
    }

    /// The rows' multipliers from a solution's duals.
    pub fn scale_duals(&self, duals: &[f64], multipliers: &mut [f64]) {
        for (multiplier, &(row, factor)) in multipliers.iter_mut().zip(&self.rows) {
            *multiplier = duals.get(row.index()).map_or(0.0, |dual| dual / (factor * self.cost_unit));
        }
    }

    /// Writes the columns' values into a point of the program.
    pub fn unscale_into(&self, x: &[f64], values: &mut [f64]) {
        for ((var, unit), value) in self.vars.iter().zip(&self.units).zip(x) {
            values[var.index()] = value * unit;
        }
    }

    /// A scaled point and its rows' multipliers, in the program's terms.
    pub fn solution(&self, program: &Program, status: Status, x: &[f64], multipliers: &[f64]) -> Solution {
        let mut values = self.base.clone();
        self.unscale_into(x, &mut values);
        self.vars
            .iter()
            .for_each(|&var| values[var.index()] = program.bounds(var).clamp(values[var.index()]));
        let mut duals = vec![0.0; program.rows().len()];
        for (&(row, factor), multiplier) in self.rows.iter().zip(multipliers) {
            duals[row.index()] = multiplier * factor * self.cost_unit;
        }
        Solution::new(status, values, duals)
    }
}
