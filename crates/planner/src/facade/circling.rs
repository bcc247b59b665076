//! Water that runs round a ring of supply pipes, which only the pressure law forbids.

use heatwatt_network::Network;
use heatwatt_network::case::Layout;
use heatwatt_network::plan::Plan;

/// Less than this is no flow to speak of, in kg/s.
const TRICKLE: f64 = 1e-4;

/// A note on the first period in which a plan has such a flow.
pub(crate) fn note(network: &Network, plan: &Plan) -> Option<String> {
    network.case().heat.as_ref().filter(|heat| heat.layout == Layout::Twin)?;
    let (period, pipe) = (0..network.periods()).find_map(|t| Some((t, pipe_in_a_ring(network, plan, t)?)))?;
    let remedy = match network.hydraulics() {
        Some(_) => "its pipes have no length, and so no friction",
        None => "only `heat.hydraulics` rules that out",
    };
    Some(format!(
        "in period {}, water circles a ring through pipe \"{}\" with no pump to drive it: {remedy}",
        period + 1,
        network.pipes()[pipe].id
    ))
}

/// Peels off the nodes that no running pipe feeds, as in a topological sort. Any that are left are fed from a ring.
fn pipe_in_a_ring(network: &Network, plan: &Plan, period: usize) -> Option<usize> {
    let count = network.nodes().len();
    let (mut leaving, mut feeds) = (vec![Vec::new(); count], vec![0_usize; count]);
    for (pipe, (entry, (from, to))) in plan.pipes.values().zip(network.pipe_ends()).enumerate() {
        let flow = entry.flow_kg_s[period];
        let (tail, head) = if flow > 0.0 { (from, to) } else { (to, from) };
        if flow.abs() > TRICKLE {
            leaving[tail.index()].push((pipe, head.index()));
            feeds[head.index()] += 1;
        }
    }
    let mut unfed: Vec<usize> = (0..count).filter(|&node| feeds[node] == 0).collect();
    while let Some(node) = unfed.pop() {
        for (_, head) in std::mem::take(&mut leaving[node]) {
            feeds[head] -= 1;
            unfed.extend((feeds[head] == 0).then_some(head));
        }
    }
    let mut fed_by = vec![None; count];
    for (tail, pipes) in leaving.iter().enumerate() {
        pipes.iter().for_each(|&(pipe, head)| fed_by[head] = Some((pipe, tail)));
    }
    // Going upstream for as many steps as there are nodes ends on the ring itself.
    let first = fed_by.iter().flatten().next().copied();
    std::iter::successors(first, |&(_, tail)| fed_by[tail]).nth(count).map(|(pipe, _)| pipe)
}
