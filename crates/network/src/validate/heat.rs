//! The rules of the `heat` tables.

use super::checker::{Checker, Ids, Rule};
use super::flows::Sketch;
use super::temperatures::{COLDEST_AMBIENT_C, HOTTEST_C, IN_CIRCUIT, IN_TWIN, KELVIN, given};
use crate::Place;
use crate::case::{Consumer, Heat, Layout, Pipe, Plant, Series, limit_keys};

const KILOPASCAL: (&str, &str) = ("kPa or Pa", "bar");
const NO_HYDRAULICS: &str = "without [heat.hydraulics]";

/// A pair of optional keys, by name and value.
macro_rules! pair {
    ($item:ident, $low:ident, $high:ident) => {
        [(stringify!($low), $item.$low), (stringify!($high), $item.$high)]
    };
}

macro_rules! flow_keys {
    ($item:ident) => {
        [
            ("flow_min_kg_s", $item.flow_min_kg_s),
            ("flow_max_kg_s", $item.flow_max_kg_s),
            ("flow_nominal_kg_s", $item.flow_nominal_kg_s),
        ]
    };
}

type Key = (&'static str, Option<f64>);

fn present<const N: usize>(keys: [Key; N]) -> [(&'static str, bool); N] {
    keys.map(|(key, value)| (key, value.is_some()))
}

impl<'a> Checker<'a> {
    /// Returns the plants.
    pub(super) fn heat(&mut self, buses: &Ids<'_>) -> Ids<'a> {
        let [mut nodes, mut pipes, mut consumers, mut plants] = [(); 4].map(|()| Ids::new());
        let Some(heat) = &self.case.heat else { return plants };
        self.heat_defaults(heat);
        for (i, node) in heat.node.iter().enumerate() {
            let place = self.item(&mut nodes, "heat.node", i, &node.id);
            let is_twin = heat.layout == Layout::Twin;
            self.temperatures(&place, is_twin, limit_keys!(node, supply), limit_keys!(heat, supply));
            self.temperatures(&place, is_twin, limit_keys!(node, return), limit_keys!(heat, return));
            self.temperatures(&place, !is_twin, limit_keys!(node, temp), limit_keys!(heat, temp));
            pair!(node, x, y)
                .into_iter()
                .for_each(|(key, value)| _ = self.number(&place, key, value, Rule::Any));
        }
        let mut sketch = Sketch::new(heat);
        for (i, pipe) in heat.pipe.iter().enumerate() {
            let place = self.item(&mut pipes, "heat.pipe", i, &pipe.id);
            sketch.pipes.push(self.ends(&place, [&pipe.from, &pipe.to], "heat.node", &nodes));
            self.pipe(&place, heat, pipe);
        }
        for (i, consumer) in heat.consumer.iter().enumerate() {
            let place = self.item(&mut consumers, "heat.consumer", i, &consumer.id);
            sketch.consumers.push(self.reference(&place, "node", &consumer.node, "heat.node", &nodes));
            sketch.loaded.push(self.consumer(&place, heat, consumer));
        }
        for (i, plant) in heat.plant.iter().enumerate() {
            let place = self.item(&mut plants, "heat.plant", i, &plant.id);
            sketch.plants.push(self.reference(&place, "node", &plant.node, "heat.node", &nodes));
            self.plant(&place, heat, plant, buses);
        }
        self.faults.extend(sketch.faults());
        self.faults.extend(sketch.without_units(self.case));
        plants
    }

    fn heat_defaults(&mut self, heat: &Heat) {
        let place = Place::table("heat");
        let (coldest, warmest) = self.series(&place, "ambient_c", &heat.ambient_c, Rule::Any).unzip();
        self.slip(&place, "ambient_c", warmest, 100.0, KELVIN);
        if let Some(coldest) = coldest.filter(|&coldest| coldest < COLDEST_AMBIENT_C) {
            self.warn(
                &place.key("ambient_c"),
                format!("ambient_c = {coldest} is colder than any ground or air"),
                "give the temperature round the pipes in °C, and no marker for a missing value",
            );
        }
        if self.number(&place, "specific_heat_j_per_kg_k", heat.specific_heat_j_per_kg_k, Rule::Positive)
            && heat.specific_heat_j_per_kg_k < 100.0
        {
            self.warn(
                &place.key("specific_heat_j_per_kg_k"),
                "the specific heat looks like kJ/(kg·K)",
                "give it in J/(kg·K): water has about 4182",
            );
        }
        let twin = [limit_keys!(heat, supply), limit_keys!(heat, return)];
        for (pair, is_twin) in
            twin.into_iter().map(|pair| (pair, true)).chain([(limit_keys!(heat, temp), false)])
        {
            if is_twin == (heat.layout == Layout::Twin) {
                self.optional_temperatures(&place, &pair);
            } else {
                self.refuse(&place, &given(&pair), if is_twin { IN_CIRCUIT } else { IN_TWIN });
            }
        }
        if heat.layout == Layout::Circuit {
            self.refuse(
                &place,
                &[("reversible", heat.reversible), ("hydraulics", heat.hydraulics.is_some())],
                IN_CIRCUIT,
            );
        }
        if let Some(water) = &heat.hydraulics {
            let place = Place::table("heat.hydraulics");
            self.number(&place, "density_kg_m3", water.density_kg_m3, Rule::Positive);
            self.number(&place, "viscosity_pa_s", water.viscosity_pa_s, Rule::Positive);
            self.slip(&place, "viscosity_pa_s", water.viscosity_pa_s, 0.1, ("mPa·s", "Pa·s"));
            self.number(&place, "roughness_mm", water.roughness_mm, Rule::NotNegative);
            self.pressure(&place, heat, ("dp_min_bar", Some(water.dp_min_bar)));
            self.pressure(&place, heat, ("head_max_bar", water.head_max_bar));
        }
    }

    fn flow(&mut self, place: &Place, apply: bool, [low, high, nominal]: [Key; 3], reversible: bool) {
        if !apply {
            return self.refuse(place, &present([low, high, nominal]), IN_CIRCUIT);
        }
        self.number(place, low.0, low.1, Rule::NotNegative);
        self.number(place, nominal.0, nominal.1, if reversible { Rule::Any } else { Rule::NotNegative });
        match high.1 {
            None => self.error(&place.key(high.0), "flow_max_kg_s is missing", "give the greatest mass flow"),
            Some(most) if self.number(place, high.0, most, Rule::NotNegative) => {
                self.ordered(place, (low.0, low.1.unwrap_or(0.0)), (high.0, most), "")
            }
            Some(_) => {}
        }
    }

    fn pressure(&mut self, place: &Place, heat: &Heat, (key, value): Key) {
        self.refuse(place, &[(key, value.is_some() && heat.hydraulics.is_none())], NO_HYDRAULICS);
        self.number(place, key, value, Rule::NotNegative);
        self.slip(place, key, value, 60.0, KILOPASCAL);
    }

    fn pipe(&mut self, place: &Place, heat: &Heat, pipe: &Pipe) {
        self.number(place, "length_m", pipe.length_m, Rule::NotNegative);
        self.number(place, "loss_w_per_m_k", pipe.loss_w_per_m_k, Rule::NotNegative);
        self.flow(place, true, flow_keys!(pipe), pipe.reversible.unwrap_or(heat.reversible));
        let has_diameter = self.number(place, "diameter_m", pipe.diameter_m, Rule::Positive);
        self.slip(place, "diameter_m", pipe.diameter_m, 10.0, ("millimetres", "metres"));
        self.number(place, "roughness_mm", pipe.roughness_mm, Rule::NotNegative);
        if heat.layout == Layout::Twin {
            self.refuse(place, &present(pair!(pipe, outlet_min_c, outlet_max_c)), IN_TWIN);
        } else {
            let outlet = pair!(pipe, outlet_min_c, outlet_max_c)
                .map(|(key, value)| (key, value.map(Series::Constant)));
            self.optional_temperatures(place, &outlet);
            self.refuse(place, &[("reversible", pipe.reversible == Some(true))], IN_CIRCUIT);
        }
        self.number(place, "wall_j_per_m_k", pipe.wall_j_per_m_k, Rule::NotNegative);
        if heat.dynamics.is_some() && heat.hydraulics.is_none() && pipe.diameter_m.is_none() {
            let remedy = "give the inner diameter, which dynamics needs";
            self.error(&place.key("diameter_m"), "diameter_m is missing", remedy);
        }
        match (&heat.hydraulics, pipe.diameter_m) {
            (None, _) => self.refuse(place, &[("valve", pipe.valve)], NO_HYDRAULICS),
            (Some(_), None) => self.error(
                &place.key("diameter_m"),
                "diameter_m is missing",
                "give the inner diameter, which hydraulics needs",
            ),
            (Some(water), Some(diameter))
                if has_diameter
                    && 1e-3 * pipe.roughness_mm.unwrap_or(water.roughness_mm) > 0.5 * diameter =>
            {
                self.error(
                    &place.key("diameter_m"),
                    "the roughness is more than the radius",
                    "give the diameter in metres and the roughness in millimetres",
                );
            }
            _ => {}
        }
    }

    /// Returns whether it ever has a load.
    fn consumer(&mut self, place: &Place, heat: &Heat, consumer: &Consumer) -> bool {
        let is_twin = heat.layout == Layout::Twin;
        let (least, peak) = self.series(place, "load_mw", &consumer.load_mw, Rule::Any).unzip();
        if let Some(least) = least.filter(|&least| least < 0.0 && is_twin) {
            self.warn(
                &place.key("load_mw"),
                format!(
                    "load_mw = {least} only warms the return water: a consumer cannot feed the supply side"
                ),
                "for heat that is fed in, use a plant with a unit",
            );
        }
        let carried = consumer
            .flow_max_kg_s
            .filter(|&flow| flow > 0.0)
            .map(|flow| 1e-6 * 4182.0 * flow * 4.0 * HOTTEST_C);
        self.slip(place, "load_mw", peak, carried.unwrap_or(5000.0).min(5000.0), ("kW", "MW"));
        self.flow(place, is_twin, flow_keys!(consumer), false);
        self.temperatures(place, is_twin, limit_keys!(consumer, return), limit_keys!(heat, return));
        self.pressure(place, heat, ("dp_min_bar", consumer.dp_min_bar));
        peak.is_some_and(|peak| peak > 0.0)
    }

    fn plant(&mut self, place: &Place, heat: &Heat, plant: &Plant, buses: &Ids<'_>) {
        let is_twin = heat.layout == Layout::Twin;
        let span =
            plant.supply_c.as_ref().and_then(|supply| self.series(place, "supply_c", supply, Rule::Any));
        self.slip(place, "supply_c", span.map(|span| span.1), HOTTEST_C, KELVIN);
        self.ice(place, "supply_c", span.map(|span| span.0));
        self.flow(place, is_twin, flow_keys!(plant), false);
        self.temperatures(place, is_twin, limit_keys!(plant, supply), limit_keys!(heat, supply));
        self.pressure(place, heat, ("head_max_bar", plant.head_max_bar));
        self.number(place, "supply_ramp_k_per_h", plant.supply_ramp_k_per_h, Rule::NotNegative);
        self.refuse(place, &[("reversible", plant.reversible && !is_twin)], IN_CIRCUIT);
        let Some(pump) = &plant.pump else { return };
        self.reference(place, "pump.bus", &pump.bus, "power.bus", buses);
        self.number(place, "pump.efficiency", pump.efficiency, Rule::Share);
        match &heat.hydraulics {
            None => self.refuse(place, &[("pump", true)], NO_HYDRAULICS),
            Some(water) if plant.head_max_bar.or(water.head_max_bar).is_none() => {
                self.error(
                    &place.key("head_max_bar"),
                    "it has a pump but no head_max_bar",
                    "give the pump's greatest head, here or under [heat.hydraulics]",
                );
            }
            Some(_) => {}
        }
    }
}
