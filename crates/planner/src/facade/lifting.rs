//! A tank has a level but no temperature, so a plan may fill it with cheap, cool heat and deliver that hot.

use heatwatt_network::case::Layout;
use heatwatt_network::plan::{Plan, UnitPlan};
use heatwatt_network::{Network, Unit};

/// A smaller lift is no more than the mixing in a real tank.
const NOTABLE_K: f64 = 2.0;

/// A note on each tank that delivers hotter than it was charged, where that saves its plant something.
pub(crate) fn notes(network: &Network, plan: &Plan) -> Vec<String> {
    let is_twin = network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Twin);
    let note = |(unit, own): (&Unit, &UnitPlan)| {
        let plant = unit.plant.filter(|_| unit.store.is_some())?;
        let pays =
            network.units().iter().any(|other| other.plant == Some(plant) && other.follows_temperature());
        let supply_c = match is_twin {
            true => Some(&plan.plants[plant.index()].supply_c).filter(|_| pays)?,
            false => &plan.nodes[network.plant_nodes()[plant.index()].index()].temp_c,
        };
        let mean_c = |sign: f64| {
            let weights = own.h_mw.iter().map(|mw| (sign * mw).max(0.0));
            let total = Some(weights.clone().sum::<f64>()).filter(|&total| total > 1e-4)?;
            Some(weights.zip(supply_c).map(|(weight, celsius)| weight * celsius).sum::<f64>() / total)
        };
        let (charged, delivered) =
            mean_c(-1.0).zip(mean_c(1.0)).filter(|(charged, delivered)| delivered - charged > NOTABLE_K)?;
        Some(format!(
            "tank \"{}\" is charged at {charged:.0} °C and delivers at {delivered:.0} °C on average, which takes a unit to heat its water further: check that one runs, or raise the plant's lowest supply temperature",
            unit.id
        ))
    };
    network.units().iter().zip(plan.units.values()).filter_map(note).collect()
}
