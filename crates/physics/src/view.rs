//! A plan's arrays in the order of the case's tables, each looked up once and of the right length.

use std::borrow::Cow;
use std::collections::HashSet;

use heatwatt_network::plan::{Plan, UnitPlan};
use heatwatt_network::state::State;
use heatwatt_network::{Fault, Faults, FlowOwner, Network, NodeOwner, Place};
use indexmap::IndexMap;

use crate::W_PER_MW;
use crate::friction::pump_mw_per_kg_s_bar;
use crate::schedule::Schedule;
use crate::series::Values;
use crate::sites::{Site, sites};

/// A plan for another case is wrong everywhere, and the first few faults say so.
const MOST_FAULTS: usize = 20;

/// The network as it is when a plan begins.
pub(crate) fn begun<'a>(network: &'a Network, plan: &Plan) -> Result<Cow<'a, Network>, Faults> {
    if plan.initial == State::default() || plan.initial == network.case().initial {
        return Ok(Cow::Borrowed(network));
    }
    network.starting_in(plan.initial.clone()).map(Cow::Owned)
}

/// An array that a plan may leave out, and the case has no use for, is empty.
#[derive(Debug)]
pub(crate) struct View<'a> {
    pub network: &'a Network,
    /// By plant.
    pub sites: Vec<Site>,
    pub units: Vec<Schedule<'a>>,
    pub angles: Vec<&'a [f64]>,
    pub line_flows: Vec<&'a [f64]>,
    pub unserved_power: Vec<Values<'a>>,
    pub unserved_heat: Vec<Values<'a>>,
    /// By circuit node.
    pub temperatures: Vec<&'a [f64]>,
    /// By circuit flow.
    pub flows: Vec<Cow<'a, [f64]>>,
    /// By heat node.
    pub pressures: Vec<&'a [f64]>,
    pub drops: Vec<&'a [f64]>,
    pub heads: Vec<&'a [f64]>,
    pub pumps: Vec<&'a [f64]>,
    /// The heat that a simulation drew from each plant that has no units, as after an import, with that plant.
    pub heat_without_units: Vec<(usize, Values<'a>)>,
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
        let mut view = Self {
            network,
            sites: sites(network),
            units: units.all().map(|i| read.schedule(network, &units, i)).collect(),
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
                    NodeOwner::Intake(id) => column!(read.needed, plants, id.index(), return_c),
                    other => unreachable!("no plan array for {other:?}"),
                })
                .collect(),
            flows: (circuit.flows.iter())
                .map(|flow| match flow.owner {
                    FlowOwner::Pipe(id) => column!(read.needed, pipes, id.index(), flow_kg_s).into(),
                    FlowOwner::Consumer(id) => column!(read.needed, users, id.index(), flow_kg_s).into(),
                    FlowOwner::Plant(id) if network.plants()[id.index()].reversible => {
                        one_way(column!(read.needed, plants, id.index(), flow_kg_s), 1.0).into()
                    }
                    FlowOwner::Plant(id) => column!(read.needed, plants, id.index(), flow_kg_s).into(),
                    FlowOwner::Intake(id) => {
                        one_way(plants.rows[id.index()].1.map_or(&[], |row| &row.flow_kg_s), -1.0).into()
                    }
                    other => unreachable!("no plan array for {other:?}"),
                })
                .collect(),
            pressures: pressed(nodes.rows.len()).map(|i| column!(read.needed, nodes, i, dp_bar)).collect(),
            drops: pressed(pipes.rows.len()).map(|i| column!(read.given, pipes, i, drop_bar)).collect(),
            heads: pressed(plants.rows.len()).map(|i| column!(read.given, plants, i, head_bar)).collect(),
            pumps: pressed(plants.rows.len()).map(|i| column!(read.given, plants, i, pump_mw)).collect(),
            heat_without_units: (0..plants.rows.len())
                .filter(|&i| network.units().iter().all(|unit| unit.plant.is_none_or(|id| id.index() != i)))
                .map(|i| (i, values(column!(read.given, plants, i, heat_mw))))
                .collect(),
        };
        read.finish()?;
        for own in &mut view.units {
            let node = own.unit.plant.map(|plant| view.sites[plant.index()].node);
            own.supply_c = node.map_or(Values::ZERO, |node| values(view.temperatures[node]));
        }
        Ok(view)
    }

    /// What a twin plant sends from return to supply.
    pub fn plant_flow_kg_s(&self, plant: usize, period: usize) -> f64 {
        self.flows[self.network.pipes().len() + self.network.consumers().len() + plant][period]
    }

    /// The heat that a plant's intake takes from the water; 0 without one.
    pub fn intake_mw(&self, plant: usize, period: usize) -> f64 {
        let (Some(intake), Some(heat)) = (self.sites[plant].intake, &self.network.case().heat) else {
            return 0.0;
        };
        let drop_k = self.temperatures[intake.source][period] - self.temperatures[intake.node][period];
        heat.specific_heat_j_per_kg_k * self.flows[intake.flow][period] * drop_k / W_PER_MW
    }

    /// What a plant's pump draws in a period, by the plan's flow and pressure; 0 without a pump.
    pub fn pump_mw(&self, plant: usize, period: usize) -> f64 {
        let network = self.network;
        let (Some(pump), Some(water)) = (&network.plants()[plant].pump, network.hydraulics()) else {
            return 0.0;
        };
        self.plant_flow_kg_s(plant, period)
            * self.pressures[network.plant_nodes()[plant].index()][period]
            * pump_mw_per_kg_s_bar(pump, water)
    }
}

/// The part of a signed flow that runs one way.
pub(crate) fn one_way(flows_kg_s: &[f64], way: f64) -> Vec<f64> {
    flows_kg_s.iter().map(|flow| if way * flow <= 0.0 { 0.0 } else { way * flow }).collect()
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

    /// All but the supply temperature.
    fn schedule<'a>(&mut self, network: &'a Network, rows: &Rows<'a, UnitPlan>, i: usize) -> Schedule<'a> {
        let (read, unit) = (self, &network.units()[i]);
        Schedule {
            unit,
            power: unit.bus.map_or(Values::ZERO, |_| values(column!(read.needed, rows, i, p_mw))),
            heat: unit.plant.map_or(Values::ZERO, |_| values(column!(read.needed, rows, i, h_mw))),
            level: unit.store.map_or(Values::ZERO, |_| values(column!(read.needed, rows, i, level_mwh))),
            supply_c: Values::ZERO,
            available: unit.available.as_ref().map_or(Values::Constant(1.0), |own| Values::of(network, own)),
            on: unit.commitment.as_ref().map_or(&[], |_| column!(read.needed, rows, i, on)),
        }
    }

    fn needed<'a, T, V>(
        &mut self,
        rows: &Rows<'a, T>,
        index: usize,
        key: &str,
        pick: impl Fn(&'a T) -> &'a Vec<V>,
    ) -> &'a [V] {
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
