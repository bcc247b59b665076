//! A block with switches: the dispatch proposes which units are on, and the exact model is solved in those states.
//!
//! Two copies of the dispatch are kept. One has proven cuts alone, and gives bounds. The other also has tangents of the
//! exact heat network, which make its proposals more likely to hold.

use heatwatt_model::Model;
use heatwatt_relax::Failure;
use heatwatt_solver::{Interval, Solution};

use crate::Method;
use crate::bounds::benders::{self, proven_cuts, relax};
use crate::data::{Block, BlockFailure, Cut, Decomposed, Dispatch, Job};
use crate::plans::{local_cuts, schedule};

const MOST_PROPOSALS: usize = 12;
const TANGENT_ROUNDS: usize = 2;
/// A second proposal is sought if tangents raise the cost of the first by more than this share.
const AS_FORESEEN: f64 = 5e-4;
/// Each further one takes a surprise this many times as great.
const RELUCTANCE: f64 = 3.0;
/// The work of a search that must settle whether the dispatch has any point.
const WORK_TO_DECIDE: f64 = 2e7;

/// Solves a model whose switches are fixed.
type Exact<'a> = &'a dyn Fn(Model<'a>) -> Option<Block>;

struct Proposals<'a> {
    job: &'a Job<'a>,
    exact: Exact<'a>,
    proven: Dispatch<'a>,
    cuts: Vec<Cut>,
    steered: Dispatch<'a>,
    /// The states that have been solved, and whether each had a plan.
    tried: Vec<(Vec<bool>, bool)>,
    best: Option<Block>,
}

/// None if it finds neither a plan nor a proof that there is none.
pub(super) fn search<'a>(
    job: &'a Job<'a>,
    model: &'a Model<'a>,
    exact: Exact<'a>,
) -> Option<Result<Block, BlockFailure>> {
    let (mut proven, mut cuts) = (Dispatch::new(model), Vec::new());
    let (relaxed, known) = match relax(job, &mut proven, &mut cuts) {
        Ok(relaxed) => relaxed,
        Err(Failure::Infeasible) => return Some(Err(BlockFailure::Infeasible)),
        Err(_) => return job.must_stop().then_some(Err(BlockFailure::Stopped)),
    };
    let in_model = proven.solution_in_model(&relaxed);
    let mut search =
        Proposals { job, exact, steered: proven.clone(), proven, cuts, tried: Vec::new(), best: None };
    search.propose(relaxed);
    let is_global = job.options.method == Method::Global;
    let bound =
        if is_global || search.best.is_none() { search.exhaust(is_global) } else { f64::NEG_INFINITY };
    let Some(block) = search.best else {
        let failure = if bound == f64::INFINITY { BlockFailure::Infeasible } else { BlockFailure::Stopped };
        return (bound == f64::INFINITY || job.must_stop()).then_some(Err(failure));
    };
    let bound = if job.options.method == Method::Local { f64::NEG_INFINITY } else { bound.max(known) };
    Some(Ok(Block {
        bound,
        root: None,
        decomposed: Some(Decomposed { cuts: search.cuts, relaxed: in_model }),
        ..block
    }))
}

impl Proposals<'_> {
    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    fn propose(&mut self, mut relaxed: Solution) {
        // The next window plans again what this one only looks ahead to, which does as much as a second proposal would.
        let is_window = self.proven.model.periods().len() < self.job.network.periods()
            && self.job.options.rolling.is_some();
        let (mut waiting, mut tolerated) = (Vec::new(), if is_window { f64::INFINITY } else { AS_FORESEEN });
        for _ in (0..MOST_PROPOSALS).take_while(|_| !self.job.must_stop()) {
            let Some(point) = schedule(self.job, &self.steered, &relaxed) else { break };
            let foreseen = self.steered.problem.program.cost_at(&point);
            let cost = self.cost_with_tangents(&point);
            waiting.push((cost, point));
            if cost.is_finite() {
                if cost - foreseen > tolerated * foreseen.abs() {
                    tolerated *= RELUCTANCE;
                } else if self.solve_best(&mut waiting, true) {
                    return;
                }
            }
            let Ok((next, _)) = self.steered.relaxed(self.job) else { break };
            relaxed = next;
        }
        // Tangents prove nothing, so what they have ruled out may still have a plan.
        self.solve_best(&mut waiting, false);
    }

    /// What a point's states cost once the tangents where it lies are heeded; infinite if they leave no point in those states.
    fn cost_with_tangents(&mut self, point: &[f64]) -> f64 {
        let mut point = point.to_vec();
        for round in 0..TANGENT_ROUNDS {
            let tangents = local_cuts(self.job, (&self.steered, &point));
            if tangents.is_empty() {
                break;
            } else if round == 0 && self.job.options.method != Method::Local {
                self.add_proven_cuts(&point, &Vec::from_iter(tangents.iter().map(|cut| cut.period)));
            }
            tangents.iter().for_each(|cut| self.steered.add_cut(cut));
            let mut fixed = self.steered.problem.clone();
            fixed
                .binaries
                .drain(..)
                .for_each(|on| fixed.program.set_bounds(on, Interval::point(point[on.index()].round())));
            let gap = 0.1 * AS_FORESEEN * fixed.program.cost_at(&point).abs();
            let Some(next) = self.job.search(&fixed, gap, f64::INFINITY, f64::INFINITY).values else {
                return f64::INFINITY;
            };
            point = next;
        }
        self.steered.problem.program.cost_at(&point)
    }

    /// Solves the waiting proposals, cheapest first, until one has a plan. Each that has none is ruled out.
    fn solve_best(&mut self, waiting: &mut Vec<(f64, Vec<f64>)>, only_likely: bool) -> bool {
        waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        while let Some((_, point)) =
            waiting.pop_if(|(cost, _)| (cost.is_finite() || !only_likely) && !self.job.must_stop())
        {
            let (_, has_plan) = self.solve(&point);
            if has_plan {
                return true;
            }
            self.rule_out(&point);
        }
        false
    }

    /// Solves the exact model in a point's states, unless that has been done. Says whether they are new, and have a plan.
    fn solve(&mut self, point: &[f64]) -> (bool, bool) {
        let (model, values) = (self.proven.model, self.proven.values_in_model(point));
        let states: Vec<bool> =
            model.switches().iter().map(|switch| values[switch.on.index()] > 0.5).collect();
        if let Some(&(_, has_plan)) = self.tried.iter().find(|tried| tried.0 == states) {
            return (false, has_plan);
        }
        let block = model.in_states(&values).and_then(self.exact);
        let has_plan = block.is_some();
        self.tried.push((states, has_plan));
        self.best = block.filter(|block| block.cost < self.cost()).or(self.best.take());
        (true, has_plan)
    }

    fn add_proven_cuts(&mut self, point: &[f64], periods: &[usize]) -> bool {
        let found = proven_cuts(self.job, (&self.proven, point), periods);
        for cut in &found {
            self.proven.add_cut(cut);
            self.steered.add_cut(cut);
        }
        self.cuts.extend_from_slice(&found);
        !found.is_empty()
    }

    /// No further proposal may have just these states.
    fn rule_out(&mut self, point: &[f64]) {
        let switches = self.proven.model.switches().iter().filter_map(|switch| self.proven.var(switch.on));
        let terms: Vec<_> =
            switches.map(|on| (on, if point[on.index()] > 0.5 { -1.0 } else { 1.0 })).collect();
        let on = terms.iter().filter(|term| term.1 < 0.0).count() as f64;
        self.steered.problem.program.add_row(terms, Interval::at_least(1.0 - on));
    }

    /// Searches the proven dispatch as a whole, with new cuts for as long as its best point breaks any. Returns the bound.
    fn exhaust(&mut self, to_the_gap: bool) -> f64 {
        let (periods, mut bound) = (Vec::from_iter(self.proven.model.periods()), f64::NEG_INFINITY);
        let work = if to_the_gap { f64::INFINITY } else { WORK_TO_DECIDE };
        if to_the_gap && self.best.is_some() {
            // What follows may take all the time there is.
            bound = benders::bound(self.job, self.proven.model, &self.cuts);
        }
        for round in 0.. {
            let gap =
                0.5 * self.job.options.gap * self.best.as_ref().map_or(0.0, |best| best.cost.abs().max(1.0));
            let is_done = if to_the_gap {
                self.cost() - bound <= gap
            } else {
                self.best.is_some() || round > MOST_PROPOSALS
            };
            if is_done || self.job.must_stop() {
                break;
            }
            let work = if self.best.is_none() && round == 0 { WORK_TO_DECIDE } else { work };
            let found = self.job.search(&self.proven.problem, gap, work, self.cost());
            bound = bound.max(found.bound);
            let Some(point) = found.values else { break };
            let (is_new, _) = self.solve(&point);
            if !self.add_proven_cuts(&point, &periods) && (work == f64::INFINITY || !is_new) {
                break;
            }
        }
        bound
    }
}
