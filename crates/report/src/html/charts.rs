//! What the page's charts over time and of CHP regions show. Its scripts only draw them.

use heatwatt_network::{Unit, UnitKind};
use indexmap::IndexSet;
use serde::Serialize;

use super::pool::{Packed, Pool};
use crate::number::range;
use crate::sections::kind_name;
use crate::study::{Study, at, planned};
use crate::water;

/// A stack of more units than this keeps the largest [`OF_A_KIND`] of each kind, and joins the rest.
const LAYERS: usize = 10;
const OF_A_KIND: usize = 3;
/// How many CHP regions, and how many stores, get a chart each.
pub(super) const PANELS: usize = 24;

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Style {
    Stack,
    Line,
    Dashed,
    /// The upper and lower edge of a band.
    High,
    Low,
}

#[derive(Debug, Serialize)]
struct Curve {
    name: String,
    style: Style,
    /// Its place in the palette; none for a neutral colour.
    colour: Option<usize>,
    values: Packed,
}

#[derive(Debug, Serialize)]
struct TimeChart {
    section: &'static str,
    title: String,
    unit: &'static str,
    curves: Vec<Curve>,
}

#[derive(Debug, Serialize)]
struct Region {
    title: String,
    colour: usize,
    corners: Vec<[f64; 2]>,
    power: Packed,
    heat: Packed,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct Charts {
    pub pool: Pool,
    timelines: Vec<TimeChart>,
    regions: Vec<Region>,
    /// Units in the order of their first use, so that each keeps one colour all through the page.
    #[serde(skip)]
    coloured: IndexSet<String>,
}

type Layer<'a> = (&'a Unit, &'a [f64]);

impl Charts {
    fn curve(&mut self, name: &str, style: Style, colour: Option<usize>, values: &[f64]) -> Curve {
        Curve { name: name.to_owned(), style, colour, values: self.pool.add(values) }
    }

    fn unit_curve(&mut self, name: &str, style: Style, values: &[f64]) -> Curve {
        let colour = self.colour(name);
        self.curve(name, style, Some(colour), values)
    }

    pub fn colour(&mut self, name: &str) -> usize {
        self.coloured.insert_full(name.to_owned()).0
    }

    fn push(&mut self, section: &'static str, title: &str, unit: &'static str, curves: Vec<Curve>) {
        if !curves.is_empty() {
            self.timelines.push(TimeChart { section, title: title.to_owned(), unit, curves });
        }
    }

    /// The stacked schedules of heat and power (Fig. 2 of Deng et al.), with `suffix` in their titles.
    pub fn schedules(&mut self, study: &Study<'_>, suffix: &str) {
        let (network, units) = (study.network, study.network.units().iter());
        let (consumers, buses) = (network.consumers().iter(), network.buses().iter());
        if !network.nodes().is_empty() {
            let layers = units.clone().map(|unit| (unit, planned!(study, units[&unit.id].h_mw)));
            let unserved =
                study.sum(consumers.clone().map(|c| planned!(study, consumers[&c.id].unserved_mw)));
            let demand = study.sum(consumers.map(|consumer| study.series(&consumer.load_mw)));
            let curves = self.balance(study, layers.collect(), &[("unserved", unserved)], &demand);
            self.push("schedules", &format!("Heat{suffix}"), "MW", curves);
        }
        if !network.buses().is_empty() {
            let layers = units.map(|unit| (unit, planned!(study, units[&unit.id].p_mw)));
            let unserved = study.sum(buses.clone().map(|bus| planned!(study, buses[&bus.id].unserved_mw)));
            let pumps =
                study.sum(network.plants().iter().map(|plant| planned!(study, plants[&plant.id].pump_mw)));
            let others = [("pumps", pumps.iter().map(|mw| -mw).collect()), ("unserved", unserved)];
            let demand = study.sum(buses.map(|bus| study.bus_load_mw(bus)));
            let curves = self.balance(study, layers.collect(), &others, &demand);
            self.push("schedules", &format!("Power{suffix}"), "MW", curves);
        }
    }

    fn balance(
        &mut self,
        study: &Study<'_>,
        layers: Vec<Layer<'_>>,
        others: &[(&str, Vec<f64>)],
        demand: &[f64],
    ) -> Vec<Curve> {
        let mut curves = self.stack(study, layers);
        for (name, values) in others.iter().filter(|other| other.1.iter().any(|mw| mw.abs() > 1e-6)) {
            curves.push(self.unit_curve(name, Style::Stack, values));
        }
        curves.push(self.curve("demand", Style::Line, None, demand));
        curves
    }

    fn stack(&mut self, study: &Study<'_>, mut layers: Vec<Layer<'_>>) -> Vec<Curve> {
        let energy = |layer: &Layer<'_>| layer.1.iter().map(|mw| mw.abs()).sum::<f64>();
        layers.retain(|layer| !layer.1.is_empty());
        layers.sort_by(|a, b| stack_order(a.0).cmp(&stack_order(b.0)).then(energy(b).total_cmp(&energy(a))));
        let mut curves = Vec::new();
        for kind in layers.chunk_by(|a, b| a.0.kind == b.0.kind) {
            let crowded = layers.len() > LAYERS && kind.len() > OF_A_KIND + 1;
            let (named, rest) = kind.split_at(if crowded { OF_A_KIND } else { kind.len() });
            curves.extend(named.iter().map(|(unit, values)| self.unit_curve(&unit.id, Style::Stack, values)));
            if let Some((unit, _)) = rest.first() {
                let name = format!("{} more {}", rest.len(), kind_name(unit.kind));
                curves.push(self.curve(
                    &name,
                    Style::Stack,
                    None,
                    &study.sum(rest.iter().map(|layer| layer.1)),
                ));
            }
        }
        curves
    }

    /// All that follows the schedules.
    pub fn details(&mut self, study: &Study<'_>) {
        let network = study.network;
        self.regions(study);
        self.stores(study);
        self.water(study);
        let heat =
            self.band(study, network.consumers().iter().map(|c| planned!(study, consumers[&c.id].price)));
        self.push("prices", "Heat, over consumers", "per MWh", heat);
        if network.dynamics().is_some() {
            let sent =
                self.band(study, network.plants().iter().map(|p| planned!(study, plants[&p.id].price)));
            self.push("prices", "Heat, at plants", "per MWh", sent);
        }
        let power = self.band(study, network.buses().iter().map(|bus| planned!(study, buses[&bus.id].price)));
        self.push("prices", "Power, over buses", "per MWh", power);
        if !network.nodes().is_empty() {
            self.plants(study);
            let losses = self.curve("losses", Style::Stack, None, &water::heat_loss_mw(study));
            self.push("operation", "Heat losses", "MW", vec![losses]);
        }
    }

    fn regions(&mut self, study: &Study<'_>) {
        for unit in study.network.units().iter().filter(|unit| !unit.corners.is_empty()).take(PANELS) {
            let region = Region {
                title: unit.id.clone(),
                colour: self.colour(&unit.id),
                corners: unit.corners.clone(),
                power: self.pool.add(&study.rated_power_mw(unit)),
                heat: self.pool.add(planned!(study, units[&unit.id].h_mw)),
            };
            self.regions.push(region);
        }
    }

    fn stores(&mut self, study: &Study<'_>) {
        let stores = study.network.units().iter().filter_map(|unit| Some((unit, unit.store?)));
        for (unit, store) in stores.take(PANELS) {
            let (level, colour) = (planned!(study, units[&unit.id].level_mwh), self.colour(&unit.id));
            let mut curves = vec![
                self.curve("level at the period's end", Style::Stack, Some(colour), level),
                self.curve("capacity", Style::Dashed, None, &vec![store.capacity_mwh; level.len()]),
            ];
            let least = study.series(&unit.min_level_mwh);
            if least.iter().any(|&mwh| mwh > 0.0) {
                curves.push(self.curve("lowest level", Style::Line, None, &least));
            }
            self.push("storage", &format!("{} ({})", unit.id, kind_name(unit.kind)), "MWh", curves);
        }
    }

    fn water(&mut self, study: &Study<'_>) {
        let Some(replay) = study.replay() else { return };
        let heat = vec![
            self.curve("planned", Style::Stack, None, &study.all_plants_heat_mw()),
            self.curve("replayed", Style::Line, Some(5), &study.sum(&replay.plant_heat_mw)),
        ];
        self.push("water", "Heat from all plants", "MW", heat);
        let gained = |mwh: &[f64]| Vec::from_iter(mwh[1..].iter().map(|later| later - mwh[0]));
        let sides =
            [("supply pipes", 5, &replay.supply_stored_mwh), ("return pipes", 0, &replay.return_stored_mwh)];
        let stored = sides
            .into_iter()
            .filter(|side| side.2.iter().any(|&mwh| mwh != 0.0))
            .map(|(name, colour, mwh)| self.curve(name, Style::Stack, Some(colour), &gained(mwh)));
        let mut stored = Vec::from_iter(stored);
        if stored.len() > 1 {
            stored.push(self.curve("together", Style::Line, None, &gained(&water::stored_mwh(replay))));
        }
        self.push("water", "Heat stored in the pipes since the start", "MWh", stored);
    }

    fn plants(&mut self, study: &Study<'_>) {
        let (network, plants) = (study.network, study.network.plants().iter());
        let supply = network.circuit().nodes.iter().enumerate().filter_map(|(junction, node)| {
            Some((&network.plants()[node.plant?.index()].id, study.temperature(junction).1))
        });
        let flow = plants.clone().map(|p| (&p.id, planned!(study, plants[&p.id].flow_kg_s).to_vec()));
        let head = plants.map(|p| (&p.id, planned!(study, plants[&p.id].head_bar).to_vec()));
        let quantities: [(_, _, Vec<_>); 3] = [
            ("Supply temperature at plants", "°C", supply.collect()),
            ("Flow at plants", "kg/s", flow.collect()),
            ("Head at plants", "bar", head.collect()),
        ];
        for (title, unit, lines) in quantities {
            let curves = if lines.len() > LAYERS {
                self.band(study, lines.iter().map(|line| line.1.as_slice()))
            } else {
                let lines = lines.iter().filter(|line| !line.1.is_empty()).enumerate();
                lines.map(|(i, (id, values))| self.curve(id, Style::Line, Some(i), values)).collect()
            };
            self.push("operation", title, unit, curves);
        }
    }

    /// The mean of some arrays, within their range.
    fn band<'a>(&mut self, study: &Study<'_>, arrays: impl Iterator<Item = &'a [f64]>) -> Vec<Curve> {
        let arrays: Vec<_> = arrays.filter(|array| !array.is_empty()).collect();
        if arrays.is_empty() {
            return Vec::new();
        }
        let [mut low, mut mean, mut high] = [const { Vec::new() }; 3];
        for t in study.periods() {
            let values = || arrays.iter().map(|array| at(array, t)).filter(|value| value.is_finite());
            let ends = range(values()).unwrap_or((f64::NAN, f64::NAN));
            low.push(ends.0);
            high.push(ends.1);
            mean.push(values().sum::<f64>() / values().count() as f64);
        }
        if low.iter().zip(&high).all(|(low, high)| high - low < 1e-4) {
            return vec![self.curve("the same everywhere", Style::Line, Some(0), &mean)];
        }
        let curves =
            [("highest", Style::High, high), ("mean", Style::Line, mean), ("lowest", Style::Low, low)];
        curves.iter().map(|(name, style, values)| self.curve(name, *style, Some(0), values)).collect()
    }
}

/// Steady units lie at the bottom of a stack, and those that follow the demand on top.
fn stack_order(unit: &Unit) -> (u8, UnitKind) {
    let rank = match unit.kind {
        UnitKind::Chp => 0,
        UnitKind::Thermal | UnitKind::HeatPump => 1,
        UnitKind::Renewable | UnitKind::Boiler => 2,
        _ => 3,
    };
    (rank, unit.kind)
}
