//! The dual simplex method on A·x + s = 0, with every variable and slack between two finite bounds.
//!
//! Any basis is then dual feasible once its nonbasic variables sit at the right bounds. So there is no first phase, and
//! a solve may go on from wherever the last one ended, whatever bounds have changed.

use super::factor::{Column, Factor};
use crate::{Interval, Program, Row, Var};

const PRIMAL_TOLERANCE: f64 = 1e-8;
const DUAL_TOLERANCE: f64 = 1e-10;
const LEAST_PIVOT: f64 = 1e-9;
const MOST_UPDATES: usize = 48;
/// Costs are shifted by about this share, so that few ratios tie.
const PERTURBATION: f64 = 2e-8;
/// A variable without a bound is given one at this many times its typical size.
const FAR: f64 = 1e5;
const NONBASIC: usize = usize::MAX;

/// How a solve ended.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum End {
    Optimal,
    /// With duals that may prove it.
    Infeasible(Vec<f64>),
    /// At the ceiling, or out of pivots.
    Stopped,
}

/// All that pivots and bounds change. The variables come first, then the slacks.
#[derive(Clone, Default)]
pub(super) struct Basis {
    bounds: Vec<Interval>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// Each variable's row, and each row's variable with the squared length of its row of B⁻¹.
    places: Vec<usize>,
    basic: Vec<usize>,
    weights: Vec<f64>,
    factor: Factor,
}

#[derive(Default)]
pub(super) struct Simplex {
    columns: Vec<Column>,
    rows: Vec<Column>,
    /// What 1 stands for in each variable and slack, and in the cost.
    units: Vec<f64>,
    cost_unit: f64,
    constant: f64,
    costs: Vec<f64>,
    pub basis: Basis,
    is_stale: bool,
    /// Pivots times rows.
    pub work: f64,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// A row of B⁻¹, and the tableau's row with its nonzero places.
    inverse_row: Vec<f64>,
    tableau: Vec<f64>,
    touched: Vec<usize>,
    /// Each variable that may enter: its ratio, its pivot's size, and itself.
    candidates: Vec<(f64, f64, usize)>,
    column: Vec<f64>,
}

fn reset(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length, 0.0);
}

impl Simplex {
    /// For a program with a linear cost.
    pub fn new(program: &Program) -> Self {
        let units: Vec<f64> = program.vars().map(|var| program.typical(var)).collect();
        let cost = |var: Var| program.linear_cost(var) * units[var.index()];
        let mut sizes: Vec<f64> =
            program.vars().map(|var| cost(var).abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let cost_unit = sizes.get(sizes.len() * 3 / 4).copied().unwrap_or(1.0);
        let shifted = |var: Var| {
            let (own, spread) =
                (cost(var) / cost_unit, 1.0 + (var.index() as f64 * 0.618_033_988_75).fract());
            own + PERTURBATION * spread * (own.abs() + 0.1)
        };
        let costs: Vec<f64> = program.vars().map(shifted).collect();
        let (count, constant) = (costs.len(), program.constant_cost());
        let basis = Basis {
            bounds: vec![Interval::ZERO; count],
            values: vec![0.0; count],
            places: vec![NONBASIC; count],
            ..Basis::default()
        };
        let mut simplex = Self {
            columns: vec![Vec::new(); count],
            units,
            cost_unit,
            constant,
            costs,
            basis,
            ..Self::default()
        };
        program.vars().for_each(|var| simplex.set_bounds(var, program.bounds(var)));
        simplex.add_rows(program);
        simplex.is_stale = true;
        simplex
    }

    pub fn set_bounds(&mut self, var: Var, bounds: Interval) {
        let scaled = bounds * (1.0 / self.units[var.index()]);
        self.basis.bounds[var.index()] = scaled.intersect(Interval::point(scaled.clamp(0.0)).widen(FAR));
    }

    /// Takes in the program's new rows, with their slacks basic. `widest` bounds must hold for good.
    pub fn add_rows(&mut self, widest: &Program) {
        for row in widest.rows().skip(self.rows.len()) {
            let (i, unit) = (
                row.index(),
                widest
                    .terms(row)
                    .iter()
                    .fold(0.0, |most: f64, &(var, weight)| most.max(weight.abs() * self.units[var.index()])),
            );
            let unit = if unit > 0.0 { unit } else { 1.0 };
            let scaled =
                |&(var, weight): &(Var, f64)| (var.index() as u32, weight * self.units[var.index()] / unit);
            let entries: Column = widest.terms(row).iter().map(scaled).collect();
            entries.iter().for_each(|&(j, weight)| self.columns[j as usize].push((i as u32, weight)));
            let reach: Interval =
                widest.terms(row).iter().map(|&(var, weight)| widest.bounds(var) * weight).sum();
            let (range, reach) = (widest.range(row) * (-1.0 / unit), (reach * (-1.0 / unit)).widen(1.0));
            let far = reach.intersect(Interval::ZERO.widen(FAR * entries.len() as f64));
            self.basis.bounds.push(Interval::new(range.clamp(far.lo), range.clamp(far.hi)));
            self.basis.places.push(i);
            self.basis.basic.push(self.units.len());
            self.basis.weights.push(1.0);
            self.basis.values.push(0.0);
            self.units.push(unit);
            self.rows.push(entries);
            self.is_stale = true;
        }
    }

    /// The same basis for a program with only some of the rows. The others' slacks must be basic.
    pub fn keeping(&self, program: &Program, kept: &[Row]) -> Self {
        let (mut next, count) = (Self::new(program), self.columns.len());
        let old = |j: usize| if j < count { j } else { count + kept[j - count].index() };
        next.basis.values = (0..next.units.len()).map(|j| self.basis.values[old(j)]).collect();
        next.basis.basic = (0..next.units.len()).filter(|&j| self.basis.places[old(j)] != NONBASIC).collect();
        next.basis.weights =
            next.basis.basic.iter().map(|&j| self.basis.weights[self.basis.places[old(j)]]).collect();
        Self { work: self.work, ..next }
    }

    /// Goes back to an earlier basis, unless rows have been added since.
    pub fn restore(&mut self, earlier: Basis) {
        if earlier.basic.len() == self.rows.len() {
            self.basis = earlier;
        }
    }

    pub fn is_slack_basic(&self, row: Row) -> bool {
        self.basis.places[self.columns.len() + row.index()] != NONBASIC
    }

    pub fn values(&self) -> Vec<f64> {
        self.basis
            .values
            .iter()
            .zip(&self.units)
            .take(self.columns.len())
            .map(|(value, unit)| value * unit)
            .collect()
    }

    pub fn duals(&self) -> Vec<f64> {
        let slacks = self.basis.reduced_costs.iter().zip(&self.units).skip(self.columns.len());
        slacks.map(|(rate, unit)| -rate * self.cost_unit / unit).collect()
    }

    /// The cost of the current point, which never falls during a solve.
    pub fn cost(&self) -> f64 {
        self.constant
            + self.cost_unit
                * self.costs.iter().zip(&self.basis.values).map(|(cost, value)| cost * value).sum::<f64>()
    }

    /// The weights on the rows whose sum has a 1 for this basic variable, and a 0 for the other basic ones.
    pub fn multipliers(&mut self, var: Var) -> Option<Vec<f64>> {
        self.invert_row(Some(self.basis.places[var.index()]).filter(|&place| place != NONBASIC)?);
        Some(self.unscaled_row(self.units[var.index()]))
    }

    fn invert_row(&mut self, row: usize) {
        reset(&mut self.scratch.inverse_row, self.rows.len());
        self.scratch.inverse_row[row] = 1.0;
        self.basis.factor.solve_transposed(&mut self.scratch.inverse_row);
    }

    fn unscaled_row(&self, factor: f64) -> Vec<f64> {
        self.scratch
            .inverse_row
            .iter()
            .zip(&self.units[self.columns.len()..])
            .map(|(weight, unit)| factor * weight / unit)
            .collect()
    }

    /// `target += factor · column`, of a variable or a slack.
    fn add_column(columns: &[Column], j: usize, factor: f64, target: &mut [f64]) {
        match columns.get(j) {
            Some(column) => column.iter().for_each(|&(i, weight)| target[i as usize] += factor * weight),
            None => target[j - columns.len()] += factor,
        }
    }

    /// Factorises afresh, and works out the reduced costs.
    fn refactorise(&mut self) {
        let (count, basis) = (self.columns.len(), &mut self.basis);
        let mut weights = vec![1.0; self.units.len()];
        basis.basic.iter().zip(&basis.weights).for_each(|(&j, &weight)| weights[j] = weight);
        let (own, slacks): (Vec<usize>, Vec<usize>) = basis.basic.iter().partition(|&&j| j < count);
        let mut taken = vec![false; self.rows.len()];
        slacks.iter().for_each(|j| taken[j - count] = true);
        let (factor, pivots) = Factor::new(&Vec::from_iter(own.iter().map(|&j| &self.columns[j])), taken);
        (basis.factor, basis.basic) = (factor, (count..self.units.len()).collect());
        own.into_iter().zip(pivots).for_each(|(j, row)| row.into_iter().for_each(|row| basis.basic[row] = j));
        basis.weights = basis.basic.iter().map(|&j| weights[j]).collect();
        basis.places.fill(NONBASIC);
        basis.basic.iter().enumerate().for_each(|(row, &j)| basis.places[j] = row);
        let mut duals: Vec<f64> =
            basis.basic.iter().map(|&j| self.costs.get(j).copied().unwrap_or(0.0)).collect();
        basis.factor.solve_transposed(&mut duals);
        let priced = |(column, cost): (&Column, &f64)| {
            cost - column.iter().map(|&(i, weight)| weight * duals[i as usize]).sum::<f64>()
        };
        basis.reduced_costs =
            self.columns.iter().zip(&self.costs).map(priced).chain(duals.iter().map(|dual| -dual)).collect();
        basis.basic.iter().for_each(|&j| basis.reduced_costs[j] = 0.0);
        self.is_stale = false;
        self.work += 4.0 * self.rows.len() as f64;
    }

    /// Puts each nonbasic variable at the bound that its reduced cost asks for, and works out the basic ones.
    fn place(&mut self) {
        let (basis, left) = (&mut self.basis, &mut self.scratch.column);
        reset(left, self.rows.len());
        for j in (0..basis.values.len()).filter(|&j| basis.places[j] == NONBASIC) {
            let (bounds, rate) = (basis.bounds[j], basis.reduced_costs[j]);
            let is_low = if rate.abs() > 10.0 * DUAL_TOLERANCE {
                rate > 0.0
            } else {
                basis.values[j] < bounds.middle()
            };
            basis.values[j] = if is_low { bounds.lo } else { bounds.hi };
            if basis.values[j] != 0.0 {
                Self::add_column(&self.columns, j, -basis.values[j], left);
            }
        }
        basis.factor.solve(left);
        basis.basic.iter().zip(left).for_each(|(&j, value)| basis.values[j] = *value);
        self.work += 2.0 * self.rows.len() as f64;
    }

    pub fn solve(&mut self, ceiling: f64, most_pivots: usize) -> End {
        for pivots in 0..most_pivots {
            let is_worn = self.is_stale || self.basis.factor.updates >= MOST_UPDATES;
            if is_worn {
                self.refactorise();
            }
            if is_worn || pivots == 0 {
                self.place();
            }
            let Some((row, excess)) = self.leaving() else { return End::Optimal };
            if pivots % 4 == 3 && self.cost() > ceiling {
                break;
            }
            self.price_row(row);
            match self.entering(excess) {
                Some(flips) => self.pivot(row, excess, flips),
                None if self.basis.factor.updates > MOST_UPDATES / 2 => self.is_stale = true,
                None => return End::Infeasible(self.unscaled_row(excess.signum())),
            }
            self.work += self.rows.len() as f64;
        }
        if self.is_stale {
            self.refactorise();
            self.place();
        }
        End::Stopped
    }

    /// The row whose variable is furthest out of bounds for the length of its edge, and by how much it is above them.
    fn leaving(&self) -> Option<(usize, f64)> {
        let (basis, mut best, mut score) = (&self.basis, None, 0.0);
        for (row, (&j, weight)) in basis.basic.iter().zip(&basis.weights).enumerate() {
            let (value, bounds) = (basis.values[j], basis.bounds[j]);
            if value < bounds.lo - PRIMAL_TOLERANCE || value > bounds.hi + PRIMAL_TOLERANCE {
                let excess = value - bounds.clamp(value);
                if excess * excess > score * weight {
                    (best, score) = (Some((row, excess)), excess * excess / weight);
                }
            }
        }
        best
    }

    /// One row of the tableau.
    fn price_row(&mut self, row: usize) {
        self.invert_row(row);
        let Scratch { inverse_row, tableau, touched, .. } = &mut self.scratch;
        touched.drain(..).for_each(|j| tableau[j] = 0.0);
        tableau.resize(self.units.len(), 0.0);
        for (i, &multiplier) in inverse_row.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            let slack = ((self.columns.len() + i) as u32, 1.0);
            for &(j, weight) in self.rows[i].iter().chain([&slack]) {
                let entry = &mut tableau[j as usize];
                touched.extend((*entry == 0.0).then_some(j as usize));
                *entry += multiplier * weight;
                // An entry that cancels must not be listed twice.
                *entry += if *entry == 0.0 { f64::MIN_POSITIVE } else { 0.0 };
            }
        }
    }

    /// The long-step ratio test. Sorts the candidates, and returns how many of them change bounds; the next one enters.
    fn entering(&mut self, excess: f64) -> Option<usize> {
        let (basis, Scratch { tableau, touched, candidates, .. }) = (&self.basis, &mut self.scratch);
        candidates.clear();
        for &j in touched.iter().filter(|&&j| basis.places[j] == NONBASIC && !basis.bounds[j].is_point()) {
            let way = if basis.values[j] == basis.bounds[j].lo { 1.0 } else { -1.0 };
            let size = way * tableau[j] * excess.signum();
            candidates.extend(
                (size > LEAST_PIVOT).then(|| ((way * basis.reduced_costs[j]).max(0.0) / size, size, j)),
            );
        }
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = excess.abs();
        let last = candidates.iter().position(|&(_, size, j)| {
            left -= size * basis.bounds[j].width();
            left <= PRIMAL_TOLERANCE
        })?;
        // Harris: of those that come within the tolerance after it, the largest pivot; or an earlier one, if that is far larger.
        let reach = candidates[last..]
            .iter()
            .map(|&(ratio, size, _)| ratio + DUAL_TOLERANCE / size)
            .fold(f64::INFINITY, f64::min);
        let near = (last..candidates.len()).take_while(|&k| candidates[k].0 <= reach);
        let best = near.max_by(|&a, &b| candidates[a].1.total_cmp(&candidates[b].1))?;
        candidates.swap(last, best);
        let largest = candidates[..=last].iter().map(|candidate| candidate.1).fold(0.0, f64::max);
        (0..=last).rfind(|&k| candidates[k].1 >= 1e-3 * largest)
    }

    fn flip(&mut self, count: usize) {
        let (basis, Scratch { candidates, column, .. }) = (&mut self.basis, &mut self.scratch);
        reset(column, self.rows.len());
        for &(.., j) in &candidates[..count] {
            let (bounds, before) = (basis.bounds[j], basis.values[j]);
            basis.values[j] = if before == bounds.lo { bounds.hi } else { bounds.lo };
            Self::add_column(&self.columns, j, basis.values[j] - before, column);
        }
        basis.factor.solve(column);
        basis.basic.iter().zip(column).for_each(|(&j, change)| basis.values[j] -= *change);
    }

    fn pivot(&mut self, row: usize, excess: f64, flips: usize) {
        if flips > 0 {
            self.flip(flips);
        }
        let (basis, Scratch { inverse_row, tableau, touched, candidates, column }) =
            (&mut self.basis, &mut self.scratch);
        let ((ratio, _, entering), leaving) = (candidates[flips], basis.basic[row]);
        reset(column, self.rows.len());
        Self::add_column(&self.columns, entering, 1.0, column);
        basis.factor.solve(column);
        let pivot = column[row];
        // The pivot by row and by column must agree, or the factors have decayed.
        self.is_stale = (pivot - tableau[entering]).abs() > 1e-6 * pivot.abs();
        if self.is_stale && (basis.factor.updates > 0 || pivot == 0.0) {
            return;
        }
        let dual_step = ratio * excess.signum();
        for &j in touched.iter().filter(|&&j| basis.places[j] == NONBASIC) {
            basis.reduced_costs[j] -= dual_step * tableau[j];
        }
        (basis.reduced_costs[entering], basis.reduced_costs[leaving]) = (0.0, -dual_step);
        let target = if excess > 0.0 { basis.bounds[leaving].hi } else { basis.bounds[leaving].lo };
        let step = (basis.values[leaving] - target) / pivot;
        let own_weight: f64 = inverse_row.iter().map(|weight| weight * weight).sum();
        basis.factor.solve(inverse_row);
        for (i, &entry) in column.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            let share = entry / pivot;
            basis.values[basis.basic[i]] -= step * entry;
            basis.weights[i] =
                (basis.weights[i] + share * (share * own_weight - 2.0 * inverse_row[i])).max(1e-4);
        }
        basis.values[entering] += step;
        (basis.values[leaving], basis.weights[row]) = (target, (own_weight / (pivot * pivot)).max(1e-4));
        (basis.basic[row], basis.places[entering], basis.places[leaving]) = (entering, row, NONBASIC);
        basis.factor.exchange(row, column);
    }
}
