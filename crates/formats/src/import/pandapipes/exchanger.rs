//! Heat consumers and heat exchangers: which way their water runs, and whether it is cooled or heated.

use heatwatt_network::Fault;

use super::frame::Row;
use super::results::Passage;
use crate::import::sketch::{Consumer, Values};

/// What a row sets, with signs as along the water's way.
#[derive(Clone)]
pub(super) struct Exchanger {
    pub id: String,
    /// The inlet and the outlet, if the row sets the direction; else as entered.
    pub ends: [usize; 2],
    pub is_directed: bool,
    /// The heat taken from the water.
    pub heat_w: Option<f64>,
    pub flow_kg_s: Option<f64>,
    pub drop_k: Option<f64>,
    pub outlet_c: Option<f64>,
    pub stored: Option<Passage>,
}

impl Exchanger {
    pub fn read(row: Row, mut ends: [usize; 2], stored: Option<Passage>) -> Result<Self, Fault> {
        let (heat_w, outlet_c) = (row.number("qext_w")?, row.celsius("treturn_k")?);
        // Of more than two values, pandapipes takes the heat, then the return temperature, then the drop or the flow.
        let flow = row.number("controlled_mdot_kg_per_s")?;
        let drop_k = row.number("deltat_k")?.filter(|_| outlet_c.is_none());
        let flow = flow.filter(|_| heat_w.is_none() || outlet_c.or(drop_k).is_none());
        let is_backwards = match (flow, heat_w, drop_k) {
            (Some(flow), ..) => flow < 0.0,
            (_, Some(heat_w), Some(drop_k)) => heat_w * drop_k < 0.0,
            _ => false,
        };
        if is_backwards && outlet_c.is_some() {
            let remedy = "swap from_junction and to_junction, and give a positive flow";
            return Err(row.fault("with a negative flow, pandapipes does not hold its treturn_k", remedy));
        }
        if is_backwards {
            ends.reverse();
        }
        Ok(Self {
            id: row.id(),
            ends,
            is_directed: flow.or(drop_k).or(outlet_c).is_some(),
            heat_w,
            flow_kg_s: flow.map(f64::abs),
            drop_k: drop_k.map(|drop_k| if is_backwards { -drop_k } else { drop_k }),
            outlet_c,
            stored,
        })
    }

    pub fn adds_heat(&self) -> bool {
        self.heat_w.or(self.drop_k).is_some_and(|taken| taken < 0.0)
    }

    /// Whether it only lets a set flow through, at whichever outlet temperature it names.
    pub fn sets_outlet_only(&self) -> bool {
        self.heat_w.is_none() && self.flow_kg_s.is_some() && self.outlet_c.is_some()
    }

    pub fn into_consumer(self, node: usize, inlet_c: Option<f64>) -> Consumer {
        Consumer {
            id: self.id,
            node,
            load_mw: self.heat_w.map(|heat_w| Values::from(heat_w / 1e6)),
            flow_kg_s: self.flow_kg_s.map(Values::from),
            drop_k: self.drop_k.map(Values::from),
            return_c: self.outlet_c,
            inlet_c,
            is_bypass: false,
        }
    }
}
