//! Plans under plug flow, by sequential linearisation about the replay.
//!
//! A plan's flows and supply temperatures are replayed. Each pipe's outlet temperature is then tied to what entered the
//! pipe earlier by a linear row that is exact at the replay, and the model is solved again. A pull towards the last plan
//! grows until plan and replay agree. So no grid along the pipes smears the fronts.

mod errors;
mod history;
mod rows;
mod way;

use heatwatt_model::{Blueprint, LabelKind, Model, Snapshot, Span};
use heatwatt_network::case::Consumer;
use heatwatt_network::state::PipeWater;
use heatwatt_network::{Network, NodeOwner};
use heatwatt_physics::transport::{Course, Origin, Transport, transport};
use heatwatt_relax::propagate;
use heatwatt_solver::{Solution, Start, Status, Var};

use super::Local;
use crate::data::{Block, Job, LocalOptimum, Water, middle};
use errors::Errors;
use rows::Rows;

/// A row that is missed by less than this, in K or MWh, is met.
const NO_MISS: f64 = 1e-4;
const STILL_KG_S: f64 = 1e-6;
const MOST_ROUNDS: usize = 40;
/// Doubling every flow costs this share of the heat at first. It grows by a factor in each round that does not cut the errors.
const FIRST_PULL: f64 = 0.3;
const PULL_GROWTH: f64 = 5.0;
const FIRM_PULL: f64 = 5.0;
const PROGRESS: f64 = 0.4;
/// The search ends after this many rounds without a better plan, or at an exact one that saves less than this share.
const PATIENCE: usize = 4;
const LEAST_SAVING: f64 = 1e-4;

/// Periods to plan, and the water before them.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub span: &'a Span,
    /// None at the horizon's start.
    pub before: Option<&'a Water>,
    /// After how many periods the water is wanted.
    pub keep: usize,
}

impl<'a> Stretch<'a> {
    /// `given` is the water that the case begins with, if any.
    fn origin(self, network: &Network, given: &'a [PipeWater]) -> Origin<'a> {
        self.before.map_or(Origin::of(network, given), |before| Origin::Water(&before.pipes))
    }
}

/// A plan, and what the water does under it.
#[derive(Clone)]
struct Replayed {
    pub snapshots: Vec<Snapshot>,
    pub course: Course,
    pub water: Transport,
}

/// Whether the water of a steady plan keeps the lower limits of all nodes under plug flow too.
pub(crate) fn stays_warm(job: &Job<'_>, stretch: Stretch<'_>, blocks: &[Block]) -> bool {
    let (network, given) = (job.network, Origin::water_in(job.network, &job.network.case().initial));
    let plan = Replayed::of(job, stretch, stretch.origin(network, &given), blocks);
    let is_warm = |node: usize, k: usize| {
        let (low, _) = network.limits_c(&network.circuit().nodes[node], stretch.span.periods.start + k);
        plan.water.temperatures_c[node][k]
            >= low.min(plan.snapshots[k].temperatures_c()[node]) - errors::NEAR_K
    };
    (0..network.circuit().nodes.len()).all(|node| (0..plan.snapshots.len()).all(|k| is_warm(node, k)))
}

/// A plan that holds in its replay, from the steady plans of its blocks. None if none is found.
pub(crate) fn follow(
    job: &Job<'_>,
    stretch: Stretch<'_>,
    steady: &Job<'_>,
    blocks: &[Block],
) -> Option<(Block, Water)> {
    let (network, span) = (job.network, stretch.span);
    let given = Origin::water_in(network, &network.case().initial);
    let origin = stretch.origin(network, &given);
    let open = job.blueprint.model(span);
    let mut values = middle(&open, &open.bounds());
    blocks.iter().for_each(|block| {
        open.read_alike(&steady.blueprint.model(&block.span), &block.solution.values, &mut values)
    });
    let model = if open.switches().is_empty() { open } else { open.in_states(&values)? };
    let first = Replayed::of(job, stretch, origin, blocks);
    #[rustfmt::skip] if std::env::var("TR").is_ok() { let mut seen = Vec::new(); for (node, k, _, miss) in first.inner_nodes(&job.blueprint) { if miss > 0.4 { let arc = network.circuit().arcs.iter().find(|a| a.head.index() == node || a.tail.index() == node).unwrap(); let f = &first.course.flows_kg_s[arc.flow.index()]; if !seen.contains(&f[k].abs()) { seen.push(f[k].abs()); tr!("inner {node} k {k} miss {miss:.1} {f:.3?}"); } } } }; //T
    let rows = Rows::new(&model, stretch, origin, &first);
    let mut modes = model.bounds();
    modes.close(model.flows().filter(|flow| values[flow.index()] == 0.0));
    rows.read(&first, &mut values);
    let start = LocalOptimum {
        modes,
        solution: Solution::new(Status::Stopped, values, Vec::new()),
        cost: f64::INFINITY,
    };
    let (found, mut replayed) = settle(job, &rows, start, first)?;
    replayed.fill_inner_nodes(&job.blueprint);
    let first_mwh = stretch.before.map_or(replayed.stored_mwh(0), |before| before.first_mwh);
    let block = Block {
        snapshots: replayed.snapshots,
        ..Block::new(&model, span, found.solution, f64::NEG_INFINITY)
    };
    Some((block, Water { pipes: replayed.water.water, first_mwh }))
}

/// The rounds. Of the plans that hold, the cheapest exact one; failing that, the most exact.
fn settle(
    job: &Job<'_>,
    rows: &Rows<'_>,
    mut last: LocalOptimum,
    mut about: Replayed,
) -> Option<(LocalOptimum, Replayed)> {
    let (model, mut pull, mut before) = (rows.model, FIRST_PULL, f64::INFINITY);
    let (mut best, mut rank, mut waited) = (None, (true, f64::INFINITY, f64::INFINITY), 0);
    let mut prices: Option<(f64, Vec<f64>)> = None;
    for _ in (0..MOST_ROUNDS).take_while(|_| !job.must_stop()) {
        let Some(found) = solve(job, &rows.linearised(&about, &last, pull), &last) else {
            tr!("round failed"); //T
            (pull, waited) = (pull * PULL_GROWTH, waited + 2);
            last.solution.duals.clear();
            if waited > PATIENCE { break } else { continue }
        };
        let snapshots = model.periods().map(|period| model.snapshot(period, &found.solution)).collect();
        about = Replayed::new(job, rows.stretch, rows.origin, snapshots);
        let (errors, cost) = (Errors::of(rows, &about), model.program().cost_at(&found.solution.values));
        tr!(
            "round pull {pull:.3} cost {cost:.3} extra {:.3} its {} {errors:.3?}",
            found.cost - cost,
            found.solution.iterations
        ); //T
        let is_done = errors.size() <= 1.0 && last.cost - cost <= LEAST_SAVING * cost.abs();
        // A firm pull holds the flows, and so shows in the prices. They are taken from the gentlest round that missed no row.
        let is_met = found.solution.values[model.program().vars().len()..].iter().all(|&miss| miss < NO_MISS);
        if is_met && prices.as_ref().is_none_or(|&(at, _)| pull <= at) {
            prices = Some((pull, found.solution.duals.clone()));
        }
        last = LocalOptimum { cost, ..found };
        let own = (!errors.hold(), errors.size().max(1.0), cost);
        waited = if own < rank && (own.1 < 0.95 * rank.1 || own.1 == 1.0) { 0 } else { waited + 1 };
        if own < rank {
            rank = own;
            best = errors.hold().then(|| (last.clone(), about.clone()));
        }
        if is_done || waited > PATIENCE {
            break;
        }
        pull *= if errors.size() > (PROGRESS * before).max(1.0) { PULL_GROWTH } else { 1.0 };
        before = errors.size();
        // The duals of the last round help only once the steps are short.
        last.solution.duals.truncate(if pull < FIRM_PULL { 0 } else { usize::MAX });
    }
    let (mut found, mut plan) = best?;
    if let Some((_, duals)) = prices {
        found.solution.duals = duals;
        plan.snapshots = model.periods().map(|period| model.snapshot(period, &found.solution)).collect();
    }
    Some((found, plan))
}

fn solve(job: &Job<'_>, model: &Model<'_>, last: &LocalOptimum) -> Option<LocalOptimum> {
    let (mut modes, mut values) = (model.bounds(), last.solution.values.clone());
    let root = propagate(model, modes.clone())?;
    let choices = model.disjunctions().iter().flat_map(|choice| choice.vars());
    let is_valve_shut = |var: &Var| model.is(*var, LabelKind::Valve) && values[var.index()] == 0.0;
    modes
        .close(model.flows().filter(|&flow| last.modes.is_closed(flow)).chain(choices.filter(is_valve_shut)));
    values.resize(model.program().vars().len(), 0.0);
    let start =
        if last.solution.duals.is_empty() { Start::Near(&values) } else { Start::After(&last.solution) };
    let local = Local::new(job, model, &root);
    local
        .settle(modes.clone(), start, f64::INFINITY)
        .or_else(|| local.settle(modes, Start::Guess(&values), f64::INFINITY))
}

impl Replayed {
    fn of(job: &Job<'_>, stretch: Stretch<'_>, origin: Origin<'_>, blocks: &[Block]) -> Self {
        Self::new(job, stretch, origin, blocks.iter().flat_map(|block| block.snapshots.clone()).collect())
    }

    fn new(job: &Job<'_>, stretch: Stretch<'_>, origin: Origin<'_>, snapshots: Vec<Snapshot>) -> Self {
        let (network, periods) = (job.network, stretch.span.periods.clone());
        let series = |value: &dyn Fn(usize, &Snapshot) -> f64| -> Vec<f64> {
            periods.clone().zip(&snapshots).map(|(period, snapshot)| value(period, snapshot)).collect()
        };
        let served = |(i, consumer): (usize, &Consumer)| {
            series(&|period, snapshot| network.at(&consumer.load_mw, period) - snapshot.unserved_mw(i))
        };
        let mut course = Course {
            periods: periods.clone(),
            flows_kg_s: (0..network.circuit().flows.len())
                .map(|i| series(&|_, own| own.flows_kg_s()[i]))
                .collect(),
            supply_c: vec![Vec::new(); network.plants().len()],
            return_c: vec![Vec::new(); network.plants().len()],
            loads_mw: network.consumers().iter().enumerate().map(served).collect(),
        };
        for (i, node) in network.circuit().nodes.iter().enumerate() {
            match (node.plant, node.owner) {
                (Some(plant), _) => {
                    course.supply_c[plant.index()] = series(&|_, own| own.temperatures_c()[i])
                }
                (_, NodeOwner::Intake(plant)) => {
                    course.return_c[plant.index()] = series(&|_, own| own.temperatures_c()[i])
                }
                _ => {}
            }
        }
        Self { water: transport(network, &course, origin, Some(stretch.keep)), course, snapshots }
    }

    /// The heat in all pipes at a boundary between periods, from 0.
    fn stored_mwh(&self, boundary: usize) -> f64 {
        self.water.stored_mwh.iter().map(|stored| stored[boundary]).sum()
    }

    /// The nodes between pipes in series get the replay's temperatures, or their limits where those are as near as the
    /// plan's other temperatures must be.
    fn fill_inner_nodes(&mut self, blueprint: &Blueprint<'_>) {
        for (node, k, kept_c, miss_k) in self.inner_nodes(blueprint) {
            self.snapshots[k].set_temperature(
                node,
                if miss_k <= errors::NEAR_K { kept_c } else { self.water.temperatures_c[node][k] },
            );
        }
    }

    /// Each such node in each period, with the temperature within its limits that is nearest to the replay's, and how far
    /// that is. Still water has no limits.
    fn inner_nodes(&self, blueprint: &Blueprint<'_>) -> Vec<(usize, usize, f64, f64)> {
        let (network, mut found) = (blueprint.network(), Vec::new());
        for &(arc, sign) in blueprint.passages().iter().flat_map(|passage| &passage.arcs[1..]) {
            let arc = &network.circuit().arcs[arc];
            let node = if sign > 0.0 { arc.tail } else { arc.head }.index();
            for (k, period) in self.course.periods.clone().enumerate() {
                let (celsius, (low, high)) = (
                    self.water.temperatures_c[node][k],
                    network.limits_c(&network.circuit().nodes[node], period),
                );
                let kept_c = if self.course.flows_kg_s[arc.flow.index()][k].abs() > STILL_KG_S {
                    celsius.max(low).min(high)
                } else {
                    celsius
                };
                found.push((node, k, kept_c, (kept_c - celsius).abs()));
            }
        }
        found
    }
}
