//! The fluid of a network, and its specific heat.

use heatwatt_network::Fault;
use serde_json::Value;

use super::frame::Net;
use super::json::unwrapped;
use crate::import::notes::Notes;
use crate::import::refusal;
use crate::import::sketch::{WATER_J_PER_KG_K, ZERO_C_IN_K};

/// No liquid that carries heat has a specific heat outside this range.
const PLAUSIBLE_J_PER_KG_K: std::ops::Range<f64> = 500.0..10_000.0;

pub(super) struct Fluid {
    /// Points (K, J/(kg·K)) by rising temperature, with straight lines between and beyond them. At least two.
    curve: Vec<(f64, f64)>,
}

impl Fluid {
    pub fn read(net: &Net, notes: &mut Notes) -> Result<Self, Fault> {
        let name = net.setting("fluid", "name");
        let name = name.as_ref().and_then(|name| name.as_str()).unwrap_or("water");
        if net.setting("fluid", "is_gas").is_some_and(|is_gas| is_gas == true) {
            let problem = format!("this is a gas network: its fluid is {name}");
            return Err(refusal(net.path, problem, "give a heat network, whose fluid is water"));
        }
        let curve = net
            .setting("fluid", "all_properties")
            .and_then(|all| curve(&unwrapped(all.get("heat_capacity")?)?));
        if curve.is_none() && !name.eq_ignore_ascii_case("water") {
            notes.ask(format!("The specific heat of {name}, `specific_heat_j_per_kg_k`, now that of water."));
        }
        Ok(Self { curve: curve.unwrap_or_else(|| vec![(0.0, WATER_J_PER_KG_K), (1.0, WATER_J_PER_KG_K)]) })
    }

    /// The specific heat in J/(kg·K) from one temperature to another: as in pandapipes, the mean of the two ends.
    pub fn between(&self, a_c: f64, b_c: f64) -> f64 {
        self.at(a_c).midpoint(self.at(b_c))
    }

    fn at(&self, celsius: f64) -> f64 {
        let kelvin = celsius + ZERO_C_IN_K;
        let k = self.curve.partition_point(|point| point.0 < kelvin).clamp(1, self.curve.len() - 1);
        let ((x0, y0), (x1, y1)) = (self.curve[k - 1], self.curve[k]);
        (y0 + (y1 - y0) * (kelvin - x0) / (x1 - x0))
            .clamp(PLAUSIBLE_J_PER_KG_K.start, PLAUSIBLE_J_PER_KG_K.end)
    }
}

/// A constant, a linear or a tabulated property.
fn curve(property: &Value) -> Option<Vec<(f64, f64)>> {
    let number = |value: &Value| unwrapped(value)?.as_f64();
    let numbers =
        |key: &str| unwrapped(property.get(key)?)?.as_array()?.iter().map(number).collect::<Option<Vec<_>>>();
    let line =
        |offset: f64, slope: f64| [280.0, 380.0].map(|kelvin| (kelvin, offset + slope * kelvin)).to_vec();
    let mut points = match (number(&property["value"]), number(&property["offset"])) {
        (Some(value), _) => line(value, 0.0),
        (_, Some(offset)) => line(offset, number(&property["slope"])?),
        _ => numbers("x")?.into_iter().zip(numbers("y")?).collect(),
    };
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup_by_key(|point| point.0);
    let is_sound =
        |(kelvin, value): &(f64, f64)| (0.0..1e4).contains(kelvin) && PLAUSIBLE_J_PER_KG_K.contains(value);
    (points.len() > 1 && points.iter().all(is_sound)).then_some(points)
}
