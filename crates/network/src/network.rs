//! A validated case, with its references resolved.

use std::collections::HashMap;

use crate::case::{Bus, Case, Consumer, Dynamics, Heat, Hydraulics, Line, Node, Pipe, Plant, Series};
use crate::state::State;
use crate::{
    Axis, BusId, Circuit, CircuitNode, DisjointSets, Fault, Faults, NodeId, Physics, PlantId, Regulation,
    Severity, Unit, validate,
};

/// A case that passed validation. Everything downstream relies on that, and checks nothing again.
#[derive(Debug, Clone)]
pub struct Network {
    case: Case,
    warnings: Vec<Fault>,
    stamps: Vec<String>,
    units: Vec<Unit>,
    circuit: Circuit,
    line_ends: Vec<(BusId, BusId)>,
    references: Vec<BusId>,
    pipe_ends: Vec<(NodeId, NodeId)>,
    consumer_nodes: Vec<NodeId>,
    plant_nodes: Vec<NodeId>,
    pump_buses: Vec<Option<BusId>>,
}

fn positions<'a>(ids: impl Iterator<Item = &'a String>) -> HashMap<&'a str, usize> {
    ids.enumerate().map(|(i, id)| (id.as_str(), i)).collect()
}

/// For each bus, the first bus of its island.
fn references(buses: usize, lines: &[(BusId, BusId)]) -> Vec<BusId> {
    let mut islands = DisjointSets::default();
    lines.iter().for_each(|(from, to)| _ = islands.join(from.index(), to.index()));
    (0..buses).map(|bus| BusId::new(islands.root(bus))).collect()
}

impl Network {
    /// Validates a case.
    ///
    /// # Errors
    /// Every fault found, if any of them is an error.
    pub fn new(case: Case) -> Result<Self, Faults> {
        let warnings = validate::case(&case);
        if warnings.iter().any(|fault| fault.severity == Severity::Error) {
            return Err(warnings.into());
        }
        let (no_power, no_heat) = (Default::default(), Heat::default());
        let power = case.power.as_ref().unwrap_or(&no_power);
        let heat = case.heat.as_ref().unwrap_or(&no_heat);
        let buses = positions(power.bus.iter().map(|bus| &bus.id));
        let nodes = positions(heat.node.iter().map(|node| &node.id));
        let plants = positions(heat.plant.iter().map(|plant| &plant.id));
        let bus = |id: &str| BusId::new(buses[id]);
        let node = |id: &str| NodeId::new(nodes[id]);
        let line_ends: Vec<_> = power.line.iter().map(|line| (bus(&line.from), bus(&line.to))).collect();
        let stamps = match Axis::of(&case.horizon)?.filter(|_| case.horizon.time.is_empty()) {
            Some(axis) => (0..axis.periods).map(|period| axis.stamp(axis.at(period))).collect(),
            None => case.horizon.time.clone(),
        };
        Ok(Self {
            stamps,
            units: case.units(bus, |id| PlantId::new(plants[id])),
            circuit: Circuit::new(&case, heat, node),
            references: references(power.bus.len(), &line_ends),
            line_ends,
            pipe_ends: heat.pipe.iter().map(|pipe| (node(&pipe.from), node(&pipe.to))).collect(),
            consumer_nodes: heat.consumer.iter().map(|consumer| node(&consumer.node)).collect(),
            plant_nodes: heat.plant.iter().map(|plant| node(&plant.node)).collect(),
            pump_buses: heat
                .plant
                .iter()
                .map(|plant| plant.pump.as_ref().map(|pump| bus(&pump.bus)))
                .collect(),
            warnings,
            case,
        })
    }

    /// Checks what only one regulation mode needs: supply temperatures, or balanced nominal flows.
    ///
    /// # Errors
    /// Everything that keeps the case from being planned under `regulation`.
    pub fn supports(&self, regulation: Regulation) -> Result<(), Faults> {
        let mut faults = validate::regulation(
            &self.case,
            regulation,
            &self.pipe_ends,
            [&self.consumer_nodes, &self.plant_nodes],
        );
        if faults.is_empty() {
            faults = self.supply_faults(regulation);
        }
        if faults.is_empty() { Ok(()) } else { Err(faults.into()) }
    }

    /// The same network, beginning in this state.
    ///
    /// # Errors
    /// The state has an item that the case lacks, or a value that is out of range.
    pub fn starting_in(&self, state: State) -> Result<Self, Faults> {
        let mut case = self.case.clone();
        case.initial = state;
        Ok(Self::new(case)?.with_warnings(self.warnings.clone()))
    }

    /// The case as it was written.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// The same network with other warnings, such as its own with their files and lines added.
    pub fn with_warnings(self, warnings: Vec<Fault>) -> Self {
        Self { warnings, ..self }
    }

    /// What validation found suspicious.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// The number of periods.
    pub fn periods(&self) -> usize {
        self.case.horizon.periods
    }

    /// The length of a period in hours.
    pub fn step_hours(&self) -> f64 {
        self.case.horizon.step_hours
    }

    /// When each period begins: `horizon.time`, or else local times from `horizon.start`. Empty without either.
    pub fn stamps(&self) -> &[String] {
        &self.stamps
    }

    /// The value in `period`, from 0, of one of this case's series.
    pub fn at(&self, series: &Series, period: usize) -> f64 {
        self.case.at(series, period)
    }

    /// All units, table by table.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// The heat network as a directed circuit; empty without one.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The water's properties, if the case has pressures.
    pub fn hydraulics(&self) -> Option<&Hydraulics> {
        self.case.heat.as_ref()?.hydraulics.as_ref()
    }

    /// How its water behaves.
    pub fn physics(&self) -> Physics {
        if self.dynamics().is_some() { Physics::PlugFlow } else { Physics::Steady }
    }

    /// The case's `heat.dynamics`.
    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.case.heat.as_ref()?.dynamics.as_ref()
    }

    /// Whether the water ends as it began. A state that gives the water overrules `cyclic`.
    pub fn is_water_cyclic(&self) -> bool {
        self.dynamics().is_some_and(|dynamics| dynamics.cyclic) && self.case.initial.pipes.is_empty()
    }

    /// The water in one pipe, with its wall counted as more water; none without a diameter.
    pub fn pipe_mass_kg(&self, pipe: &Pipe) -> Option<f64> {
        let heat = self.case.heat.as_ref()?;
        let density = heat.hydraulics.clone().unwrap_or_default().density_kg_m3;
        let water = 0.25 * std::f64::consts::PI * pipe.diameter_m?.powi(2) * density;
        Some(pipe.length_m * (water + pipe.wall_j_per_m_k / heat.specific_heat_j_per_kg_k))
    }

    /// The lowest and the highest temperature of a circuit node in a period.
    #[inline]
    pub fn limits_c(&self, node: &CircuitNode, period: usize) -> (f64, f64) {
        node.curves
            .as_deref()
            .map_or((node.min_c, node.max_c), |[low, high]| (self.at(low, period), self.at(high, period)))
    }

    /// Whether a unit has no outage in a period.
    pub fn is_available(&self, unit: &Unit, period: usize) -> bool {
        unit.available.as_ref().is_none_or(|available| self.at(available, period) != 0.0)
    }

    /// The buses.
    pub fn buses(&self) -> &[Bus] {
        self.case.power.as_ref().map_or(&[], |power| &power.bus)
    }

    /// The lines.
    pub fn lines(&self) -> &[Line] {
        self.case.power.as_ref().map_or(&[], |power| &power.line)
    }

    /// The heat nodes.
    pub fn nodes(&self) -> &[Node] {
        self.case.heat.as_ref().map_or(&[], |heat| &heat.node)
    }

    /// The pipes.
    pub fn pipes(&self) -> &[Pipe] {
        self.case.heat.as_ref().map_or(&[], |heat| &heat.pipe)
    }

    /// The consumers.
    pub fn consumers(&self) -> &[Consumer] {
        self.case.heat.as_ref().map_or(&[], |heat| &heat.consumer)
    }

    /// The plants.
    pub fn plants(&self) -> &[Plant] {
        self.case.heat.as_ref().map_or(&[], |heat| &heat.plant)
    }

    /// Each line's `from` and `to`.
    pub fn line_ends(&self) -> &[(BusId, BusId)] {
        &self.line_ends
    }

    /// For each bus, the first bus of its island, whose angle is 0.
    pub fn reference_buses(&self) -> &[BusId] {
        &self.references
    }

    /// Each pipe's `from` and `to`.
    pub fn pipe_ends(&self) -> &[(NodeId, NodeId)] {
        &self.pipe_ends
    }

    /// Each consumer's node.
    pub fn consumer_nodes(&self) -> &[NodeId] {
        &self.consumer_nodes
    }

    /// Each plant's node.
    pub fn plant_nodes(&self) -> &[NodeId] {
        &self.plant_nodes
    }

    /// The bus of each plant's pump, if it has one.
    pub fn pump_buses(&self) -> &[Option<BusId>] {
        &self.pump_buses
    }
}
