//! Plans under plug flow, by sequential linearisation about the replay.
//!
//! A plan's flows and supply temperatures are replayed. Each pipe's outlet temperature is then tied to what entered the
//! pipe earlier by a linear row that is exact at the replay, and the model is solved again. A pull towards the last plan
//! grows until plan and replay agree. So no grid along the pipes smears the fronts.

mod errors;
mod history;
mod replayed;
mod rows;
mod way;

use heatwatt_model::{LabelKind, Model};
use heatwatt_physics::transport::Origin;
use heatwatt_relax::propagate;
use heatwatt_solver::{Solution, Start, Status, Var};

use super::Local;
use crate::data::{Block, Job, LocalOptimum, Water, middle};
use errors::Errors;
pub(crate) use replayed::Stretch;
use replayed::{NEAR_K, Replayed};
use rows::Rows;

/// A row that is missed by less than this, in K or MWh, is met.
const NO_MISS: f64 = 1e-4;
const MOST_ROUNDS: usize = 40;
/// Doubling every flow costs this share of the heat at first. It grows by a factor in each round that does not cut the errors.
const FIRST_PULL: f64 = 0.3;
const PULL_GROWTH: f64 = 5.0;
/// From this pull on, a round starts from the duals of the one before too.
const FIRM_PULL: f64 = 5.0;
/// A round has cut the errors if it leaves this share of them.
const PROGRESS: f64 = 0.4;
/// The search ends after this many rounds without a better plan, or at an exact one that saves less than this share.
const PATIENCE: usize = 4;
const LEAST_SAVING: f64 = 1e-4;

/// Whether the water of a steady plan keeps the lower limits of all nodes under plug flow too.
pub(crate) fn stays_warm(job: &Job<'_>, stretch: Stretch<'_>, blocks: &[Block]) -> bool {
    let (network, given) = (job.network, Origin::water_in(job.network, &job.network.case().initial));
    let plan = Replayed::of(job, stretch, stretch.origin(network, &given), blocks);
    let is_warm = |node: usize, k: usize| {
        let (low, _) = network.limits_c(&network.circuit().nodes[node], stretch.span.periods.start + k);
        plan.water.temperatures_c[node][k] >= low.min(plan.snapshots[k].temperatures_c()[node]) - NEAR_K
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
    let rows = Rows::new(&model, stretch, origin, &first);
    let own = model.bounds();
    let mut modes = Local::new(job, &model, &own).round(own.clone(), &values);
    modes.close(model.flows().filter(|&flow| values[flow.index()] == 0.0));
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
            (pull, waited) = (pull * PULL_GROWTH, waited + 2);
            last.solution.duals.clear();
            if waited > PATIENCE { break } else { continue }
        };
        let snapshots = model.periods().map(|period| model.snapshot(period, &found.solution)).collect();
        about = Replayed::new(job, rows.stretch, rows.origin, snapshots);
        let (errors, cost) = (Errors::of(rows, &about), model.program().cost_at(&found.solution.values));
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
    let is_mode = |&var: &Var| {
        [LabelKind::Flow, LabelKind::Counterflow, LabelKind::Valve].iter().any(|&kind| model.is(var, kind))
    };
    modes.close(model.program().vars().filter(is_mode).filter(|&var| last.modes.is_closed(var)));
    values.resize(model.program().vars().len(), 0.0);
    let start =
        if last.solution.duals.is_empty() { Start::Near(&values) } else { Start::After(&last.solution) };
    let local = Local::new(job, model, &root);
    local
        .settle(modes.clone(), start, f64::INFINITY)
        .or_else(|| local.settle(modes, Start::Guess(&values), f64::INFINITY))
}
