//! One solve: its inputs, its solver and its clock.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use heatwatt_model::{Blueprint, Form};
use heatwatt_network::{Losses, Network};
use heatwatt_relax::{McCormick, Piecewise, Relaxation, RemoveBilinear, Strengthened};
use heatwatt_solver::{Budget, Clarabel, Mixed, Native, Searched, Solver, branch_and_cut};

use super::baseline::Baseline;
use super::solvers::{Timed, WithFallback};
use crate::{Method, Observer, Options, Progress, SolveError};

/// A search without a point goes on for this many times its work.
const PATIENCE: f64 = 10.0;

pub(crate) struct Job<'a> {
    pub network: &'a Network,
    pub options: &'a Options,
    pub observer: &'a dyn Observer,
    pub blueprint: Blueprint<'a>,
    pub solver: Arc<dyn Solver>,
    /// The relaxation whose point is the result; none for the methods that find exact plans.
    pub relaxation: Option<Arc<dyn Relaxation>>,
    /// See [`Blueprint::with_loop_flow_factor`]; infinite until it is known.
    loop_flow_factor: f64,
    deadline: Option<Instant>,
    baseline: OnceLock<Option<Baseline>>,
}

fn relaxation_of(options: &Options) -> Option<Arc<dyn Relaxation>> {
    Some(match options.method {
        _ if options.relaxation.is_some() => return options.relaxation.clone(),
        Method::None => Arc::new(RemoveBilinear),
        Method::McCormick => Arc::new(McCormick),
        Method::Tightened => Arc::new(options.tightened.clone()),
        Method::Strengthened => Arc::new(Strengthened),
        Method::Piecewise => {
            let mut piecewise = Piecewise::new(options.partitions);

            piecewise.solves = options.time_limit.map_or(piecewise.solves, |_| usize::MAX);
            Arc::new(piecewise)
        }
        Method::Local | Method::Certified | Method::Global => return None,
    })
}

impl<'a> Job<'a> {
    pub fn new(
        network: &'a Network,
        options: &'a Options,
        observer: &'a dyn Observer,
    ) -> Result<Self, SolveError> {
        options.check()?;
        network.supports(options.regulation)?;
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let relaxation = relaxation_of(options);
        if relaxation.is_some() && network.dynamics().is_some() {
            let problem = "the relaxations are of the steady state: remove heat.dynamics from the case, or use the certified method";
            return Err(SolveError::Options(problem.into()));
        }
        let form = relaxation.as_ref().map_or(Form::Skeleton, |relaxation| relaxation.form());
        let losses = options.losses.unwrap_or(options.method.default_losses());
        if losses != Losses::Exact && network.dynamics().is_some() {
            return Err(SolveError::Options(
                "water that takes time has exact losses: drop the choice of losses".into(),
            ));
        }
        let solver = options.solver.clone().unwrap_or_else(|| match options.method {
            Method::None | Method::McCormick | Method::Tightened => Arc::new(WithFallback(Clarabel, Native)),
            _ => Arc::new(WithFallback(Native, Clarabel)),
        });
        let solver = deadline.map_or(solver.clone(), |deadline| Arc::new(Timed(solver, deadline)));
        let blueprint = Blueprint::new(network, options.regulation, losses, form);
        Ok(Self {
            network,
            options,
            observer,
            blueprint,
            solver,
            relaxation,
            loop_flow_factor: f64::INFINITY,
            deadline,
            baseline: OnceLock::new(),
        })
    }

    /// The same job, with its clock, on another network with the same lines.
    pub fn on<'b>(&self, network: &'b Network) -> Job<'b>
    where
        'a: 'b,
    {
        Job {
            network,
            blueprint: self.exact_blueprint(network, Form::Skeleton),
            solver: self.solver.clone(),
            relaxation: None,
            baseline: OnceLock::new(),
            ..*self
        }
    }

    pub fn with_loop_flow_factor(self, factor: f64) -> Self {
        Self { blueprint: self.blueprint.with_loop_flow_factor(factor), loop_flow_factor: factor, ..self }
    }

    /// A blueprint under exact losses, of this network or of one with the same lines.
    pub fn exact_blueprint<'b>(&self, network: &'b Network, form: Form) -> Blueprint<'b> {
        Blueprint::new(network, self.options.regulation, Losses::Exact, form)
            .with_loop_flow_factor(self.loop_flow_factor)
    }

    /// The simulated operation, worked out when it is first asked for.
    pub fn baseline(&self) -> Option<&Baseline> {
        let simulate = || Baseline::new(self.network, self.options.regulation, self.blueprint.losses());
        self.baseline.get_or_init(simulate).as_ref()
    }

    pub fn heat_load_mw(&self, period: usize) -> f64 {
        self.network.consumers().iter().map(|consumer| self.network.at(&consumer.load_mw, period)).sum()
    }

    /// Whether the time is up, or the caller has cancelled.
    pub fn must_stop(&self) -> bool {
        self.observer.cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Searches a mixed-binary program, by the solver's own search if it has one. The arguments are as in a [`Budget`].
    pub fn search(&self, problem: &Mixed, gap: f64, work: f64, ceiling: f64) -> Searched {
        let (mut budget, stop) = (Budget::default(), || self.must_stop());
        (budget.gap, budget.work, budget.ceiling, budget.stop) = (gap, work, ceiling, &stop);
        budget.work_for_a_point = PATIENCE * work;
        self.solver.solve_mixed(problem, &budget).unwrap_or_else(|| branch_and_cut(problem, &budget))
    }

    /// Whether the solver has a search of its own.
    pub fn trusts_search(&self) -> bool {
        self.solver.name() == "highs"
    }

    /// When a task that is one of `tasks` still to do should end, for each to get its share of the time left.
    pub fn share_of_time(&self, tasks: usize) -> Option<Instant> {
        let share = (rayon::current_num_threads() as f64 / tasks.max(1) as f64).min(1.0);
        self.deadline.map(|deadline| {
            Instant::now() + deadline.saturating_duration_since(Instant::now()).mul_f64(0.9 * share)
        })
    }

    /// What stopped the solve, for messages.
    pub fn stop_reason(&self) -> &'static str {
        if self.observer.cancelled() { "the solve was interrupted" } else { "the time limit was reached" }
    }

    /// Begins a stage over the whole horizon.
    pub fn stage(&self, name: &'static str) -> Stage<'_> {
        let stage = Stage { job: self, name, done: AtomicUsize::new(0) };
        stage.advance(0);
        stage
    }
}

/// A pass over the periods, whose progress the observer hears of.
pub(crate) struct Stage<'a> {
    job: &'a Job<'a>,
    name: &'static str,
    done: AtomicUsize,
}

impl Stage<'_> {
    pub fn advance(&self, periods: usize) {
        let done = self.done.fetch_add(periods, Ordering::Relaxed) + periods;
        self.job.observer.progress(Progress {
            stage: self.name,
            done,
            total: self.job.network.periods(),
            gap: None,
        });
    }

    pub fn remaining(&self) -> usize {
        self.job.network.periods() - self.done.load(Ordering::Relaxed)
    }
}
