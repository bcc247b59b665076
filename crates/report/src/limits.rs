//! Which limits of the case a plan runs against, and when.

use heatwatt_network::{FlowOwner, NodeOwner, Output, Regulation, Unit, UnitKind};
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

/// The limits that bind. An idle unit and still water are at no limit, nor is a value that is fixed.
pub(crate) fn binding<'a>(study: &Study<'a>) -> Bindings<'a> {
    Search::run(study, |search| {
        search.lines();
        search.flows();
        search.pressures();
        search.temperatures();
        search.outlets();
        for unit in study.network.units() {
            search.outputs(unit);
            search.across_time(unit);
        }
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
            let [most, least] = match flow.owner {
                FlowOwner::Pipe(_) => ["Pipe at its greatest flow", "Pipe at its least flow"],
                FlowOwner::Plant(_) => ["Plant at its greatest flow", "Plant at its least flow"],
                _ => ["Consumer at its greatest flow", "Consumer at its least flow"],
            };
            let (id, values) = study.flow(flow.owner);
            self.note(most, id, |t| reaches(at(values, t).abs(), flow.max_kg_s));
            self.note(least, id, |t| flow.min_kg_s > 0.0 && falls_to(at(values, t).abs(), flow.min_kg_s));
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
                _ => ["Node at its hottest", "Node at its coldest"],
            };
            let (id, celsius) = study.temperature(junction);
            self.note(hottest, id, |t| reaches(at(&celsius, t), node.max_c));
            self.note(coldest, id, |t| falls_to(at(&celsius, t), node.min_c));
        }
    }

    fn outlets(&mut self) {
        let (study, circuit) = (self.study, self.study.network.circuit());
        let Some(heat) = &study.network.case().heat else { return };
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

    fn outputs(&mut self, unit: &'a Unit) {
        let study = self.study;
        let (p, h) = (planned!(study, units[&unit.id].p_mw), planned!(study, units[&unit.id].h_mw));
        let [most, least] = match unit.kind {
            UnitKind::Market => ["Market at its import limit", "Market at its export limit"],
            UnitKind::Renewable => ["Renewable at all that is available", "Unit at its least output"],
            _ if unit.store.is_some() => ["Store discharging at its limit", "Store charging at its limit"],
            _ => ["Unit at its greatest output", "Unit at its least output"],
        };
        for (values, limits) in [(p, &unit.power_mw), (h, &unit.heat_mw)] {
            let Some((low, high)) = limits else { continue };
            let (low, high) = (study.series(low), study.series(high));
            self.note(most, &unit.id, |t| low[t] < high[t] && reaches(at(values, t), high[t]));
            self.note(least, &unit.id, |t| {
                low[t] < high[t] && low[t] != 0.0 && falls_to(at(values, t), low[t])
            });
        }
        // A back-pressure line is all edge, so only its ends count.
        let edges = if unit.corners.len() == 2 { 3 } else { 1 };
        self.note("CHP at the edge of its region", &unit.id, |t| {
            let (p, h) = (at(p, t), at(h, t));
            let running = p.hypot(h) > CLOSE;
            running && unit.region.iter().filter(|[a, b, d]| reaches(a * p + b * h, *d)).count() >= edges
        });
    }

    fn across_time(&mut self, unit: &'a Unit) {
        let study = self.study;
        if let Some(ramp) = unit.ramp {
            let output = match ramp.output {
                Output::Heat => planned!(study, units[&unit.id].h_mw),
                _ => planned!(study, units[&unit.id].p_mw),
            };
            let most = ramp.mw_per_h * study.network.step_hours();
            self.note("Unit ramping at its limit", &unit.id, |t| {
                let before = t.checked_sub(1).map(|t| at(output, t)).or(ramp.initial_mw);
                before.is_some_and(|mw| reaches((at(output, t) - mw).abs(), most))
            });
        }
        if let Some(store) = unit.store {
            let level = planned!(study, units[&unit.id].level_mwh);
            self.note("Store full", &unit.id, |t| reaches(at(level, t), store.capacity_mwh));
            self.note("Store empty", &unit.id, |t| falls_to(at(level, t), 0.0));
        }
    }
}
