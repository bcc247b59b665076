//! Infeasibility by elastic relaxation: with all demand served, which limits must give way least, and which others force them to.

use std::ops::Range;

use heatwatt_model::{Blueprint, ChoiceKind, Disjunction, Item, LabelKind, Model, Span};
use heatwatt_network::{Network, Regulation};
use heatwatt_solver::{Interval, Limits, Program, Row, Var, solve_elastically};

use super::limit::{Limit, cause, listed, weightiest, worst_of_each};
use super::report::{Finding, Reason};
use crate::data::Job;
use crate::data::middle;

/// A limit is broken if it is missed by this share of its size.
const BROKEN: f64 = 1e-6;
/// A variable may leave its limits by this many times its typical size.
const ROOM: f64 = 20.0;
const UNLIMITED_MW: f64 = 1e9;
/// How many more solves may go into either-or choices, and as many into breaking fewer limits.
const MOST_ROUNDS: usize = 3;

/// A model leaves out the limits of lines that its units cannot overload, but here units may exceed their own. So
/// this is the network with no limit on its first generator, which [`explain`] puts back.
pub(super) fn case(network: &Network) -> Option<Network> {
    let mut case = network.case().clone();
    let first = case.thermal.iter_mut().chain(&mut case.renewable).chain(&mut case.market).next()?;
    (first.p_min_mw, first.p_max_mw) = ((-UNLIMITED_MW).into(), UNLIMITED_MW.into());
    Network::new(case).ok().filter(|_| !network.lines().is_empty())
}

pub(super) fn explain(
    job: &Job<'_>,
    blueprint: &Blueprint<'_>,
    span: &Span,
    periods: Vec<Range<usize>>,
) -> Option<Reason> {
    let mut model = blueprint.model(span);
    let (network, first) = (job.network, job.network.units().first().and_then(|unit| unit.power_mw.as_ref()));
    for var in model.program().vars() {
        let label = model
            .var_label(var)
            .filter(|label| (label.kind, label.item) == (LabelKind::Power, Item::Unit(0)));
        if let Some((label, (least, most))) = label.zip(first) {
            model.restrict(
                var,
                Interval::new(network.at(least, label.period), network.at(most, label.period)),
            );
        }
    }
    let model = &model;
    let mut elastic = Elastic { job, model, may_absorb: false, firm: Vec::new(), shut: Vec::new() };
    let first = elastic.solve().or_else(|| {
        elastic.may_absorb = true;
        elastic.solve()
    })?;
    if first.broken.is_empty() {
        return Some(Reason::other(periods, without_a_broken_limit(model, &first.values)));
    }
    let names = Vec::from_iter(first.broken.iter().chain(&first.held).map(|limit| limit.words.clone()));
    let Some(Point { broken, held, .. }) = elastic.decide(first).map(|point| elastic.sparser(point)) else {
        return Some(Reason::other(periods, format!("these limits conflict: {}", listed(&names))));
    };
    let (size, cause) = (broken.first()?.weight, cause(&broken));
    Some(Reason { periods, cause, size, finding: Finding::Elastic { broken, held } })
}

/// A point that obeys every equation.
struct Point {
    values: Vec<f64>,
    broken: Vec<Limit>,
    held: Vec<Limit>,
}

/// The model with limits that may be missed at a price.
#[derive(Clone)]
struct Elastic<'a> {
    job: &'a Job<'a>,
    model: &'a Model<'a>,
    /// Whether a unit that only produces may take power or heat in: the last resort.
    may_absorb: bool,
    /// The claims of limits that must hold all the same.
    firm: Vec<String>,
    /// The sides of either-or choices that are ruled out.
    shut: Vec<Var>,
}

impl Elastic<'_> {
    /// A point that takes one side of each choice, as a plan must.
    fn decide(&mut self, mut point: Point) -> Option<Point> {
        for _ in 0..MOST_ROUNDS {
            let undecided = self
                .model
                .disjunctions()
                .iter()
                .filter(|choice| takes_both(self.model, choice, &point.values));
            let lesser = undecided
                .flat_map(|choice| choice.all_but(choice.best(|side| point.values[side.main.index()])));
            let lesser = Vec::from_iter(lesser);
            if lesser.is_empty() {
                return Some(point);
            }
            self.shut.extend(lesser);
            point = self.solve()?;
        }
        None
    }

    /// Where limits are as cheap to break as each other, an interior point breaks each a little. This holds
    /// one at a time while that leaves fewer to loosen; fixed values come first, and need only leave no more.
    fn sparser(&self, mut point: Point) -> Point {
        let (mut elastic, mut tried) = (self.clone(), Vec::new());
        while point.broken.len() > 1 && tried.len() < MOST_ROUNDS {
            let untried = point.broken.iter().rev().filter(|limit| !tried.contains(&limit.claim));
            let Some(claim) = untried.min_by_key(|limit| !limit.is_fixed).map(|limit| limit.claim.clone())
            else {
                break;
            };
            let is_fixed = point.broken.iter().any(|limit| limit.claim == claim && limit.is_fixed);
            let (most, mut trial) = (point.broken.len() + usize::from(is_fixed), elastic.clone());
            trial.firm.push(claim.clone());
            tried.push(claim);
            let found = trial.solve().and_then(|found| trial.decide(found));
            if let Some(found) = found.filter(|found| (1..most).contains(&found.broken.len())) {
                (elastic, point) = (trial, found);
            }
        }
        point
    }

    fn solve(&self) -> Option<Point> {
        let (model, start) = (self.model, middle(self.model, &self.model.bounds()));
        let (program, moved) = self.program(&start);
        let own_rows = model.program().rows().len();
        let limit =
            |row: Row, is_upper: bool, values: &[f64], weight: f64| match row.index().checked_sub(own_rows) {
                Some(k) => Limit::of_var(model, moved[k], is_upper, values, weight),
                None => Limit::of_row(model, row, is_upper, values, weight),
            };
        let is_soft = |row: Row| {
            row.index() >= own_rows
                || [true, false].iter().any(|&is_upper| self.gives(limit(row, is_upper, &start, 0.0)))
        };
        let (mut limits, stop) = (Limits::default(), || self.job.must_stop());
        limits.stop = &stop;
        let (solution, misses) = solve_elastically(&program, model.definitions(), &is_soft, &start, limits);
        let is_met = |row: Row| program.relative_miss(row, &solution.values) < 1e-5 || is_soft(row);
        if misses.is_empty() || !program.rows().all(is_met) {
            return None;
        }
        let (mut broken, mut held) = (Vec::new(), Vec::new());
        for (row, miss) in misses {
            let (size, dual) = (program.row_size(row), solution.dual(row));
            if miss.abs() > BROKEN * size {
                broken.push(limit(row, miss < 0.0, &solution.values, miss.abs() / size)?);
            } else if dual.abs() * size > 1.0 {
                held.extend(limit(row, dual < 0.0, &solution.values, dual.abs() * size));
            }
        }
        // A limit that cannot give way has no multiplier of its own here; it is named if the point is at it.
        held.extend(self.firm_limits_at(&solution.values));
        let broken = worst_of_each(broken);
        held.retain(|limit| broken.iter().all(|other| other.claim != limit.claim));
        Some(Point { values: solution.values, broken, held: weightiest(held) })
    }

    fn gives(&self, limit: Option<Limit>) -> bool {
        limit.is_some_and(|limit| !self.firm.contains(&limit.claim))
    }

    fn firm_limits_at(&self, values: &[f64]) -> Vec<Limit> {
        let program = self.model.program();
        let at = |(var, is_upper): (Var, bool)| {
            let limit = Limit::of_var(self.model, var, is_upper, values, 1.0 / BROKEN)?;
            let is_firm =
                self.firm.contains(&limit.claim) || limit.label.kind == LabelKind::Level && !is_upper;
            (is_firm && limit.excess <= 1e-4 * program.typical(var)).then_some(limit)
        };
        program.vars().flat_map(|var| [(var, false), (var, true)]).filter_map(at).collect()
    }

    /// The program in which each limit on a variable is a row, and the variables of those rows.
    fn program(&self, start: &[f64]) -> (Program, Vec<Var>) {
        let model = self.model;
        let (mut program, mut moved) = (model.program_on(&model.bounds()), Vec::new());
        program.clear_cost();
        for var in model.program().vars() {
            let (bounds, size) = (program.bounds(var), program.typical(var));
            let Some(floor) = self.floor(var, bounds) else { continue };
            let mut room = bounds.widen(ROOM * size).intersect(Interval::at_least(floor.min(bounds.lo)));
            program.set_typical(var, size);
            if !follows_from_other_limits(model, var) {
                let gives = |is_upper| self.gives(Limit::of_var(model, var, is_upper, start, 0.0));
                room = Interval::new(
                    if gives(false) { room.lo } else { bounds.lo },
                    if gives(true) { room.hi } else { bounds.hi },
                );
                program.add_row([(var, 1.0)], bounds);
                moved.push(var);
            }
            program.set_bounds(var, room);
        }
        self.shut.iter().for_each(|&var| program.set_bounds(var, Interval::ZERO));
        (program, moved)
    }

    /// The least that a variable can be under any case's limits. None if its range is no limit to loosen.
    fn floor(&self, var: Var, bounds: Interval) -> Option<f64> {
        let (label, blueprint) = (self.model.var_label(var)?, self.model.blueprint());
        match label.kind {
            // Nominal flows have no balance in the model, so one cannot change alone.
            LabelKind::Flow | LabelKind::Counterflow
                if self.job.options.regulation == Regulation::Quality =>
            {
                None
            }
            LabelKind::Flow
            | LabelKind::Counterflow
            | LabelKind::Dp
            | LabelKind::Charge
            | LabelKind::Discharge => Some(0.0),
            // A store's last level is a rule, which no key loosens.
            LabelKind::Level => Some(bounds.lo),
            LabelKind::Temperature => Some(-blueprint.ambient_c(label.period)),
            LabelKind::Power | LabelKind::Heat if bounds.lo >= 0.0 && !self.may_absorb => Some(0.0),
            LabelKind::Power | LabelKind::Heat => Some(f64::NEG_INFINITY),
            _ => None,
        }
    }
}

/// A CHP's outputs follow from its region, a heat pump's draw from its heat, and a battery's two sides from its output.
fn follows_from_other_limits(model: &Model<'_>, var: Var) -> bool {
    model.var_label(var).is_some_and(|label| match (label.kind, label.item) {
        (LabelKind::Power, Item::Unit(i)) => model.blueprint().network().units()[i].power_mw.is_none(),
        (LabelKind::Heat, Item::Unit(i)) => model.blueprint().network().units()[i].heat_mw.is_none(),
        (kind, _) => kind == LabelKind::Charge || kind == LabelKind::Discharge,
    })
}

fn takes_both(model: &Model<'_>, choice: &Disjunction, values: &[f64]) -> bool {
    let is_used = |var: Var| values[var.index()] > BROKEN * model.program().typical(var);
    choice.sides.iter().filter(|side| side.vars().any(is_used)).count() > 1
}

/// The reason, if the point breaks no limit. It was free to take both sides of an either-or choice.
fn without_a_broken_limit(model: &Model<'_>, values: &[f64]) -> &'static str {
    let broken = model.disjunctions().iter().find(|choice| takes_both(model, choice, values));
    match broken.map(|choice| choice.kind == ChoiceKind::Direction) {
        Some(true) => {
            "the limits could be met if pipes ran both ways at once, but not with one direction each; look for \
             least flows or outputs that the load cannot take"
        }
        Some(false) => {
            "the limits could be met if a battery charged and discharged at once; look for least outputs that the \
             load cannot take"
        }
        None => {
            "the limits conflict by a millionth of their size or less; look for fixed flows or outputs that balance \
             only to their rounding, and give one of them some room"
        }
    }
}
