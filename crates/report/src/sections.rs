//! The figures and small tables that the terminal and the page both show.

use heatwatt_network::plan::{Iteration, Plan};
use heatwatt_network::{Network, NodeOwner, UnitKind};

use crate::number::{NONE, amount, count, decimals_for, fixed, money, or_none, percent, range, span};
use crate::sheet::Sheet;
use crate::study::{Study, planned};
use crate::verdict::{Figure, is_simulation, simulation};

/// The case's horizon and size, in words.
pub(crate) fn scope(network: &Network) -> String {
    let step = match network.step_hours() {
        hours if hours < 1.0 => format!("{} min", (6000.0 * hours).round() / 100.0),
        hours => format!("{hours} h"),
    };
    let sizes = [
        (network.buses().len(), "bus"),
        (network.nodes().len(), "heat node"),
        (network.consumers().len(), "consumer"),
        (network.units().len(), "unit"),
    ];
    let sizes = sizes
        .into_iter()
        .filter(|size| size.0 > 0)
        .map(|(number, noun)| format!(", {}", count(number, noun)));
    let horizon = &network.case().horizon;
    let from = network
        .stamps()
        .first()
        .filter(|_| horizon.start.is_some())
        .map_or(String::new(), |start| format!(" from {start}"));
    let zone = horizon.timezone.as_ref().map_or(String::new(), |zone| format!(" ({zone})"));
    format!("{} of {step}{from}{zone}{}", count(network.periods(), "period"), sizes.collect::<String>())
}

/// How the plan was made, in words.
pub(crate) fn making(study: &Study<'_>) -> String {
    let Plan { method, regulation, losses, .. } = study.plan;
    let method = if method.is_empty() { "not stated" } else { method };
    if is_simulation(study.plan) {
        format!("simulated {}", simulation(study.network))
    } else if study.network.nodes().is_empty() {
        format!("method {method}")
    } else {
        format!("method {method}, {regulation} regulation, {losses} losses")
    }
}

pub(crate) fn kind_name(kind: UnitKind) -> String {
    if kind == UnitKind::Chp { "CHP".to_owned() } else { kind.name().replace('_', " ") }
}

/// Rows of cost, power, heat and CO2, with the same decimals down each column.
fn account(header: [&'static str; 2], words: usize, rows: Vec<([String; 2], [Option<f64>; 4])>) -> Sheet {
    let largest = |i: usize| rows.iter().filter_map(|row| row.1[i]).map(f64::abs).fold(0.0, f64::max);
    let decimals = [2, decimals_for(largest(1)), decimals_for(largest(2)), decimals_for(largest(3))];
    let cell =
        |(value, decimals): (Option<f64>, usize)| value.map_or(NONE.to_owned(), |v| fixed(v, decimals));
    let rows = rows
        .into_iter()
        .map(|(names, values)| names.into_iter().chain(values.into_iter().zip(decimals).map(cell)).collect());
    Sheet::new(&[header[0], header[1], "Cost", "Power MWh", "Heat MWh", "CO2 t"], words, rows.collect())
}

/// The cost, power, heat and CO2 of the units that `chosen` picks: each only where they have it.
fn unit_sums(study: &Study<'_>, chosen: impl Iterator<Item = usize>) -> [Option<f64>; 4] {
    let mut sums = [None; 4];
    for (unit, own) in chosen.map(|i| (&study.network.units()[i], &study.totals.units[i])) {
        let emits = (own.co2_t != 0.0).then_some(own.co2_t);
        let values =
            [Some(own.cost), unit.bus.map(|_| own.power_mwh), unit.plant.map(|_| own.heat_mwh), emits];
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum = value.map(|value| value + sum.unwrap_or(0.0)).or(*sum);
        }
    }
    sums
}

pub(crate) fn by_kind(study: &Study<'_>) -> Sheet {
    let (units, totals) = (study.network.units(), &study.totals);
    let mut rows: Vec<_> = (totals.kinds.iter())
        .map(|own| {
            let sums = unit_sums(study, (0..units.len()).filter(|&i| units[i].kind == own.kind));
            ([kind_name(own.kind), own.units.to_string()], sums)
        })
        .collect();
    if totals.unserved_cost.abs() >= 0.005 {
        rows.push((["unserved demand".into(), NONE.into()], [Some(totals.unserved_cost), None, None, None]));
    }
    let [_, power, heat, co2] = unit_sums(study, 0..units.len());
    rows.push((["total".into(), units.len().to_string()], [Some(totals.cost), power, heat, co2]));
    account(["Kind", "Units"], 1, rows)
}

/// The units that cost or earn the most come first.
pub(crate) fn by_unit(study: &Study<'_>) -> Sheet {
    let mut units: Vec<_> = study.network.units().iter().enumerate().collect();
    let size = |i: usize| study.totals.units[i].cost.abs();
    units.sort_by(|a, b| size(b.0).total_cmp(&size(a.0)));
    let rows =
        units.into_iter().map(|(i, unit)| ([unit.id.clone(), kind_name(unit.kind)], unit_sums(study, i..=i)));
    account(["Unit", "Kind"], 2, rows.collect())
}

/// How each plant is run.
pub(crate) fn plants(study: &Study<'_>) -> Sheet {
    let mut supply = vec![None; study.network.plants().len()];
    for (junction, node) in study.network.circuit().nodes.iter().enumerate() {
        if let Some(plant) = node.plant {
            supply[plant.index()] = range(study.temperature(junction).1);
        }
    }
    let cell = |ends: Option<(f64, f64)>, most: usize| {
        ends.map_or(NONE.to_owned(), |ends| span(ends, decimals_for(ends.1).min(most)))
    };
    let rows = study.network.plants().iter().enumerate().map(|(i, plant)| {
        vec![
            plant.id.clone(),
            cell(range(study.plant_heat_mw(i)), 3),
            cell(supply[i], 1),
            cell(range(planned!(study, plants[&plant.id].flow_kg_s).iter().copied()), 2),
            cell(range(planned!(study, plants[&plant.id].head_bar).iter().copied()), 2),
        ]
    });
    Sheet::new(&["Plant", "Heat MW", "Supply °C", "Flow kg/s", "Head bar"], 1, rows.collect())
}

/// Demand, losses, pumping and CO2, where the case has them.
pub(crate) fn energy(study: &Study<'_>) -> Vec<Figure> {
    let (network, totals) = (study.network, &study.totals);
    let mwh = |value: f64| format!("{} MWh", amount(value));
    let mut figures = Vec::new();
    if !network.nodes().is_empty() {
        let share = (totals.heat_supplied_mwh > (1e-3 * totals.heat_demand_mwh).max(1e-6)).then(|| {
            format!("{} of the heat supplied", percent(totals.heat_loss_mwh / totals.heat_supplied_mwh))
        });
        figures.push(Figure::new("Heat demand", mwh(totals.heat_demand_mwh), ""));
        figures.push(Figure::new("Heat losses", mwh(totals.heat_loss_mwh), share.unwrap_or_default()));
    }
    if totals.power_demand_mwh != 0.0 {
        figures.push(Figure::new("Power demand", mwh(totals.power_demand_mwh), ""));
    }
    if network.pump_buses().iter().any(Option::is_some) {
        figures.push(Figure::new("Pump energy", mwh(totals.pump_mwh), ""));
    }
    if totals.co2_t != 0.0 {
        let paid = (totals.co2_cost != 0.0).then(|| format!("{} of the cost", money(totals.co2_cost)));
        figures.push(Figure::new("CO2", format!("{} t", amount(totals.co2_t)), paid.unwrap_or_default()));
    }
    figures
}

/// Whether the planner switches any unit. Prices then leave out what a start would cost.
pub(crate) fn is_switched(network: &Network) -> bool {
    network.units().iter().any(|unit| unit.commitment.is_some())
}

/// Prices, the worst-served consumer and the bilinear errors, where the plan has them.
pub(crate) fn ranges(study: &Study<'_>) -> Vec<Figure> {
    let (network, error) = (study.network, &study.plan.bilinear_error);
    let power = network.buses().iter().flat_map(|bus| planned!(study, buses[&bus.id].price));
    let heat = network.consumers().iter().flat_map(|c| planned!(study, consumers[&c.id].price));
    let states = if is_switched(network) { ", at these on/off states" } else { "" };
    let price = |label, ends: Option<_>, over: &str| {
        ends.map(|ends| {
            Figure::new(label, span(ends, 2), format!("per MWh, over {over} and periods{states}"))
        })
    };
    let errors = (!network.pipes().is_empty() && !is_simulation(study.plan)).then(|| {
        Figure::new(
            "Bilinear error",
            format!("{} at most", percent(error.max)),
            format!("mean {}", percent(error.mean)),
        )
    });
    let figures = [
        price("Power price", range(power.copied()), "buses"),
        price("Heat price", range(heat.copied()), "consumers"),
        coldest_supply(study),
        least_pressure(study),
        errors,
    ];
    figures.into_iter().flatten().collect()
}

/// The least value that any consumer meets, with the place and period in words.
fn least_at_consumers(study: &Study<'_>, of_node: impl Fn(usize) -> Vec<f64>) -> Option<(f64, String)> {
    let consumers = study.network.consumers().iter().zip(study.network.consumer_nodes());
    let values = consumers.flat_map(|(consumer, node)| {
        of_node(node.index()).into_iter().enumerate().map(move |(t, value)| (value, consumer, t))
    });
    let (value, consumer, t) = values.filter(|v| v.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((value, format!("consumer \"{}\", {}", consumer.id, study.period_name(t))))
}

fn coldest_supply(study: &Study<'_>) -> Option<Figure> {
    let nodes = &study.network.circuit().nodes;
    let supply = |node: usize| match nodes[node].owner {
        NodeOwner::Supply(_) => study.temperature(node).1,
        _ => Vec::new(),
    };
    let (celsius, place) = least_at_consumers(study, supply)?;
    Some(Figure::new("Coldest supply", format!("{} °C", fixed(celsius, 2)), place))
}

fn least_pressure(study: &Study<'_>) -> Option<Figure> {
    let pressure = |node: usize| planned!(study, nodes[&study.network.nodes()[node].id].dp_bar).to_vec();
    let (bar, place) = least_at_consumers(study, pressure)?;
    Some(Figure::new("Least pressure", format!("{} bar", fixed(bar, 3)), place))
}

pub(crate) fn trace(iterations: &[Iteration]) -> Sheet {
    let rows = iterations.iter().map(|step| {
        let error = step.bilinear_error.as_ref();
        vec![
            step.iteration.to_string(),
            or_none(step.epsilon, |epsilon| format!("{epsilon:.3e}")),
            money(step.cost),
            or_none(step.lower_bound, money),
            or_none(error.map(|error| error.mean), percent),
            or_none(error.map(|error| error.max), percent),
            if step.recoveries == 0 { NONE.to_owned() } else { step.recoveries.to_string() },
        ]
    });
    let header = ["Iteration", "Epsilon", "Cost", "Lower bound", "Mean error", "Max error", "Recoveries"];
    Sheet::new(&header, 0, rows.collect())
}
