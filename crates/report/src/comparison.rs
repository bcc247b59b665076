//! Methods and regulation modes side by side: Tables III and IV of Deng et al., for any case.

use heatwatt_network::plan::{Plan, Run};
use heatwatt_network::{Losses, Physics, Regulation};

use crate::number::{fixed, money, or_none, percent};
use crate::runs::cheapest;
use crate::savings;
use crate::sheet::{Sheet, markdown_text};
use crate::table::{Column, Table, Values};
use crate::text::{join, list};

pub(crate) const COSTS: &str = "Costs, gaps and times";
pub(crate) const ERRORS: &str = "Errors of the bilinear constraints";
/// How many lines of a failure the notes give. The table has all of it.
const NOTE_LINES: usize = 4;

/// Several runs on one case, held against the cheapest feasible plan among them.
///
/// That plan is taken from the first run's regulation mode if it has one, so that the other modes
/// show what they gain or lose. Each run is held against a plan of its own physics.
#[derive(Debug, Clone, Copy)]
pub struct Comparison<'a> {
    runs: &'a [Run],
}

/// "mccormick (quantity, taylor losses)".
pub(crate) fn run_name(run: &Run) -> String {
    let physics = if run.physics == Physics::Steady { String::new() } else { format!(", {}", run.physics) };
    format!("{} ({}, {} losses{physics})", run.method, run.regulation, run.losses)
}

impl<'a> Comparison<'a> {
    /// Compares `runs`, in their order.
    pub fn new(runs: &'a [Run]) -> Self {
        Self { runs }
    }

    /// The tables of costs, savings and errors, for a terminal.
    pub fn text(&self) -> String {
        let costs = format!("{COSTS}\n{}", self.costs().text());
        let savings = self.savings().map(|sheet| format!("{}\n{}", savings::TITLE, sheet.text()));
        join(vec![
            costs,
            savings.unwrap_or_default(),
            format!("{ERRORS}\n{}", self.errors().text()),
            list("Notes", &self.notes()),
        ])
    }

    /// The same as Markdown.
    pub fn markdown(&self) -> String {
        let notes = self.notes().iter().map(|note| format!("- {}\n", markdown_text(note))).collect();
        let errors = self.errors().markdown();
        let savings = self.savings().map(|sheet| format!("### {}\n\n{}", savings::TITLE, sheet.markdown()));
        join(vec![
            format!("### {COSTS}\n"),
            self.costs().markdown(),
            notes,
            savings.unwrap_or_default(),
            format!("### {ERRORS}\n"),
            errors,
        ])
    }

    /// [`table`](Self::table) as CSV.
    pub fn csv(&self) -> String {
        self.table().csv()
    }

    /// One row for each run, in full precision. Gaps and errors are shares, not per cent.
    pub fn table(&self) -> Table {
        let text = |name, of: fn(&Run) -> &str| Column::new(name, Values::text(self.runs.iter().map(of)));
        let number = |name, of: &dyn Fn(&Plan) -> Option<f64>| {
            let values = self.runs.iter().map(|run| run.plan.as_ref().and_then(of).unwrap_or(f64::NAN));
            Column::new(name, Values::Number(values.collect()))
        };
        let feasible = self.runs.iter().map(|run| run.plan.as_ref().is_some_and(|plan| plan.feasible));
        let above = self.runs.iter().map(|run| self.above_reference(run).unwrap_or(f64::NAN));
        let columns = vec![
            text("method", |run| &run.method),
            text("regulation", |run| run.regulation.name()),
            text("losses", |run| run.losses.name()),
            Column::new("feasible", Values::Flag(feasible.collect())),
            number("cost", &|plan| Some(plan.cost)),
            Column::new("above_reference", Values::Number(above.collect())),
            number("lower_bound", &|plan| plan.lower_bound),
            number("gap", &|plan| plan.gap),
            number("bilinear_error_mean", &|plan| Some(plan.bilinear_error.mean)),
            number("bilinear_error_max", &|plan| Some(plan.bilinear_error.max)),
            Column::new("seconds", Values::Number(self.runs.iter().map(|run| run.seconds).collect())),
            text("failure", |run| run.failure.as_deref().unwrap_or("")),
            text("physics", |run| run.physics.name()),
        ];
        Table { name: "comparison", columns }
    }

    /// The best plan: a plug-flow one, if there is any.
    pub(crate) fn reference(&self) -> Option<(&'a Run, &'a Plan)> {
        Physics::ALL.iter().rev().find_map(|&physics| self.reference_under(physics))
    }

    fn reference_under(&self, physics: Physics) -> Option<(&'a Run, &'a Plan)> {
        let first = self.runs.first().map(|run| run.regulation);
        first.iter().chain(Regulation::ALL).find_map(|&mode| cheapest(self.runs, mode, physics))
    }

    fn above_reference(&self, run: &Run) -> Option<f64> {
        let (_, best) = self.reference_under(run.physics)?;
        Some((run.plan.as_ref()?.cost - best.cost) / best.cost.abs().max(1.0))
    }

    fn has_dynamics(&self) -> bool {
        self.runs.iter().any(|run| run.physics != Physics::Steady)
    }

    /// A row for each run: its names, then `cells` under `header`, of which the first `words` are words.
    fn sheet(
        &self,
        header: &[&'static str],
        words: usize,
        cells: impl Fn(&Run) -> Option<Vec<String>>,
    ) -> Sheet {
        let named = if self.has_dynamics() { 4 } else { 3 };
        let row = |run: &Run| {
            let names = [&run.method, run.regulation.name(), run.losses.name(), run.physics.name()];
            Some(names.into_iter().take(named).map(str::to_owned).chain(cells(run)?).collect())
        };
        let header = [&["Method", "Regulation", "Losses", "Physics"][..named], header].concat();
        Sheet::new(&header, named + words, self.runs.iter().filter_map(row).collect())
    }

    pub(crate) fn savings(&self) -> Option<Sheet> {
        savings::sheet(self.runs)
    }

    pub(crate) fn costs(&self) -> Sheet {
        self.sheet(&["Feasible", "Cost", "vs best", "Lower bound", "Gap", "Time s"], 1, |run| {
            let plan = run.plan.as_ref();
            let bound = plan.and_then(|plan| plan.lower_bound);
            let mark = if bound.is_some() && run.losses == Losses::Taylor { "† " } else { "" };
            Some(vec![
                plan.map_or("no plan", |plan| if plan.feasible { "yes" } else { "no" }).to_owned(),
                or_none(plan.map(|plan| plan.cost), money),
                or_none(self.above_reference(run), |share| format!("{} %", fixed(100.0 * share, 4))),
                format!("{mark}{}", or_none(bound, money)),
                or_none(plan.and_then(|plan| plan.gap), percent),
                fixed(run.seconds, 3),
            ])
        })
    }

    pub(crate) fn errors(&self) -> Sheet {
        self.sheet(&["Mean error", "Max error"], 0, |run| {
            let error = &run.plan.as_ref()?.bilinear_error;
            Some([error.mean, error.max].map(|share| format!("{} %", fixed(100.0 * share, 4))).to_vec())
        })
    }

    /// How to read the tables, then what each run has to say.
    pub(crate) fn notes(&self) -> Vec<String> {
        let plans = || self.runs.iter().filter_map(|run| run.plan.as_ref());
        let references = Physics::ALL.iter().filter_map(|&physics| self.reference_under(physics));
        let mut notes = Vec::from_iter(references.map(|(Run { method, regulation, physics, .. }, _)| {
            let rows = if self.has_dynamics() { format!(" of {physics} runs") } else { String::new() };
            format!("\"vs best\"{rows} is against {method}, the cheapest feasible plan under {regulation} regulation.")
        }));
        if notes.is_empty() {
            notes.push("No run gave a feasible plan.".to_owned());
        }
        if self.has_dynamics() {
            let note = "A steady plan is feasible only as a steady state: where water takes time, it costs something else.";
            notes.push(note.to_owned());
        }
        if plans().any(|plan| !plan.feasible) {
            notes.push("A point that is not feasible cannot be operated, whatever it costs.".to_owned());
        }
        let bounded = |run: &Run| run.plan.as_ref().is_some_and(|plan| plan.lower_bound.is_some());
        if self.runs.iter().any(|run| run.losses == Losses::Taylor && bounded(run)) {
            notes.push("† This bound, and its gap, hold for the Taylor loss model only.".to_owned());
        }
        for run in self.runs {
            let own = run.failure.iter().chain(run.plan.iter().flat_map(|plan| &plan.notes));
            notes.extend(own.map(|note| format!("{}: {}", run_name(run), one_line(note))));
        }
        notes
    }
}

/// A note on one line. A list of faults is cut after the first few.
fn one_line(note: &str) -> String {
    let lines = Vec::from_iter(note.lines());
    let words = lines.iter().take(NOTE_LINES).flat_map(|line| line.split_whitespace());
    Vec::from_iter(words.chain((lines.len() > NOTE_LINES).then_some("..."))).join(" ")
}
