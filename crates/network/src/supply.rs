//! What depends on a plant's supply temperature.

use crate::case::Layout;
use crate::{CircuitNode, Fault, Network, Place, PlantId, Regulation, Unit};

/// By how much `supply_c` may break its ramp limit: the tolerance of the audit.
const RAMP_K: f64 = 1e-3;

impl Network {
    fn plant_node(&self, plant: PlantId) -> Option<&CircuitNode> {
        self.circuit().nodes.iter().rfind(|node| node.plant == Some(plant))
    }

    /// The coldest and the hottest water that a plant may deliver in each period.
    pub fn supply_ranges_c(&self, plant: PlantId, regulation: Regulation) -> Vec<(f64, f64)> {
        let set =
            self.plants()[plant.index()].supply_c.as_ref().filter(|_| regulation == Regulation::Quantity);
        let Some(node) = self.plant_node(plant) else { return Vec::new() };
        let range = |t| set.map_or_else(|| self.limits_c(node, t), |set| (self.at(set, t), self.at(set, t)));
        (0..self.periods()).map(range).collect()
    }

    /// How hot water must arrive to charge a reversible plant's tank: the hottest that the plant may ever deliver.
    pub fn charging_c(&self, plant: PlantId, regulation: Regulation) -> f64 {
        self.supply_ranges_c(plant, regulation)
            .iter()
            .fold(f64::NEG_INFINITY, |most, range| most.max(range.1))
    }

    /// Whether a plant's supply temperature counts even while no water moves, as it has a ramp limit or an efficiency
    /// follows it. It then always keeps its limits.
    pub fn holds_supply(&self, plant: PlantId) -> bool {
        self.plants()[plant.index()].supply_ramp_k_per_h.is_some()
            || self.units().iter().any(|unit| unit.plant == Some(plant) && unit.follows_temperature())
    }

    /// The units whose heat may charge the tanks of a twin plant, the tanks among them: all but its coolers.
    ///
    /// Their outputs and what the plant's intake takes never add up to less than zero. Otherwise a tank could bank
    /// the heat of return water, and deliver it hot. Empty for a plant without a tank, and where a unit may both heat and cool.
    pub fn tank_feeders(&self, plant: PlantId, period: usize) -> Vec<usize> {
        let range = |unit: &Unit| match &unit.heat_mw {
            Some((low, high)) => (self.at(low, period), self.at(high, period)),
            None => unit.corners.iter().fold((0.0, 0.0), |(low, high), [_, h]| (h.min(low), h.max(high))),
        };
        let own = self.units().iter().enumerate().filter(|(_, unit)| unit.plant == Some(plant));
        let feeders = own.filter(|(_, unit)| unit.store.is_some() || range(unit).1 > 0.0);
        let holds = self.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Twin)
            && feeders.clone().any(|(_, unit)| unit.store.is_some())
            && feeders.clone().all(|(_, unit)| unit.store.is_some() || range(unit).0 >= 0.0);
        if holds { feeders.map(|(i, _)| i).collect() } else { Vec::new() }
    }

    /// What the plants' supply temperatures rule out under one regulation mode.
    pub(crate) fn supply_faults(&self, regulation: Regulation) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (i, own) in self.plants().iter().enumerate().filter(|&(i, _)| self.holds_supply(PlantId::new(i)))
        {
            let ranges = self.supply_ranges_c(PlantId::new(i), regulation);
            let place = Place::item("heat.plant", i, &own.id);
            faults.extend(self.ramp_fault(i, &ranges).map(|problem| {
                Fault::error(
                    place.key("supply_ramp_k_per_h"),
                    problem,
                    "raise the ramp limit, or smooth the temperatures",
                )
            }));
            for (k, pump) in self.case().heat_pump.iter().enumerate().filter(|(_, pump)| pump.plant == own.id)
            {
                let source =
                    |t| pump.source_c.as_ref().map_or(f64::NEG_INFINITY, |source| self.at(source, t));
                if let Some(t) = (0..ranges.len()).find(|&t| source(t) >= ranges[t].0) {
                    let problem = format!(
                        "source_c is {} in period {}, and its plant may supply at {}: the COP would have no limit",
                        source(t),
                        t + 1,
                        ranges[t].0
                    );
                    let remedy = "raise the plant's lowest supply temperature, or give a cop";
                    faults.push(Fault::error(
                        Place::item("heat_pump", k, &pump.id).key("source_c"),
                        problem,
                        remedy,
                    ));
                }
            }
        }
        faults
    }

    /// The first period whose range of supply temperatures is out of the ramp's reach.
    fn ramp_fault(&self, plant: usize, ranges: &[(f64, f64)]) -> Option<String> {
        let own = &self.plants()[plant];
        let most = own.supply_ramp_k_per_h? * self.step_hours();
        let mut reach =
            self.case().initial.supply_c.get(&own.id).map_or(ranges[0], |&before| (before, before));
        let laps = if self.is_water_cyclic() { 2 } else { 1 };
        for t in (0..ranges.len()).cycle().take(laps * ranges.len()) {
            let (low, high) = (ranges[t].0.max(reach.0 - most), ranges[t].1.min(reach.1 + most));
            if low > high + RAMP_K {
                let needed = most + low - high;
                return Some(format!(
                    "its supply temperature must change by {needed:.3} K into period {}, and may change by {most} K",
                    t + 1
                ));
            }
            reach = (low.min(high), high.max(low));
        }
        None
    }
}
