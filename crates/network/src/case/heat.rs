//! The `heat` tables.
//!
//! Each temperature limit is one key with two fields: `…_c` holds it if it is a number, and `…_curve` if it is any other
//! series. If a program sets both, the number counts.

use serde::{Deserialize, Serialize};

use super::{Series, is_default};

fn specific_heat() -> f64 {
    4182.0
}
fn density() -> f64 {
    983.2
}
fn viscosity() -> f64 {
    4.67e-4
}
fn roughness() -> f64 {
    0.1
}

/// How the heat network is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Layout {
    /// Each node and pipe stands for a supply and a return one.
    #[default]
    Twin,
    /// The closed directed circuit itself.
    Circuit,
}

/// The heat network.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(!remote))]
#[serde(deny_unknown_fields, remote = "Self")]
#[non_exhaustive]
pub struct Heat {
    /// How it is drawn.
    #[serde(default)]
    pub layout: Layout,
    /// The temperature of the ground round the pipes.
    pub ambient_c: Series,
    /// The specific heat of the water.
    #[serde(default = "specific_heat")]
    pub specific_heat_j_per_kg_k: f64,
    /// The lowest supply temperature, where an item gives none.
    #[serde(skip)]
    pub supply_min_c: Option<f64>,
    /// The lowest supply temperature, where an item gives none.
    #[serde(rename = "supply_min_c", default, skip_serializing_if = "Option::is_none")]
    pub supply_min_curve: Option<Series>,
    /// The highest supply temperature, where an item gives none.
    #[serde(skip)]
    pub supply_max_c: Option<f64>,
    /// The highest supply temperature, where an item gives none.
    #[serde(rename = "supply_max_c", default, skip_serializing_if = "Option::is_none")]
    pub supply_max_curve: Option<Series>,
    /// The lowest return temperature, where an item gives none.
    #[serde(skip)]
    pub return_min_c: Option<f64>,
    /// The lowest return temperature, where an item gives none.
    #[serde(rename = "return_min_c", default, skip_serializing_if = "Option::is_none")]
    pub return_min_curve: Option<Series>,
    /// The highest return temperature, where an item gives none.
    #[serde(skip)]
    pub return_max_c: Option<f64>,
    /// The highest return temperature, where an item gives none.
    #[serde(rename = "return_max_c", default, skip_serializing_if = "Option::is_none")]
    pub return_max_curve: Option<Series>,
    /// The lowest node temperature, where an item gives none.
    #[serde(skip)]
    pub temp_min_c: Option<f64>,
    /// The lowest node temperature, where an item gives none.
    #[serde(rename = "temp_min_c", default, skip_serializing_if = "Option::is_none")]
    pub temp_min_curve: Option<Series>,
    /// The highest node temperature, where an item gives none.
    #[serde(skip)]
    pub temp_max_c: Option<f64>,
    /// The highest node temperature, where an item gives none.
    #[serde(rename = "temp_max_c", default, skip_serializing_if = "Option::is_none")]
    pub temp_max_curve: Option<Series>,
    /// Whether twin pipes may run either way, where a pipe does not say.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reversible: bool,
    /// Turns on pressures and pumps (twin layout).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hydraulics: Option<Hydraulics>,
    /// Turns on transport delay: water then takes time, and the pipes store heat.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dynamics: Option<Dynamics>,
    /// The nodes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub node: Vec<Node>,
    /// The pipes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pipe: Vec<Pipe>,
    /// The consumers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub consumer: Vec<Consumer>,
    /// The places where units feed heat in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub plant: Vec<Plant>,
}

impl Default for Heat {
    fn default() -> Self {
        Self {
            layout: Layout::Twin,
            ambient_c: Series::default(),
            specific_heat_j_per_kg_k: specific_heat(),
            supply_min_c: None,
            supply_min_curve: None,
            supply_max_c: None,
            supply_max_curve: None,
            return_min_c: None,
            return_min_curve: None,
            return_max_c: None,
            return_max_curve: None,
            temp_min_c: None,
            temp_min_curve: None,
            temp_max_c: None,
            temp_max_curve: None,
            reversible: false,
            hydraulics: None,
            dynamics: None,
            node: Vec::new(),
            pipe: Vec::new(),
            consumer: Vec::new(),
            plant: Vec::new(),
        }
    }
}

/// How the water in the pipes begins: by default in the steady state of the first period.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Dynamics {
    /// Whether the water ends in the state in which it began, which is then free.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cyclic: bool,
}

/// The water's properties, and defaults for the pressure keys of items.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Hydraulics {
    /// The density; by default that of water at 60 °C.
    #[serde(default = "density")]
    pub density_kg_m3: f64,
    /// The dynamic viscosity; by default that of water at 60 °C.
    #[serde(default = "viscosity")]
    pub viscosity_pa_s: f64,
    /// The roughness of pipes that give none.
    #[serde(default = "roughness")]
    pub roughness_mm: f64,
    /// The least differential pressure at consumers that give none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub dp_min_bar: f64,
    /// The greatest head at plants that give none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub head_max_bar: Option<f64>,
}

impl Default for Hydraulics {
    fn default() -> Self {
        Self {
            density_kg_m3: density(),
            viscosity_pa_s: viscosity(),
            roughness_mm: roughness(),
            dp_min_bar: 0.0,
            head_max_bar: None,
        }
    }
}

/// A node of the heat network.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(!remote))]
#[serde(deny_unknown_fields, remote = "Self")]
#[non_exhaustive]
pub struct Node {
    /// Its name.
    pub id: String,
    /// The lowest supply temperature (twin layout).
    #[serde(skip)]
    pub supply_min_c: Option<f64>,
    /// The lowest supply temperature (twin layout).
    #[serde(rename = "supply_min_c", default, skip_serializing_if = "Option::is_none")]
    pub supply_min_curve: Option<Series>,
    /// The highest supply temperature (twin layout).
    #[serde(skip)]
    pub supply_max_c: Option<f64>,
    /// The highest supply temperature (twin layout).
    #[serde(rename = "supply_max_c", default, skip_serializing_if = "Option::is_none")]
    pub supply_max_curve: Option<Series>,
    /// The lowest return temperature (twin layout).
    #[serde(skip)]
    pub return_min_c: Option<f64>,
    /// The lowest return temperature (twin layout).
    #[serde(rename = "return_min_c", default, skip_serializing_if = "Option::is_none")]
    pub return_min_curve: Option<Series>,
    /// The highest return temperature (twin layout).
    #[serde(skip)]
    pub return_max_c: Option<f64>,
    /// The highest return temperature (twin layout).
    #[serde(rename = "return_max_c", default, skip_serializing_if = "Option::is_none")]
    pub return_max_curve: Option<Series>,
    /// The lowest node temperature (circuit layout).
    #[serde(skip)]
    pub temp_min_c: Option<f64>,
    /// The lowest node temperature (circuit layout).
    #[serde(rename = "temp_min_c", default, skip_serializing_if = "Option::is_none")]
    pub temp_min_curve: Option<Series>,
    /// The highest node temperature (circuit layout).
    #[serde(skip)]
    pub temp_max_c: Option<f64>,
    /// The highest node temperature (circuit layout).
    #[serde(rename = "temp_max_c", default, skip_serializing_if = "Option::is_none")]
    pub temp_max_curve: Option<Series>,
    /// Its position on the report's map, eastwards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    /// Its position on the report's map, northwards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
}

/// A pipe; in twin layout, a supply pipe and the return pipe beside it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pipe {
    /// Its name.
    pub id: String,
    /// The node that the (supply) water leaves.
    pub from: String,
    /// The node that it reaches.
    pub to: String,
    /// The length.
    pub length_m: f64,
    /// The heat lost per metre and per kelvin above ambient.
    pub loss_w_per_m_k: f64,
    /// The least mass flow; 0 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_min_kg_s: Option<f64>,
    /// The greatest mass flow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_max_kg_s: Option<f64>,
    /// The mass flow under quality regulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_nominal_kg_s: Option<f64>,
    /// The inner diameter; needed with hydraulics or dynamics.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diameter_m: Option<f64>,
    /// The heat capacity of the wall, which counts as more water.
    #[serde(default, skip_serializing_if = "is_default")]
    pub wall_j_per_m_k: f64,
    /// The roughness of the wall.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub roughness_mm: Option<f64>,
    /// Whether the planner chooses the direction (twin layout). Flow limits then hold for the magnitude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reversible: Option<bool>,
    /// Whether a control valve may add to the pressure drop.
    #[serde(default, skip_serializing_if = "is_default")]
    pub valve: bool,
    /// The lowest outlet temperature (circuit layout).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outlet_min_c: Option<f64>,
    /// The highest outlet temperature (circuit layout).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outlet_max_c: Option<f64>,
}

/// A consumer of heat.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(!remote))]
#[serde(deny_unknown_fields, remote = "Self")]
#[non_exhaustive]
pub struct Consumer {
    /// Its name.
    pub id: String,
    /// The node that it draws from.
    pub node: String,
    /// The demand.
    pub load_mw: Series,
    /// The least mass flow; 0 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_min_kg_s: Option<f64>,
    /// The greatest mass flow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_max_kg_s: Option<f64>,
    /// The mass flow under quality regulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_nominal_kg_s: Option<f64>,
    /// The lowest return temperature (twin layout).
    #[serde(skip)]
    pub return_min_c: Option<f64>,
    /// The lowest return temperature (twin layout).
    #[serde(rename = "return_min_c", default, skip_serializing_if = "Option::is_none")]
    pub return_min_curve: Option<Series>,
    /// The highest return temperature (twin layout).
    #[serde(skip)]
    pub return_max_c: Option<f64>,
    /// The highest return temperature (twin layout).
    #[serde(rename = "return_max_c", default, skip_serializing_if = "Option::is_none")]
    pub return_max_curve: Option<Series>,
    /// The least differential pressure that it needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dp_min_bar: Option<f64>,
}

/// A place where units feed heat in.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(!remote))]
#[serde(deny_unknown_fields, remote = "Self")]
#[non_exhaustive]
pub struct Plant {
    /// Its name.
    pub id: String,
    /// The node that it feeds.
    pub node: String,
    /// Its supply temperature under quantity regulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supply_c: Option<Series>,
    /// The least mass flow; 0 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_min_kg_s: Option<f64>,
    /// The greatest mass flow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_max_kg_s: Option<f64>,
    /// The mass flow under quality regulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_nominal_kg_s: Option<f64>,
    /// The lowest supply temperature (twin layout).
    #[serde(skip)]
    pub supply_min_c: Option<f64>,
    /// The lowest supply temperature (twin layout).
    #[serde(rename = "supply_min_c", default, skip_serializing_if = "Option::is_none")]
    pub supply_min_curve: Option<Series>,
    /// The highest supply temperature (twin layout).
    #[serde(skip)]
    pub supply_max_c: Option<f64>,
    /// The highest supply temperature (twin layout).
    #[serde(rename = "supply_max_c", default, skip_serializing_if = "Option::is_none")]
    pub supply_max_curve: Option<Series>,
    /// The fastest change of its supply temperature.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supply_ramp_k_per_h: Option<f64>,
    /// Whether water may also run from supply to return, to charge a tank there (twin layout).
    #[serde(default, skip_serializing_if = "is_default")]
    pub reversible: bool,
    /// The greatest differential pressure at its node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub head_max_bar: Option<f64>,
    /// The pump that drives its water.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pump: Option<Pump>,
}

/// A plant's pump: it draws flow · head / (density · efficiency).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pump {
    /// The bus that it draws from.
    pub bus: String,
    /// Hydraulic power over electric power.
    pub efficiency: f64,
}
