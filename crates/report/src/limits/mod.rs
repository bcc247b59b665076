//! Which limits of the case a plan runs against, and when.

mod units;

use heatwatt_network::{FlowOwner, NodeOwner, Physics, PlantId, Regulation};
use indexmap::IndexMap;

use crate::study::{STILL_KG_S, Study, at, planned};

/// A value is at its limit within this share of the limit, or of 1 if that is greater.
const CLOSE: f64 = 2e-5;
const LINE_FLOW: &str = "Line at its flow limit";

/// One item at one limit.
#[derive(Debug)]
pub(crate) struct Binding<'a> {
    pub id: &'a str,
    /// The periods, from 0, in which it is there or beyond.
    pub periods: Vec<usize>,
}

/// By kind of limit, the items that reach it: those that do so most often first.
pub(crate) type Bindings<'a> = IndexMap<&'static str, Vec<Binding<'a>>>;

struct Search<'a, 's> {
    study: &'s Study<'a>,
    found: Bindings<'a>,
}

/// The limits that bind. A unit that is idle, off or out, and still water, are at no limit, nor is a value that is fixed.
pub(crate) fn binding<'a>(study: &Study<'a>) -> Bindings<'a> {
    Search::run(study, |search| {
        search.lines();
        search.flows();
        search.pressures();
        search.temperatures();
        search.supply_ramps();
        search.outlets();
        search.units();
    })
}

pub(crate) fn congested_lines<'a>(study: &Study<'a>) -> Vec<Binding<'a>> {
    Search::run(study, Search::lines).swap_remove(LINE_FLOW).unwrap_or_default()
}

fn reaches(value: f64, limit: f64) -> bool {
    value >= limit - CLOSE * limit.abs().max(1.0)
}

fn falls_to(value: f64, limit: f64) -> bool {
    reaches(-value, -limit)
}

impl<'a, 's> Search<'a, 's> {
    fn run(study: &'s Study<'a>, look: impl FnOnce(&mut Self)) -> Bindings<'a> {
        let mut search = Self { study, found: Bindings::new() };
        look(&mut search);
        for items in search.found.values_mut() {
            items.sort_by_key(|item| std::cmp::Reverse(item.periods.len()));
        }
        search.found
    }

    fn note(&mut self, limit: &'static str, id: &'a str, binds: impl Fn(usize) -> bool) {
        let periods: Vec<usize> = self.study.periods().filter(|&t| binds(t)).collect();
        if !periods.is_empty() {
            self.found.entry(limit).or_default().push(Binding { id, periods });
        }
    }

    fn lines(&mut self) {
        let (study, network) = (self.study, self.study.network);
        for (line, &(from, to)) in network.lines().iter().zip(network.line_ends()) {
            let flow = planned!(study, lines[&line.id].flow_mw);
            self.note(LINE_FLOW, &line.id, |t| {
                line.limit_mw.is_some_and(|mw| reaches(at(flow, t).abs(), mw))
            });
            let [from, to] =
                [from, to].map(|bus| planned!(study, buses[&network.buses()[bus.index()].id].angle_rad));
            self.note("Line at its angle limit", &line.id, |t| {
                let degrees = (at(from, t) - at(to, t)).to_degrees();
                line.angle_max_deg.is_some_and(|max| reaches(degrees, max))
                    || line.angle_min_deg.is_some_and(|min| falls_to(degrees, min))
            });
        }
    }

    fn flows(&mut self) {
        let study = self.study;
        if study.plan.regulation == Regulation::Quality {
            return;
        }
        for flow in study.network.circuit().flows.iter().filter(|flow| flow.min_kg_s < flow.max_kg_s) {
            let mut min_kg_s = flow.min_kg_s;
            let [most, least] = match flow.owner {
                FlowOwner::Pipe(_) => ["Pipe at its greatest flow", "Pipe at its least flow"],
                FlowOwner::Plant(plant) => {
                    min_kg_s = study.network.plants()[plant.index()].flow_min_kg_s.unwrap_or(0.0);
                    ["Plant at its greatest flow", "Plant at its least flow"]
                }
                // The plant's own flow is signed, and covers this one.
                FlowOwner::Intake(_) => continue,
                _ => ["Consumer at its greatest flow", "Consumer at its least flow"],
            };
            let (id, values) = study.flow(flow.owner);
            self.note(most, id, |t| reaches(at(values, t).abs(), flow.max_kg_s));
            self.note(least, id, |t| min_kg_s > 0.0 && falls_to(at(values, t).abs(), min_kg_s));
        }
    }

    fn pressures(&mut self) {
        let (study, network) = (self.study, self.study.network);
        let Some(water) = network.hydraulics() else { return };
        let dp = |node: usize| planned!(study, nodes[&network.nodes()[node].id].dp_bar);
        for (plant, node) in network.plants().iter().zip(network.plant_nodes()) {
            let (head, most) = (dp(node.index()), plant.head_max_bar.or(water.head_max_bar));
            self.note("Plant at its greatest head", &plant.id, |t| {
                most.is_some_and(|bar| reaches(at(head, t), bar))
            });
        }
        for (consumer, node) in network.consumers().iter().zip(network.consumer_nodes()) {
            let (bar, least) = (dp(node.index()), consumer.dp_min_bar.unwrap_or(water.dp_min_bar));
            self.note("Consumer at its least pressure", &consumer.id, |t| falls_to(at(bar, t), least));
        }
    }

    fn temperatures(&mut self) {
        let study = self.study;
        for (junction, node) in study.network.circuit().nodes.iter().enumerate() {
            let set_point = node.plant.is_some() && study.plan.regulation == Regulation::Quantity;
            if set_point || node.min_c >= node.max_c {
                continue;
            }
            let [hottest, coldest] = match node.owner {
                NodeOwner::Supply(_) => ["Node at its hottest supply", "Node at its coldest supply"],
                NodeOwner::Return(_) => ["Node at its hottest return", "Node at its coldest return"],
                NodeOwner::Consumer(_) => {
                    ["Consumer at its hottest return", "Consumer at its coldest return"]
                }
                NodeOwner::Plant(_) => ["Plant at its hottest supply", "Plant at its coldest supply"],
                NodeOwner::Intake(_) => ["Plant at its hottest return", "Plant at its coldest return"],
                _ => ["Node at its hottest", "Node at its coldest"],
            };
            let (id, celsius) = study.temperature(junction);
            let free = |t| Some(study.network.limits_c(node, t)).filter(|(low, high)| low < high);
            self.note(hottest, id, |t| free(t).is_some_and(|(_, high)| reaches(at(&celsius, t), high)));
            self.note(coldest, id, |t| free(t).is_some_and(|(low, _)| falls_to(at(&celsius, t), low)));
        }
    }

    fn supply_ramps(&mut self) {
        let (study, network) = (self.study, self.study.network);
        if study.plan.regulation == Regulation::Quantity {
            return;
        }
        let is_cyclic = network.is_water_cyclic() && study.plan.physics == Physics::PlugFlow;
        for (i, plant) in network.plants().iter().enumerate() {
            let Some(k_per_h) = plant.supply_ramp_k_per_h else { continue };
            let celsius = study.supply_c(PlantId::new(i));
            let initial = study.plan.initial.supply_c.get(&plant.id).or(celsius.last().filter(|_| is_cyclic));
            self.note("Supply temperature ramping at its limit", &plant.id, |t| {
                let before = t.checked_sub(1).map(|t| at(celsius, t)).or(initial.copied());
                before.is_some_and(|c| reaches((at(celsius, t) - c).abs(), k_per_h * network.step_hours()))
            });
        }
    }

    fn outlets(&mut self) {
        let (study, circuit) = (self.study, self.study.network.circuit());
        // Under plug flow an outlet does not follow from the same period's inlet.
        let is_steady = study.plan.physics == Physics::Steady;
        let Some(heat) = study.network.case().heat.as_ref().filter(|_| is_steady) else { return };
        for arc in circuit.arcs.iter().filter(|arc| arc.outlet_min_c.or(arc.outlet_max_c).is_some()) {
            let (id, flow) = study.flow(circuit.flows[arc.flow.index()].owner);
            let inlet = study.temperature(arc.tail.index()).1;
            let outlet = |t: usize| {
                let (ambient, flow) = (study.network.at(&heat.ambient_c, t), at(flow, t));
                let kept = (-arc.conductance_w_per_k / (heat.specific_heat_j_per_kg_k * flow)).exp();
                if flow > STILL_KG_S { ambient + kept * (at(&inlet, t) - ambient) } else { f64::NAN }
            };
            self.note("Pipe at its hottest outlet", id, |t| {
                arc.outlet_max_c.is_some_and(|c| reaches(outlet(t), c))
            });
            self.note("Pipe at its coldest outlet", id, |t| {
                arc.outlet_min_c.is_some_and(|c| falls_to(outlet(t), c))
            });
        }
    }
}
