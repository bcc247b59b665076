//! A plan: how to run a network in each period. These types are the plan file.
//!
//! Every array has one value per period, or is empty where the item has no such quantity.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::case::is_default;
use crate::state::State;
use crate::{Losses, Physics, Regulation};

/// How to run a network, what that costs, and how far from optimal it can be.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the plan format: 1.
    pub format: u32,
    /// The case's name.
    #[serde(default)]
    pub case: String,
    /// The method that made it.
    #[serde(default)]
    pub method: String,
    /// What was free to vary.
    #[serde(default)]
    pub regulation: Regulation,
    /// The loss model that it was made with.
    #[serde(default)]
    pub losses: Losses,
    /// The physics that it was made for, and held against.
    #[serde(default)]
    pub physics: Physics,
    /// Whether it passed the audit against that physics.
    #[serde(default)]
    pub feasible: bool,
    /// The cost over the whole horizon.
    pub cost: f64,
    /// A proven bound on the cost of any plan, under the stated losses.
    #[serde(default)]
    pub lower_bound: Option<f64>,
    /// What the bound rests on, where that is more than the case's own equations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound_basis: Option<String>,
    /// (cost − lower_bound) / max(|cost|, 1); none without a bound, or if the plan misses its model.
    #[serde(default)]
    pub gap: Option<f64>,
    /// How far the heat flows are from c·m·τ.
    #[serde(default)]
    pub bilinear_error: BilinearError,
    /// What a reader should know, such as why the method stopped early.
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: Vec<String>,
    /// The course of an iterative method.
    #[serde(default, skip_serializing_if = "is_default")]
    pub trace: Vec<Iteration>,
    /// The time stamp of each period, where the case has them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub time: Vec<String>,
    /// The stretch that was planned, where that is not the case's own horizon.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stretch: Stretch,
    /// The state that it begins in, where that is not the case's own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub initial: State,
    /// The ambient temperature, in a plug-flow plan: a later plan needs it to follow the water.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ambient_c: Vec<f64>,
    /// By unit id.
    #[serde(default)]
    pub units: IndexMap<String, UnitPlan>,
    /// By bus id.
    #[serde(default)]
    pub buses: IndexMap<String, BusPlan>,
    /// By line id.
    #[serde(default)]
    pub lines: IndexMap<String, LinePlan>,
    /// By node id.
    #[serde(default)]
    pub nodes: IndexMap<String, NodePlan>,
    /// By pipe id.
    #[serde(default)]
    pub pipes: IndexMap<String, PipePlan>,
    /// By consumer id.
    #[serde(default)]
    pub consumers: IndexMap<String, ConsumerPlan>,
    /// By plant id.
    #[serde(default)]
    pub plants: IndexMap<String, PlantPlan>,
}

/// Another stretch of time than a case's own horizon. What is left out stays as the case has it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stretch {
    /// The local time at which the first period begins.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// How many periods there are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub periods: Option<usize>,
}

/// |H − c·m·τ| / H over the arcs and periods with flow.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BilinearError {
    /// The mean.
    pub mean: f64,
    /// The greatest.
    pub max: f64,
}

/// One iteration of a method, summed over the horizon.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Iteration {
    /// Its number, from 1.
    pub iteration: usize,
    /// The cost of the current point.
    pub cost: f64,
    /// The bound proven so far.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// The ε of Algorithm 1 that set this iteration's boxes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<f64>,
    /// The errors of the current point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bilinear_error: Option<BilinearError>,
    /// How many blocks of periods met an infeasible box and recovered.
    #[serde(default, skip_serializing_if = "is_default")]
    pub recoveries: usize,
}

/// A unit's schedule.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnitPlan {
    /// Power fed to the grid.
    #[serde(default, skip_serializing_if = "is_default")]
    pub p_mw: Vec<f64>,
    /// Heat fed to its plant.
    #[serde(default, skip_serializing_if = "is_default")]
    pub h_mw: Vec<f64>,
    /// A store's level at the end of each period.
    #[serde(default, skip_serializing_if = "is_default")]
    pub level_mwh: Vec<f64>,
    /// Whether it is on, if it has a `commitment`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on: Vec<bool>,
}

/// The state of a bus.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BusPlan {
    /// The voltage angle.
    #[serde(default, skip_serializing_if = "is_default")]
    pub angle_rad: Vec<f64>,
    /// The cost of one more MWh of demand here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: Vec<f64>,
    /// The price at the first bus of its island.
    #[serde(default, skip_serializing_if = "is_default")]
    pub energy_price: Vec<f64>,
    /// The rest of the price, which line limits cause.
    #[serde(default, skip_serializing_if = "is_default")]
    pub congestion_price: Vec<f64>,
    /// Demand left unserved, where the case allows that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unserved_mw: Vec<f64>,
}

/// The state of a line.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinePlan {
    /// The flow from `from` to `to`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub flow_mw: Vec<f64>,
}

/// The state of a heat node.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NodePlan {
    /// The supply temperature (twin layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub supply_c: Vec<f64>,
    /// The return temperature (twin layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub return_c: Vec<f64>,
    /// The temperature (circuit layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub temp_c: Vec<f64>,
    /// Supply pressure less return pressure (with hydraulics).
    #[serde(default, skip_serializing_if = "is_default")]
    pub dp_bar: Vec<f64>,
}

/// The state of a pipe.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PipePlan {
    /// The mass flow; negative where a reversible pipe runs from `to` to `from`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub flow_kg_s: Vec<f64>,
    /// The friction drop along one of its two pipes, signed as the flow (with hydraulics).
    #[serde(default, skip_serializing_if = "is_default")]
    pub drop_bar: Vec<f64>,
    /// The greater error of its arcs, in a relaxed plan.
    #[serde(default, skip_serializing_if = "is_default")]
    pub bilinear_error: Vec<f64>,
}

/// The state of a consumer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConsumerPlan {
    /// The mass flow (twin layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub flow_kg_s: Vec<f64>,
    /// The temperature of the water that it returns (twin layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub return_c: Vec<f64>,
    /// The cost of one more MWh of demand here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: Vec<f64>,
    /// Demand left unserved, where the case allows that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unserved_mw: Vec<f64>,
}

/// The state of a plant.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlantPlan {
    /// The mass flow (twin layout); negative while a reversible plant takes water from the supply side.
    #[serde(default, skip_serializing_if = "is_default")]
    pub flow_kg_s: Vec<f64>,
    /// The supply temperature (twin layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub supply_c: Vec<f64>,
    /// The temperature of the water that a reversible plant returns.
    #[serde(default, skip_serializing_if = "is_default")]
    pub return_c: Vec<f64>,
    /// The cost of one more MWh of demand here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: Vec<f64>,
    /// The heat that it feeds in, in a simulated plan.
    #[serde(default, skip_serializing_if = "is_default")]
    pub heat_mw: Vec<f64>,
    /// The differential pressure at its node (with hydraulics).
    #[serde(default, skip_serializing_if = "is_default")]
    pub head_bar: Vec<f64>,
    /// The power that its pump draws.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pump_mw: Vec<f64>,
}

/// One row of a comparison: a method, a regulation mode, and what came of them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The method's name.
    pub method: String,
    /// What was free to vary.
    pub regulation: Regulation,
    /// The loss model.
    pub losses: Losses,
    /// The physics that it planned under.
    #[serde(default)]
    pub physics: Physics,
    /// The wall-clock time taken.
    pub seconds: f64,
    /// The result, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plan: Option<Plan>,
    /// Why there is none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}
