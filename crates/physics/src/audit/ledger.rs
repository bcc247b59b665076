//! Keeps the worst misses as numbers, and puts only those that are reported into words.

use heatwatt_network::Network;

use super::{Audit, Miss};
use crate::Measure;
use crate::series::Values;
use crate::{NO_LOAD_MW, STILL_KG_S};

const MOST_LISTED: usize = 50;
/// The share of a case's turnover by which power and heat may miss.
const TURNOVER_SHARE: f64 = 5e-6;

/// What the balance at a load may miss by: a hundredth of it, or a tenth of a watt. Up to a watt is no load.
pub(super) fn tolerance_at(load_mw: f64) -> f64 {
    if load_mw.abs() > NO_LOAD_MW { (0.01 * load_mw.abs()).max(0.1 * NO_LOAD_MW) } else { f64::INFINITY }
}

/// What a rule on a mass flow of this size may miss by: a thousandth of it, and a flow that counts as still each way.
pub(super) fn flow_tolerance(flow_kg_s: f64) -> f64 {
    1e-3 * flow_kg_s.abs() + 2.0 * STILL_KG_S
}

/// A row of one of the case's tables: the word for the table, and the row's id.
pub(super) type Item<'a> = (&'static str, &'a str);

/// What must hold: a quantity within limits, or an equation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rule {
    measure: Measure,
    subject: &'static str,
    /// What the subject is above or below; none for an equation.
    bound: Option<&'static str>,
}

impl Rule {
    pub const fn equation(measure: Measure, subject: &'static str) -> Self {
        Self { measure, subject, bound: None }
    }

    pub const fn limit(measure: Measure, subject: &'static str) -> Self {
        Self::against(measure, subject, "its limit")
    }

    pub const fn against(measure: Measure, subject: &'static str, bound: &'static str) -> Self {
        Self { measure, subject, bound: Some(bound) }
    }

    fn words(self, signed: f64) -> String {
        let Self { measure, subject, bound } = self;
        let (size, unit) = (figure(signed.abs()), measure.unit());
        match bound {
            _ if !signed.is_finite() => format!("{subject} is not a finite number"),
            None => format!("{subject} is off by {size} {unit}"),
            Some(bound) if signed > 0.0 => format!("{subject} is {size} {unit} above {bound}"),
            Some(bound) => format!("{subject} is {size} {unit} below {bound}"),
        }
    }
}

/// Three significant figures.
fn figure(size: f64) -> String {
    if (1e-3..1e6).contains(&size) {
        format!("{size:.*}", (2.0 - size.log10().floor()).max(0.0) as usize)
    } else {
        format!("{size:.2e}")
    }
}

/// How far `value` is above `high` (positive) or below `low` (negative).
#[inline]
pub(super) fn outside(value: f64, low: f64, high: f64) -> f64 {
    if value < low {
        value - low
    } else if value <= high && value.is_finite() {
        0.0
    } else {
        value - high
    }
}

#[derive(Debug, Clone, Copy)]
struct Entry<'a> {
    rule: Rule,
    item: Item<'a>,
    period: Option<usize>,
    signed: f64,
    tolerance: f64,
    periods: usize,
}

impl Entry<'_> {
    fn tolerances(&self) -> f64 {
        self.signed.abs() / self.tolerance
    }

    /// A miss over its tolerance is worse than any within its own.
    fn is_worse_than(&self, other: &Self) -> bool {
        let rank = |entry: &Self| (entry.signed.abs() > entry.tolerance, entry.signed.abs());
        rank(self) > rank(other)
    }
}

pub(super) struct Ledger<'a> {
    network: &'a Network,
    /// What any rule in MW or MWh may be missed by.
    energy_tolerance: f64,
    worst: [Option<Entry<'a>>; Measure::ALL.len()],
    over: Vec<Entry<'a>>,
}

impl<'a> Ledger<'a> {
    /// `turnover_mw` is the size of the case: its loads and outputs together, in its busiest period.
    pub fn new(network: &'a Network, turnover_mw: f64) -> Self {
        let energy_tolerance = (TURNOVER_SHARE * turnover_mw).max(NO_LOAD_MW);
        Self { network, energy_tolerance, worst: [None; Measure::ALL.len()], over: Vec::new() }
    }

    /// Checks one rule for one item, given its signed miss in each period.
    #[inline]
    pub fn check(&mut self, rule: Rule, item: Item<'a>, miss: impl Fn(usize) -> f64) {
        self.check_within(rule, item, |t| (miss(t), f64::INFINITY));
    }

    /// As [`Self::check`], for an item that has a tolerance of its own besides that of the case.
    #[inline]
    pub fn check_within(&mut self, rule: Rule, item: Item<'a>, miss: impl Fn(usize) -> (f64, f64)) {
        let widest = match rule.measure {
            Measure::Power | Measure::Heat | Measure::Storage => {
                rule.measure.tolerance().min(self.energy_tolerance)
            }
            measure => measure.tolerance(),
        };
        let mut worst = Entry { rule, item, period: None, signed: 0.0, tolerance: widest, periods: 0 };
        let mut periods = 0;
        for t in 0..self.network.periods() {
            let (signed, own) = miss(t);
            let entry = Entry {
                period: Some(t),
                signed: nan_as_infinite(signed),
                tolerance: widest.min(own),
                ..worst
            };
            periods += usize::from(entry.signed.abs() > entry.tolerance);
            if entry.is_worse_than(&worst) {
                worst = entry;
            }
        }
        self.keep(Entry { periods, ..worst });
    }

    /// Checks a rule that has one signed miss, and a tolerance in place of its measure's. Only a breach is kept.
    pub fn check_once(
        &mut self,
        rule: Rule,
        (item, period): (Item<'a>, Option<usize>),
        [signed, tolerance]: [f64; 2],
    ) {
        let signed = nan_as_infinite(signed);
        if signed.abs() > tolerance {
            self.keep(Entry { rule, item, period, signed, tolerance, periods: 1 });
        }
    }

    /// Unserved demand lies between 0 and the load, and is allowed only where it has a price.
    pub fn check_unserved(
        &mut self,
        measure: Measure,
        item: Item<'a>,
        [unserved, load]: [Values<'_>; 2],
        priced: bool,
    ) {
        let most = |t| if priced { load.at(t).max(0.0) } else { 0.0 };
        self.check(Rule::limit(measure, "unserved demand"), item, |t| outside(unserved.at(t), 0.0, most(t)));
    }

    fn keep(&mut self, entry: Entry<'a>) {
        let worst = &mut self.worst[entry.rule.measure as usize];
        if worst.map_or(entry.signed != 0.0, |worst| entry.is_worse_than(&worst)) {
            *worst = Some(entry);
        }
        if entry.periods > 0 {
            self.over.push(entry);
        }
    }

    pub fn close(mut self, stated_cost: f64, cost: f64) -> Audit {
        let signed = nan_as_infinite((stated_cost - cost) / cost.abs().max(1.0));
        let tolerance = Measure::Cost.tolerance();
        let periods = usize::from(signed.abs() > tolerance);
        let rule = Rule::equation(Measure::Cost, "the stated cost");
        self.keep(Entry { rule, item: ("", ""), period: None, signed, tolerance, periods });
        // A wrong cost mostly follows from another miss, so it comes last.
        let rank =
            |entry: &Entry<'_>| if entry.rule.measure == Measure::Cost { 0.0 } else { entry.tolerances() };
        self.over.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        Audit {
            cost,
            worst: self.worst.iter().flatten().map(|entry| self.describe(entry)).collect(),
            misses: self.over.iter().take(MOST_LISTED).map(|entry| self.describe(entry)).collect(),
            unlisted: self.over.len().saturating_sub(MOST_LISTED),
        }
    }

    fn describe(&self, entry: &Entry<'_>) -> Miss {
        let &Entry { rule, item: (table, id), period, signed, tolerance, periods } = entry;
        let place = match period {
            Some(t) if id.is_empty() => format!("{table}, {}", crate::period_name(self.network, t)),
            Some(t) => format!("{table} \"{id}\", {}", crate::period_name(self.network, t)),
            None => "the whole plan".to_owned(),
        };
        let (measure, size, problem) = (rule.measure, signed.abs(), rule.words(signed));
        Miss { measure, size, tolerance, table, id: id.to_owned(), period, periods, place, problem }
    }
}

#[inline]
fn nan_as_infinite(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value }
}
