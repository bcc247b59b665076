//! Plants: the ramp of the supply temperature, intakes, and the heat that may charge a tank.

use heatwatt_network::{PlantId, Regulation};

use super::ledger::{Item, Ledger, Rule, flow_tolerance, outside};
use crate::Measure::{Flow, Heat, Temperature};
use crate::STILL_KG_S;
use crate::view::View;

pub(super) fn check<'a>(view: &View<'a>, regulation: Regulation, ledger: &mut Ledger<'a>) {
    let mut has_tank = vec![false; view.network.plants().len()];
    for unit in view.network.units().iter().filter(|unit| unit.store.is_some()) {
        unit.plant.iter().for_each(|plant| has_tank[plant.index()] = true);
    }
    for (i, plant) in view.network.plants().iter().enumerate() {
        let item = ("plant", plant.id.as_str());
        ramp(view, i, item, ledger);
        intake(view, i, regulation, item, ledger);
        if has_tank[i] {
            tanks(view, i, item, ledger);
        }
    }
}

fn ramp<'a>(view: &View<'_>, plant: usize, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let (network, supply_c) = (view.network, view.temperatures[view.sites[plant].node]);
    let Some(k_per_h) = network.plants()[plant].supply_ramp_k_per_h else { return };
    let given = network.case().initial.supply_c.get(item.1);
    let first = [given, supply_c.last().filter(|_| network.is_water_cyclic())];
    ledger.check(Rule::against(Temperature, "change of supply temperature", "its ramp limit"), item, |t| {
        let before = if t > 0 { [supply_c.get(t - 1), None] } else { first };
        let misses = before.into_iter().flatten().map(|before| (supply_c[t] - before).abs());
        outside(misses.fold(0.0, f64::max), 0.0, k_per_h * network.step_hours())
    });
}

fn intake<'a>(
    view: &View<'_>,
    plant: usize,
    regulation: Regulation,
    item: Item<'a>,
    ledger: &mut Ledger<'a>,
) {
    let network = view.network;
    let Some(intake) = view.sites[plant].intake else { return };
    let (taken, arriving_c) = (&view.flows[intake.flow], view.temperatures[intake.source]);
    let needed_c = network.charging_c(PlantId::new(plant), regulation);
    let rule = Rule::against(Temperature, "the water that it takes in", "the hottest that it may deliver");
    ledger.check(rule, item, |t| {
        if taken[t] > STILL_KG_S { outside(arriving_c[t], needed_c, f64::MAX) } else { 0.0 }
    });
    if let Some(least) = network.plants()[plant].flow_min_kg_s.filter(|_| regulation != Regulation::Quality) {
        ledger.check_within(Rule::limit(Flow, "flow"), item, |t| {
            let size = view.plant_flow_kg_s(plant, t) + taken[t];
            (outside(size, least, f64::MAX), flow_tolerance(size))
        });
    }
}

fn tanks<'a>(view: &View<'_>, plant: usize, item: Item<'a>, ledger: &mut Ledger<'a>) {
    let rule =
        Rule::against(Heat, "the heat that its tanks take", "what its units make and its intake brings");
    ledger.check(rule, item, |t| {
        let feeders = view.network.tank_feeders(PlantId::new(plant), t);
        let net_mw =
            feeders.iter().map(|&i| view.units[i].heat.at(t)).sum::<f64>() + view.intake_mw(plant, t);
        if feeders.is_empty() { 0.0 } else { outside(-net_mw, f64::MIN, 0.0) }
    });
}
