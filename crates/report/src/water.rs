//! What the replay shows: how a plan fares when its water takes time.

use heatwatt_network::{ConsumerId, Physics};
use heatwatt_physics::Replay;

use crate::number::{amount, count, fixed, range, span};
use crate::study::{MOST_PIPE_PERIODS, Study, has_diameters};
use crate::verdict::Figure;

/// One sentence on the replay, or on why there is none. None for a case without pipes.
pub(crate) fn finding(study: &Study<'_>) -> Option<String> {
    let network = study.network;
    let outcome = match study.replay().map(Replay::holds) {
        Some(true) => "the plan holds.",
        Some(false) if network.physics() == Physics::Steady => {
            "the plan does not hold. To plan for that, add [heat.dynamics] to the case."
        }
        Some(false) => "the plan does not hold.",
        None if network.pipes().is_empty() => return None,
        None if has_diameters(network) => {
            let most = count(MOST_PIPE_PERIODS / network.pipes().len(), "period");
            return Some(format!(
                "The replay is not shown: for this network that takes a plan of {most} or fewer."
            ));
        }
        None => return Some("Not replayed with water that takes time: give every pipe a diameter_m.".into()),
    };
    Some(format!("Replayed with water that takes time, {outcome}"))
}

/// How far the replay is from the plan, and then the delays and the heat in the pipes.
pub(crate) fn figures(study: &Study<'_>) -> Vec<Figure> {
    let Some(replay) = study.replay() else { return Vec::new() };
    let mut figures = misses(study, replay);
    figures.extend(range(replay.delay_h.iter().flatten().flatten().copied()).map(|ends| {
        Figure::new("Delay", format!("{} h", span(ends, 2)), "from a plant, over consumers and periods")
    }));
    figures.extend(range(stored_mwh(replay)).map(|(low, high)| {
        Figure::new(
            "Heat in the pipes",
            format!("{} MWh", amount(high - low)),
            "from its lowest to its highest",
        )
    }));
    figures
}

fn misses(study: &Study<'_>, replay: &Replay) -> Vec<Figure> {
    let (share, kelvin) =
        (|value| format!("{} %", fixed(value, 2)), |value| format!("{} K", fixed(value, 2)));
    let place = |at: Option<(ConsumerId, usize)>| {
        let named = |(consumer, t): (ConsumerId, usize)| {
            format!(
                "consumer \"{}\", {}",
                study.network.consumers()[consumer.index()].id,
                study.period_name(t)
            )
        };
        at.map(named).unwrap_or_default()
    };
    let worst_heat =
        format!("{} in {}", share(replay.heat_worst_percent), study.period_name(replay.heat_worst_period));
    let worst_supply = format!("{} at {}", kelvin(replay.supply_worst_k), place(replay.supply_worst_at));
    let direction = if replay.energy_percent < 0.0 { "less than planned" } else { "more than planned" };
    let coldest = replay.below_limit_at.filter(|_| replay.below_limit_k >= 0.005);
    let mut figures = vec![
        Figure::new(
            "Plants' heat off by",
            share(replay.heat_mean_percent),
            format!("on average; {worst_heat}"),
        ),
        Figure::new("Total heat off by", share(replay.energy_percent.abs()), direction),
    ];
    figures.extend((replay.drained_percent >= 0.005).then(|| {
        Figure::new("Pipes drained by", share(replay.drained_percent), "of the total heat, from start to end")
    }));
    figures.extend(replay.supply_worst_at.map(|_| {
        Figure::new("Supply off by", kelvin(replay.supply_rms_k), format!("on average; {worst_supply}"))
    }));
    figures.push(Figure::new("Supply too cold by", kelvin(replay.below_limit_k), place(coldest)));
    figures
}

/// The heat above 0 °C in all pipes: at the start, and then after each period.
pub(crate) fn stored_mwh(replay: &Replay) -> Vec<f64> {
    replay
        .supply_stored_mwh
        .iter()
        .zip(&replay.return_stored_mwh)
        .map(|(supply, back)| supply + back)
        .collect()
}

/// A consumer's delay in each period; NaN while no water reaches it.
pub(crate) fn delay_h(replay: &Replay, consumer: usize) -> Vec<f64> {
    replay.delay_h[consumer].iter().map(|hours| hours.unwrap_or(f64::NAN)).collect()
}

/// The heat that the network loses in each period. What its pipes store for later is no loss.
pub(crate) fn heat_loss_mw(study: &Study<'_>) -> Vec<f64> {
    let mut loss = study.totals.period_heat_loss_mw.clone();
    let Some(replay) = study.own_replay() else { return loss };
    let (stored, replayed) = (stored_mwh(replay), study.sum(&replay.plant_heat_mw));
    let planned = study.all_plants_heat_mw();
    for (t, mw) in loss.iter_mut().enumerate() {
        *mw += replayed[t] - planned[t] - (stored[t + 1] - stored[t]) / study.network.step_hours();
    }
    loss
}
