//! The units and the grid of a block as a mixed-binary program, with cuts in place of the heat network.
//!
//! This is the master problem of a Benders decomposition. It is small whatever the size of the network.

use std::collections::BTreeMap;

use heatwatt_model::{Item, Label, LabelKind, Model};
use heatwatt_relax::{Attempt, Failure, attempt};
use heatwatt_solver::{Curve, Goal, Interval, Mixed, Program, Row, Solution, Status, Var};

use super::Job;

/// The share of its cost's terms to which it is solved with its switches free.
const SLACK: f64 = 1e-6;

/// The heat network of one period costs at least `constant + Σ slope · variable`; where it has no costs, that is at most 0.
#[derive(Debug, Clone)]
pub(crate) struct Cut {
    pub period: usize,
    /// By position among the period's variables.
    pub slopes: Vec<(usize, f64)>,
    pub constant: f64,
}

#[derive(Clone)]
pub(crate) struct Dispatch<'a> {
    pub model: &'a Model<'a>,
    pub problem: Mixed,
    /// The period of each of its variables.
    pub periods: Vec<usize>,
    /// Its variable for each of the model's, and its row for each of the model's.
    vars: Vec<Option<Var>>,
    rows: Vec<Option<Row>>,
    /// What each period's heat network costs: the demand that it leaves unserved.
    network_costs: Vec<Var>,
}

impl<'a> Dispatch<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let whole = model.program_on(&model.bounds());
        let (vars, rows) = (vec![None; whole.vars().len()], vec![None; whole.rows().len()]);
        let mut dispatch = Self {
            model,
            problem: Mixed::default(),
            periods: Vec::new(),
            vars,
            rows,
            network_costs: Vec::new(),
        };
        let is_limit = |row| model.row_label(row).is_some_and(|label| matches!(label.item, Item::Line(_)));
        let has_angles = whole.rows().any(is_limit);
        dispatch.add_vars(&whole, has_angles);
        dispatch.add_rows(&whole, has_angles);
        dispatch.add_switches(&whole);
        dispatch.add_capacity_rows(&whole);
        dispatch
    }

    /// Its variable for one of the model's.
    pub fn var(&self, var: Var) -> Option<Var> {
        self.vars[var.index()]
    }

    pub fn add_var(&mut self, period: usize, bounds: Interval) -> Var {
        self.periods.push(period);
        self.problem.program.add_var(bounds)
    }

    fn terms(&self, terms: impl IntoIterator<Item = (Var, f64)>) -> Vec<(Var, f64)> {
        terms.into_iter().filter_map(|(var, weight)| Some((self.var(var)?, weight))).collect()
    }

    fn add_vars(&mut self, whole: &Program, has_angles: bool) {
        let model = self.model;
        let mut unserved = vec![0.0; model.periods().len()];
        for (var, label) in whole.vars().filter_map(|var| Some((var, model.var_label(var)?))) {
            let is_left = label.kind == LabelKind::Angle && !has_angles;
            if (model.is_dispatched(var) && !is_left) || label.kind == LabelKind::Before {
                let own = self.add_var(label.period, whole.domain(var));
                self.problem.program.set_typical(own, whole.typical(var));
                self.problem.program.add_cost(own, whole.linear_cost(var));
                self.vars[var.index()] = Some(own);
            } else if whole.linear_cost(var) != 0.0 {
                // A priced supply temperature is the only other cost, and counts at its least.
                let cost = whole.domain(var) * whole.linear_cost(var);
                self.problem.program.add_constant_cost(cost.lo);
                unserved[label.period - model.periods().start] +=
                    cost.width() * f64::from(label.kind == LabelKind::Unserved);
            }
        }
        self.problem.program.add_constant_cost(whole.constant_cost());
        for &(a, b, weight) in whole.quadratic_cost() {
            self.var(a)
                .zip(self.var(b))
                .iter()
                .for_each(|&(a, b)| self.problem.program.add_quadratic_cost(a, b, weight));
        }
        for (period, most) in model.periods().zip(unserved) {
            let cost = self.add_var(period, Interval::new(0.0, most));
            self.problem.program.add_cost(cost, 1.0);
            self.network_costs.push(cost);
        }
    }

    /// Where no line limit can bind, each island's balances are added up to one, which has no angles.
    fn add_rows(&mut self, whole: &Program, has_angles: bool) {
        let (model, mut islands) = (self.model, BTreeMap::<_, (Vec<(Var, f64)>, Interval)>::new());
        for (row, label) in whole.rows().filter_map(|row| Some((row, model.row_label(row)?))) {
            let (terms, range) = (whole.terms(row), whole.range(row));
            if let (Item::Bus(bus), false) = (label.item, has_angles) {
                let reference = model.blueprint().network().reference_buses()[bus.index()];
                let island = islands.entry((label.period, reference)).or_insert((Vec::new(), Interval::ZERO));
                island.0.extend(self.terms(terms.iter().copied()));
                island.1 = island.1 + range;
            } else if model.is_dispatch_row(row) {
                self.rows[row.index()] =
                    Some(self.problem.program.add_row(self.terms(terms.iter().copied()), range));
            } else if matches!(label.item, Item::Unit(_)) {
                self.add_derated_rows(whole, row);
            }
        }
        for (terms, demand) in islands.into_values() {
            // Phase shifts cancel only to their rounding, which an island without units could not make up.
            let demand = if terms.is_empty() { demand.widen(1e-9) } else { demand };
            self.problem.program.add_row(terms, demand);
        }
    }

    /// A row with a derating holds between its values at the lowest and the highest supply temperature.
    fn add_derated_rows(&mut self, whole: &Program, row: Row) -> Option<()> {
        let (terms, deratings) = (whole.terms(row), self.model.deratings());
        let position =
            |term: &(Var, f64)| deratings.binary_search_by_key(&term.0, |relation| relation.value).ok();
        let relation = &deratings[terms.iter().find_map(position)?];
        let supply = whole.bounds(relation.argument);
        let heat = relation.factor.filter(|&heat| whole.bounds(heat).lo >= 0.0)?;
        for (end, side) in [(supply.lo, Interval::at_most(0.0)), (supply.hi, Interval::at_least(0.0))] {
            let terms = self.terms(terms.iter().copied().chain([(heat, relation.curve.at(end)[0])]));
            self.problem.program.add_row(terms, side);
        }
        Some(())
    }

    fn add_switches(&mut self, whole: &Program) {
        let model = self.model;
        let events =
            whole.vars().filter(|&var| model.is(var, LabelKind::Start) || model.is(var, LabelKind::Stop));
        self.problem.followers = events.filter_map(|var| self.var(var)).collect();
        self.problem.binaries = model.switches().iter().filter_map(|switch| self.var(switch.on)).collect();
        let pairs =
            model.switches().iter().flat_map(|switch| switch.gated.iter().map(|&var| (var, switch.on)));
        self.problem.gates = pairs.filter_map(|(var, on)| self.var(var).zip(self.var(on))).collect();
        for choice in
            model.disjunctions().iter().filter(|choice| choice.vars().all(|var| model.is_dispatched(var)))
        {
            let shares =
                choice.vars().map(|var| (var, 1.0 / whole.bounds(var).hi)).filter(|term| term.1.is_finite());
            self.problem.program.add_row(self.terms(shares), Interval::at_most(1.0));
        }
    }

    /// The reserve and the power balances added up: what is on must cover load and reserve. Cuts are drawn from that.
    fn add_capacity_rows(&mut self, whole: &Program) {
        let (model, mut terms, mut least) = (self.model, Vec::new(), 0.0);
        let labelled =
            |kind| whole.rows().filter(move |&row| model.row_label(row).is_some_and(|own| own.kind == kind));
        let mut balances = labelled(LabelKind::PowerBalance).peekable();
        let period = |row| model.row_label(row).map(|label| label.period);
        for reserve in labelled(LabelKind::Reserve) {
            while balances.next_if(|&row| period(row) < period(reserve)).is_some() {}
            for row in std::iter::from_fn(|| balances.next_if(|&row| period(row) == period(reserve)))
                .chain([reserve])
            {
                terms.extend(whole.terms(row).iter().filter(|term| !model.is(term.0, LabelKind::Angle)));
                least += whole.range(row).lo - 1e-12 * whole.range(row).lo.abs();
            }
            let (terms, least) = (self.terms(std::mem::take(&mut terms)), std::mem::take(&mut least));
            self.problem.program.add_row(terms, Interval::at_least(least));
        }
    }

    pub fn add_cut(&mut self, cut: &Cut) {
        let Some(&cost) =
            cut.period.checked_sub(self.model.periods().start).and_then(|k| self.network_costs.get(k))
        else {
            return;
        };
        let vars = self.model.vars_in(cut.period);
        let terms = self.terms(cut.slopes.iter().map(|&(position, slope)| (vars[position], -slope)));
        self.problem
            .program
            .add_row(terms.into_iter().chain([(cost, 1.0)]), Interval::at_least(cut.constant));
    }

    /// What one of its points takes a period's heat network to cost.
    pub fn network_cost(&self, period: usize, values: &[f64]) -> f64 {
        values[self.network_costs[period - self.model.periods().start].index()]
    }

    /// One of its points in the model's terms, with zeros for the heat network.
    pub fn values_in_model(&self, values: &[f64]) -> Vec<f64> {
        self.vars.iter().map(|own| own.map_or(0.0, |own| values[own.index()])).collect()
    }

    /// The same, with the duals.
    pub fn solution_in_model(&self, solution: &Solution) -> Solution {
        let duals = self.rows.iter().map(|own| own.map_or(0.0, |own| solution.dual(own))).collect();
        Solution::new(solution.status, self.values_in_model(&solution.values), duals)
    }

    /// The meaning of each of its rows; none for a cut or a sum.
    pub fn row_labels(&self) -> Vec<Option<Label>> {
        let mut labels = vec![None; self.problem.program.rows().len()];
        for (theirs, own) in self.model.program().rows().zip(&self.rows) {
            own.iter().for_each(|own| labels[own.index()] = self.model.row_label(theirs));
        }
        labels
    }

    /// Solves it with the switches free between 0 and 1, as closely as prices and cuts need. Returns the bound too.
    pub fn relaxed(&self, job: &Job<'_>) -> Result<(Solution, f64), Failure> {
        let (program, mut goal) = (&self.problem.program, Goal::default());
        goal.slack = SLACK
            * program.vars().map(|var| (program.linear_cost(var) * program.typical(var)).abs()).sum::<f64>();
        match attempt(job.solver.as_ref(), program, &goal) {
            Attempt::Solved(solution, proof) => Ok((solution, proof.bound())),
            Attempt::Infeasible => Err(Failure::Infeasible),
            _ => Err(Failure::Unsolved(Status::Failed)),
        }
    }
}
