//! A twin-pipe network as its source describes it, with gaps where the source is silent.

pub(super) const ZERO_C_IN_K: f64 = 273.15;
pub(super) const WATER_J_PER_KG_K: f64 = 4182.0;
/// No quantity of a heat network is larger, and products of such numbers stay finite.
pub(super) const LARGEST: f64 = 1e15;

/// One value for all periods, or one for each.
#[derive(Debug, Clone)]
pub(super) struct Values(pub Vec<f64>);

impl Values {
    pub fn at(&self, period: usize) -> f64 {
        self.0[period % self.0.len()]
    }

    pub fn least(&self) -> f64 {
        self.0.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn most(&self) -> f64 {
        self.0.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self(self.0.iter().map(|&value| function(value)).collect())
    }
}

impl From<f64> for Values {
    fn from(value: f64) -> Self {
        Self(vec![value])
    }
}

/// Items name their nodes by position.
#[derive(Default)]
pub(super) struct Sketch {
    pub horizon: heatwatt_network::case::Horizon,
    pub ambient_c: Option<Values>,
    pub specific_heat_j_per_kg_k: Option<f64>,
    pub nodes: Vec<Node>,
    pub pipes: Vec<Pipe>,
    pub consumers: Vec<Consumer>,
    pub plants: Vec<Plant>,
}

impl Sketch {
    pub fn specific_heat_mj_per_kg_k(&self) -> f64 {
        1e-6 * self.specific_heat_j_per_kg_k.unwrap_or(WATER_J_PER_KG_K)
    }
}

pub(super) struct Node {
    pub id: String,
    pub position: Option<(f64, f64)>,
}

pub(super) struct Pipe {
    pub id: String,
    pub from: usize,
    pub to: usize,
    pub length_m: f64,
    pub loss_w_per_m_k: Option<f64>,
    pub diameter_m: Option<f64>,
    pub roughness_mm: Option<f64>,
}

/// Any two of the load, the flow, the drop and the return temperature settle the others.
#[derive(Default)]
pub(super) struct Consumer {
    pub id: String,
    pub node: usize,
    pub load_mw: Option<Values>,
    pub flow_kg_s: Option<Values>,
    pub drop_k: Option<Values>,
    pub return_c: Option<f64>,
    /// What reaches it in the source's own results, which know how loops share the water.
    pub inlet_c: Option<f64>,
    /// Whether it is there to keep water moving, so that its flow is also its least.
    pub is_bypass: bool,
}

pub(super) struct Plant {
    pub id: String,
    pub node: usize,
    pub supply_c: Option<Values>,
    /// None if it feeds what the others do not.
    pub flow_kg_s: Option<f64>,
}
