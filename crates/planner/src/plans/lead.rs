//! What the search of one period hands to that of a period with somewhat more load.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use heatwatt_model::Model;
use heatwatt_solver::{Solution, Var};

/// A lead holds for up to this many times its load.
const REACH: f64 = 2.0;
/// A pipe runs cold where its water loses more than about this share of its temperature above ambient.
const COLD: f64 = 0.2;
/// A pipe counts as needed while it carries this share of what it did when it was found so.
const KEPT_FLOW: f64 = 0.6;

#[derive(Default)]
pub(crate) struct Lead(Mutex<Findings>);

#[derive(Default, Clone)]
struct Findings {
    /// A smoothed solve, and its period's heat load.
    smoothed: Option<(Arc<Solution>, f64)>,
    needed: Vec<Arc<Needed>>,
}

/// A pipe that it was far from paying to shut, and how things stood then.
struct Needed {
    flow: Var,
    kg_s: f64,
    load_mw: f64,
    still: Vec<Var>,
}

fn load_mw(model: &Model<'_>) -> f64 {
    model.junctions().iter().map(|junction| junction.load_mw).sum()
}

fn still_flows(model: &Model<'_>, plan: &Solution) -> impl Iterator<Item = Var> {
    model.flows().filter(|&flow| plan.value(flow) == 0.0)
}

impl Clone for Lead {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.findings().clone()))
    }
}

impl Lead {
    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The smoothed solve, with its flows and heat scaled to this model's load.
    pub(super) fn start(&self, model: &Model<'_>) -> Option<Solution> {
        let (before, was_mw) = self.findings().smoothed.take()?;
        let growth = load_mw(model) / was_mw;
        let fits =
            before.values.len() == model.program().vars().len() && (1.0 / REACH..REACH).contains(&growth);
        fits.then(|| {
            let (mut start, heats) = (Arc::unwrap_or_clone(before), model.heat_units().map(|(heat, _)| heat));
            model.flows().chain(heats).for_each(|var| start.values[var.index()] *= growth);
            start
        })
    }

    /// Keeps a smoothed solve, unless a pipe in it runs cold. More flow there may pay although a little more does not, and
    /// a solve from that point would never find out.
    pub(super) fn keep_start(&self, model: &Model<'_>, smoothed: &Solution) {
        let runs_cold = |arc: &heatwatt_model::Arc| {
            let flow = smoothed.value(arc.flow);
            flow > 0.0 && arc.decay_kg_s > COLD * flow
        };
        if smoothed.is_solved() && !model.arcs().iter().any(runs_cold) {
            self.findings().smoothed = Some((Arc::new(smoothed.clone()), load_mw(model)));
        }
    }

    /// Whether this pipe was needed at no greater load, with the same pipes still, and carries about as much in this plan.
    pub(super) fn is_needed(&self, model: &Model<'_>, plan: &Solution, flow: Var) -> bool {
        self.findings().needed.iter().any(|was| {
            was.flow == flow
                && plan.value(flow) >= KEPT_FLOW * was.kg_s
                && (1.0 - 1e-9..REACH).contains(&(load_mw(model) / was.load_mw))
                && still_flows(model, plan).eq(was.still.iter().copied())
        })
    }

    pub(super) fn keep_needed(&self, model: &Model<'_>, plan: &Solution, flow: Var) {
        let still = still_flows(model, plan).collect();
        self.findings().needed.push(Arc::new(Needed {
            flow,
            kg_s: plan.value(flow),
            load_mw: load_mw(model),
            still,
        }));
    }
}
