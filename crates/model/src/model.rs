//! The planning problem over some periods.

use std::ops::Range;
use std::sync::OnceLock;

use heatwatt_network::{Losses, Output};
use heatwatt_solver::{Curve, Definition, Interval, Program, Row, Solution, Var};

use crate::{
    Blueprint, Bounds, Choice, ChoiceKind, Disjunction, Item, Label, LabelKind, Law, Switch, Transit,
};

/// Water moving one way between two junctions, in one period.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// m, which is never negative.
    pub flow: Var,
    /// τ of the junction that it leaves.
    pub temperature: Var,
    /// H_out = c·m·τ: the bilinear relation (11f).
    pub heat: Var,
    /// The heat lost on the way, by (7) or (8); none if the arc is lossless.
    pub loss: Option<Var>,
    /// k = υL/c: the arc keeps the share e^(−k/m) of τ.
    pub decay_kg_s: f64,
    /// The law of its loss. A pipe that may run either way has the exact one, as its idle direction must lose nothing.
    pub losses: Losses,
    /// The limits on the temperature at its outlet.
    pub outlet: Interval,
    /// The flow the other way, in a reversible pipe.
    pub opposite: Option<Var>,
    /// For the supply arc of a twin pipe, its return arc, by position in [`Model::arcs`].
    pub twin: Option<usize>,
    /// In an arc of several pipes, the last node on the way, if its limits may bind.
    pub waypoint: Option<Waypoint>,
}

/// A node on an [`Arc`]. A row of the program keeps it within its limits.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// The heat lost up to it, by (7).
    pub loss: Var,
    /// k = υL/c up to it.
    pub decay_kg_s: f64,
    /// The limits on its τ.
    pub limits: Interval,
}

/// A place where water mixes, in one period. While no water moves, its temperature means nothing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Junction {
    /// τ of the water leaving it.
    pub temperature: Var,
    /// The arcs that arrive, by position in [`Model::arcs`].
    pub inflows: Vec<usize>,
    /// The arcs that leave.
    pub outflows: Vec<usize>,
    /// The heat added here: units' outputs, demand left unserved, and what an intake or a pipe's store hands on.
    pub sources: Vec<Var>,
    /// The heat taken here.
    pub load_mw: f64,
    /// Its heat balance (11a).
    pub balance: Row,
    /// Whether its temperature counts even while no water moves, as that of some plants does.
    pub is_held: bool,
}

/// A unit's variables in one period.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct UnitVars {
    pub power: Option<Var>,
    pub heat: Option<Var>,
    /// What reaches the bus, where that is less than `power`.
    pub delivered: Option<Var>,
    pub level: Option<Var>,
    /// The level at which a cyclic store began.
    pub origin: Option<Var>,
    /// Whether it is on, starts, and stops.
    pub switching: Option<[Var; 3]>,
    /// A battery's charging and discharging, where they differ in efficiency.
    pub split: Option<[Var; 2]>,
}

impl UnitVars {
    pub fn on(&self) -> Option<Var> {
        self.switching.map(|[on, ..]| on)
    }

    pub fn output(&self, output: Output) -> Option<Var> {
        if output == Output::Power { self.power } else { self.heat }
    }
}

/// Where one period's quantities are in the program.
#[derive(Debug, Clone, Default)]
pub(crate) struct Period {
    /// All of its variables. Any model of the period has the same ones, in the same order.
    pub vars: Vec<Var>,
    pub units: Vec<UnitVars>,
    /// Each unit's variables for its kinds of cold start.
    pub cold_starts: Vec<Vec<Var>>,
    /// Each plant's supply temperature.
    pub supplies: Vec<Option<Var>>,
    /// What it hands to the next period, by entry of the state.
    pub links: Vec<Option<Var>>,
    /// The rows that take in the state of the period before.
    pub ties: Vec<Row>,
    pub transits: Vec<Transit>,
    pub angles: Vec<Var>,
    pub bus_balances: Vec<Row>,
    pub unserved_power: Vec<Var>,
    pub unserved_heat: Vec<Var>,
    pub streams: Vec<Var>,
    pub arcs: Range<usize>,
    pub junctions: Range<usize>,
    /// By node. A node inside a run has the variable of the run's first end.
    pub pressures: Vec<Var>,
    pub pumps: Vec<Option<Var>>,
}

/// The planning problem (15): a convex [`program`](Self::program), and the nonconvex relations that it leaves out.
#[derive(Clone)]
pub struct Model<'a> {
    pub(crate) blueprint: &'a Blueprint<'a>,
    pub(crate) first_period: usize,
    pub(crate) periods: Vec<Period>,
    pub(crate) program: Program,
    pub(crate) var_labels: Vec<Label>,
    pub(crate) row_labels: Vec<Label>,
    pub(crate) arcs: Vec<Arc>,
    pub(crate) junctions: Vec<Junction>,
    pub(crate) definitions: Vec<Definition<Law>>,
    pub(crate) hydraulics: Vec<Definition<Law>>,
    pub(crate) deratings: Vec<Definition<Law>>,
    pub(crate) switches: Vec<Switch>,
    pub(crate) disjunctions: Vec<Disjunction>,
    pub(crate) choices: OnceLock<Vec<Choice>>,
    /// The variable of each entry of the state before the first period.
    pub(crate) entries: Vec<Option<Var>>,
    /// For how long each unit had been on (positive) or off before the first period, where that is known.
    pub(crate) hours_before: Vec<Option<f64>>,
}

impl<'a> Model<'a> {
    /// What it was made from.
    pub fn blueprint(&self) -> &'a Blueprint<'a> {
        self.blueprint
    }

    /// The periods that it covers, from 0.
    pub fn periods(&self) -> Range<usize> {
        self.first_period..self.first_period + self.periods.len()
    }

    /// The cost and the linear rows. The defined variables are still free in it.
    #[inline]
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The arcs of all periods.
    #[inline]
    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    /// The junctions, period by period, in the order that water reaches them from the plants.
    #[inline]
    pub fn junctions(&self) -> &[Junction] {
        &self.junctions
    }

    /// Every relation that the program leaves out: those of the arcs, [`Self::hydraulics`] and [`Self::deratings`].
    pub fn definitions(&self) -> &[Definition<Law>] {
        &self.definitions
    }

    /// The friction in pipes, and the power of pumps.
    pub fn hydraulics(&self) -> &[Definition<Law>] {
        &self.hydraulics
    }

    /// The power that units lose or draw for a free supply temperature: their heat times a law of that temperature.
    pub fn deratings(&self) -> &[Definition<Law>] {
        &self.deratings
    }

    /// The variables that must be 0 or 1. In the program they range between the two.
    pub fn switches(&self) -> &[Switch] {
        &self.switches
    }

    /// The either-or conditions.
    pub fn disjunctions(&self) -> &[Disjunction] {
        &self.disjunctions
    }

    /// Those of one kind.
    pub fn disjunctions_of(&self, kind: ChoiceKind) -> impl Iterator<Item = &Disjunction> + Clone {
        self.disjunctions.iter().filter(move |choice| choice.kind == kind)
    }

    /// The either-or conditions that have two sides.
    #[deprecated(note = "use `disjunctions`, which has them all")]
    pub fn choices(&self) -> &[Choice] {
        self.choices.get_or_init(|| self.disjunctions.iter().filter_map(Choice::of).collect())
    }

    /// The junctions of one period.
    pub fn junctions_in(&self, period: usize) -> &[Junction] {
        &self.junctions[self.period(period).junctions.clone()]
    }

    /// Whether a variable is that quantity.
    pub fn is(&self, var: Var, kind: LabelKind) -> bool {
        self.var_label(var).is_some_and(|label| label.kind == kind)
    }

    /// The meaning of a variable; none for one that a relaxation added.
    pub fn var_label(&self, var: Var) -> Option<Label> {
        self.var_labels.get(var.index()).copied()
    }

    /// The meaning of a row; none for one that a relaxation added.
    pub fn row_label(&self, row: Row) -> Option<Label> {
        self.row_labels.get(row.index()).copied()
    }

    /// The mass flows, each once.
    pub fn flows(&self) -> impl Iterator<Item = Var> + '_ {
        self.periods.iter().flat_map(|period| period.streams.iter().copied())
    }

    /// The heat output of each unit that has one, with its power output if it has that too.
    pub fn heat_units(&self) -> impl Iterator<Item = (Var, Option<Var>)> + '_ {
        self.periods.iter().flat_map(|period| &period.units).filter_map(|unit| Some((unit.heat?, unit.power)))
    }

    /// The demand left unserved.
    pub fn unserved(&self) -> impl Iterator<Item = Var> + '_ {
        self.periods
            .iter()
            .flat_map(|period| period.unserved_heat.iter().chain(&period.unserved_power).copied())
    }

    /// The case's own limits on every variable.
    pub fn bounds(&self) -> Bounds {
        Bounds(self.program.vars().map(|var| self.program.bounds(var)).collect())
    }

    /// Narrows a variable's limits.
    pub fn restrict(&mut self, var: Var, range: Interval) {
        self.program.set_bounds(var, self.program.bounds(var).intersect(range));
    }

    /// Replaces the cost by the demand left unserved.
    pub fn minimise_unserved(&mut self) {
        self.program.clear_cost();
        for var in self.unserved().collect::<Vec<Var>>() {
            self.program.add_cost(var, 1.0);
        }
    }

    /// The program on another box, with the ranges that the box implies for the defined variables.
    pub fn program_on(&self, bounds: &Bounds) -> Program {
        let mut program = self.program.clone();
        self.program.vars().for_each(|var| program.set_bounds(var, bounds[var]));
        for definition in &self.definitions {
            let argument = bounds[definition.argument];
            let curve =
                Interval::new(definition.curve.at(argument.lo)[0], definition.curve.at(argument.hi)[0]);
            let range = definition.factor.map_or(curve, |factor| curve * bounds[factor]);
            program.imply(definition.value, range.widen(1e-12 * range.magnitude()));
            if let Some(factor) = definition.factor {
                program.set_typical(
                    definition.value,
                    definition.curve.at(program.typical(definition.argument))[0] * program.typical(factor),
                );
            }
        }
        program
    }

    /// The positions of one period's variables. A model of that period alone has them first, in the same order.
    #[deprecated(note = "use `counterparts`, which does not rest on positions")]
    pub fn vars_of(&self, period: usize) -> Range<usize> {
        let vars = &self.period(period).vars;
        vars.first().map_or(0..0, |first| first.index()..first.index() + vars.len())
    }

    /// The variables of one period. Any model of that period has the same ones, in the same order.
    #[doc(hidden)]
    pub fn vars_in(&self, period: usize) -> &[Var] {
        &self.period(period).vars
    }

    /// Each variable of this model's periods, with the same one in `whole`, which has those periods and the same blueprint.
    pub fn counterparts<'b>(&'b self, whole: &'b Model<'_>) -> impl Iterator<Item = (Var, Var)> + 'b {
        let pairs =
            |period| self.period(period).vars.iter().copied().zip(whole.period(period).vars.iter().copied());
        self.periods().flat_map(pairs)
    }

    /// The duals that a solution of `whole` has on this model's heat balances; zero on its other rows.
    pub fn balance_duals(&self, whole: &Model<'_>, solution: &Solution) -> Vec<f64> {
        let mut duals = vec![0.0; self.row_labels.len()];
        for (own, theirs) in
            self.periods().flat_map(|t| self.junctions_in(t).iter().zip(whole.junctions_in(t)))
        {
            duals[own.balance.index()] = solution.dual(theirs.balance);
        }
        duals
    }

    pub(crate) fn add_var(
        &mut self,
        (kind, item, period): (LabelKind, Item, usize),
        bounds: Interval,
    ) -> Var {
        self.var_labels.push(Label { kind, what: kind.name(), item, period });
        self.program.add_var(bounds)
    }

    pub(crate) fn add_row(
        &mut self,
        (kind, item, period): (LabelKind, Item, usize),
        terms: impl IntoIterator<Item = (Var, f64)>,
        range: Interval,
    ) -> Row {
        self.row_labels.push(Label { kind, what: kind.name(), item, period });
        self.program.add_row(terms, range)
    }

    pub(crate) fn period(&self, period: usize) -> &Period {
        &self.periods[period - self.first_period]
    }
}
