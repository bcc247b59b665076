//! The heat network: the linear part of the reformulated model (11).

use heatwatt_network::{ConsumerId, Losses, Regulation};
use heatwatt_solver::{Interval, Var};

use super::Builder;
use crate::topology::{Edge, Vertex};
use crate::{Arc, ChoiceKind, Disjunction, Item, Junction, LabelKind, Law, Transit, Waypoint};

/// The least cooling at which a network is commonly run.
const SMALL_DROP_K: f64 = 10.0;

/// Up to a watt is no load: the water that it needs would count as still.
const NO_LOAD_MW: f64 = 1e-6;

impl Builder<'_> {
    pub(super) fn heat_network(&mut self) {
        let topology = &self.model.blueprint.topology;
        self.mass_flows();
        self.mass_balances();
        if let Some(price) = &self.network.case().prices.unserved_heat_per_mwh {
            let consumers = (0..self.network.consumers().len()).map(ConsumerId::new);
            self.now.unserved_heat =
                consumers.map(|id| self.unserved(Item::Consumer(id), self.heat_load(id), price)).collect();
        }
        let temperatures: Vec<Var> =
            topology.vertices.iter().map(|vertex| self.temperature(vertex)).collect();
        let (first_arc, first_junction) = (self.model.arcs.len(), self.model.junctions.len());
        for edge in &topology.edges {
            let arc = self.heat_flow(edge, temperatures[edge.tail]);
            self.outlet_limits(edge, &arc);
            self.model.arcs.push(Arc { twin: edge.twin.map(|twin| first_arc + twin), ..arc });
        }
        self.now.arcs = first_arc..self.model.arcs.len();
        let (intakes, mut transits) = (self.intakes(), vec![None; topology.passages.len()]);
        self.now.supplies = vec![None; intakes.len()];
        for (vertex, &temperature) in topology.vertices.iter().zip(&temperatures) {
            let mut sources = Vec::new();
            if let Some(plant) = vertex.plant {
                self.now.supplies[plant.index()] = Some(temperature);
                let given = intakes[plant.index()].map(|[given, _]| given);
                sources.extend(self.heat_outputs(plant).chain(given));
                self.tank_feed(plant, given, self.may_cool(vertex, &temperatures, temperature));
            }
            sources.extend(vertex.intake.and_then(|plant| intakes[plant.index()]).map(|[_, taken]| taken));
            if let Some(passage) = vertex.passage {
                let transit = self.transit(first_arc + vertex.inflows[0], vertex, temperature);
                sources.push(transit.release);
                transits[passage] = Some(transit);
            }
            self.heat_balance(vertex, temperature, sources);
        }
        self.now.transits = transits.into_iter().flatten().collect();
        self.now.junctions = first_junction..self.model.junctions.len();
    }

    /// Whether water can reach a vertex hotter than it leaves.
    fn may_cool(&self, vertex: &Vertex, temperatures: &[Var], own: Var) -> bool {
        let (program, edges) = (&self.model.program, &self.model.blueprint.topology.edges);
        vertex
            .inflows
            .iter()
            .any(|&edge| program.bounds(temperatures[edges[edge].tail]).hi > program.bounds(own).lo)
    }

    fn transit(&mut self, arc: usize, vertex: &Vertex, outlet: Var) -> Transit {
        let (program, entering) = (&self.model.program, &self.model.arcs[arc]);
        let per_kelvin = self.model.blueprint.specific_heat();
        let gain = program.bounds(outlet) - program.bounds(entering.temperature);
        let (reach, typical) =
            (program.bounds(entering.flow) * gain * per_kelvin, program.typical(entering.flow));
        let release =
            self.var(LabelKind::Release, Item::Junction(vertex.node), reach.widen(0.1 * reach.magnitude()));
        self.model.program.set_typical(release, per_kelvin * typical * gain.magnitude());
        Transit { arc, outlet, release }
    }

    fn heat_load(&self, consumer: ConsumerId) -> f64 {
        let load_mw = self.at(&self.network.consumers()[consumer.index()].load_mw);
        if load_mw.abs() > NO_LOAD_MW { load_mw } else { 0.0 }
    }

    /// (1e). A reversible pipe has a flow each way, of which one must be zero.
    fn mass_flows(&mut self) {
        let typical = self.typical_flow();
        for (i, stream) in self.model.blueprint.topology.streams.iter().enumerate() {
            let (item, first) = (Item::Flow(stream.flow), stream.opposite.filter(|&other| other < i));
            let flow = self.var(
                if first.is_some() { LabelKind::Counterflow } else { LabelKind::Flow },
                item,
                stream.range,
            );
            self.model.program.set_typical(flow, typical);
            self.now.streams.push(flow);
            if let Some(other) = first.map(|other| self.now.streams[other]) {
                self.model.disjunctions.push(Disjunction::new(ChoiceKind::Direction, [other, flow]));
                let least = self.network.circuit().flows[stream.flow.index()].min_kg_s;
                if least > 0.0 && self.model.blueprint.regulation != Regulation::Quality {
                    self.row(LabelKind::LeastFlow, item, flow + other, Interval::at_least(least));
                }
            }
        }
    }

    /// A generous flow for all of the load. It sets the scale where a limit is only a huge number.
    fn typical_flow(&self) -> f64 {
        let load_mw: f64 =
            self.network.consumers().iter().map(|consumer| self.at(&consumer.load_mw).abs()).sum();
        let forced =
            self.model.blueprint.topology.streams.iter().map(|stream| stream.range.lo).fold(0.0, f64::max);
        (load_mw / (self.model.blueprint.specific_heat() * SMALL_DROP_K) + 4.0 * forced).max(1.0)
    }

    /// (1b).
    fn mass_balances(&mut self) {
        for (node, streams) in &self.model.blueprint.topology.balances {
            let terms: Vec<_> =
                streams.iter().map(|&(stream, sign)| (self.now.streams[stream], sign)).collect();
            self.row(LabelKind::MassBalance, Item::Junction(*node), terms, Interval::ZERO);
        }
    }

    /// (11e), or (1f) at a plant under quantity regulation.
    fn temperature(&mut self, vertex: &Vertex) -> Var {
        let blueprint = self.model.blueprint;
        let fixed = vertex.plant.filter(|_| blueprint.regulation == Regulation::Quantity);
        let supply = fixed.and_then(|plant| self.network.plants()[plant.index()].supply_c.as_ref());
        let limits = || vertex.limits_in(self.network, self.period).intersect(blueprint.water_c);
        let range = supply.map_or_else(limits, |supply| Interval::point(self.at(supply)));
        self.var(
            LabelKind::Temperature,
            Item::Junction(vertex.node),
            range - Interval::point(blueprint.ambient_c(self.period)),
        )
    }

    /// (11f), and the loss by (7) or (11b).
    fn heat_flow(&mut self, edge: &Edge, temperature: Var) -> Arc {
        let (blueprint, item) = (self.model.blueprint, Item::Arc(edge.arc));
        let specific_heat = blueprint.specific_heat();
        let (flow, conductance) = (self.now.streams[edge.stream], 1e-6 * edge.conductance_w_per_k);
        let decay_kg_s = conductance / specific_heat;
        let heat =
            self.define(LabelKind::HeatOut, item, Some(temperature), Law::Line(specific_heat), flow).value;
        let opposite = blueprint.topology.streams[edge.stream].opposite.map(|other| self.now.streams[other]);
        let losses = if opposite.is_some() { Losses::Exact } else { blueprint.losses };
        let loss = (conductance > 0.0).then(|| match losses {
            Losses::Taylor => {
                self.define(LabelKind::Loss, item, None, Law::Line(conductance), temperature).value
            }
            _ => {
                self.define(
                    LabelKind::Loss,
                    item,
                    Some(temperature),
                    Law::Loss { specific_heat, decay_kg_s },
                    flow,
                )
                .value
            }
        });
        Arc {
            flow,
            temperature,
            heat,
            loss,
            decay_kg_s,
            losses,
            outlet: edge.outlet_c - Interval::point(blueprint.ambient_c(self.period)),
            opposite,
            twin: None,
            waypoint: self.waypoint(edge, temperature, flow),
        }
    }

    /// The last node of a run, unless the limits at the two ends keep it within its own.
    fn waypoint(&mut self, edge: &Edge, temperature: Var, flow: Var) -> Option<Waypoint> {
        let (blueprint, (node, conductance_w_per_k)) = (self.model.blueprint, edge.waypoint?);
        let (node, specific_heat) = (&self.network.circuit().nodes[node.index()], blueprint.specific_heat());
        let (low, high) = self.network.limits_c(node, self.period);
        let own = Interval::new(low, high) - Interval::point(blueprint.ambient_c(self.period));
        // Water never passes ambient, so it can only break a limit that lies between the two.
        let limits = Interval::new(
            if own.lo > 0.0 { own.lo } else { f64::NEG_INFINITY },
            if own.hi < 0.0 { own.hi } else { f64::INFINITY },
        );
        let is_mixed_at_head = blueprint.topology.vertices[edge.head].inflows.len() > 1;
        (is_mixed_at_head && limits != Interval::ALL && conductance_w_per_k > 0.0).then(|| {
            let decay_kg_s = 1e-6 * conductance_w_per_k / specific_heat;
            let law = Law::Loss { specific_heat, decay_kg_s };
            let loss =
                self.define(LabelKind::WaypointLoss, Item::Arc(edge.arc), Some(temperature), law, flow).value;
            Waypoint { loss, decay_kg_s, limits }
        })
    }

    /// (11c), at the outlet and at the waypoint.
    fn outlet_limits(&mut self, edge: &Edge, arc: &Arc) {
        let outlet = ([LabelKind::OutletMin, LabelKind::OutletMax], arc.outlet, arc.loss);
        let waypoint = arc
            .waypoint
            .map(|own| ([LabelKind::WaypointMin, LabelKind::WaypointMax], own.limits, Some(own.loss)));
        for ([low, high], limits, loss) in [outlet].into_iter().chain(waypoint) {
            let sides =
                [(low, limits.lo, Interval::at_least(0.0)), (high, limits.hi, Interval::at_most(0.0))];
            for (kind, limit, range) in sides.into_iter().filter(|side| side.1.is_finite()) {
                let terms = [(arc.heat, 1.0), (arc.flow, -self.model.blueprint.specific_heat() * limit)];
                let terms = terms.into_iter().chain(loss.map(|loss| (loss, -1.0)));
                self.row(kind, Item::Arc(edge.arc), terms, range);
            }
        }
    }

    /// (11a), with (15d).
    fn heat_balance(&mut self, vertex: &Vertex, temperature: Var, added: Vec<Var>) {
        let unserved =
            vertex.consumers.iter().filter_map(|id| self.now.unserved_heat.get(id.index()).copied());
        let sources: Vec<Var> = unserved.chain(added).collect();
        let load_mw = vertex.consumers.iter().map(|&id| self.heat_load(id)).sum();
        let [inflows, outflows] = [&vertex.inflows, &vertex.outflows]
            .map(|edges| edges.iter().map(|edge| self.now.arcs.start + edge).collect::<Vec<_>>());
        let arcs = &self.model.arcs;
        let arriving = inflows
            .iter()
            .flat_map(|&i| arcs[i].loss.map(|loss| (loss, -1.0)).into_iter().chain([(arcs[i].heat, 1.0)]));
        let leaving = outflows.iter().map(|&i| (arcs[i].heat, -1.0));
        let terms: Vec<_> =
            sources.iter().map(|&source| (source, 1.0)).chain(arriving).chain(leaving).collect();
        let balance =
            self.row(LabelKind::HeatBalance, Item::Junction(vertex.node), terms, Interval::point(load_mw));
        let is_held =
            vertex.plant.is_some_and(|plant| !self.model.blueprint.held_c[plant.index()].is_empty());
        self.model.junctions.push(Junction {
            temperature,
            inflows,
            outflows,
            sources,
            load_mw,
            balance,
            is_held,
        });
    }
}
