//! One solve, from its options to its verdict.

use heatwatt_network::Network;
use heatwatt_network::plan::Plan;

use super::verdict;
use crate::bounds::loop_flow_factor;
use crate::data::Job;
use crate::{Method, Observer, Options, SolveError, horizon};

/// Plans a network, and audits the plan against the exact physics. Pass `&()` to observe nothing.
///
/// # Errors
/// The options do not fit the case, the case is proven infeasible, or no plan was found.
pub fn solve(network: &Network, options: &Options, observer: &dyn Observer) -> Result<Plan, SolveError> {
    let job = Job::new(network, options, observer)?;
    // Idle workers spin, so far more threads than cores would bring the machine to a halt.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads.map_or(cores, |threads| threads.min(4 * cores)))
        .build();
    let pool = pool.map_err(|error| {
        SolveError::Options(format!("the threads could not be started ({error}): ask for fewer"))
    })?;
    pool.install(|| {
        let run = |job: &Job<'_>| verdict::finish(job, horizon::solve(job));
        if job.relaxation.is_some() || options.method != Method::Local {
            return run(&job.with_loop_flow_factor(loop_flow_factor(network)));
        }
        // `local` wants no bound, until it has no plan and must prove that there is none.
        let result = run(&job);
        let factor = matches!(result, Err(SolveError::NoPlan(_))).then(|| loop_flow_factor(network));
        match factor.filter(|&factor| factor > 1.0 && factor.is_finite() && !job.must_stop()) {
            Some(factor) => run(&job.with_loop_flow_factor(factor)),
            None => result,
        }
    })
}
