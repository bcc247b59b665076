//! A block's plan: by local solves where they suffice, and by branching where they find no point.

use std::time::Instant;

use heatwatt_model::{Bounds, ChoiceKind, Law, Model, Span};
use heatwatt_network::Regulation;
use heatwatt_relax::{Failure, McCormick, Relaxation, Relaxed, propagate};
use heatwatt_solver::Definition;

use super::incumbent::Search;
use super::{commitment, relaxed};
use crate::Method;
use crate::data::{Block, BlockFailure, Decomposed, Job, LocalOptimum, is_cheaper, overlapping_charges};
use crate::plans::{Lead, Linked, Local};

/// From this many periods, a block that a joint solve fails on is searched period by period.
const LONG_BLOCK: usize = 12;
/// The steps, times the periods, allowed to a search for any point at all: briefly, and in full.
const STEPS_FOR_ANY_POINT: [usize; 2] = [12, 300];
/// The steps, times the periods, allowed to a search over choices alone.
const STEPS_FOR_CHOICES: usize = 2000;

/// How hard a block's first point is sought, once local solves have failed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// By one relaxation, which may prove that there is none.
    Root,
    /// By a few steps of branching.
    Brief,
    /// By as much branching as the method allows.
    Full,
}

/// A block on the way to its plan.
pub(crate) enum BlockSearch<'a> {
    Ended(Box<Result<Block, BlockFailure>>),
    /// It has no point so far, and keeps its tree for a greater effort.
    Undecided(Box<Undecided<'a>>),
}

pub(crate) struct Undecided<'a> {
    problem: Problem<'a>,
    search: Search,
}

struct Problem<'a> {
    job: &'a Job<'a>,
    span: Span,
    model: Model<'a>,
    /// The model's bounds, propagated.
    root: Bounds,
    /// Finite if the model is convex but for its choices.
    bound: f64,
}

impl<'a> BlockSearch<'a> {
    /// Begins by the job's method. A relaxation's own search that has a point in hand ends at `until`.
    pub fn begin(job: &'a Job<'a>, span: &Span, until: Option<Instant>, lead: Option<&Lead>) -> Self {
        match &job.relaxation {
            _ if job.must_stop() => Self::ended(Err(BlockFailure::Stopped)),
            Some(relaxation) => Self::ended(relaxed::solve(job, relaxation.as_ref(), span, until)),
            None => Self::exactly(job, span, job.blueprint.model(span), lead)
                .unwrap_or_else(|| Self::ended(Err(BlockFailure::Infeasible))),
        }
    }

    fn ended(result: Result<Block, BlockFailure>) -> Self {
        Self::Ended(Box::new(result))
    }

    /// None proves that there is no point.
    fn exactly(job: &'a Job<'a>, span: &Span, model: Model<'a>, lead: Option<&Lead>) -> Option<Self> {
        let (own, mut bound) = (model.bounds(), f64::NEG_INFINITY);
        let root = propagate(&model, own.clone())?;
        if !model.switches().is_empty() {
            return Some(Self::switched(Problem { job, span: span.clone(), model, root, bound }));
        }
        let is_linear = |relation: &Definition<Law>| {
            own[relation.argument].is_point()
                || (relation.factor.is_none() && matches!(relation.curve, Law::Line(_)))
        };
        if model.definitions().iter().all(is_linear) {
            match Relaxed::of(&McCormick.relax(&model, &own), job.solver.as_ref()) {
                Ok(exact)
                    if overlapping_charges(&model, &exact.solution.values).is_empty()
                        && model.disjunctions().iter().all(|choice| choice.kind == ChoiceKind::Charging) =>
                {
                    let solution = Local::new(job, &model, &root).polish(exact.solution);
                    return Some(Self::ended(Ok(Block::new(&model, span, solution, exact.lower_bound))));
                }
                Ok(relaxed) => bound = relaxed.lower_bound,
                Err(Failure::Infeasible) => return None,
                Err(_) => {}
            }
        }
        let problem = Problem { job, span: span.clone(), model, root, bound };
        Some(match problem.by_local_solves(lead) {
            Some(block) => Self::ended(Ok(Block { root: Some(problem.root), ..block })),
            None => Self::undecided(problem),
        })
    }

    fn undecided(problem: Problem<'a>) -> Self {
        let search = Search::new(f64::INFINITY, f64::NEG_INFINITY);
        Self::Undecided(Box::new(Undecided { problem, search })).go_on(Effort::Root)
    }

    fn switched(problem: Problem<'a>) -> Self {
        let Problem { job, span, model, .. } = &problem;
        let exact = |fixed| BlockSearch::exactly(job, span, fixed, None)?.go_on(Effort::Brief).result().ok();
        match commitment::search(job, model, &exact) {
            Some(result) => Self::ended(result),
            None => Self::undecided(problem),
        }
    }

    /// Goes on where it is undecided, which may take long.
    pub fn go_on(self, effort: Effort) -> Self {
        let Self::Undecided(mut undecided) = self else { return self };
        let Undecided { problem, search } = &mut *undecided;
        let local = problem.local().roomy();
        match any_point(search, local, effort) {
            Some(result) => Self::ended(result.map(|found| problem.finish(local, found))),
            None => Self::Undecided(undecided),
        }
    }

    pub fn is_infeasible(&self) -> bool {
        matches!(self, Self::Ended(result) if matches!(**result, Err(BlockFailure::Infeasible)))
    }

    pub fn result(self) -> Result<Block, BlockFailure> {
        const UNDECIDED: &str = "the search found neither a plan nor a proof that there is none; the global method searches for longer";
        match self {
            Self::Ended(result) => *result,
            Self::Undecided(_) => Err(BlockFailure::Failed(UNDECIDED.into())),
        }
    }
}

impl Problem<'_> {
    fn local(&self) -> Local<'_> {
        Local::new(self.job, &self.model, &self.root)
    }

    fn by_local_solves(&self, lead: Option<&Lead>) -> Option<Block> {
        let last_resort: fn(Local<'_>) -> _ =
            |local| any_point(&mut Search::new(f64::INFINITY, f64::NEG_INFINITY), local, Effort::Full)?.ok();
        let linked =
            (self.span.periods.len() >= LONG_BLOCK).then_some(Linked { span: &self.span, last_resort });
        let (usual, roomy) = (self.local().by_periods(linked).following(lead), self.local().roomy());
        let first = [usual, roomy].into_iter().find_map(|local| Some((local, local.first_point()?)));
        let (local, found) = first.or_else(|| Some((roomy, roomy.point_near_baseline(None)?)))?;
        Some(self.finish(local, found))
    }

    /// From a first point to the block's plan.
    fn finish(&self, local: Local<'_>, found: LocalOptimum) -> Block {
        let Self { job, span, model, bound, .. } = self;
        if !model.switches().is_empty() {
            // Only the last resort comes here, and its point is kept as it is.
            let decomposed = Some(Decomposed { cuts: Vec::new(), relaxed: found.solution.clone() });
            return Block { decomposed, ..Block::new(model, span, found.solution, *bound) };
        }
        let improve = |found| {
            if span.periods.len() == 1 {
                local.improve(found)
            } else {
                local.improve_each_period(span, found)
            }
        };
        let found = improve(found);
        // A period that follows a lead is quick, and does not wait for the simulation of the whole horizon.
        let awaits_baseline = span.periods.len() == 1 && local.lead().is_some();
        let near = if awaits_baseline { None } else { local.point_near_baseline(Some(&found)) };
        let found = near.map_or(found, improve);
        let (found, bound) =
            if bound.is_finite() { search_choices(local, found, *bound) } else { (found, *bound) };
        let found = if job.options.method == Method::Local { found } else { local.price_links(found) };
        Block { awaits_baseline, ..Block::new(model, span, found.solution, bound) }
    }
}

/// A cheaper plan for a period, by local solves from a relaxation's point and from one far away.
pub(crate) fn second_try(job: &Job<'_>, block: &Block, relaxed: &[f64]) -> Option<Block> {
    let model = job.blueprint.model(&block.span);
    let root = propagate(&model, model.bounds())?;
    let local = Local::new(job, &model, &root);
    let is_supply_free = job.options.regulation == Regulation::QualityQuantity;
    let points = [
        local.point_near(relaxed, block.cost),
        is_supply_free.then(|| local.point_from_full_flow()).flatten(),
    ];
    let cheaper = points.into_iter().flatten().filter(|found| is_cheaper(found.cost, block.cost));
    let found = local.improve(cheaper.min_by(|a, b| a.cost.total_cmp(&b.cost))?);
    Some(Block::new(&model, &block.span, found.solution, block.bound))
}

/// The last resort: branches until a point turns up, or no box is left. None if the effort is spent first.
fn any_point(
    search: &mut Search,
    local: Local<'_>,
    effort: Effort,
) -> Option<Result<LocalOptimum, BlockFailure>> {
    let [brief, full] = STEPS_FOR_ANY_POINT.map(|steps| steps / local.model.periods().len());
    let steps = match effort {
        Effort::Root => 1,
        Effort::Brief => brief,
        Effort::Full if local.job.options.method == Method::Global => usize::MAX,
        Effort::Full => full.max(3),
    };
    while search.steps < steps && search.has_work(0.0) {
        if local.job.must_stop() {
            return Some(Err(BlockFailure::Stopped));
        }
        search.step(local, 0.0);
        if let Some(found) = search.found.take() {
            return Some(Ok(found));
        }
    }
    (search.bound() == f64::INFINITY).then_some(Err(BlockFailure::Infeasible))
}

/// A short search on a model that is convex but for its either-or choices. Returns the best point and bound.
fn search_choices(local: Local<'_>, found: LocalOptimum, bound: f64) -> (LocalOptimum, f64) {
    let (mut search, tolerance) = (Search::new(found.cost, bound), 1e-6 * found.cost.abs().max(1.0));
    let steps = (STEPS_FOR_CHOICES / local.model.periods().len()).min(100);
    while search.steps < steps && search.has_work(tolerance) && !local.job.must_stop() {
        search.step(local, tolerance);
    }
    let bound = search.bound();
    (search.found.unwrap_or(found), bound)
}
