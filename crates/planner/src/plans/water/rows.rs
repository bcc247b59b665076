//! The rows that tie a model with dynamics to the replay of a plan.

use heatwatt_model::Model;
use heatwatt_network::Regulation;
use heatwatt_physics::transport::Origin;
use heatwatt_solver::{Interval, Var};

use super::history::History;
use super::replayed::{Replayed, Stretch};
use super::way::{S_PER_H, Tangent, Way};
use crate::data::LocalOptimum;

/// The passages that look back to earlier periods, largest first. In the others the replay alone accounts for the delay,
/// as each that looks back makes the factorisation denser.
const MOST_COUPLED: usize = 96;
/// Missing a row costs this many times the heat that it stands for in the whole network.
const MISS_PRICE: f64 = 20.0;
/// A change of supply temperature that is pulled back as hard as a doubling of all flows.
const LARGE_CHANGE_K: f64 = 25.0;
/// A period that is to stay as it is has this many times the pull.
const PINNED: f64 = 300.0;
/// A node that is further above its limit is not watched.
const NEAR_LIMIT_K: f64 = 10.0;
/// A usual difference between supply and return, which sets scales.
const SPREAD_K: f64 = 40.0;

pub(super) struct Rows<'a> {
    pub model: &'a Model<'a>,
    pub stretch: Stretch<'a>,
    pub origin: Origin<'a>,
    /// What a MWh of heat is worth on average, and a period's heat, and a MWh at most.
    price: f64,
    period_worth: f64,
    peak_price: f64,
    /// The least mass of a passage that looks back.
    coupled_kg: f64,
    /// Supply temperatures near the end, with the least that they should be.
    last_supplies: Vec<(usize, Var, f64)>,
}

impl<'a> Rows<'a> {
    pub fn new(model: &'a Model<'a>, stretch: Stretch<'a>, origin: Origin<'a>, steady: &Replayed) -> Self {
        let (blueprint, count) = (model.blueprint(), model.periods().len() as f64);
        let network = blueprint.network();
        let sites = || network.circuit().nodes.iter().enumerate().filter(|(_, node)| node.plant.is_some());
        let prices = steady
            .snapshots
            .iter()
            .flat_map(|snapshot| sites().map(|(i, _)| snapshot.heat_prices()[i].abs()));
        let price = (prices.clone().sum::<f64>() / (count * network.plants().len().max(1) as f64)).max(1.0);
        let load_mw =
            (steady.course.loads_mw.iter().flatten().map(|mw| mw.abs()).sum::<f64>() / count).max(1e-4);
        let mut masses: Vec<f64> = blueprint.passages().iter().map(|passage| passage.mass_kg).collect();
        masses.sort_by(|a, b| b.total_cmp(a));
        let mut rows = Self {
            model,
            stretch,
            origin,
            price,
            peak_price: prices.fold(0.0, f64::max),
            period_worth: price * load_mw * network.step_hours(),
            coupled_kg: masses.get(MOST_COUPLED).copied().unwrap_or(0.0),
            last_supplies: Vec::new(),
        };
        rows.keep_last_supplies(steady, load_mw / (blueprint.specific_heat() * SPREAD_K));
        rows
    }

    /// Water that is still on its way at the end must serve whoever it reaches, so it leaves no colder than in the steady plan.
    fn keep_last_supplies(&mut self, steady: &Replayed, flow_kg_s: f64) {
        let (blueprint, periods) = (self.model.blueprint(), self.model.periods());
        if matches!(self.origin, Origin::Cyclic) || blueprint.regulation() == Regulation::Quantity {
            return;
        }
        let network = blueprint.network();
        let mass_kg: f64 = network.pipes().iter().filter_map(|pipe| network.pipe_mass_kg(pipe)).sum();
        let under_way = (1.5 * mass_kg / (flow_kg_s * self.step_s())).ceil() as usize;
        for (k, period) in periods.enumerate().rev().take(under_way) {
            for (var, celsius) in self.model.supplies(period).zip(&steady.course.supply_c) {
                self.last_supplies.push((period, var, celsius[k] - blueprint.ambient_c(period)));
            }
        }
    }

    fn step_s(&self) -> f64 {
        S_PER_H * self.model.blueprint().network().step_hours()
    }

    fn period(&self, k: usize) -> usize {
        self.model.periods().start + k
    }

    pub fn ends_the_horizon(&self) -> bool {
        self.model.periods().end == self.model.blueprint().network().periods()
            && !matches!(self.origin, Origin::Cyclic)
    }

    /// By how much the pipes end with less heat than the horizon began with.
    pub fn lacking_mwh(&self, plan: &Replayed) -> f64 {
        self.stretch.before.map_or(plan.stored_mwh(0), |before| before.first_mwh)
            - plan.stored_mwh(plan.snapshots.len())
    }

    fn passages<'b>(&'b self, plan: &'b Replayed) -> impl Iterator<Item = Way<'b>> {
        let network = self.model.blueprint().network();
        self.model.blueprint().passages().iter().enumerate().map(move |(index, passage)| {
            let (arc, sign) = passage.arcs[0];
            let flows_kg_s = plan.course.flows_kg_s[network.circuit().arcs[arc].flow.index()]
                .iter()
                .map(|flow| sign * flow);
            let history = History {
                flows_kg_s: flows_kg_s.collect(),
                mass_kg: passage.mass_kg,
                step_s: self.step_s(),
                origin: self.origin,
            };
            Way {
                model: self.model,
                plan,
                index,
                passage,
                history,
                looks_back: passage.mass_kg > self.coupled_kg,
            }
        })
    }

    /// Writes the replay's temperatures into a point.
    pub fn read(&self, plan: &Replayed, values: &mut [f64]) {
        let (model, bounds) = (self.model, self.model.bounds());
        let mut set = |var: Var, value: f64| values[var.index()] = bounds[var].clamp(value);
        for (k, period) in model.periods().enumerate() {
            let nodes = model.junctions_in(period).iter().zip(model.junction_nodes());
            for (junction, node) in nodes.filter_map(|(junction, node)| Some((junction, node?))) {
                set(
                    junction.temperature,
                    plan.water.temperatures_c[node][k] - model.blueprint().ambient_c(period),
                );
            }
        }
        for way in self.passages(plan) {
            for k in 0..model.periods().len() {
                let (transit, gain_k) = (way.transit(k), way.outlet_k(k) - way.inlet(k, false).1);
                set(transit.outlet, way.outlet_k(k));
                set(transit.release, model.blueprint().specific_heat() * way.flow(k).1 * gain_k);
            }
        }
    }

    /// The model about a replayed plan. It has the same variables and rows in every round.
    pub fn linearised(&self, plan: &Replayed, last: &LocalOptimum, pull: f64) -> Model<'a> {
        let (mut model, count) = (self.model.clone(), self.model.periods().len());
        // A miss must never be the cheaper way to heat, nor to ease the pull.
        let miss_factor = MISS_PRICE.max(4.0 * self.peak_price / self.price).max(2.0 * pull);
        let per_kelvin = [miss_factor * self.period_worth / SPREAD_K, 1.0];
        let mut stored = Tangent::new();
        for way in self.passages(plan) {
            for k in 0..count {
                // Where no water leaves, the row is idle.
                let (terms, at) = about(if way.flow(k).1 > 0.0 { way.outlet(k) } else { Vec::new() });
                model.add_transport_row(self.period(k), terms, Interval::point(at), per_kelvin);
                let (flow, now) = way.flow(k);
                model.restrict(flow, Interval::at_least(way.least_share(k) * now));
                if way.passage.arcs.len() > 1 {
                    // The nodes between pipes in series are taken to rise and fall with the outlet.
                    let spare_k = way.spare_k(k);
                    let (terms, at) = about(Vec::from_iter(
                        (spare_k < NEAR_LIMIT_K).then(|| (way.transit(k).outlet, 1.0, way.outlet_k(k))),
                    ));
                    model.add_transport_row(
                        self.period(k),
                        terms,
                        Interval::at_least(at - spare_k.min(NEAR_LIMIT_K)),
                        per_kelvin,
                    );
                }
            }
            stored.extend(way.stored(count, 1.0));
            stored.extend(way.stored(0, -1.0));
        }
        if !matches!(self.origin, Origin::Cyclic) {
            // A window before the last may end poorer, at the price of heat.
            let price = self.price * if self.ends_the_horizon() { miss_factor } else { 1.0 };
            let (terms, at) = about(stored);
            let least = Interval::at_least(at + self.lacking_mwh(plan));
            model.add_transport_row(
                self.period(count - 1),
                terms,
                least,
                [price, self.period_worth / self.price],
            );
        }
        for &(period, supply, least) in &self.last_supplies {
            model.add_transport_row(
                period,
                vec![(supply, 1.0)],
                Interval::at_least(least),
                [0.1 * per_kelvin[0], 1.0],
            );
        }
        self.add_pulls(&mut model, &last.solution.values, pull * self.period_worth);
        model
    }

    /// Each flow is held by its share of all flows, and each supply temperature by its share of the plants.
    fn add_pulls(&self, model: &mut Model<'_>, values: &[f64], weight: f64) {
        let (flows, count): (Vec<Var>, _) = (self.model.flows().collect(), self.model.periods().len() as f64);
        let total = (flows.iter().map(|flow| values[flow.index()]).sum::<f64>() / count).max(1e-6);
        let least = 0.01 * total * count / flows.len() as f64;
        // The first of several windows would begin with water as hot as can be, and leave it to the last to make that up.
        let is_first_window = matches!(self.origin, Origin::Steady) && !self.ends_the_horizon();
        let weight = |var| {
            if is_first_window && self.model.var_label(var).is_some_and(|own| own.period == 0) {
                PINNED * weight
            } else {
                weight
            }
        };
        for flow in flows {
            model.add_pull(
                flow,
                values[flow.index()],
                weight(flow) / (total * values[flow.index()].max(least)),
            );
        }
        let plants = self.model.blueprint().network().plants().len() as f64;
        for supply in self.model.periods().flat_map(|period| self.model.supplies(period)) {
            model.add_pull(
                supply,
                values[supply.index()],
                weight(supply) / (plants * LARGE_CHANGE_K.powi(2)),
            );
        }
    }
}

/// The terms of a tangent, and their sum in the replay.
fn about(tangent: Tangent) -> (Vec<(Var, f64)>, f64) {
    (
        tangent.iter().map(|&(var, slope, _)| (var, slope)).collect(),
        tangent.iter().map(|(_, slope, value)| slope * value).sum(),
    )
}
