//! Settings checked against a case, and laid out in the order of its tables.

use std::collections::HashSet;

use heatwatt_network::case::{Layout, Series};
use heatwatt_network::{Fault, Faults, Network, Place, Regulation, Unit};
use indexmap::IndexMap;

use super::{ConsumerSettings, PlantSettings, Settings, UnitSettings, some_names};
use crate::period_name;
use crate::series::Values;

#[derive(Debug, Clone, Copy)]
pub(super) enum PlantOutput<'a> {
    Heat(Values<'a>),
    LoadShare(Values<'a>),
    Flow(Values<'a>),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct PlantControl<'a> {
    /// From the settings, or else from the case.
    pub supply_c: Option<Values<'a>>,
    pub output: Option<PlantOutput<'a>>,
    pub head_bar: Option<Values<'a>>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum ConsumerControl<'a> {
    Return(Values<'a>),
    Drop(Values<'a>),
    Flow(Values<'a>),
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct UnitControl<'a> {
    /// The set P and H.
    pub outputs: [Option<Values<'a>>; 2],
    pub on: Option<Values<'a>>,
}

impl UnitControl<'_> {
    /// Whether neither output is set.
    pub fn is_unset(&self) -> bool {
        self.outputs.iter().all(Option::is_none)
    }
}

#[derive(Debug)]
pub(super) struct Operation<'a> {
    pub slack: Option<usize>,
    pub plants: Vec<PlantControl<'a>>,
    pub consumers: Vec<Option<ConsumerControl<'a>>>,
    pub pipe_flows: Vec<Option<Values<'a>>>,
    pub units: Vec<UnitControl<'a>>,
}

/// The least and the greatest value that a key takes, and the same in words.
type Allowed = (f64, f64, &'static str);
const ANY: Allowed = (f64::MIN, f64::MAX, "a finite number");
const NOT_NEGATIVE: Allowed = (0.0, f64::MAX, "a finite number, 0 or more");
const SHARE: Allowed = (0.0, 1.0, "a share from 0 to 1, such as 0.3 for 30 %");
const SWITCH: Allowed = (0.0, 1.0, "1 or true for on, and 0 or false for off");
const WATER: Allowed = (-50.0, 250.0, "a temperature in °C, from -50 to 250");
const DROP: Allowed = (0.01, 250.0, "a drop in K, from 0.01 to 250");

struct Checker<'a> {
    network: &'a Network,
    twin: bool,
    faults: Vec<Fault>,
}

impl<'a> Operation<'a> {
    pub fn new(network: &'a Network, settings: &'a Settings) -> Result<Self, Faults> {
        let twin = network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Twin);
        let mut check = Checker { network, twin, faults: Vec::new() };
        let top = Place::default();
        let supply_c = check.series(&top, "supply_c", &settings.supply_c, WATER);
        let everyone = check.consumer(&top, [&settings.return_c, &settings.drop_k, &None]);
        let plants = check.rows("plants", &settings.plants, network.plants().iter().map(|item| &item.id));
        let users =
            check.rows("consumers", &settings.consumers, network.consumers().iter().map(|item| &item.id));
        let pipes = check.rows("pipes", &settings.pipes, network.pipes().iter().map(|item| &item.id));
        let units = check.rows("units", &settings.units, network.units().iter().map(|item| &item.id));
        let operation = Self {
            slack: settings.slack.as_ref().and_then(|id| check.slack(id)),
            plants: (plants.into_iter().zip(network.plants()))
                .map(|(row, plant)| {
                    let usual = supply_c.or(plant.supply_c.as_ref().map(|own| Values::of(network, own)));
                    let unset = PlantControl { supply_c: None, output: None, head_bar: None };
                    let own = row.map_or(unset, |(place, own)| check.plant(&place, own));
                    PlantControl { supply_c: own.supply_c.or(usual), ..own }
                })
                .collect(),
            consumers: (users.into_iter())
                .map(|row| row.and_then(|(place, own)| check.consumer(&place, own.keys())).or(everyone))
                .collect(),
            pipe_flows: (pipes.into_iter())
                .map(|row| {
                    let allowed = if twin { ANY } else { NOT_NEGATIVE };
                    row.and_then(|(place, own)| check.series(&place, "flow_kg_s", &own.flow_kg_s, allowed))
                })
                .collect(),
            units: (units.into_iter().zip(network.units()))
                .map(|(row, unit)| {
                    row.map_or_else(UnitControl::default, |(place, own)| check.unit(&place, own, unit))
                })
                .collect(),
        };
        if check.faults.is_empty() { Ok(operation) } else { Err(check.faults.into()) }
    }

    /// Quantity regulation if every plant holds the case's `supply_c`; otherwise both are free.
    pub fn regulation(&self, network: &Network) -> Regulation {
        let twin = network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Twin);
        let as_in_case = network.plants().iter().zip(&self.plants).all(|(plant, control)| {
            let (Some(own), Some(set)) = (&plant.supply_c, control.supply_c) else { return false };
            let own = Values::of(network, own);
            (twin || control.output.is_none()) && (0..network.periods()).all(|t| own.at(t) == set.at(t))
        });
        if as_in_case { Regulation::Quantity } else { Regulation::QualityQuantity }
    }
}

impl ConsumerSettings {
    fn keys(&self) -> [&Option<Series>; 3] {
        [&self.return_c, &self.drop_k, &self.flow_kg_s]
    }
}

impl<'a> Checker<'a> {
    fn refuse(&mut self, place: Place, problem: impl Into<String>, remedy: impl Into<String>) {
        self.faults.push(Fault::error(place, problem, remedy));
    }

    /// The settings of each item of a table, in the case's order.
    fn rows<T>(
        &mut self,
        table: &str,
        entries: &'a IndexMap<String, T>,
        ids: impl Iterator<Item = &'a String> + Clone,
    ) -> Vec<Option<(Place, &'a T)>> {
        let known: HashSet<&String> = ids.clone().collect();
        for (i, id) in entries.keys().enumerate().filter(|(_, id)| !known.contains(id)) {
            let remedy = choose(ids.clone().map(String::as_str));
            self.refuse(Place::item(table, i, id), format!("none of the case's {table} has this id"), remedy);
        }
        ids.map(|id| entries.get_full(id).map(|(i, _, own)| (Place::item(table, i, id), own))).collect()
    }

    fn slack(&mut self, id: &str) -> Option<usize> {
        let (place, plants) = (Place::default(), self.network.plants());
        let found = plants.iter().position(|plant| plant.id == id);
        if found.is_none() {
            let remedy = choose(plants.iter().map(|plant| plant.id.as_str()));
            self.refuse(place.key("slack"), format!("`slack` names \"{id}\", which is not a plant"), remedy);
        }
        found
    }

    fn plant(&mut self, place: &Place, own: &'a PlantSettings) -> PlantControl<'a> {
        let outputs = [
            self.series(place, "heat_mw", &own.heat_mw, NOT_NEGATIVE).map(PlantOutput::Heat),
            self.series(place, "load_share", &own.load_share, SHARE).map(PlantOutput::LoadShare),
            self.series(place, "flow_kg_s", &own.flow_kg_s, NOT_NEGATIVE).map(PlantOutput::Flow),
        ];
        let output = self.one_of(place, ["heat_mw", "load_share", "flow_kg_s"], outputs);
        if own.head_bar.is_some() && self.network.hydraulics().is_none() {
            let remedy = "add `[heat.hydraulics]` to the case, or take `head_bar` out";
            self.refuse(place.key("head_bar"), "`head_bar` is set, but the case has no pressures", remedy);
        }
        if !self.twin && own.flow_kg_s.is_some() {
            self.twin_only(place, "flow_kg_s");
        } else if !self.twin && output.is_some() && own.supply_c.is_some() {
            let problem = "in circuit layout the flows are set, so a plant's heat decides its temperature";
            self.refuse(place.key("supply_c"), problem, "set its heat or its `supply_c`, not both");
        }
        PlantControl {
            supply_c: self.series(place, "supply_c", &own.supply_c, WATER),
            output,
            head_bar: self.series(place, "head_bar", &own.head_bar, NOT_NEGATIVE),
        }
    }

    fn consumer(&mut self, place: &Place, given: [&'a Option<Series>; 3]) -> Option<ConsumerControl<'a>> {
        const KEYS: [&str; 3] = ["return_c", "drop_k", "flow_kg_s"];
        if let Some(first) = given.iter().position(|series| series.is_some()).filter(|_| !self.twin) {
            self.twin_only(place, KEYS[first]);
        }
        let controls = [
            self.series(place, KEYS[0], given[0], WATER).map(ConsumerControl::Return),
            self.series(place, KEYS[1], given[1], DROP).map(ConsumerControl::Drop),
            self.series(place, KEYS[2], given[2], NOT_NEGATIVE).map(ConsumerControl::Flow),
        ];
        self.one_of(place, KEYS, controls)
    }

    fn unit(&mut self, place: &Place, own: &'a UnitSettings, unit: &Unit) -> UnitControl<'a> {
        let outputs = [
            ("p_mw", &own.p_mw, unit.bus.is_some() && unit.cop.is_none() && unit.carnot.is_none(), "h_mw"),
            ("h_mw", &own.h_mw, unit.plant.is_some(), "p_mw"),
        ];
        let outputs = outputs.map(|(key, series, has, other)| {
            if series.is_some() && !has {
                let problem = format!("`{key}` cannot be set for a {} unit", unit.kind);
                self.refuse(place.key(key), problem, format!("set its `{other}`"));
            }
            self.series(place, key, series, ANY)
        });
        UnitControl { outputs, on: self.switch(place, &own.on, unit) }
    }

    fn switch(&mut self, place: &Place, on: &'a Option<Series>, unit: &Unit) -> Option<Values<'a>> {
        let on = self.series(place, "on", on, SWITCH)?;
        if unit.commitment.is_none() {
            let remedy = "give it a `commitment` in the case, or `available = 0` for an outage";
            self.refuse(place.key("on"), "`on` is set, but the unit has no commitment", remedy);
        } else if let Some(t) = (0..self.network.periods()).find(|&t| on.at(t).fract() != 0.0) {
            let problem = format!("`on` is {} in {}", on.at(t), period_name(self.network, t));
            self.refuse(place.key("on"), problem, format!("give {}", SWITCH.2));
        }
        Some(on)
    }

    fn twin_only(&mut self, place: &Place, key: &str) {
        let problem = format!("`{key}` needs a heat network in twin layout");
        let remedy =
            "take it out; in circuit layout, set `flow_kg_s` of the pipes and `supply_c` of the plants";
        self.refuse(place.key(key), problem, remedy);
    }

    fn one_of<T>(&mut self, place: &Place, keys: [&str; 3], values: [Option<T>; 3]) -> Option<T> {
        let mut given = keys.into_iter().zip(values).filter_map(|(key, value)| Some((key, value?)));
        let (first, value) = given.next()?;
        if let Some((second, _)) = given.next() {
            let problem = format!("`{first}` and `{second}` are both set, but each decides the other");
            self.refuse(place.key(second), problem, "keep one of them");
        }
        Some(value)
    }

    fn series(
        &mut self,
        place: &Place,
        key: &str,
        series: &'a Option<Series>,
        (low, high, wanted): Allowed,
    ) -> Option<Values<'a>> {
        let (network, series) = (self.network, series.as_ref()?);
        let (periods, profiles) = (network.periods(), &network.case().profiles);
        let (problem, remedy) = match series {
            Series::Values(values) if values.len() != periods => (
                format!("`{key}` has {} values, for a horizon of {periods}", values.len()),
                "give one value per period, or a single number".to_owned(),
            ),
            Series::Profile(named) if !profiles.contains_key(&named.profile) => (
                format!("`{key}` names the profile \"{}\", which the case does not have", named.profile),
                choose(profiles.keys().map(String::as_str)),
            ),
            _ => {
                let values = Values::of(network, series);
                let Some(t) = (0..periods).find(|&t| !(low..=high).contains(&values.at(t))) else {
                    return Some(values);
                };
                let when = match values {
                    Values::Constant(_) => String::new(),
                    Values::Scaled(..) => format!(" in {}", period_name(network, t)),
                };
                (format!("`{key}` is {}{when}", values.at(t)), format!("give {wanted}"))
            }
        };
        self.refuse(place.key(key), problem, remedy);
        None
    }
}

fn choose<'a>(ids: impl Iterator<Item = &'a str>) -> String {
    match some_names(ids) {
        none if none.is_empty() => "take it out, as the case has none".to_owned(),
        names => format!("use one of {names}"),
    }
}
