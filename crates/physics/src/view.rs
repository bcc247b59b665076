//! A plan's arrays in the order of the case's tables, each looked up once and of the right length.

use std::collections::HashSet;

use heatwatt_network::plan::Plan;
use heatwatt_network::{Fault, Faults, FlowOwner, Network, NodeOwner, Place};
use indexmap::IndexMap;

use crate::friction::pump_mw_per_kg_s_bar;
use crate::series::Values;

/// A plan for another case is wrong everywhere, and the first few faults say so.
const MOST_FAULTS: usize = 20;

/// A unit's arrays. One that the unit does not have is zero throughout.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Schedule<'a> {
    pub power: Values<'a>,
    pub heat: Values<'a>,
    pub level: Values<'a>,
}

/// An array that a plan may leave out, and the case has no use for, is empty.
#[derive(Debug)]
pub(crate) struct View<'a> {
    pub network: &'a Network,
    pub units: Vec<Schedule<'a>>,
    pub angles: Vec<&'a [f64]>,
    pub line_flows: Vec<&'a [f64]>,
    pub unserved_power: Vec<Values<'a>>,
    pub unserved_heat: Vec<Values<'a>>,
    /// By circuit node.
    pub temperatures: Vec<&'a [f64]>,
    /// By circuit flow.
    pub flows: Vec<&'a [f64]>,
    /// By heat node.
    pub pressures: Vec<&'a [f64]>,
    pub drops: Vec<&'a [f64]>,
    pub heads: Vec<&'a [f64]>,
    pub pumps: Vec<&'a [f64]>,
    /// The heat that a simulation drew from each plant that has no units, as after an import.
    pub heat_without_units: Vec<&'a [f64]>,
}

/// The plan's entry for each item of one of the case's tables.
struct Rows<'a, T> {
    table: &'static str,
    rows: Vec<(&'a str, Option<&'a T>)>,
}

struct Reader {
    periods: usize,
    faults: Vec<Fault>,
    unlisted: usize,
}

/// Reads one key of one row: `column!(reader.needed, rows, index, key)`.
macro_rules! column {
    ($reader:ident . $how:ident, $rows:ident, $index:expr, $key:ident) => {
        $reader.$how(&$rows, $index, stringify!($key), |row| &row.$key)
    };
}

impl<'a> View<'a> {
    pub fn new(network: &'a Network, plan: &'a Plan) -> Result<Self, Faults> {
        let mut read = Reader { periods: network.periods(), faults: Vec::new(), unlisted: 0 };
        let units = read.rows("units", &plan.units, network.units().iter().map(|item| &item.id));
        let buses = read.rows("buses", &plan.buses, network.buses().iter().map(|item| &item.id));
        let lines = read.rows("lines", &plan.lines, network.lines().iter().map(|item| &item.id));
        let nodes = read.rows("nodes", &plan.nodes, network.nodes().iter().map(|item| &item.id));
        let pipes = read.rows("pipes", &plan.pipes, network.pipes().iter().map(|item| &item.id));
        let users = read.rows("consumers", &plan.consumers, network.consumers().iter().map(|item| &item.id));
        let plants = read.rows("plants", &plan.plants, network.plants().iter().map(|item| &item.id));
        let circuit = network.circuit();
        let pressed = |count: usize| 0..if network.hydraulics().is_some() { count } else { 0 };
        let view = Self {
            network,
            units: (network.units().iter().enumerate())
                .map(|(i, unit)| Schedule {
                    power: unit.bus.map_or(Values::ZERO, |_| values(column!(read.needed, units, i, p_mw))),
                    heat: unit.plant.map_or(Values::ZERO, |_| values(column!(read.needed, units, i, h_mw))),
                    level: (unit.store)
                        .map_or(Values::ZERO, |_| values(column!(read.needed, units, i, level_mwh))),
                })
                .collect(),
            angles: buses.all().map(|i| column!(read.needed, buses, i, angle_rad)).collect(),
            line_flows: lines.all().map(|i| column!(read.needed, lines, i, flow_mw)).collect(),
            unserved_power: buses.all().map(|i| values(column!(read.given, buses, i, unserved_mw))).collect(),
            unserved_heat: users.all().map(|i| values(column!(read.given, users, i, unserved_mw))).collect(),
            temperatures: (circuit.nodes.iter())
                .map(|node| match node.owner {
                    NodeOwner::Node(id) => column!(read.needed, nodes, id.index(), temp_c),
                    NodeOwner::Supply(id) => column!(read.needed, nodes, id.index(), supply_c),
                    NodeOwner::Return(id) => column!(read.needed, nodes, id.index(), return_c),
                    NodeOwner::Consumer(id) => column!(read.needed, users, id.index(), return_c),
                    NodeOwner::Plant(id) => column!(read.needed, plants, id.index(), supply_c),
                    other => unreachable!("no plan array for {other:?}"),
                })
                .collect(),
            flows: (circuit.flows.iter())
                .map(|flow| match flow.owner {
                    FlowOwner::Pipe(id) => column!(read.needed, pipes, id.index(), flow_kg_s),
                    FlowOwner::Consumer(id) => column!(read.needed, users, id.index(), flow_kg_s),
                    FlowOwner::Plant(id) => column!(read.needed, plants, id.index(), flow_kg_s),
                    other => unreachable!("no plan array for {other:?}"),
                })
                .collect(),
            pressures: pressed(nodes.rows.len()).map(|i| column!(read.needed, nodes, i, dp_bar)).collect(),
            drops: pressed(pipes.rows.len()).map(|i| column!(read.given, pipes, i, drop_bar)).collect(),
            heads: pressed(plants.rows.len()).map(|i| column!(read.given, plants, i, head_bar)).collect(),
            pumps: pressed(plants.rows.len()).map(|i| column!(read.given, plants, i, pump_mw)).collect(),
            heat_without_units: (0..plants.rows.len())
                .filter(|&i| network.units().iter().all(|unit| unit.plant.is_none_or(|id| id.index() != i)))
                .map(|i| column!(read.given, plants, i, heat_mw))
                .collect(),
        };
        read.finish().map(|()| view)
    }

    /// What a plant's pump draws in a period, by the plan's flow and pressure; 0 without a pump.
    pub fn pump_mw(&self, plant: usize, period: usize) -> f64 {
        let network = self.network;
        let (Some(pump), Some(water)) = (&network.plants()[plant].pump, network.hydraulics()) else {
            return 0.0;
        };
        let flow = self.flows[network.pipes().len() + network.consumers().len() + plant][period];
        flow * self.pressures[network.plant_nodes()[plant].index()][period]
            * pump_mw_per_kg_s_bar(pump, water)
    }
}

fn values(column: &[f64]) -> Values<'_> {
    if column.is_empty() { Values::ZERO } else { Values::Scaled(column, 1.0, 0.0) }
}

impl<T> Rows<'_, T> {
    fn all(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }
}

impl Reader {
    fn rows<'a, T>(
        &mut self,
        table: &'static str,
        entries: &'a IndexMap<String, T>,
        ids: impl Iterator<Item = &'a String>,
    ) -> Rows<'a, T> {
        let find = |i: usize, id: &String| match entries.get_index(i) {
            Some((key, entry)) if key == id => Some(entry),
            _ => entries.get(id),
        };
        let rows: Vec<_> = ids.enumerate().map(|(i, id)| (id.as_str(), find(i, id))).collect();
        if rows.iter().filter(|row| row.1.is_some()).count() < entries.len() {
            let known: HashSet<&str> = rows.iter().map(|row| row.0).collect();
            for (i, id) in entries.keys().enumerate().filter(|(_, id)| !known.contains(id.as_str())) {
                self.refuse(|| {
                    let remedy =
                        "use the case that the plan was made for, or take this entry out of the plan";
                    Fault::error(Place::item(table, i, id), "the plan has it, but the case does not", remedy)
                });
            }
        }
        Rows { table, rows }
    }

    fn needed<'a, T>(
        &mut self,
        rows: &Rows<'a, T>,
        index: usize,
        key: &str,
        pick: impl Fn(&'a T) -> &'a Vec<f64>,
    ) -> &'a [f64] {
        let (id, row) = rows.rows[index];
        let column = row.map_or(&[][..], |row| pick(row));
        let periods = self.periods;
        if column.len() != periods {
            self.refuse(|| {
                let problem = match column.len() {
                    0 => format!("the plan has no `{key}` for it"),
                    found => format!("the plan's `{key}` has {found} values, for a horizon of {periods}"),
                };
                let remedy = "use the case that the plan was made for, or give one value per period";
                Fault::error(Place::item(rows.table, index, id).key(key), problem, remedy)
            });
        }
        column
    }

    fn given<'a, T>(
        &mut self,
        rows: &Rows<'a, T>,
        index: usize,
        key: &str,
        pick: impl Fn(&'a T) -> &'a Vec<f64>,
    ) -> &'a [f64] {
        match rows.rows[index].1 {
            Some(row) if !pick(row).is_empty() => self.needed(rows, index, key, pick),
            _ => &[],
        }
    }

    fn refuse(&mut self, fault: impl FnOnce() -> Fault) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(fault());
        } else {
            self.unlisted += 1;
        }
    }

    fn finish(mut self) -> Result<(), Faults> {
        if self.unlisted > 0 {
            let problem = format!("the plan and the case differ in {} more places", self.unlisted);
            self.faults.push(Fault::error(
                Place::default(),
                problem,
                "use the case that the plan was made for",
            ));
        }
        if self.faults.is_empty() { Ok(()) } else { Err(self.faults.into()) }
    }
}
