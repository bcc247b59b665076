//! All methods and regulation modes, side by side.

use std::time::{Duration, Instant};

use heatwatt_network::plan::Run;
use heatwatt_network::{Losses, Network, Regulation};

use crate::{Method, Observer, Options, SolveError, solve};

/// How long a search may run in a comparison that sets no time limit.
const SEARCH_TIME: Duration = Duration::from_secs(30);

/// Runs every method under `options.regulation`, then the default method under the other regulation modes.
///
/// Unless `options.losses` is set, each method has its own default losses, and `global` runs under
/// both, which gives the paper's Base and Reformulated rows. `options.time_limit` is for each run.
/// A run that fails is a row that says why.
///
/// # Errors
/// The options are unusable, or no run gave a plan: then the default method's error.
pub fn compare(
    network: &Network,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<Run>, SolveError> {
    options.check()?;
    let mut rows: Vec<_> =
        Method::ALL.iter().map(|&method| (method, options.regulation, options.losses)).collect();
    rows.extend(options.losses.is_none().then_some((
        Method::Global,
        options.regulation,
        Some(Losses::Taylor),
    )));
    let others = Regulation::ALL.iter().filter(|&&regulation| regulation != options.regulation);
    rows.extend(others.map(|&regulation| (Method::default(), regulation, options.losses)));
    let (mut runs, mut first_error) = (Vec::new(), None);
    for (method, regulation, losses) in rows {
        let time_limit = options.time_limit.or((method == Method::Global).then_some(SEARCH_TIME));
        let started = Instant::now();
        let result = solve(
            network,
            &Options { method, regulation, losses, time_limit, relaxation: None, ..options.clone() },
            observer,
        );
        let mut run = Run::default();
        (run.method, run.regulation) = (method.name().to_owned(), regulation);
        (run.losses, run.seconds) =
            (losses.unwrap_or(method.default_losses()), started.elapsed().as_secs_f64());
        match result {
            Ok(plan) => run.plan = Some(plan),
            Err(error) => {
                run.failure = Some(error.to_string());
                first_error = first_error.or((method == Method::default()).then_some(error));
            }
        }
        runs.push(run);
    }
    first_error.filter(|_| runs.iter().all(|run| run.plan.is_none())).map_or(Ok(runs), Err)
}
