//! The tables of a plan.

use std::sync::Arc;

use heatwatt_physics::UnitTotals;

use super::{Column, Table, Values};
use crate::study::{Study, at, planned};
use crate::{limits, running, water};

pub(super) const MAKERS: [fn(&Study<'_>) -> Table; 10] =
    [units, buses, lines, nodes, pipes, consumers, plants, periods, totals, limits];

/// Builds a table with a row for each period and item, period by period.
struct Long<'a, T> {
    items: &'a [T],
    periods: usize,
    table: Table,
}

/// The `period` column for rows in the given periods, and the `time` column if there are stamps.
fn when(study: &Study<'_>, periods: impl Iterator<Item = usize> + Clone) -> Vec<Column> {
    let stamps: Vec<Arc<str>> = study.stamps().iter().map(|stamp| stamp.as_str().into()).collect();
    let mut columns = vec![Column::new("period", Values::Integer(periods.clone().map(|t| t + 1).collect()))];
    if !stamps.is_empty() {
        columns.push(Column::new("time", Values::Text(periods.map(|t| stamps[t].clone()).collect())));
    }
    columns
}

impl<'a, T> Long<'a, T> {
    fn new(study: &Study<'_>, name: &'static str, items: &'a [T]) -> Self {
        let columns = when(study, study.periods().flat_map(|t| std::iter::repeat_n(t, items.len())));
        Self { items, periods: study.network.periods(), table: Table { name, columns } }
    }

    fn text(mut self, name: &'static str, of: impl Fn(&'a T) -> &'a str) -> Self {
        let words: Vec<Arc<str>> = self.items.iter().map(|item| of(item).into()).collect();
        let rows = (0..self.periods).flat_map(|_| words.iter().cloned());
        self.table.columns.push(Column::new(name, Values::Text(rows.collect())));
        self
    }

    /// Adds a quantity, unless no item has it.
    fn number<V: AsRef<[f64]>>(mut self, name: &'static str, of: impl FnMut(&'a T) -> V) -> Self {
        let arrays: Vec<V> = self.items.iter().map(of).collect();
        if arrays.iter().any(|array| !array.as_ref().is_empty()) {
            let rows = (0..self.periods).flat_map(|t| arrays.iter().map(move |array| at(array.as_ref(), t)));
            self.table.columns.push(Column::new(name, Values::Number(rows.collect())));
        }
        self
    }
}

/// Ends a [`Long`] with arrays of the plan, each under its own name or the one after `as`.
macro_rules! finish {
    ($long:expr, $study:ident.$table:ident: $($key:ident $(as $name:literal)?),*) => {
        $long$(.number([$($name,)? stringify!($key)][0], |item| planned!($study, $table[&item.id].$key)))*.table
    };
}

fn units(study: &Study<'_>) -> Table {
    let network = study.network;
    let long = Long::new(study, "units", network.units())
        .text("unit", |unit| &unit.id)
        .text("kind", |unit| unit.kind.name())
        .text("bus", |unit| unit.bus.map_or("", |bus| &network.buses()[bus.index()].id))
        .text("plant", |unit| unit.plant.map_or("", |plant| &network.plants()[plant.index()].id));
    let mut table = finish!(long, study.units: p_mw, h_mw, level_mwh);
    if running::units(study).next().is_some() {
        let on = Vec::from_iter(network.units().iter().map(|unit| study.is_on(unit)));
        let rows = study.periods().flat_map(|t| on.iter().map(move |own| own[t]));
        table.columns.push(Column::new("on", Values::Flag(rows.collect())));
    }
    table
}

fn buses(study: &Study<'_>) -> Table {
    let long = Long::new(study, "buses", study.network.buses())
        .text("bus", |bus| &bus.id)
        .number("load_mw", |bus| study.bus_load_mw(bus));
    finish!(long, study.buses: unserved_mw, angle_rad, price as "price_per_mwh",
        energy_price as "energy_price_per_mwh", congestion_price as "congestion_price_per_mwh")
}

fn lines(study: &Study<'_>) -> Table {
    let long = Long::new(study, "lines", study.network.lines())
        .text("line", |line| &line.id)
        .text("from", |line| &line.from)
        .text("to", |line| &line.to)
        .number("limit_mw", |line| line.limit_mw.map_or(Vec::new(), |mw| vec![mw; study.periods().len()]));
    finish!(long, study.lines: flow_mw)
}

fn nodes(study: &Study<'_>) -> Table {
    let long = Long::new(study, "nodes", study.network.nodes()).text("node", |node| &node.id);
    finish!(long, study.nodes: supply_c, return_c, temp_c, dp_bar)
}

fn pipes(study: &Study<'_>) -> Table {
    let long = Long::new(study, "pipes", study.network.pipes())
        .text("pipe", |pipe| &pipe.id)
        .text("from", |pipe| &pipe.from)
        .text("to", |pipe| &pipe.to);
    finish!(long, study.pipes: flow_kg_s, drop_bar, bilinear_error)
}

fn consumers(study: &Study<'_>) -> Table {
    let consumers = 0..study.network.consumers().len();
    let mut delays = consumers.filter_map(|consumer| Some(water::delay_h(study.own_replay()?, consumer)));
    let long = Long::new(study, "consumers", study.network.consumers())
        .text("consumer", |consumer| &consumer.id)
        .text("node", |consumer| &consumer.node)
        .number("load_mw", |consumer| study.series(&consumer.load_mw))
        .number("delay_h", |_| delays.next().unwrap_or_default());
    finish!(long, study.consumers: unserved_mw, flow_kg_s, return_c, price as "price_per_mwh")
}

fn plants(study: &Study<'_>) -> Table {
    let mut heat = (0..study.network.plants().len()).map(|plant| study.plant_heat_mw(plant));
    let long = Long::new(study, "plants", study.network.plants())
        .text("plant", |plant| &plant.id)
        .text("node", |plant| &plant.node)
        .number("heat_mw", |_| heat.next().unwrap_or_default());
    finish!(long, study.plants: flow_kg_s, supply_c, return_c, head_bar, pump_mw, price as "price_per_mwh")
}

fn periods(study: &Study<'_>) -> Table {
    let (network, totals) = (study.network, &study.totals);
    let quantities = [
        ("cost", totals.period_cost.clone()),
        ("power_demand_mw", study.sum(network.buses().iter().map(|bus| study.bus_load_mw(bus)))),
        ("heat_demand_mw", study.sum(network.consumers().iter().map(|c| study.series(&c.load_mw)))),
        ("heat_loss_mw", water::heat_loss_mw(study)),
    ];
    let mut columns = when(study, study.periods());
    columns.extend(quantities.map(|(name, values)| Column::new(name, Values::Number(values))));
    let stored = study.own_replay().map(|replay| water::stored_mwh(replay).split_off(1));
    columns.extend(stored.map(|mwh| Column::new("pipe_heat_mwh", Values::Number(mwh))));
    Table { name: "periods", columns }
}

fn totals(study: &Study<'_>) -> Table {
    let units = &study.totals.units;
    let number =
        |name, of: fn(&UnitTotals) -> f64| Column::new(name, Values::Number(units.iter().map(of).collect()));
    let mut columns = vec![
        Column::new("unit", Values::text(units.iter().map(|unit| unit.id.as_str()))),
        Column::new("kind", Values::text(units.iter().map(|unit| unit.kind.name()))),
        number("cost", |unit| unit.cost),
        number("power_mwh", |unit| unit.power_mwh),
        number("heat_mwh", |unit| unit.heat_mwh),
        number("co2_t", |unit| unit.co2_t),
    ];
    if running::units(study).next().is_some() {
        columns.extend([
            Column::new("starts", Values::Integer(units.iter().map(|unit| unit.starts).collect())),
            number("running_h", |unit| unit.running_h),
            number("start_stop_cost", |unit| unit.start_stop_cost),
        ]);
    }
    Table { name: "totals", columns }
}

fn limits(study: &Study<'_>) -> Table {
    let found = limits::binding(study);
    let rows = || found.iter().flat_map(|(&limit, items)| items.iter().map(move |item| (limit, item)));
    let columns = vec![
        Column::new("limit", Values::text(rows().map(|row| row.0))),
        Column::new("id", Values::text(rows().map(|row| row.1.id))),
        Column::new("periods", Values::Integer(rows().map(|row| row.1.periods.len()).collect())),
        Column::new("first_period", Values::Integer(rows().map(|row| row.1.periods[0] + 1).collect())),
    ];
    Table { name: "limits", columns }
}
