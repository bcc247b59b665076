//! All methods and regulation modes, side by side.

use std::time::{Duration, Instant};

use heatwatt_network::plan::Run;
use heatwatt_network::{Losses, Network, Regulation};

use crate::search::water::steady_network;
use crate::{Method, Observer, Options, SolveError, solve};

/// How long a search may run in a comparison that sets no time limit.
const SEARCH_TIME: Duration = Duration::from_secs(30);

/// Runs every method under `options.regulation`, then the default method under the other regulation modes.
///
/// Unless `options.losses` is set, each method has its own default losses, and `global` runs under
/// both, which gives the paper's Base and Reformulated rows. `options.time_limit` is for each run.
/// A run that fails is a row that says why. A case with dynamics is compared without them, and then the default method
/// runs with them, under each regulation mode that the case allows.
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
    let steady = network.dynamics().and_then(|_| steady_network(network, |_| ()));
    let run = |network: &Network, (method, regulation, losses): (Method, Regulation, Option<Losses>)| {
        let time_limit = options.time_limit.or((method == Method::Global).then_some(SEARCH_TIME));
        let (own, started) = (
            Options { method, regulation, losses, time_limit, relaxation: None, ..options.clone() },
            Instant::now(),
        );
        let (result, mut run) = (solve(network, &own, observer), Run::default());
        (run.method, run.regulation, run.physics) = (method.name().to_owned(), regulation, network.physics());
        (run.losses, run.seconds) =
            (losses.unwrap_or(method.default_losses()), started.elapsed().as_secs_f64());
        run.failure = result.as_ref().err().map(SolveError::to_string);
        let error = result.map(|plan| run.plan = Some(plan)).err();
        (run, error.filter(|_| method == Method::default()))
    };
    let mut runs: Vec<_> = rows.into_iter().map(|row| run(steady.as_ref().unwrap_or(network), row)).collect();
    for &regulation in
        Regulation::ALL.iter().filter(|&&regulation| steady.is_some() && network.supports(regulation).is_ok())
    {
        runs.push(run(network, (Method::default(), regulation, None)));
    }
    let (runs, errors): (Vec<Run>, Vec<_>) = runs.into_iter().unzip();
    errors
        .into_iter()
        .flatten()
        .next()
        .filter(|_| runs.iter().all(|run| run.plan.is_none()))
        .map_or(Ok(runs), Err)
}
