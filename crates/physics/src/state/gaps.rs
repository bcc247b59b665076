//! What an earlier plan could not hand on.

use heatwatt_network::plan::Plan;
use heatwatt_network::{Fault, Network, Place};

const REMEDY: &str = "use the same ids in the case and the plan; if the item is new, nothing needs doing";

/// A warning for each thing that has a memory, but begins as the case says because the earlier plan lacks it.
/// The network is the one that begins in the [`state_after`](super::state_after) that plan.
pub fn state_gaps(network: &Network, earlier: &Plan) -> Vec<Fault> {
    let state = &network.case().initial;
    let units = network.units().iter().filter_map(|unit| {
        let row = earlier.units.get(&unit.id);
        let is_lost = match unit.store {
            Some(_) => row.is_none_or(|row| row.level_mwh.is_empty()),
            None => row.is_none() && (unit.ramp.is_some() || unit.commitment.is_some()),
        };
        is_lost.then(|| format!("no state for the unit \"{}\", which begins as the case says", unit.id))
    });
    let plants = network.plants().iter().filter_map(|plant| {
        let is_known = earlier.plants.contains_key(&plant.id) || state.supply_c.contains_key(&plant.id);
        (plant.supply_ramp_k_per_h.is_some() && !is_known).then(|| {
            format!("no plant \"{}\", so its supply temperature is free in the first period", plant.id)
        })
    });
    let is_water_lost = network.dynamics().is_some() && state.pipes.len() < network.pipes().len();
    let water = is_water_lost.then(|| {
        let lacks = first_lacking(network, earlier).unwrap_or_else(|| "flows or temperatures".into());
        format!("no {lacks}, so the water in all pipes begins as the case says")
    });
    let warning = |lacks| Fault::warning(Place::default(), format!("the earlier plan has {lacks}"), REMEDY);
    units.chain(plants).chain(water).map(warning).collect()
}

fn first_lacking(network: &Network, plan: &Plan) -> Option<String> {
    let pipes = network.pipes().iter().map(|own| ("pipe", &own.id, plan.pipes.contains_key(&own.id)));
    let nodes = network.nodes().iter().map(|own| ("node", &own.id, plan.nodes.contains_key(&own.id)));
    let consumers =
        network.consumers().iter().map(|own| ("consumer", &own.id, plan.consumers.contains_key(&own.id)));
    let plants = network.plants().iter().map(|own| ("plant", &own.id, plan.plants.contains_key(&own.id)));
    let (kind, id, _) = pipes.chain(nodes).chain(consumers).chain(plants).find(|(.., is_there)| !is_there)?;
    Some(format!("{kind} \"{id}\""))
}
