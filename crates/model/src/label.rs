//! What each variable and row stands for.

use heatwatt_network::{
    BusId, ConsumerId, FlowId, FlowOwner, JunctionId, Network, NodeId, NodeOwner, PipeId, PlantId,
    named_choices,
};

/// An item of the network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Item {
    /// By position in [`Network::units`].
    Unit(usize),
    Bus(BusId),
    /// By position in [`Network::lines`].
    Line(usize),
    Node(NodeId),
    Pipe(PipeId),
    Consumer(ConsumerId),
    Plant(PlantId),
    /// A node of the circuit.
    Junction(JunctionId),
    /// A mass flow of the circuit.
    Flow(FlowId),
    /// By position among the circuit's arcs.
    Arc(usize),
}

impl Item {
    /// Its kind and its id, such as `("supply node", "n7")`.
    pub fn describe(self, network: &Network) -> (&'static str, &str) {
        let circuit = network.circuit();
        let node = |kind, id: NodeId| (kind, network.nodes()[id.index()].id.as_str());
        match self {
            Self::Unit(i) => (network.units()[i].kind.name(), &network.units()[i].id),
            Self::Bus(id) => ("bus", &network.buses()[id.index()].id),
            Self::Line(i) => ("line", &network.lines()[i].id),
            Self::Node(id) => node("node", id),
            Self::Pipe(id) => ("pipe", &network.pipes()[id.index()].id),
            Self::Consumer(id) => ("consumer", &network.consumers()[id.index()].id),
            Self::Plant(id) => ("plant", &network.plants()[id.index()].id),
            Self::Junction(id) => match circuit.nodes[id.index()].owner {
                NodeOwner::Node(id) => node("node", id),
                NodeOwner::Supply(id) => node("supply node", id),
                NodeOwner::Return(id) => node("return node", id),
                NodeOwner::Consumer(id) => Self::Consumer(id).describe(network),
                NodeOwner::Plant(id) => Self::Plant(id).describe(network),
                _ => ("node", ""),
            },
            Self::Flow(id) => match circuit.flows[id.index()].owner {
                FlowOwner::Pipe(id) => Self::Pipe(id).describe(network),
                FlowOwner::Consumer(id) => Self::Consumer(id).describe(network),
                FlowOwner::Plant(id) => Self::Plant(id).describe(network),
                _ => ("flow", ""),
            },
            Self::Arc(i) => Self::Flow(circuit.arcs[i].flow).describe(network),
        }
    }
}

/// The quantity that a variable is, or the constraint that a row is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelKind {
    /// A mass flow.
    Flow,
    /// The flow the other way in a reversible pipe.
    Counterflow,
    /// A junction's temperature above ambient.
    Temperature,
    /// The heat that an arc takes from its tail.
    HeatOut,
    /// The heat that an arc loses.
    Loss,
    /// The heat that an arc loses up to its waypoint.
    WaypointLoss,
    /// A node's differential pressure.
    Dp,
    /// The drop in pressure by friction.
    Friction,
    /// The drop in pressure across a valve.
    Valve,
    /// A pump's power.
    Pump,
    /// A unit's power output.
    Power,
    /// A unit's heat output.
    Heat,
    /// A unit's piecewise cost.
    Cost,
    /// A store's level.
    Level,
    /// A battery's charging.
    Charge,
    /// A battery's discharging.
    Discharge,
    /// A state before the first period.
    Before,
    /// Demand left unserved.
    Unserved,
    /// A bus's voltage angle.
    Angle,
    /// The row (1b).
    MassBalance,
    /// The row (11a).
    HeatBalance,
    /// The least flow of a reversible pipe.
    LeastFlow,
    /// The lowest temperature at a pipe's outlet.
    OutletMin,
    /// The highest temperature at a pipe's outlet.
    OutletMax,
    /// The lowest temperature at an arc's waypoint.
    WaypointMin,
    /// The highest temperature at an arc's waypoint.
    WaypointMax,
    /// The pressure law of a pipe.
    PressureDrop,
    /// An edge of a CHP unit's region.
    Region,
    /// A heat pump's draw.
    Cop,
    /// A segment of a piecewise cost.
    CostSegment,
    /// A battery's output from its two ways.
    NetOutput,
    /// A store's energy balance.
    Storage,
    /// A ramp limit.
    Ramp,
    /// A line's limit on flow.
    LineLimit,
    /// A line's limit on angle.
    AngleLimit,
    /// The row (12a).
    PowerBalance,
}

named_choices!(LabelKind, "quantity or constraint", {
    Flow => "flow",
    Counterflow => "counterflow",
    Temperature => "temperature",
    HeatOut => "heat_out",
    Loss => "loss",
    WaypointLoss => "waypoint_loss",
    Dp => "dp",
    Friction => "friction",
    Valve => "valve",
    Pump => "pump",
    Power => "power",
    Heat => "heat",
    Cost => "cost",
    Level => "level",
    Charge => "charge",
    Discharge => "discharge",
    Before => "before",
    Unserved => "unserved",
    Angle => "angle",
    MassBalance => "mass_balance",
    HeatBalance => "heat_balance",
    LeastFlow => "least_flow",
    OutletMin => "outlet_min",
    OutletMax => "outlet_max",
    WaypointMin => "waypoint_min",
    WaypointMax => "waypoint_max",
    PressureDrop => "pressure_drop",
    Region => "region",
    Cop => "cop",
    CostSegment => "cost_segment",
    NetOutput => "net_output",
    Storage => "storage",
    Ramp => "ramp",
    LineLimit => "line_limit",
    AngleLimit => "angle_limit",
    PowerBalance => "power_balance",
});

/// The meaning of a variable or a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Label {
    /// The quantity or the constraint.
    pub kind: LabelKind,
    /// The name of its kind, such as `flow` or `heat_balance`.
    pub what: &'static str,
    /// The item that it belongs to.
    pub item: Item,
    /// The period, from 0.
    pub period: usize,
}
