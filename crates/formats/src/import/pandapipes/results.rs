//! The results of the last `pipeflow`, where the file holds them.
//!
//! They settle only what the inputs leave to a whole simulation, such as the share of each of two pumps.
//! They may be older than the inputs, so each is held against those before it is used.

use std::collections::HashMap;

use super::fluid::Fluid;
use super::frame::{Net, Row};
use crate::import::sketch::ZERO_C_IN_K;

/// By how much of itself a component's heat may differ from what its results imply.
const HEAT_TOLERANCE: f64 = 0.01;
const SAME_K: f64 = 0.01;

/// The water in one component.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub flow_kg_s: f64,
    pub inlet_c: f64,
    pub outlet_c: f64,
}

impl Passage {
    fn of(row: Row) -> Option<Self> {
        let number = |column| row.number(column).ok().flatten();
        let flow = number("mdot_from_kg_per_s")?;
        let [from_k, to_k] = [number("t_from_k")?, number("t_to_k")?];
        let (inlet_k, mixed_k) = if flow < 0.0 { (to_k, from_k) } else { (from_k, to_k) };
        let outlet_k = number("t_outlet_k").unwrap_or(mixed_k);
        Some(Self { flow_kg_s: flow.abs(), inlet_c: inlet_k - ZERO_C_IN_K, outlet_c: outlet_k - ZERO_C_IN_K })
    }

    /// Whether the water gives up this heat; a negative one it takes up.
    pub fn gives_up(&self, heat_w: f64, fluid: &Fluid) -> bool {
        let given_w =
            self.flow_kg_s * fluid.between(self.inlet_c, self.outlet_c) * (self.inlet_c - self.outlet_c);
        self.flow_kg_s > 0.0 && (given_w - heat_w).abs() <= HEAT_TOLERANCE * heat_w.abs()
    }

    pub fn leaves_at(&self, celsius: f64) -> bool {
        (self.outlet_c - celsius).abs() <= SAME_K
    }
}

/// By the label of the component's row.
pub(super) fn read(net: &Net) -> HashMap<String, Passage> {
    let mut passages = HashMap::new();
    for name in ["res_heat_consumer", "res_heat_exchanger", "res_circ_pump_pressure", "res_circ_pump_mass"] {
        let Ok(table) = net.table(name) else { continue };
        let entry = |row: Row| Some((row.label().strip_prefix("res_")?.to_owned(), Passage::of(row)?));
        passages.extend(table.rows().filter_map(entry));
    }
    passages
}
