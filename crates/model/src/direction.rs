//! The pipes whose direction the shape of a twin network settles.

use heatwatt_network::Network;

/// Plants and consumers in a part of the network.
#[derive(Clone, Copy, Default)]
struct Census {
    plants: usize,
    consumers: usize,
}

/// For each pipe, the node that its supply water must leave, where only one is possible.
///
/// A pipe on no loop splits the network in two. Water cannot leave a side that has no plant, nor
/// enter one that has no consumer.
pub(crate) fn forced_sources(network: &Network) -> Vec<Option<usize>> {
    let ends: Vec<[usize; 2]> =
        network.pipe_ends().iter().map(|(from, to)| [from.index(), to.index()]).collect();
    let count = network.nodes().len();
    let mut pipes_at = vec![Vec::new(); count];
    ends.iter().enumerate().for_each(|(pipe, pair)| pair.iter().for_each(|&node| pipes_at[node].push(pipe)));
    let mut below = vec![Census::default(); count];
    network.plant_nodes().iter().for_each(|node| below[node.index()].plants += 1);
    let takers = network.plants().iter().zip(network.plant_nodes()).filter(|(plant, _)| plant.reversible);
    network
        .consumer_nodes()
        .iter()
        .chain(takers.map(|(_, node)| node))
        .for_each(|node| below[node.index()].consumers += 1);

    let (mut visit, mut reach, mut clock) = (vec![0; count], vec![0; count], 0);
    let mut sources = vec![None; ends.len()];
    for root in 0..count {
        if visit[root] != 0 {
            continue;
        }
        let (mut path, mut bridges) = (vec![(root, usize::MAX)], Vec::new());
        while let Some(&(node, entered_by)) = path.last() {
            if visit[node] == 0 {
                clock += 1;
                (visit[node], reach[node]) = (clock, clock);
            }
            if let Some(pipe) = pipes_at[node].pop() {
                let other = ends[pipe][0] + ends[pipe][1] - node;
                if visit[other] == 0 {
                    path.push((other, pipe));
                } else if pipe != entered_by {
                    reach[node] = reach[node].min(visit[other]);
                }
                continue;
            }
            path.pop();
            if let Some(&(parent, _)) = path.last() {
                reach[parent] = reach[parent].min(reach[node]);
                below[parent].plants += below[node].plants;
                below[parent].consumers += below[node].consumers;
                if reach[node] > visit[parent] {
                    bridges.push((entered_by, parent, node));
                }
            }
        }
        for (pipe, parent, node) in bridges {
            let (side, all) = (below[node], below[root]);
            if side.plants == 0 || side.consumers == all.consumers {
                sources[pipe] = Some(parent);
            } else if side.plants == all.plants || side.consumers == 0 {
                sources[pipe] = Some(node);
            }
        }
    }
    sources
}
