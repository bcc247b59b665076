//! Units that start and stop, in the three-binary form of Garver (1962). Only `on` need be whole: the rest follows.
//!
//! Where the hours before the first period are not known, the rows that would look back at them are weakened or left out.

use heatwatt_network::Unit;
use heatwatt_network::case::Commitment;
use heatwatt_solver::{Interval, Var};

use super::Builder;
use crate::link::Link;
use crate::model::UnitVars;
use crate::outputs::running_range;
use crate::{Item, LabelKind};

/// Two lengths of time that differ by less than this are the same.
const SAME_H: f64 = 1e-9;
/// An earlier plan may have left an output this far above `stop_mw`, and still have meant the unit to stop.
const SAME_MW: f64 = 1e-6;

impl Builder<'_> {
    /// The variables of one period, with what starts and stops cost.
    pub(super) fn switching(&mut self, item: Item, unit: &Unit, vars: &mut UnitVars) {
        self.now.cold_starts.push(Vec::new());
        let Some(rules) = &unit.commitment else { return };
        let is_available = self.network.is_available(unit, self.period);
        let on = self.var(LabelKind::On, item, Interval::new(0.0, f64::from(is_available)));
        let [start, stop] =
            [LabelKind::Start, LabelKind::Stop].map(|kind| self.var(kind, item, Interval::new(0.0, 1.0)));
        vars.switching = Some([on, start, stop]);
        let mut paid = self.at(&rules.start_cost);
        self.model.program.add_cost(start, paid);
        self.model.program.add_cost(stop, self.at(&rules.stop_cost));
        let mut cold = |&[_, cost]: &[f64; 2]| {
            let var = self.var(LabelKind::ColdStart, item, Interval::new(0.0, 1.0));
            self.model.program.add_cost(var, cost - std::mem::replace(&mut paid, cost));
            var
        };
        let cold_starts = rules.cold_starts.iter().map(&mut cold).collect();
        self.now.cold_starts[self.now.units.len()] = cold_starts;
        if is_available && self.at(&rules.must_run) != 0.0 {
            self.row(LabelKind::MustRun, item, [(on, 1.0)], Interval::at_least(1.0));
        }
    }

    /// The rows of one period that look back. Returns whether the unit is on.
    pub(super) fn commitment(&mut self, unit: usize, before: Option<Var>) -> Option<Var> {
        let rules = self.network.units()[unit].commitment.as_ref()?;
        let [on, start, stop] = self.unit_in(unit, self.period).switching?;
        match before {
            Some(before) => {
                self.tie(LabelKind::Switching, Item::Unit(unit), on - before - start + stop, Interval::ZERO)
            }
            None => [start, stop].into_iter().for_each(|var| self.model.restrict(var, Interval::ZERO)),
        }
        self.minimum_times(unit, rules, on);
        self.cold_starts(unit, rules, start);
        self.start_limit(unit, rules);
        Some(on)
    }

    /// How many periods it takes for this many hours to pass; at least one.
    fn periods_for(&self, hours: f64) -> usize {
        (((hours - SAME_H) / self.network.step_hours()).ceil() as usize).max(1)
    }

    /// The model's last `count` periods up to this one, latest first.
    fn recent(&self, count: usize) -> impl Iterator<Item = usize> + use<> {
        (self.model.first_period..=self.period).rev().take(count)
    }

    /// Those of them since the unit's last outage, which ends a run whatever its rules say.
    fn recent_in_run(&self, unit: usize, count: usize) -> Vec<usize> {
        self.recent(count)
            .take_while(|&t| self.network.is_available(&self.network.units()[unit], t))
            .collect()
    }

    /// Whether the run (`sign` 1) or the pause (−1) in which the unit entered the model is now shorter than this.
    fn entered_within(&self, unit: usize, sign: f64, hours: f64) -> bool {
        let since = (self.period - self.model.first_period) as f64 * self.network.step_hours();
        self.model.hours_before[unit]
            .is_some_and(|before| sign * before > 0.0 && sign * before + since < hours - SAME_H)
    }

    /// The unit's starts (1) or stops (2) in these periods.
    fn switchings(
        &self,
        unit: usize,
        which: usize,
        periods: impl IntoIterator<Item = usize>,
    ) -> Vec<(Var, f64)> {
        periods.into_iter().filter_map(|t| Some((self.unit_in(unit, t).switching?[which], 1.0))).collect()
    }

    /// A unit that started lately is on, and one that stopped lately is off (Rajan and Takriti, 2005).
    fn minimum_times(&mut self, unit: usize, rules: &Commitment, on: Var) {
        let run = self.recent_in_run(unit, self.periods_for(rules.min_up_h));
        let is_first_run =
            run.last() == Some(&self.model.first_period) && self.entered_within(unit, 1.0, rules.min_up_h);
        let mut starts = self.switchings(unit, 1, if run.is_empty() { vec![self.period] } else { run });
        starts.push((on, -1.0));
        self.tie(LabelKind::MinUp, Item::Unit(unit), starts, Interval::at_most(-f64::from(is_first_run)));
        let mut stops = self.switchings(unit, 2, self.recent(self.periods_for(rules.min_down_h)));
        stops.push((on, 1.0));
        let is_first_pause = self.entered_within(unit, -1.0, rules.min_down_h);
        self.tie(
            LabelKind::MinDown,
            Item::Unit(unit),
            stops,
            Interval::at_most(1.0 - f64::from(is_first_pause)),
        );
    }

    /// A start is a cold one unless the unit has stopped lately.
    fn cold_starts(&mut self, unit: usize, rules: &Commitment, start: Var) {
        let is_history_known =
            self.model.hours_before[unit].is_some() || self.entry_of(Link::On(unit)).is_none();
        for (k, &[off_h, _]) in rules.cold_starts.iter().enumerate() {
            let (cold, warm) = (self.model.period(self.period).cold_starts[unit][k], self.periods_for(off_h));
            let is_in_sight =
                is_history_known || self.period + 1 >= self.model.first_period.saturating_add(warm);
            if is_in_sight && !self.entered_within(unit, -1.0, off_h) {
                let stops = self.switchings(unit, 2, self.recent(warm).skip(1));
                self.tie(
                    LabelKind::ColdStart,
                    Item::Unit(unit),
                    stops.into_iter().chain(cold - start),
                    Interval::at_least(0.0),
                );
            } else {
                self.model.restrict(cold, Interval::ZERO);
            }
        }
    }

    /// The range of the unit's main output while it is on.
    fn running(&self, unit: usize, period: usize) -> Interval {
        let own = &self.network.units()[unit];
        running_range(self.network, own, own.main_output(), period)
    }

    /// After a start the output is at most `start_mw`, and climbs from there by its ramp (Pan and Guan, 2016).
    fn start_limit(&mut self, unit: usize, rules: &Commitment) -> Option<()> {
        let (own, vars) = (&self.network.units()[unit], self.unit_in(unit, self.period));
        let (first, most) = (rules.start_mw?, self.running(unit, self.period).hi);
        let climb = own.ramp.map_or(f64::MAX, |ramp| ramp.mw_per_h * self.network.step_hours());
        let starts = self.switchings(unit, 1, self.recent_in_run(unit, self.periods_for(rules.min_up_h)));
        let cuts = starts
            .into_iter()
            .enumerate()
            .map(|(age, (start, _))| (start, most - first - age as f64 * climb));
        let terms: Vec<(Var, f64)> = cuts.take_while(|term| term.1 > 0.0).collect();
        let output = vars.output(own.main_output()).filter(|_| !terms.is_empty())?;
        self.tie(
            LabelKind::StartLimit,
            Item::Unit(unit),
            terms.into_iter().chain(output - most * vars.on()?),
            Interval::at_most(0.0),
        );
        Some(())
    }

    /// The ramp limit while the unit stays on, and the limit before a stop (Damcı-Kurt et al., 2016).
    pub(super) fn switched_ramp(&mut self, unit: usize, output: Var, before: Var) {
        let (own, item) = (&self.network.units()[unit], Item::Unit(unit));
        let (Some(rules), Some([on, start, stop])) =
            (&own.commitment, self.unit_in(unit, self.period).switching)
        else {
            return;
        };
        if !self.network.is_available(own, self.period) {
            return;
        }
        let (now, known) = (self.running(unit, self.period), self.model.program.bounds(before));
        let earlier = if known.is_point() { known } else { self.running(unit, self.period - 1) };
        let last = rules.stop_mw.filter(|most| most + SAME_MW < earlier.hi).unwrap_or(earlier.hi);
        // A known output may be that of a unit whose first period is free, and which then was off all along.
        let was = |sign: f64| match sign * known.lo {
            given if known.is_point() => given * on - given * start + given * stop,
            _ => sign * before,
        };
        if last < earlier.hi {
            let terms = was(1.0) - earlier.hi * on + earlier.hi * start - last * stop;
            self.tie(LabelKind::StopLimit, item, terms, Interval::at_most(0.0));
        }
        let Some(most) = own.ramp.map(|ramp| ramp.mw_per_h * self.network.step_hours()) else { return };
        let first = rules.start_mw.map_or(now.hi, |most| most.min(now.hi));
        let up = was(-1.0) + output - most * on + (most - first) * start + earlier.lo * stop;
        let down = was(1.0) - output - most * on + (most + now.lo) * start - last * stop;
        for terms in [up, down] {
            self.tie(LabelKind::Ramp, item, terms, Interval::at_most(0.0));
        }
    }
}
