//! A plan that fits its case, audited and added up: what every view is made from.

use std::cell::OnceCell;

use heatwatt_network::plan::Plan;
use heatwatt_network::{Faults, FlowOwner, Network, NodeOwner, PlantId, Unit};
use heatwatt_physics::{Audit, Measure, Replay, Totals};

/// Up to this mass flow water is still, and its temperature means nothing.
pub(crate) const STILL_KG_S: f64 = 1e-6;

/// Of more pipes times periods, a replay would take over half a gigabyte.
pub(crate) const MOST_PIPE_PERIODS: usize = 5_000_000;

/// One array of a plan by its item's id: empty unless it has a value for each period.
macro_rules! planned {
    ($study:expr, $table:ident[$id:expr].$key:ident) => {
        $study.plan.$table.get($id).map_or(&[][..], |item| $study.whole(&item.$key))
    };
}
pub(crate) use planned;

/// What a unit does in a period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    On,
    /// Without a commitment, and without output.
    Idle,
    Off,
    Out,
}

pub(crate) struct Study<'a> {
    pub network: &'a Network,
    pub plan: &'a Plan,
    pub audit: Audit,
    pub totals: Totals,
    /// By circuit node: the flows that leave or reach it.
    flows_at: Vec<Vec<&'a [f64]>>,
    replay: OnceCell<Option<Replay>>,
}

impl<'a> Study<'a> {
    pub fn new(network: &'a Network, plan: &'a Plan) -> Result<Self, Faults> {
        let (audit, totals) =
            (heatwatt_physics::audit(network, plan)?, heatwatt_physics::totals(network, plan)?);
        let mut study = Self { network, plan, audit, totals, flows_at: Vec::new(), replay: OnceCell::new() };
        let circuit = network.circuit();
        let mut flows_at = vec![Vec::new(); circuit.nodes.len()];
        for arc in &circuit.arcs {
            let flow = study.flow(circuit.flows[arc.flow.index()].owner).1;
            flows_at[arc.tail.index()].push(flow);
            flows_at[arc.head.index()].push(flow);
        }
        study.flows_at = flows_at;
        Ok(study)
    }

    /// The plan under plug flow, worked out when it is first asked for.
    pub fn replay(&self) -> Option<&Replay> {
        // The audit has shown that the plan fits the case.
        let replay = || heatwatt_physics::replay(self.network, self.plan).ok().flatten();
        self.replay.get_or_init(|| can_replay(self.network).then(replay).flatten()).as_ref()
    }

    /// The replay of a case with dynamics, where it is the plan's own physics.
    pub fn own_replay(&self) -> Option<&Replay> {
        self.network.dynamics().and_then(|_| self.replay())
    }

    pub fn whole(&self, values: &'a [f64]) -> &'a [f64] {
        if values.len() == self.network.periods() { values } else { &[] }
    }

    pub fn periods(&self) -> std::ops::Range<usize> {
        0..self.network.periods()
    }

    /// The stamp of each period, or none.
    pub fn stamps(&self) -> &'a [String] {
        let given = [self.network.stamps(), &self.plan.time];
        given.into_iter().find(|time| time.len() == self.network.periods()).unwrap_or(&[])
    }

    /// A period, from 0, as a user knows it.
    pub fn period_name(&self, period: usize) -> String {
        let stamp = self.stamps().get(period).map(|stamp| format!(" ({stamp})"));
        format!("period {}{}", period + 1, stamp.unwrap_or_default())
    }

    /// The id of a flow's item, and the flow.
    pub fn flow(&self, owner: FlowOwner) -> (&'a str, &'a [f64]) {
        macro_rules! of {
            ($table:ident, $item:expr) => {{
                let id = self.network.$table()[$item.index()].id.as_str();
                (id, planned!(self, $table[id].flow_kg_s))
            }};
        }
        match owner {
            FlowOwner::Pipe(pipe) => of!(pipes, pipe),
            FlowOwner::Consumer(consumer) => of!(consumers, consumer),
            FlowOwner::Plant(plant) | FlowOwner::Intake(plant) => of!(plants, plant),
            _ => ("", &[]),
        }
    }

    /// The id of a circuit node's item, and its temperature: NaN while no water moves there.
    pub fn temperature(&self, junction: usize) -> (&'a str, Vec<f64>) {
        macro_rules! of {
            ($table:ident, $item:expr, $key:ident) => {{
                let id = self.network.$table()[$item.index()].id.as_str();
                (id, planned!(self, $table[id].$key))
            }};
        }
        let owner = self.network.circuit().nodes[junction].owner;
        let (id, values) = match owner {
            NodeOwner::Node(node) => of!(nodes, node, temp_c),
            NodeOwner::Supply(node) => of!(nodes, node, supply_c),
            NodeOwner::Return(node) => of!(nodes, node, return_c),
            NodeOwner::Consumer(consumer) => of!(consumers, consumer, return_c),
            NodeOwner::Plant(plant) => of!(plants, plant, supply_c),
            NodeOwner::Intake(plant) => of!(plants, plant, return_c),
            _ => ("", &[][..]),
        };
        let through = |flow: f64| match owner {
            NodeOwner::Plant(plant) if self.network.plants()[plant.index()].reversible => flow,
            NodeOwner::Intake(_) => -flow,
            _ => flow.abs(),
        };
        let moves = |t: usize| self.flows_at[junction].iter().any(|flow| through(at(flow, t)) > STILL_KG_S);
        (id, values.iter().enumerate().map(|(t, &value)| if moves(t) { value } else { f64::NAN }).collect())
    }

    /// A plant's supply temperature, whether or not its water moves.
    pub fn supply_c(&self, plant: PlantId) -> &'a [f64] {
        let own = &self.network.plants()[plant.index()];
        match planned!(self, plants[&own.id].supply_c) {
            [] => planned!(self, nodes[&own.node].temp_c),
            twin => twin,
        }
    }

    /// A unit's status in each period.
    pub fn statuses(&self, unit: &Unit) -> Vec<Status> {
        let planned = self.plan.units.get(&unit.id).filter(|_| unit.commitment.is_some());
        let outputs = [planned!(self, units[&unit.id].p_mw), planned!(self, units[&unit.id].h_mw)];
        let has_output = |t| outputs.iter().any(|mw| at(mw, t).abs() > Measure::Power.tolerance());
        let status = |t: usize| match planned.and_then(|own| own.on.get(t)) {
            _ if !self.network.is_available(unit, t) => Status::Out,
            Some(false) => Status::Off,
            None if !has_output(t) => Status::Idle,
            _ => Status::On,
        };
        self.periods().map(status).collect()
    }

    pub fn is_on(&self, unit: &Unit) -> Vec<bool> {
        self.statuses(unit).into_iter().map(|status| matches!(status, Status::On | Status::Idle)).collect()
    }

    /// One of a unit's arrays, with NaN while the unit is off or out.
    pub fn while_on(&self, unit: &Unit, values: &[f64]) -> Vec<f64> {
        let periods = values.iter().zip(self.is_on(unit));
        periods.map(|(&value, is_on)| if is_on { value } else { f64::NAN }).collect()
    }

    /// The P that a unit's limits hold for, before any loss to the supply temperature; NaN while it is off or out.
    pub fn rated_power_mw(&self, unit: &Unit) -> Vec<f64> {
        let mut power = self.while_on(unit, planned!(self, units[&unit.id].p_mw));
        if let Some((loss, plant)) = unit.power_loss.zip(unit.plant) {
            let (heat, celsius) = (planned!(self, units[&unit.id].h_mw), self.supply_c(plant));
            for (t, mw) in power.iter_mut().enumerate() {
                *mw += loss.per_k * at(heat, t) * (at(celsius, t) - loss.rated_supply_c);
            }
        }
        power
    }

    /// The sum of some arrays, period by period.
    pub fn sum<V: AsRef<[f64]>>(&self, arrays: impl IntoIterator<Item = V>) -> Vec<f64> {
        let mut sum = vec![0.0; self.network.periods()];
        for array in arrays {
            sum.iter_mut().zip(array.as_ref()).for_each(|(total, value)| *total += value);
        }
        sum
    }

    /// A series of the case, period by period.
    pub fn series(&self, series: &heatwatt_network::case::Series) -> Vec<f64> {
        self.periods().map(|t| self.network.at(series, t)).collect()
    }

    /// A bus's demand, with its shunt.
    pub fn bus_load_mw(&self, bus: &heatwatt_network::case::Bus) -> Vec<f64> {
        self.periods().map(|t| self.network.at(&bus.load_mw, t) + bus.shunt_mw).collect()
    }

    pub fn all_plants_heat_mw(&self) -> Vec<f64> {
        self.sum((0..self.network.plants().len()).map(|plant| self.plant_heat_mw(plant)))
    }

    /// The heat that a plant's units feed in; or, if it has none, that a simulation drew from it.
    pub fn plant_heat_mw(&self, plant: usize) -> Vec<f64> {
        let own = self.network.units().iter().filter(|unit| unit.plant.is_some_and(|id| id.index() == plant));
        if own.clone().next().is_none() {
            return self.sum([planned!(self, plants[&self.network.plants()[plant].id].heat_mw)]);
        }
        self.sum(own.map(|unit| planned!(self, units[&unit.id].h_mw)))
    }
}

pub(crate) fn has_diameters(network: &Network) -> bool {
    !network.pipes().is_empty() && network.pipes().iter().all(|pipe| pipe.diameter_m.is_some())
}

fn can_replay(network: &Network) -> bool {
    has_diameters(network) && network.pipes().len() * network.periods() <= MOST_PIPE_PERIODS
}

/// An array's value in a period; NaN where it has none.
pub(crate) fn at(values: &[f64], period: usize) -> f64 {
    values.get(period).copied().unwrap_or(f64::NAN)
}
