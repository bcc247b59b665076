//! Closing the gap by bound tightening and spatial branch-and-bound, where the gap is widest.

use heatwatt_model::{Bounds, Model, Span};
use heatwatt_network::plan::Iteration;
use heatwatt_relax::propagate;
use rayon::prelude::*;

use super::incumbent::Search;
use crate::Progress;
use crate::bounds::certify::{self, Part};
use crate::data::proof::relative_gap;
use crate::data::{Block, Job};
use crate::plans::Local;

/// How many searches work in a round, and for how many steps. Neither depends on the threads, so the result does not.
const SEARCHES_PER_ROUND: usize = 24;
const STEPS_PER_ROUND: usize = 2;
/// The smallest relative gap that the solvers' accuracy can support.
const FINEST_GAP: f64 = 1e-8;

/// A search on one part of a block, or on a whole block whose parts cannot close its gap.
struct Task {
    block: usize,
    part: Option<usize>,
    span: Span,
    search: Search,
}

/// Improves the blocks and their bounds until the gap is the requested one, or the time is up.
pub(crate) fn close_gap(
    job: &Job<'_>,
    blocks: &mut [Block],
    parts: &mut [Vec<Part>],
    trace: &mut Vec<Iteration>,
    notes: &mut Vec<String>,
) {
    let of_parts = parts.iter().enumerate().flat_map(|(block, parts)| {
        parts.iter().enumerate().map(move |(k, part)| Task {
            block,
            part: Some(k),
            span: part.span.clone(),
            search: Search::new(part.cost, part.bound),
        })
    });
    let mut tasks: Vec<Task> = of_parts.collect();
    let mut searched_whole = false;
    loop {
        let (cost, bound) =
            (blocks.iter().map(|block| block.cost).sum::<f64>(), certify::total(blocks, parts));
        record(job, trace, cost, bound);
        let allowed = job.options.gap.max(FINEST_GAP) * cost.abs().max(1.0);
        if cost - bound <= allowed {
            return;
        }
        if job.must_stop() {
            return notes.push(format!("the gap is not yet {:e}: {}", job.options.gap, job.stop_reason()));
        }
        // Where a priced period has a better point than the plan's, no search on it can close that much of the gap.
        let beyond_reach = cost - tasks.iter().map(|task| task.search.cost).sum::<f64>();
        if !work(job, &mut tasks, (0.99 * allowed - beyond_reach).max(0.1 * allowed)) {
            if std::mem::replace(&mut searched_whole, true) || parts.iter().all(|parts| parts.len() == 1) {
                return notes.push(format!(
                    "the gap is not yet {:e}: the rest is within the solvers' accuracy",
                    job.options.gap
                ));
            }
            tasks = whole_blocks(job, blocks, parts, tasks);
        }
        for task in &mut tasks {
            let block = &mut blocks[task.block];
            if let Some(found) = task.search.found.take_if(|_| task.span == block.span) {
                *block =
                    Block::new(&job.blueprint.model(&block.span), &block.span, found.solution, block.bound);
            }
            match task.part {
                Some(k) => parts[task.block][k].bound = task.search.bound(),
                None => block.bound = block.bound.max(task.search.bound()),
            }
        }
    }
}

/// Replaces the searches on the parts of each tied block by one on the block, after giving it the modes that they found.
fn whole_blocks(job: &Job<'_>, blocks: &mut [Block], parts: &[Vec<Part>], tasks: Vec<Task>) -> Vec<Task> {
    let (mut kept, tied): (Vec<Task>, Vec<Task>) =
        tasks.into_iter().partition(|task| parts[task.block].len() == 1);
    for (i, block) in blocks.iter_mut().enumerate().filter(|(i, _)| parts[*i].len() > 1) {
        let (model, mut values) = (job.blueprint.model(&block.span), block.solution.values.clone());
        for task in tied.iter().filter(|task| task.block == i) {
            let Some(found) = &task.search.found else { continue };
            for (own, theirs) in job.blueprint.model(&task.span).counterparts(&model) {
                values[theirs.index()] = found.solution.value(own);
            }
        }
        let root = root_of(&model);
        if let Some(found) = Local::new(job, &model, &root)
            .point_near(&values, block.cost)
            .filter(|found| found.cost < block.cost)
        {
            *block = Block::new(&model, &block.span, found.solution, block.bound);
        }
        let bound = certify::total(std::slice::from_ref(block), &parts[i..=i]);
        kept.push(Task {
            block: i,
            part: None,
            span: block.span.clone(),
            search: Search::new(block.cost, bound),
        });
    }
    kept
}

fn root_of(model: &Model<'_>) -> Bounds {
    propagate(model, model.bounds()).unwrap_or_else(|| model.bounds())
}

/// One round on the searches with the widest gaps. False if none has work left.
fn work(job: &Job<'_>, tasks: &mut [Task], allowed: f64) -> bool {
    let gap = |task: &Task| task.search.cost - task.search.bound();
    let tolerance = share_out(tasks.iter().map(gap).collect(), allowed);
    let mut busy: Vec<&mut Task> = tasks.iter_mut().filter(|task| task.search.has_work(tolerance)).collect();
    busy.sort_by(|a, b| gap(b).total_cmp(&gap(a)));
    let widest = busy.first().map_or(0.0, |task| gap(task));
    busy.truncate(busy.iter().filter(|task| gap(task) >= 0.5 * widest).count().clamp(8, SEARCHES_PER_ROUND));
    busy.par_iter_mut().with_max_len(1).for_each(|task| {
        let model = job.blueprint.model(&task.span);
        let root = root_of(&model);
        for _ in 0..STEPS_PER_ROUND {
            if task.search.has_work(tolerance) && !job.must_stop() {
                task.search.step(Local::new(job, &model, &root), tolerance);
            }
        }
    });
    !busy.is_empty()
}

/// The gap to which the wider searches must come for all gaps to add up to `allowed`.
fn share_out(mut gaps: Vec<f64>, mut allowed: f64) -> f64 {
    gaps.sort_by(f64::total_cmp);
    for (k, gap) in gaps.iter().enumerate() {
        let share = allowed / (gaps.len() - k) as f64;
        if *gap > share {
            return share;
        }
        allowed -= gap;
    }
    f64::INFINITY
}

/// Reports the gap, and adds it to the trace if it has moved.
fn record(job: &Job<'_>, trace: &mut Vec<Iteration>, cost: f64, bound: f64) {
    let gap = Some(relative_gap(cost, bound)).filter(|gap| gap.is_finite());
    job.observer.progress(Progress { stage: "closing the gap", done: 0, total: 0, gap });
    let before = trace.last().map(|last| last.cost - last.lower_bound.unwrap_or(f64::NEG_INFINITY));
    if before.is_none_or(|before| cost - bound < 0.98 * before) {
        let mut iteration = Iteration::default();
        (iteration.iteration, iteration.cost, iteration.lower_bound) =
            (trace.len() + 1, cost, gap.map(|_| bound));
        trace.push(iteration);
    }
}
