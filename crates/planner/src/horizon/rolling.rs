//! A rolling horizon: windows planned in turn, each from the state that the one before left.

use heatwatt_model::{Entry, Span};

use super::explain;
use super::outcome::{Outcome, notes};
use crate::bounds::Precedent;
use crate::bounds::benders;
use crate::bounds::certify::Part;
use crate::data::{BlockFailure, BoundaryPrices, Job, from_neighbours, proof};
use crate::plans::water::Stretch;
use crate::search::water::plan;
use crate::search::{BlockSearch, Effort};
use crate::{Method, Rolling, SolveError, Window};

/// With dynamics, `steady` is the job without them.
pub(super) fn windows(
    job: &Job<'_>,
    rolling: Rolling,
    steady: Option<&Job<'_>>,
) -> Result<Vec<Window>, SolveError> {
    if job.options.method == Method::Global && job.relaxation.is_none() {
        return Err(SolveError::Options("a rolling horizon cannot close the gap of the whole horizon: drop the window, or use the certified method".into()));
    }
    let mut windows = job.observer.finished_windows();
    let mut start = resume_point(job, &windows)?;
    let stage = job.stage("planning");
    stage.advance(start);
    while start < job.network.periods() {
        let window = plan_window(job, rolling, start, windows.last(), steady)?;
        job.observer.window_finished(&window);
        stage.advance(window.snapshots.len());
        start += window.snapshots.len();
        windows.push(window);
    }
    Ok(windows)
}

pub(super) fn outcome(job: &Job<'_>, windows: Vec<Window>) -> Outcome {
    let bound = proof::sum(windows.iter().map(|window| match window.bound {
        _ if window.is_contradicted => proof::CONTRADICTED,
        bound => bound.unwrap_or(f64::NEG_INFINITY),
    }));
    let remarks = windows.iter().flat_map(|window| {
        window.notes.iter().map(|note| (window.start..window.start + window.snapshots.len(), note.as_str()))
    });
    let notes = notes(job, remarks);
    Outcome {
        snapshots: windows.into_iter().flat_map(|window| window.snapshots).collect(),
        bound,
        trace: Vec::new(),
        notes,
    }
}

/// The first period that the stored windows leave to plan.
fn resume_point(job: &Job<'_>, windows: &[Window]) -> Result<usize, SolveError> {
    let size = job.blueprint.state_size();
    let end = windows.iter().try_fold(0, |start, window| {
        let fits = window.snapshots.iter().all(|snapshot| snapshot.fits(job.network));
        let follows =
            window.start == start && window.state.len() == size && window.state_prices.len() == size;
        let has_water = window.water.as_ref().map(|water| water.pipes.len())
            == job.network.dynamics().map(|_| job.network.pipes().len());
        (fits && follows && has_water).then_some(start + window.snapshots.len())
    });
    let problem = "the windows to resume from belong to another case: start again without them";
    end.filter(|&end| end <= job.network.periods()).ok_or(SolveError::Options(problem.into()))
}

fn plan_window(
    job: &Job<'_>,
    rolling: Rolling,
    start: usize,
    before: Option<&Window>,
    steady: Option<&Job<'_>>,
) -> Result<Window, SolveError> {
    let total = job.network.periods();
    let mut span = Span::new(start..total.min(start.saturating_add(rolling.window)));
    span.entry = before.map_or(Entry::Initial, |before| Entry::Known(before.state.clone()));
    let end = if span.periods.end == total { total } else { span.periods.end - rolling.overlap };
    let windows_left = (total - start).div_ceil(end - start) * rayon::current_num_threads();
    let (mut block, water) = match steady {
        Some(steady) => {
            let stretch = Stretch {
                span: &span,
                before: before.and_then(|before| before.water.as_ref()),
                keep: end - start,
            };
            let failure = |cause| match cause {
                BlockFailure::Infeasible => {
                    BlockFailure::Failed("there is no steady plan to begin from".into())
                }
                cause => cause,
            };
            let (block, water) = plan(job, steady, stretch)
                .map_err(|cause| explain::failure(job, &[(span.clone(), failure(cause))]))?;
            (block, Some(water))
        }
        None => {
            let search =
                BlockSearch::begin(job, &span, job.share_of_time(windows_left), None).go_on(Effort::Full);
            (search.result().map_err(|failure| explain::window_failure(job, &span, failure))?, None)
        }
    };
    let model = job.blueprint.model(&span);
    let pricing = block.decomposed.as_ref().map_or(&block.solution, |decomposed| &decomposed.relaxed);
    let state_prices =
        if end < span.periods.end { model.state_prices(end, pricing) } else { model.closing_prices(pricing) };
    // The same prices stand on both sides of every boundary, so the parts of all windows bound the whole horizon.
    let boundary = BoundaryPrices {
        entry: before.map(|before| before.state_prices.clone()),
        exit: (end < total).then(|| state_prices.clone()),
    };
    let proves = job.options.method == Method::Certified && job.relaxation.is_none() && water.is_none();
    let bound = proves.then(|| {
        if let Some(decomposed) = &block.decomposed {
            return benders::bound(job, &job.blueprint.model(&boundary.span(start..end)), &decomposed.cuts);
        }
        let bound = |period: &mut usize, precedent: &mut Precedent| {
            Part::of_period(job, &model, &block, *period, start..end, &boundary, precedent).bound
        };
        proof::sum(from_neighbours(&mut Vec::from_iter(start..end), |&period| block.heats_mw(period), bound))
    });
    if job.must_stop() {
        return Err(explain::window_failure(job, &span, BlockFailure::Stopped));
    }
    block.snapshots.truncate(end - start);
    let state = model.state(end - 1, &block.solution.values);
    Ok(Window {
        start,
        snapshots: block.snapshots,
        state,
        state_prices,
        bound: bound.filter(|bound| bound.is_finite()),
        is_contradicted: bound == Some(proof::CONTRADICTED),
        notes: block.note.into_iter().collect(),
        water,
    })
}
