//! A problem as the interior-point methods see it: fixed variables and idle rows removed, defined
//! variables substituted, and everything scaled to about 1.

use std::ops::Range;

use crate::{Curve, Definition, Interval, Program, Row, Solution, Status, Var};

/// Marks a variable that has no column, or an entry that has no slot.
pub(super) const NONE: u32 = u32::MAX;

/// By how much, relative to its terms, a row without free variables may miss its range.
const CONSTANT_ROW_SLACK: f64 = 1e-9;

/// A sparse matrix by rows.
#[derive(Clone, Default)]
pub(super) struct Jacobian {
    pub starts: Vec<u32>,
    pub columns: Vec<u32>,
    pub weights: Vec<f64>,
}

impl Jacobian {
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    /// `product = matrix · vector` for the rows from `first` on.
    pub fn multiply(&self, first: usize, vector: &[f64], product: &mut [f64]) {
        for (sum, ends) in product.iter_mut().zip(self.starts[first..].windows(2)) {
            let span = ends[0] as usize..ends[1] as usize;
            *sum = self.columns[span.clone()]
                .iter()
                .zip(&self.weights[span])
                .map(|(&j, weight)| weight * vector[j as usize])
                .sum();
        }
    }

    /// `target += matrixᵀ · vector` for the rows from `first` on.
    pub fn add_transposed(&self, first: usize, vector: &[f64], target: &mut [f64]) {
        for (value, ends) in vector.iter().zip(self.starts[first..].windows(2)) {
            let span = ends[0] as usize..ends[1] as usize;
            for (&j, weight) in self.columns[span.clone()].iter().zip(&self.weights[span]) {
                target[j as usize] += weight * value;
            }
        }
    }
}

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
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Fixed,
    Free,
    Defined(u32),
}

impl Scaled {
    pub fn new<C: Curve>(program: &Program, definitions: &[Definition<C>]) -> Result<Self, Broken> {
        let mut problem = Self::default();
        let roles = problem.add_columns(program, definitions);
        problem.linear.starts.push(0);
        for equalities in [true, false] {
            for row in program.rows().filter(|&row| program.range(row).is_point() == equalities) {
                problem.add_row(program, definitions, &roles, row)?;
            }
        }

        problem.add_cost(program);
        Ok(problem)
    }

    fn add_columns<C: Curve>(&mut self, program: &Program, definitions: &[Definition<C>]) -> Vec<Role> {
        let role = |var| if program.bounds(var).width() > 0.0 { Role::Free } else { Role::Fixed };
        let mut roles: Vec<Role> = program.vars().map(role).collect();
        self.base = program
            .vars()
            .map(|var| if role(var) == Role::Fixed { program.bounds(var).lo } else { 0.0 })
            .collect();
        for (k, definition) in definitions.iter().enumerate() {
            let fixed_factor = definition.factor.is_none_or(|factor| role(factor) == Role::Fixed);
            let vanishes = || definition.curve.at(self.base[definition.argument.index()])[0] == 0.0;
            let constant = role(definition.argument) == Role::Fixed && (fixed_factor || vanishes());
            roles[definition.value.index()] = if constant { Role::Fixed } else { Role::Defined(k as u32) };
            self.base[definition.value.index()] =
                if constant { definition.evaluate(&self.base) } else { 0.0 };
        }
        self.column_of = vec![NONE; roles.len()];
        for var in program.vars().filter(|var| roles[var.index()] == Role::Free) {
            let unit = program.typical(var);
            self.column_of[var.index()] = self.vars.len() as u32;
            self.add_sides(self.vars.len(), program.bounds(var) * (1.0 / unit));
            self.vars.push(var);
            self.units.push(unit);
        }
        roles
    }

    fn add_sides(&mut self, activity: usize, range: Interval) {
        for (sign, limit) in [(1.0, range.lo), (-1.0, range.hi)] {
            if limit.is_finite() {
                self.sides.push(Side { activity: activity as u32, sign, weight: 1.0, limit });
            }
        }
    }

    fn add_row<C>(
        &mut self,
        program: &Program,
        definitions: &[Definition<C>],
        roles: &[Role],
        row: Row,
    ) -> Result<(), Broken> {
        let (mut constant, mut constant_size, mut size, mut reach) = (0.0, 0.0, 0.0_f64, Interval::ZERO);
        for &(var, weight) in program.terms(row) {
            let role = roles[var.index()];
            if role == Role::Fixed {
                constant += weight * self.base[var.index()];
                constant_size += (weight * self.base[var.index()]).abs();
            } else if role == Role::Free {
                size = size.max(weight.abs() * self.units[self.column_of[var.index()] as usize]);
                reach = reach + program.bounds(var) * weight;
            } else {
                size = size.max(weight.abs() * program.typical(var));
                reach = Interval::ALL;
            }
        }
        let mut range = program.range(row) - Interval::point(constant);
        if size == 0.0 {
            let miss = range.clamp(0.0);
            let kept = miss.abs() <= CONSTANT_ROW_SLACK * (1.0 + constant_size);
            return if kept { Ok(()) } else { Err(Broken(row, miss.signum())) };
        }
        if program.range(row).is_point() {
            self.targets.push(range.lo / size);
        } else {
            range.lo = if range.lo <= reach.lo { f64::NEG_INFINITY } else { range.lo };
            range.hi = if range.hi >= reach.hi { f64::INFINITY } else { range.hi };
            if range == Interval::ALL {
                return Ok(());
            }
            self.add_sides(self.vars.len() + self.inequalities(), range * (1.0 / size));
        }
        self.add_entries(program.terms(row), definitions, roles, 1.0 / size);
        self.rows.push((row, 1.0 / size));
        Ok(())
    }

    fn add_entries<C>(
        &mut self,
        terms: &[(Var, f64)],
        definitions: &[Definition<C>],
        roles: &[Role],
        factor: f64,
    ) {
        let start = self.linear.columns.len();
        for &(var, weight) in terms.iter().filter(|term| roles[term.0.index()] == Role::Free) {
            let column = self.column_of[var.index()];
            self.linear.columns.push(column);
            self.linear.weights.push(factor * weight * self.units[column as usize]);
        }
        for &(var, weight) in terms {
            if let Role::Defined(k) = roles[var.index()] {
                let inputs = [definitions[k as usize].factor, Some(definitions[k as usize].argument)];
                let slots = inputs.map(|input| input.map_or(NONE, |var| self.slot(start, var)));
                self.uses.push(Use {
                    row: self.rows.len() as u32,
                    definition: k,
                    weight: factor * weight,
                    slots,
                });
            }
        }
        self.linear.starts.push(self.linear.columns.len() as u32);
    }

    /// The variable's slot in the row that begins at `start`, made if need be.
    fn slot(&mut self, start: usize, var: Var) -> u32 {
        let column = self.column_of[var.index()];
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

    /// Weighs each side by the size of the rows that it touches. Under equal weights the few limits of
    /// a trunk main are lost among the many of the houses, and the iterations grow with the network.
    pub fn weigh_sides(&mut self) {
        let mut sizes = vec![0.0_f64; self.vars.len()];
        for (row, &(_, factor)) in self.rows.iter().enumerate() {
            for k in self.linear.span(row) {
                let size = &mut sizes[self.linear.columns[k] as usize];
                *size = size.max(1.0 / factor);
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
            side.weight = (sizes[side.activity as usize] / median).clamp(1.0, 1e4).cbrt() as f32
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
        x.iter().zip(&*gradient).zip(&self.cost).map(|((x, slope), linear)| 0.5 * x * (slope + linear)).sum()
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
