//! The pipes as tanks. A level is the heat above the coldest that its water can be, in MWh.

use heatwatt_model::{Model, Passage};
use heatwatt_solver::{Interval, Program, Var};

use super::ranges::{Ranges, first_slugs};

/// The largest pipes are a tank each, and the rest one together, since each tank makes the factorisation denser.
/// Of many pipes none matters enough for that.
const MOST_TANKS: usize = 24;
const MANY_PIPES: usize = 200;
/// No row looks back further than this many periods.
const LONGEST: usize = 48;
const S_PER_H: f64 = 3600.0;

struct Tanks<'a> {
    model: &'a Model<'a>,
    ranges: &'a Ranges,
    passages: &'a [Passage],
    step_h: f64,
    /// Whether the model is the whole horizon, and the water ends as it began.
    is_cyclic: bool,
}

/// With `prices` on the pipes' heat before and after the model's periods.
pub(super) fn add(program: &mut Program, model: &Model<'_>, ranges: &Ranges, prices: [f64; 2]) {
    let (passages, network) = (model.blueprint().passages(), model.blueprint().network());
    let is_whole = model.periods().len() == network.periods();
    let tanks = Tanks {
        model,
        ranges,
        passages,
        step_h: network.step_hours(),
        is_cyclic: is_whole && network.is_water_cyclic(),
    };
    let runs = |way: usize| ranges.flows[way].iter().any(|flow| flow.hi > 0.0);
    // Of a pipe's two ways, the one that runs stands for it.
    let leads = |&i: &usize| passages[i].opposite.is_none_or(|other| (runs(i), i) > (runs(other), other));
    let mut pipes: Vec<usize> = (0..passages.len()).filter(leads).collect();
    pipes.sort_by(|&a, &b| passages[b].mass_kg.total_cmp(&passages[a].mass_kg));
    let (large, small) =
        pipes.split_at(if pipes.len() > MANY_PIPES { 0 } else { pipes.len().min(MOST_TANKS) });
    let mut gains = Vec::new();
    for group in large.chunks(1).chain([small]).filter(|group| !group.is_empty()) {
        let levels = tanks.add(program, group);
        gains.extend([(levels[0], -1.0), (levels[levels.len() - 1], 1.0)]);
    }
    if is_whole {
        program.add_row(gains, Interval::at_least(0.0));
    } else {
        gains
            .into_iter()
            .for_each(|(level, sign)| program.add_cost(level, -sign * prices[usize::from(sign > 0.0)]));
    }
}

impl Tanks<'_> {
    /// MWh for each kelvin of all of a pipe's water.
    fn capacity(&self, pipe: usize) -> f64 {
        self.model.blueprint().specific_heat() * self.passages[pipe].mass_kg / S_PER_H
    }

    /// The levels at each boundary, and their balances.
    fn add(&self, program: &mut Program, pipes: &[usize]) -> Vec<Var> {
        let (model, held_c) = (self.model, &self.ranges.held_c);
        let room = Interval::new(0.0, pipes.iter().map(|&i| self.capacity(i) * held_c[i].width()).sum());
        let mut levels = vec![program.add_var(
            self.first_level(pipes).map_or(room, |level| Interval::point(level).widen(1e-7 * room.hi)),
        )];
        for period in model.periods() {
            let is_first_again = self.is_cyclic && period + 1 == model.periods().end;
            let (before, after) =
                (levels[levels.len() - 1], if is_first_again { levels[0] } else { program.add_var(room) });
            let ambient = Interval::point(model.blueprint().ambient_c(period));
            let lost_mw =
                pipes.iter().map(|&i| (held_c[i] - ambient) * (1e-6 * self.passages[i].conductance_w_per_k));
            let lost = program.add_var(lost_mw.sum::<Interval>() * self.step_h);
            let ways = pipes.iter().flat_map(|&i| [i].into_iter().chain(self.passages[i].opposite));
            let released = ways.map(|way| (model.transits(period)[way].release, self.step_h));
            program.add_row(released.chain(after - before + lost), Interval::ZERO);
            levels.push(after);
            match *pipes {
                [pipe]
                    if !self.ranges.may_turn(&self.passages[pipe])
                        && held_c[pipe].lo >= self.ranges.ambient_c.hi =>
                {
                    self.loss_follows_level(program, pipe, period, [after, lost]);
                    self.level_follows_inflow(program, pipe, period, after);
                }
                _ => {}
            }
        }
        levels
    }

    /// The level at the horizon's start, if the case gives the water.
    fn first_level(&self, pipes: &[usize]) -> Option<f64> {
        let network = self.model.blueprint().network();
        let heat = |&i: &usize| {
            first_slugs(network, &self.passages[i])
                .map(move |[kg, celsius]| kg * (celsius - self.ranges.held_c[i].lo))
        };
        let is_given = self.model.periods().start == 0 && !network.case().initial.pipes.is_empty();
        is_given.then(|| {
            pipes.iter().flat_map(heat).sum::<f64>() * self.model.blueprint().specific_heat() / S_PER_H
        })
    }

    /// The heat that enters in a period above this temperature, in MWh, times a weight.
    fn inflow(&self, pipe: usize, period: usize, above_c: f64, weight: f64) -> [(Var, f64); 2] {
        let (arc, blueprint) =
            (&self.model.arcs()[self.model.transits(period)[pipe].arc], self.model.blueprint());
        let per_kg_s = blueprint.specific_heat() * (above_c - blueprint.ambient_c(period));
        [(arc.heat, weight * self.step_h), (arc.flow, -weight * self.step_h * per_kg_s)]
    }

    fn decay_per_period(&self, pipe: usize) -> f64 {
        self.passages[pipe].decay_per_s(1e6 * self.model.blueprint().specific_heat()) * S_PER_H * self.step_h
    }

    /// The loss is in proportion to the mean level, which is at least the last level less what has entered.
    fn loss_follows_level(&self, program: &mut Program, pipe: usize, period: usize, [level, lost]: [Var; 2]) {
        let decay = self.decay_per_period(pipe);
        let terms = self
            .inflow(pipe, period, self.ranges.held_c[pipe].lo, decay)
            .into_iter()
            .chain(lost - decay * level);
        program.add_row(terms, Interval::at_least(program.bounds(lost).lo));
    }

    /// The periods up to this one, latest first, as far as the model knows them.
    fn earlier(&self, period: usize) -> impl Iterator<Item = usize> + use<> {
        let (periods, is_cyclic) = (self.model.periods(), self.is_cyclic);
        let before = move |&t: &usize| {
            if t > periods.start { Some(t - 1) } else { is_cyclic.then_some(periods.end - 1) }
        };
        std::iter::successors(Some(period), before).take(LONGEST)
    }

    /// What must have been flushed out is no part of the level, and what cannot have reached the outlet is.
    fn level_follows_inflow(&self, program: &mut Program, pipe: usize, period: usize, level: Var) {
        let (held_c, flows) = (self.ranges.held_c[pipe], &self.ranges.flows[pipe]);
        let full_kg_s = self.passages[pipe].mass_kg / (S_PER_H * self.step_h);
        let passed = |end: fn(Interval) -> f64| {
            self.earlier(period).scan(0.0, move |sum, t| {
                *sum += end(flows[t]);
                Some((t, *sum))
            })
        };
        if let Some(count) = passed(|flow| flow.lo).position(|(_, sum)| sum >= full_kg_s) {
            let recent =
                self.earlier(period).take(count + 1).flat_map(|t| self.inflow(pipe, t, held_c.lo, -1.0));
            program.add_row(recent.chain([(level, 1.0)]), Interval::at_most(0.0));
        }
        let inside: Vec<usize> =
            passed(|flow| flow.hi).take_while(|&(_, sum)| sum <= full_kg_s).map(|(t, _)| t).collect();
        if !inside.is_empty() {
            // A drop that has kept the share k of its excess over ambient is k·(T − T′) above the coldest, for this T′.
            let kept = |age: usize| (-self.decay_per_period(pipe) * (age + 1) as f64).exp();
            let ambient_c = self.ranges.ambient_c.lo;
            let cooled = |(age, &t): (usize, &usize)| {
                self.inflow(pipe, t, ambient_c + (held_c.lo - ambient_c) / kept(age), -kept(age))
            };
            program.add_row(
                inside.iter().enumerate().flat_map(cooled).chain([(level, 1.0)]),
                Interval::at_least(0.0),
            );
            let short = inside.iter().flat_map(|&t| self.inflow(pipe, t, held_c.hi, -1.0));
            program.add_row(
                short.chain([(level, 1.0)]),
                Interval::at_most(self.capacity(pipe) * held_c.width()),
            );
        }
    }
}
