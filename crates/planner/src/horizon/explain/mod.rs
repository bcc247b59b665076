//! Says why there is no plan. Infeasibility has been proven by then; the reasons come from local solves.

mod elastic;
mod figure;
mod limit;
mod report;
mod shortfall;
mod sources;
mod switching;
mod when;

use std::ops::Range;

use heatwatt_model::{Blueprint, Entry, Form, Span};
use heatwatt_network::{Losses, Network};
use rayon::prelude::*;

use crate::SolveError;
use crate::data::Job;
use crate::data::{BlockFailure, periods_in_words};
use report::Reason;
use when::Prover;

/// How many spans are explained, at most; fewer where the network is large.
const MOST_EXPLAINED: usize = 48;
/// The circuit nodes and buses, over all periods, that the explanations may take in.
const BUDGET: usize = 40_000;

/// The error for blocks that have no solution.
pub(crate) fn failure(job: &Job<'_>, failures: &[(Span, BlockFailure)]) -> SolveError {
    let spans = |wanted: fn(&BlockFailure) -> bool| {
        failures.iter().filter(|entry| wanted(&entry.1)).map(|entry| entry.0.clone()).collect::<Vec<Span>>()
    };
    let (infeasible, failed) = (
        spans(|cause| *cause == BlockFailure::Infeasible),
        spans(|cause| matches!(cause, BlockFailure::Failed(_))),
    );
    if !infeasible.is_empty() {
        return infeasibility(job, infeasible);
    }
    match failures
        .iter()
        .find_map(|entry| if let BlockFailure::Failed(reason) = &entry.1 { Some(reason) } else { None })
    {
        Some(reason) => SolveError::NoPlan(format!("{}: {reason}", named(job, &failed))),
        None => SolveError::NoPlan(format!("{} before every period had a plan", job.stop_reason())),
    }
}

/// The error for a window of a rolling horizon. The case is infeasible only if the window is so from any state.
pub(crate) fn window_failure(job: &Job<'_>, span: &Span, cause: BlockFailure) -> SolveError {
    let prover = prover(job);
    let freed = prover.freed(span.periods.clone());
    let stuck = "no plan starts from the state that the window before left, and refills the stores; try a longer window and overlap";
    match cause {
        BlockFailure::Infeasible if prover.disproves(&freed) => infeasibility(job, vec![freed]),
        BlockFailure::Infeasible if job.blueprint.losses() == Losses::Taylor && !prover.disproves(span) => {
            infeasibility(job, vec![span.clone()])
        }
        BlockFailure::Infeasible => failure(job, &[(span.clone(), BlockFailure::Failed(stuck.into()))]),
        _ => failure(job, &[(span.clone(), cause)]),
    }
}

fn prover<'a>(job: &'a Job<'a>) -> Prover<'a> {
    Prover { job, exact: job.exact_blueprint(job.network, Form::Skeleton) }
}

fn named(job: &Job<'_>, spans: &[Span]) -> String {
    periods_in_words(
        job.network,
        &spans.iter().map(|span| span.periods.clone()).collect::<Vec<Range<usize>>>(),
    )
}

fn infeasibility(job: &Job<'_>, mut blocks: Vec<Span>) -> SolveError {
    let prover = prover(job);
    if job.blueprint.losses() == Losses::Taylor {
        let all = named(job, &blocks);
        blocks.retain(|span| prover.disproves(span));
        if blocks.is_empty() {
            return SolveError::NoPlan(format!(
                "{all}: the model has no solution with Taylor losses, which overstate the loss and charge it even on a still pipe; use exact losses"
            ));
        }
    }
    let size = (job.network.circuit().nodes.len() + job.network.buses().len()).max(1);
    let unlimited = elastic::case(job.network);
    let explainer = Explainer {
        prover: &prover,
        shortage: shortfall::case(job.network),
        elastic: job.exact_blueprint(unlimited.as_ref().unwrap_or(job.network), Form::Full),
        most_periods: (BUDGET / size).max(1),
    };
    let (explained, others) = blocks.split_at(explainer.most_periods.min(MOST_EXPLAINED).min(blocks.len()));
    let accounts: Vec<Account> = explained.par_iter().map(|block| explainer.block(block)).collect();
    let unexplained = others.iter().map(|span| span.periods.clone()).collect();
    let mut all = Account { reasons: Vec::new(), unexplained, is_whole: true };
    for account in accounts {
        all.reasons.extend(account.reasons);
        all.unexplained.extend(account.unexplained);
        all.is_whole &= account.is_whole;
    }
    let is_cut = blocks[0].periods.len() < job.network.periods();
    if is_cut && all.is_whole && all.reasons.iter().any(|reason| reason.widens_a_ramped_unit(job.network)) {
        all = explainer.horizon(&blocks).unwrap_or(Account { is_whole: false, ..all });
    }
    SolveError::Infeasible(report::lines(job.network, &all.reasons, all.unexplained, all.is_whole))
}

/// What is known of one infeasible block.
#[derive(Default)]
struct Account {
    reasons: Vec<Reason>,
    unexplained: Vec<Range<usize>>,
    /// Whether the amounts come from a point that obeys all of the block's links to other periods.
    is_whole: bool,
}

struct Explainer<'a> {
    prover: &'a Prover<'a>,
    /// The network in which demand may go unserved.
    shortage: Option<Network>,
    elastic: Blueprint<'a>,
    /// How many periods the budget allows.
    most_periods: usize,
}

impl Explainer<'_> {
    /// The culprits say when; the amounts come from the whole block, as the periods round them may add to them.
    fn block(&self, block: &Span) -> Account {
        let culprits = self.prover.culprits(block);
        let periods = Vec::from_iter(culprits.iter().map(|span| span.periods.clone()));
        let whole = (block.periods.len() <= self.most_periods).then(|| self.span(block, &periods));
        match whole {
            Some(Some(reasons)) => {
                let is_whole = !matches!(block.entry, Entry::Priced(_)) && block.exit_prices.is_none();
                return Account { reasons, unexplained: Vec::new(), is_whole };
            }
            Some(None) if block.periods.len() == 1 => {
                return Account { reasons: Vec::new(), unexplained: periods, is_whole: true };
            }
            _ => {}
        }
        let count = self.most_periods.min(MOST_EXPLAINED).min(culprits.len());
        let alone = |span: &Span| self.span(span, std::slice::from_ref(&span.periods));
        let mut found = culprits[..count].par_iter().map(alone).collect::<Vec<_>>().into_iter();
        let mut account = Account::default();
        for periods in periods {
            match found.next().flatten() {
                Some(reasons) => account.reasons.extend(reasons),
                None => account.unexplained.push(periods),
            }
        }
        account
    }

    /// All periods as one block, if the budget allows it.
    fn horizon(&self, blocks: &[Span]) -> Option<Account> {
        let periods =
            Some(self.prover.job.network.periods()).filter(|&periods| periods <= self.most_periods)?;
        let culprits = blocks.iter().flat_map(|block| self.prover.culprits(block)).map(|span| span.periods);
        let reasons = self.span(&Span::new(0..periods), &Vec::from_iter(culprits))?;
        Some(Account { reasons, unexplained: Vec::new(), is_whole: true })
    }

    fn span(&self, span: &Span, culprits: &[Range<usize>]) -> Option<Vec<Reason>> {
        let job = self.prover.job;
        let other = |text| vec![Reason::other(culprits.to_vec(), text)];
        (sources::none(job.network, span).map(other))
            .or_else(|| switching::explain(job, span))
            .or_else(|| shortfall::explain(job, self.shortage.as_ref()?, span, culprits))
            .or_else(|| sources::negative_loads(job, span).map(other))
            .or_else(|| Some(vec![elastic::explain(job, &self.elastic, span, culprits.to_vec())?]))
    }
}
