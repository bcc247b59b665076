//! What the page's maps of the heat network and of the grid show.

use heatwatt_network::NodeOwner;
use serde::Serialize;

use super::pool::{Packed, Pool};
use crate::layout::{self, Point};
use crate::number::range;
use crate::study::{Study, at, planned};
use crate::water;

/// The most values that the maps hold. At one to three bytes each, a page stays under 10 MB.
const MOST_VALUES: usize = 2_600_000;
const LEAST_FRAMES: usize = 6;
/// At how many places along a pipe the replay gives its temperature.
const ALONG: usize = 5;

#[derive(Debug, Serialize)]
struct Node<'a> {
    id: &'a str,
    at: Point,
    /// The plants or units that feed in here.
    sources: Vec<&'a str>,
    /// The consumers here.
    sinks: Vec<&'a str>,
}

#[derive(Debug, Serialize)]
struct Edge<'a> {
    id: &'a str,
    ends: (usize, usize),
    limit: Option<f64>,
}

/// A quantity of each node or each edge.
#[derive(Debug, Serialize)]
struct Quantity {
    name: &'static str,
    unit: &'static str,
    range: (f64, f64),
    values: Vec<Option<Packed>>,
    /// For each edge, the quantity at even distances along it, where that is known.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    along: Vec<[Packed; ALONG]>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
struct Map<'a> {
    grid: bool,
    to_scale: bool,
    nodes: Vec<Node<'a>>,
    edges: Vec<Edge<'a>>,
    node_quantities: Vec<Quantity>,
    /// The flow comes first.
    edge_quantities: Vec<Quantity>,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct Maps<'a> {
    /// The periods, from 0, that the maps hold.
    frames: Vec<usize>,
    /// The frame shown first: that of the greatest demand.
    peak: usize,
    maps: Vec<Map<'a>>,
}

/// Packs quantities at the frames alone.
struct Camera<'p> {
    frames: &'p [usize],
    /// Whether there is room for the temperatures along the pipes.
    sees_along: bool,
    pool: &'p mut Pool,
}

impl Camera<'_> {
    fn take<V: AsRef<[f64]>>(
        &mut self,
        name: &'static str,
        unit: &'static str,
        arrays: impl Iterator<Item = V>,
    ) -> Option<Quantity> {
        let mut ends = Vec::new();
        let pack = |array: V| {
            let shown: Vec<f64> = self.frames.iter().map(|&t| at(array.as_ref(), t)).collect();
            let (low, high) = range(shown.iter().copied())?;
            ends.extend([low, high]);
            Some(self.pool.add(&shown))
        };
        let values = arrays.map(pack).collect();
        Some(Quantity { name, unit, range: range(ends)?, values, along: Vec::new() })
    }

    /// The replay's supply temperatures at the nodes, with the fronts that lie in the pipes between them.
    fn fronts(&mut self, study: &Study<'_>, name: &'static str) -> Option<Quantity> {
        let replay = study.replay()?;
        let moving = replay.supply_c.iter().enumerate().map(|(node, replayed)| {
            let periods = study.temperature(node).1.into_iter().zip(replayed);
            Vec::from_iter(
                periods.map(|(planned, &celsius)| if planned.is_nan() { planned } else { celsius }),
            )
        });
        let nodes = self.take(name, "°C", moving)?;
        let along = replay.profiles_c.iter().filter(|_| self.sees_along).map(|profiles| {
            std::array::from_fn(|k| {
                self.pool.add(&Vec::from_iter(self.frames.iter().map(|&t| profiles[t][k])))
            })
        });
        Some(Quantity { along: along.collect(), ..nodes })
    }
}

impl<'a> Maps<'a> {
    pub fn new(study: &Study<'a>, pool: &mut Pool) -> Self {
        let network = study.network;
        let demand = match network.consumers() {
            [] => study.sum(network.buses().iter().map(|bus| study.bus_load_mw(bus))),
            consumers => study.sum(consumers.iter().map(|consumer| study.series(&consumer.load_mw))),
        };
        let peak = study.periods().rev().max_by(|&a, &b| demand[a].total_cmp(&demand[b])).unwrap_or(0);
        let pressures = usize::from(network.hydraulics().is_some());
        let replayed = usize::from(study.replay().is_some());
        let per_frame = (2 + pressures + 2 * replayed) * network.nodes().len()
            + (1 + pressures) * network.pipes().len()
            + 2 * (network.consumers().len() + network.plants().len())
            + 4 * network.buses().len()
            + network.lines().len();
        let frames = frames(network.periods(), (MOST_VALUES / per_frame.max(1)).max(LEAST_FRAMES), peak);
        // The inside of the pipes is given up before any period is.
        let sees_along = (per_frame + ALONG * network.pipes().len()) * network.periods() <= MOST_VALUES;
        let mut camera = Camera { frames: &frames, sees_along, pool };
        let maps = [heat(study, &mut camera), grid(study, &mut camera)];
        let maps = maps.into_iter().filter(|map| map.nodes.len() > 1).collect();
        Self { peak: frames.partition_point(|&t| t < peak), frames, maps }
    }
}

/// About `most` evenly spaced periods, with `peak` among them. The stride shares no factor with the
/// periods of a day, so that all times of day turn up.
fn frames(periods: usize, most: usize, peak: usize) -> Vec<usize> {
    let fits = |stride: &usize| !stride.is_multiple_of(2) && !stride.is_multiple_of(3);
    let stride = (periods.div_ceil(most).max(1)..).find(fits).unwrap_or(1);
    (peak % stride..periods).step_by(stride).collect()
}

fn nodes<'a>(
    ids: impl Iterator<Item = &'a String>,
    given: &[Option<Point>],
    edges: &[Edge<'_>],
) -> Vec<Node<'a>> {
    let ends: Vec<_> = edges.iter().map(|edge| edge.ends).collect();
    let node = |(id, at): (&'a String, Point)| Node { id, at, sources: Vec::new(), sinks: Vec::new() };
    ids.zip(layout::place(given, &ends)).map(node).collect()
}

fn heat<'a>(study: &Study<'a>, camera: &mut Camera<'_>) -> Map<'a> {
    let network = study.network;
    let edges: Vec<_> = (network.pipes().iter().zip(network.pipe_ends()))
        .map(|(pipe, (a, b))| Edge { id: &pipe.id, ends: (a.index(), b.index()), limit: pipe.flow_max_kg_s })
        .collect();
    let given: Vec<_> = network.nodes().iter().map(|node| Some([node.x?, node.y?])).collect();
    let mut nodes = nodes(network.nodes().iter().map(|node| &node.id), &given, &edges);
    for (plant, node) in network.plants().iter().zip(network.plant_nodes()) {
        nodes[node.index()].sources.push(&plant.id);
    }
    for (consumer, node) in network.consumers().iter().zip(network.consumer_nodes()) {
        nodes[node.index()].sinks.push(&consumer.id);
    }
    let pipes = network.pipes().iter();
    let edge_quantities = [
        camera.take("Flow", "kg/s", pipes.clone().map(|pipe| planned!(study, pipes[&pipe.id].flow_kg_s))),
        camera.take("Pressure drop", "bar", pipes.map(|pipe| planned!(study, pipes[&pipe.id].drop_bar))),
    ];
    Map {
        grid: false,
        to_scale: given.iter().all(Option::is_some),
        node_quantities: heat_quantities(study, camera, &nodes),
        edge_quantities: edge_quantities.into_iter().flatten().collect(),
        nodes,
        edges,
    }
}

fn heat_quantities(study: &Study<'_>, camera: &mut Camera<'_>, nodes: &[Node<'_>]) -> Vec<Quantity> {
    let network = study.network;
    let side = |wanted: fn(NodeOwner) -> bool| {
        let junctions = network.circuit().nodes.iter().enumerate();
        junctions
            .filter(move |(_, node)| wanted(node.owner))
            .map(|(junction, _)| study.temperature(junction).1)
    };
    let price = |node: &Node<'_>| match (node.sinks.first(), node.sources.first()) {
        (Some(&id), _) => planned!(study, consumers[id].price),
        (_, Some(&id)) => planned!(study, plants[id].price),
        _ => &[],
    };
    let mut loads = vec![Vec::new(); nodes.len()];
    for (consumer, node) in network.consumers().iter().zip(network.consumer_nodes()) {
        loads[node.index()].push(&consumer.load_mw);
    }
    let demand = loads.iter().map(|loads| match loads.as_slice() {
        [] => Vec::new(),
        loads => study.sum(loads.iter().map(|load| study.series(load))),
    });
    let is_twin = side(|owner| matches!(owner, NodeOwner::Supply(_))).next().is_some();
    let (name, is_own) = (if is_twin { "Supply" } else { "Temperature" }, study.own_replay().is_some());
    let planned = side(|owner| matches!(owner, NodeOwner::Node(_) | NodeOwner::Supply(_)));
    let quantities = [
        if is_own { None } else { camera.take(name, "°C", planned) },
        camera.fronts(study, if is_own { name } else { "Replayed" }),
        camera.take("Return", "°C", side(|owner| matches!(owner, NodeOwner::Return(_)))),
        camera.take("Pressure", "bar", nodes.iter().map(|node| planned!(study, nodes[node.id].dp_bar))),
        camera.take("Price", "per MWh", nodes.iter().map(price)),
        camera.take("Demand", "MW", demand),
        camera.take("Delay", "h", delays_h(study).iter()),
    ];
    quantities.into_iter().flatten().collect()
}

/// By node, the delay of its consumers.
fn delays_h(study: &Study<'_>) -> Vec<Vec<f64>> {
    let Some(replay) = study.replay() else { return Vec::new() };
    let mut delays = vec![Vec::new(); study.network.nodes().len()];
    for (consumer, node) in study.network.consumer_nodes().iter().enumerate() {
        delays[node.index()] = water::delay_h(replay, consumer);
    }
    delays
}

fn grid<'a>(study: &Study<'a>, camera: &mut Camera<'_>) -> Map<'a> {
    let (network, buses) = (study.network, study.network.buses().iter());
    let edges: Vec<_> = (network.lines().iter().zip(network.line_ends()))
        .map(|(line, (a, b))| Edge { id: &line.id, ends: (a.index(), b.index()), limit: line.limit_mw })
        .collect();
    let mut nodes = nodes(buses.clone().map(|bus| &bus.id), &vec![None; buses.len()], &edges);
    let mut outputs = vec![Vec::new(); nodes.len()];
    for (unit, bus) in network.units().iter().filter_map(|unit| Some((unit, unit.bus?.index()))) {
        nodes[bus].sources.push(&unit.id);
        outputs[bus].push(planned!(study, units[&unit.id].p_mw));
    }
    let output = outputs.iter().map(|own| if own.is_empty() { Vec::new() } else { study.sum(own) });
    let congestion = buses.clone().map(|bus| planned!(study, buses[&bus.id].congestion_price));
    let node_quantities = [
        camera.take("Price", "per MWh", buses.clone().map(|bus| planned!(study, buses[&bus.id].price))),
        camera.take("Congestion price", "per MWh", congestion).filter(|q| q.range.1 - q.range.0 >= 0.005),
        camera.take("Demand", "MW", buses.map(|bus| study.bus_load_mw(bus))),
        camera.take("Output", "MW", output),
    ];
    let flow = camera.take(
        "Flow",
        "MW",
        network.lines().iter().map(|line| planned!(study, lines[&line.id].flow_mw)),
    );
    let node_quantities = node_quantities.into_iter().flatten().collect();
    Map {
        grid: true,
        to_scale: false,
        nodes,
        edges,
        node_quantities,
        edge_quantities: flow.into_iter().collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::frames;

    #[test]
    fn a_thinned_year_keeps_its_peak_and_every_hour_of_the_day() {
        assert_eq!(frames(24, 500, 7), (0..24).collect::<Vec<_>>());
        let kept = frames(8784, 366, 1234);
        assert!(kept.len() <= 366 && kept.contains(&1234));
        assert!((0..24).all(|hour| kept.iter().any(|t| t % 24 == hour)));
    }
}
