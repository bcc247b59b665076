//! What a plan does to a network in which water takes time.

mod delay;
mod figures;

use heatwatt_network::plan::Plan;
use heatwatt_network::{ConsumerId, Faults, Network};

use crate::transport::{Circulation, Course, Horizon, Origin, Period};
use crate::view::{View, begun};
use figures::Observed;

/// A plan under plug flow: how far that is from what the plan says, and what the water does.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Replay {
    /// How far the water that reaches consumers is from the plan's: the root mean square, weighted by load.
    pub supply_rms_k: f64,
    /// The same at worst.
    pub supply_worst_k: f64,
    /// The consumer and the period, from 0, of that.
    pub supply_worst_at: Option<(ConsumerId, usize)>,
    /// How far the water at a consumer with a load falls under its node's limit.
    pub below_limit_k: f64,
    /// The consumer and the period of that; none if no water does.
    pub below_limit_at: Option<(ConsumerId, usize)>,
    /// By how much the plants miss their planned heat in an average period, in per cent of their mean output.
    pub heat_mean_percent: f64,
    /// The same in the worst period.
    pub heat_worst_percent: f64,
    /// That period.
    pub heat_worst_period: usize,
    /// By how much the plants' heat over the horizon is above the plan's, in per cent.
    pub energy_percent: f64,
    /// By how much the pipes end with less heat than they began with, in per cent of the horizon's heat.
    /// It is 0 for cyclic water.
    pub drained_percent: f64,
    /// The heat that all plants are planned to feed in, on average.
    pub mean_output_mw: f64,
    /// By plant, then period: what its units must make.
    pub plant_heat_mw: Vec<Vec<f64>>,
    /// The heat above 0 °C in the supply pipes (in circuit layout, in all) at the start, and then after each period.
    pub supply_stored_mwh: Vec<f64>,
    /// The same in the return pipes.
    pub return_stored_mwh: Vec<f64>,
    /// By node, then period: the mean supply temperature (in circuit layout, the only one); ambient if still.
    pub supply_c: Vec<Vec<f64>>,
    /// The same on the return side; empty in circuit layout.
    pub return_c: Vec<Vec<f64>>,
    /// By consumer, then period: the mean time since its water left a plant; none while no water reaches its node.
    pub delay_h: Vec<Vec<Option<f64>>>,
    /// By pipe, then period: its supply water at the period's end, at even distances from its `from` to its `to` end.
    pub profiles_c: Vec<Vec<[f64; 5]>>,
}

impl Replay {
    /// The most [`Self::heat_mean_percent`] of a plan that holds.
    pub const HEAT_MEAN_PERCENT: f64 = 1.5;
    /// The most [`Self::heat_worst_percent`].
    pub const HEAT_WORST_PERCENT: f64 = 6.0;
    /// The most [`Self::energy_percent`], either way, and the most [`Self::drained_percent`].
    pub const ENERGY_PERCENT: f64 = 0.1;
    /// The most [`Self::below_limit_k`].
    pub const BELOW_LIMIT_K: f64 = 0.5;

    /// Whether the plan is within all of those tolerances.
    pub fn holds(&self) -> bool {
        self.heat_mean_percent <= Self::HEAT_MEAN_PERCENT
            && self.heat_worst_percent <= Self::HEAT_WORST_PERCENT
            && self.energy_percent.abs() <= Self::ENERGY_PERCENT
            && self.drained_percent <= Self::ENERGY_PERCENT
            && self.below_limit_k <= Self::BELOW_LIMIT_K
    }
}

/// Keeps a plan's flows, served loads and plants' temperatures, and moves the water through every pipe as a plug.
///
/// The water begins as the plan's `initial` gives it; else in the steady state of the first period, if the case has
/// dynamics that are not cyclic; else as it ends. There is no replay without a heat network, or if a pipe has no diameter.
///
/// Time and memory grow with pipes times periods: for each, a few microseconds and about 100 bytes.
///
/// # Errors
/// The plan does not fit the case: an item or an array is missing, unknown or of the wrong length.
pub fn replay(network: &Network, plan: &Plan) -> Result<Option<Replay>, Faults> {
    let network = &*begun(network, plan)?;
    let view = View::new(network, plan)?;
    if network.case().heat.is_none() || network.pipes().iter().any(|pipe| pipe.diameter_m.is_none()) {
        return Ok(None);
    }
    let course = Course::seen_in(&view);
    let mut replay = Replay::new(&view, &course, true);
    replay.delay_h = delay::delays_h(network, &course);
    Ok(Some(replay))
}

impl Replay {
    /// All but the delays, and unless `is_drawn` without the nodes' temperatures and the pipes' profiles.
    pub(crate) fn new(view: &View<'_>, course: &Course, is_drawn: bool) -> Self {
        let (network, periods) = (view.network, view.network.periods());
        let given = Origin::water_in(network, &network.case().initial);
        let origin = Origin::of(network, &given);
        let (mut replay, mut seen) = (Self::blank(network, is_drawn), Observed::new(network));
        let drive = |k, period: &mut Period| course.drive(network, k, period);
        let horizon = Horizon { periods, origin, drive: &drive, still_c: None };
        horizon.follow(&mut Circulation::new(network, |_| false), &mut |boundary, water| {
            replay.add_stored(network, boundary, water);
            let Some(t) = boundary.checked_sub(1) else { return };
            replay.draw(t, water);
            seen.add(t, water);
            for (heat_mw, &site) in replay.plant_heat_mw.iter_mut().zip(&view.sites) {
                heat_mw[t] = course.plant_heat_mw(network, water, site, t);
            }
        });
        replay.compare_heat(view, matches!(origin, Origin::Cyclic));
        replay.compare_supply(view, course, &seen);
        replay
    }

    fn blank(network: &Network, is_drawn: bool) -> Self {
        let (periods, drawn) = (network.periods(), |items: usize| if is_drawn { items } else { 0 });
        let has_returns = network.circuit().nodes.len() > network.nodes().len();
        let temperatures = vec![vec![0.0; periods]; drawn(network.nodes().len())];
        Self {
            plant_heat_mw: vec![vec![0.0; periods]; network.plants().len()],
            supply_stored_mwh: vec![0.0; periods + 1],
            return_stored_mwh: vec![0.0; periods + 1],
            return_c: if has_returns { temperatures.clone() } else { Vec::new() },
            supply_c: temperatures,
            profiles_c: vec![vec![[0.0; 5]; periods]; drawn(network.pipes().len())],
            ..Self::default()
        }
    }

    fn add_stored(&mut self, network: &Network, boundary: usize, water: &Circulation<'_>) {
        let arcs = || (0..network.pipes().len()).map(|pipe| water.arcs_of(pipe));
        self.supply_stored_mwh[boundary] = arcs().map(|arcs| water.stored_mwh(arcs.0)).sum();
        self.return_stored_mwh[boundary] = arcs().filter_map(|arcs| Some(water.stored_mwh(arcs.1?))).sum();
    }

    fn draw(&mut self, t: usize, water: &Circulation<'_>) {
        for (node, means) in self.supply_c.iter_mut().chain(&mut self.return_c).enumerate() {
            means[t] = water.mean_c(node);
        }
        for (pipe, profiles) in self.profiles_c.iter_mut().enumerate() {
            profiles[t] = water.profile_c(water.arcs_of(pipe).0);
        }
    }
}
