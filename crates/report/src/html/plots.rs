//! What the page's charts of errors per pipe (Fig. 3 of Deng et al.) of convergence and of delays show.

use heatwatt_network::Network;
use heatwatt_network::plan::{Iteration, Plan};
use serde::Serialize;

use crate::number::range;
use crate::study::Study;
use crate::water;

/// Errors under this many per cent are drawn at it, since a logarithmic axis has no zero.
const FLOOR_PERCENT: f64 = 1e-4;
/// Of more pipes than this, the errors are sorted, since their names cannot all be read.
const NAMED_PIPES: usize = 60;

#[derive(Debug, Serialize)]
struct Marks {
    name: String,
    colour: usize,
    values: Vec<Option<f64>>,
}

/// Values over named or numbered places.
#[derive(Debug, Serialize)]
pub(super) struct Plot {
    section: &'static str,
    title: String,
    across: &'static str,
    unit: &'static str,
    logarithmic: bool,
    /// Whether lines join the marks.
    joined: bool,
    labels: Vec<String>,
    series: Vec<Marks>,
}

/// The charts for some plans, each under its name.
pub(super) fn of(network: &Network, plans: &[(String, &Plan)]) -> Vec<Plot> {
    let iterated = || plans.iter().enumerate().filter(|(_, (_, plan))| plan.trace.len() > 1);
    let errors = iterated().map(|(colour, (name, plan))| {
        let percent = |step: &Iteration| Some((100.0 * step.bilinear_error.as_ref()?.max).max(FLOOR_PERCENT));
        Marks { name: name.clone(), colour, values: plan.trace.iter().map(percent).collect() }
    });
    let errors = Plot {
        logarithmic: true,
        ..over_iterations("Greatest bilinear error".into(), "%", errors.collect())
    };
    let costs = iterated().map(|(_, (name, plan))| {
        let marks = |colour, name: &str, of: fn(&Iteration) -> Option<f64>| Marks {
            name: name.to_owned(),
            colour,
            values: plan.trace.iter().map(of).collect(),
        };
        let series =
            vec![marks(0, "cost", |step| Some(step.cost)), marks(1, "lower bound", |step| step.lower_bound)];
        over_iterations(name.clone(), "cost", series)
    });
    let plots = [pipe_errors(network, plans), errors].into_iter().chain(costs);
    plots.filter(|plot| !plot.series.is_empty()).collect()
}

/// Each consumer's delay over the periods, the nearest consumer first.
pub(super) fn delays(study: &Study<'_>) -> Option<Plot> {
    let replay = study.replay()?;
    let reached = study.network.consumers().iter().enumerate().filter_map(|(i, consumer)| {
        let hours = Vec::from_iter(water::delay_h(replay, i).into_iter().filter(|hours| hours.is_finite()));
        let (least, most) = range(hours.iter().copied())?;
        Some((&consumer.id, [most, hours.iter().sum::<f64>() / hours.len() as f64, least]))
    });
    let mut consumers = Vec::from_iter(reached);
    consumers.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
    let series =
        [("longest", 1), ("mean", 0), ("shortest", 4)].into_iter().enumerate().map(|(k, (name, colour))| {
            let values = consumers.iter().map(|own| Some((1e3 * own.1[k]).round() / 1e3));
            Marks { name: name.to_owned(), colour, values: values.collect() }
        });
    (!consumers.is_empty()).then(|| Plot {
        section: "water",
        title: "Delay from the plant to each consumer".to_owned(),
        across: "consumer, the nearest first",
        unit: "h",
        logarithmic: false,
        joined: false,
        labels: consumers.iter().map(|own| own.0.clone()).collect(),
        series: series.collect(),
    })
}

fn over_iterations(title: String, unit: &'static str, mut series: Vec<Marks>) -> Plot {
    series.retain(|marks| marks.values.iter().any(Option::is_some));
    let iterations = series.iter().map(|marks| marks.values.len()).max().unwrap_or(0);
    let labels = (1..=iterations).map(|iteration| iteration.to_string()).collect();
    Plot {
        section: "convergence",
        title,
        across: "iteration",
        unit,
        logarithmic: false,
        joined: true,
        labels,
        series,
    }
}

fn pipe_errors(network: &Network, plans: &[(String, &Plan)]) -> Plot {
    let worst = |plan: &Plan, id: &String| {
        let (_, greatest) = range(plan.pipes.get(id)?.bilinear_error.iter().copied())?;
        Some((100.0 * greatest).max(FLOOR_PERCENT))
    };
    let overall = |id: &String| plans.iter().filter_map(|(_, plan)| worst(plan, id)).fold(0.0, f64::max);
    let mut pipes: Vec<_> = network.pipes().iter().map(|pipe| (overall(&pipe.id), &pipe.id)).collect();
    let sorted = pipes.len() > NAMED_PIPES;
    if sorted {
        pipes.sort_by(|a, b| b.0.total_cmp(&a.0));
    }
    let series = plans.iter().enumerate().map(|(colour, (name, plan))| Marks {
        name: name.clone(),
        colour,
        values: pipes.iter().map(|pipe| worst(plan, pipe.1)).collect(),
    });
    Plot {
        section: "errors",
        title: "Greatest error in each pipe, over all periods".to_owned(),
        across: if sorted { "pipe, the worst first" } else { "pipe" },
        unit: "%",
        logarithmic: true,
        joined: false,
        series: series
            .filter(|marks| marks.values.iter().flatten().any(|&error| error > FLOOR_PERCENT))
            .collect(),
        labels: pipes.iter().map(|pipe| pipe.1.clone()).collect(),
    }
}
