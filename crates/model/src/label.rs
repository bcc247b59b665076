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
    /// The network as a whole.
    System,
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
                NodeOwner::Plant(id) | NodeOwner::Intake(id) => Self::Plant(id).describe(network),
                _ => ("node", ""),
            },
            Self::Flow(id) => match circuit.flows[id.index()].owner {
                FlowOwner::Pipe(id) => Self::Pipe(id).describe(network),
                FlowOwner::Consumer(id) => Self::Consumer(id).describe(network),
                FlowOwner::Plant(id) | FlowOwner::Intake(id) => Self::Plant(id).describe(network),
                _ => ("flow", ""),
            },
            Self::Arc(i) => Self::Flow(circuit.arcs[i].flow).describe(network),
            Self::System => ("case", &network.case().name),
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
    /// Whether a unit is on.
    On,
    /// Whether it starts.
    Start,
    /// Whether it stops.
    Stop,
    /// Whether a start is a cold one, and the row that says so.
    ColdStart,
    /// Whether a CHP unit works in one convex piece of its region, and the rows that add the pieces up.
    Piece,
    /// An output within such a piece.
    PieceOutput,
    /// The power that reaches the bus from a CHP unit that loses some, and the row that says so.
    Delivered,
    /// The power that a unit loses or draws for its plant's supply temperature.
    Derating,
    /// The level at which a cyclic store began, and the rows that hand it on.
    Origin,
    /// The heat that a reversible plant takes from the network, and the row that hands it to its units.
    Intake,
    /// The heat that water gains in a pipe when it takes time: what the pipe gives from its store, less its loss.
    Release,
    /// By how much a soft row is missed.
    Miss,
    /// The row that counts a unit's starts and stops.
    Switching,
    /// The shortest run.
    MinUp,
    /// The shortest pause.
    MinDown,
    /// A unit must be on.
    MustRun,
    /// The least output of a unit that is on.
    LeastOutput,
    /// Its greatest output.
    GreatestOutput,
    /// The greatest output after a start.
    StartLimit,
    /// The greatest output before a stop.
    StopLimit,
    /// The reserve of the thermal units.
    Reserve,
    /// The ramp limit of a plant's supply temperature.
    SupplyRamp,
    /// A tank charges from its plant's units, and not from return water.
    TankFeed,
    /// A row that ties water to the periods in which it entered its pipe.
    Transport,
    /// A row that holds a variable to a given value.
    Target,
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
    On => "on",
    Start => "start",
    Stop => "stop",
    ColdStart => "cold_start",
    Piece => "piece",
    PieceOutput => "piece_output",
    Delivered => "delivered",
    Derating => "derating",
    Origin => "origin",
    Intake => "intake",
    Release => "release",
    Miss => "miss",
    Switching => "switching",
    MinUp => "min_up",
    MinDown => "min_down",
    MustRun => "must_run",
    LeastOutput => "least_output",
    GreatestOutput => "greatest_output",
    StartLimit => "start_limit",
    StopLimit => "stop_limit",
    Reserve => "reserve",
    SupplyRamp => "supply_ramp",
    TankFeed => "tank_feed",
    Transport => "transport",
    Target => "target",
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
