//! The state that an earlier plan hands to a new horizon.

mod earlier;
mod gaps;
mod moment;
mod units;
mod water;

use heatwatt_network::plan::Plan;
use heatwatt_network::state::State;
use heatwatt_network::{Fault, Faults, Network, Place};

use earlier::Earlier;
pub use gaps::state_gaps;

/// The state that an earlier plan of the same system has reached when this network's horizon begins.
///
/// If both have time stamps, the horizon may begin with any of the plan's periods or at its end; otherwise it begins
/// at its end. None of the plan's periods is looked up in the network's series. Items that the plan lacks are left
/// out, and so begin as the case says; the water is left out unless the plan has the whole heat network.
/// [`state_gaps`] says what was left out.
///
/// # Errors
/// The horizon does not begin at one of those moments, the plan shares no item with the case, or a value that the
/// state needs is missing or not finite.
pub fn state_after(network: &Network, earlier: &Plan) -> Result<State, Faults> {
    let earlier = Earlier::new(network, earlier)?;
    if !shares_an_item(network, earlier.plan) {
        let problem =
            format!("the earlier plan, of \"{}\", shares no item with this case", earlier.plan.case);
        return Err(Fault::error(Place::default(), problem, "begin from a plan of the same system").into());
    }
    let mut state = State::default();
    for unit in network.units() {
        state.units.extend(units::state(&earlier, unit)?.map(|own| (unit.id.clone(), own)));
    }
    for (i, plant) in network.plants().iter().enumerate().filter(|(_, own)| own.supply_ramp_k_per_h.is_some())
    {
        let supply_c = match earlier.last() {
            Some(t) => earlier.supply_c(i)?.map(|values| values[t]),
            None => earlier.plan.initial.supply_c.get(&plant.id).copied(),
        };
        state.supply_c.extend(supply_c.map(|celsius| (plant.id.clone(), celsius)));
    }
    if network.dynamics().is_some() {
        state.pipes =
            network.pipes().iter().map(|pipe| pipe.id.clone()).zip(water::after(&earlier)?).collect();
    }
    Ok(state)
}

fn shares_an_item(network: &Network, plan: &Plan) -> bool {
    network.units().iter().any(|unit| plan.units.contains_key(&unit.id))
        || network.plants().iter().any(|plant| plan.plants.contains_key(&plant.id))
        || network.pipes().iter().any(|pipe| plan.pipes.contains_key(&pipe.id))
}
