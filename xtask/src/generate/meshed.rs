//! A meshed town as a survey would record it: standard bores, bends, service pipes, several plants, and no valves.

use std::collections::HashMap;
use std::fmt::{self, Write};

use super::town::{BLOCK_M, DESIGN_PA_PER_M, Random, bore_m, design_kg_s, streets};

/// The inner diameters of steel pipes from DN 20 to DN 1200, in mm.
const BORES_MM: [f64; 21] = [
    21.7, 28.5, 37.2, 43.1, 54.5, 70.3, 82.5, 107.1, 132.5, 160.3, 210.1, 263.0, 312.7, 344.4, 393.8, 495.4,
    595.8, 695.0, 795.4, 994.0, 1194.0,
];
/// The share of the gaps between neighbouring crossings that a pipe closes.
const CLOSED_GAPS: f64 = 0.08;

#[derive(Clone)]
struct Pipe {
    ends: [usize; 2],
    length_m: f64,
    bore_m: f64,
}

struct Building {
    node: usize,
    peak_mw: f64,
    return_min_c: f64,
}

struct Plant {
    node: usize,
    peak_mw: f64,
    supply_c: f64,
    heat_price: f64,
}

#[derive(Default)]
pub struct Mesh {
    positions_m: Vec<[f64; 2]>,
    pipes: Vec<Pipe>,
    buildings: Vec<Building>,
    /// The first can serve the town alone.
    plants: Vec<Plant>,
    reach_m: f64,
}

fn standard_bore_m(peak_mw: f64) -> f64 {
    let needed = bore_m(design_kg_s(peak_mw));
    BORES_MM.iter().map(|mm| mm / 1e3).find(|&bore| bore >= needed).unwrap_or(needed)
}

impl Mesh {
    pub fn grow(nodes: usize, seed: u64) -> Self {
        let mut random = Random(seed);
        let sites = streets(nodes * 3 / 10, &mut random);
        let mut mesh =
            Self { positions_m: sites.iter().map(|site| site.position_m).collect(), ..Self::default() };
        let mut beyond_mw = vec![0.0; sites.len()];
        for (i, site) in sites.iter().enumerate().skip(1).rev() {
            if beyond_mw[i] == 0.0 || random.unit() < 0.7 {
                beyond_mw[i] += mesh.add_building(i, &mut random);
            }
            beyond_mw[site.parent] += beyond_mw[i];
            let bore_m = standard_bore_m(beyond_mw[i]);
            mesh.pipes.push(Pipe { ends: [site.parent, i], length_m: site.length_m, bore_m });
        }
        let mut distances = vec![0.0];
        sites[1..].iter().for_each(|site| distances.push(distances[site.parent] + site.length_m));
        mesh.reach_m = distances.into_iter().fold(0.0, f64::max);
        let parents: Vec<usize> = sites.iter().map(|site| site.parent).collect();
        mesh.close_loops(&parents, &beyond_mw, &mut random);
        mesh.add_plants((2 + random.below(2) + nodes / 2000).min(sites.len()), &beyond_mw, &mut random);
        while mesh.positions_m.len() < nodes {
            mesh.add_bend(&mut random);
        }
        mesh
    }

    /// A new node at the end of a pipe of its own.
    fn add_spur(&mut self, from: usize, length_m: f64, peak_mw: f64, random: &mut Random) -> usize {
        let (node, [x, y]) = (self.positions_m.len(), self.positions_m[from]);
        let (sine, cosine) = random.between(0.0, std::f64::consts::TAU).sin_cos();
        self.positions_m.push([x + length_m * cosine, y + length_m * sine]);
        self.pipes.push(Pipe { ends: [from, node], length_m, bore_m: standard_bore_m(peak_mw) });
        node
    }

    /// From a shed of 1 kW to a hotel of 400 kW. Returns its peak load.
    fn add_building(&mut self, crossing: usize, random: &mut Random) -> f64 {
        let size = 0.5 * (random.unit() + random.unit());
        let peak_mw = (1e3 * 400_f64.powf(size)).round() / 1e6;
        let node = self.add_spur(crossing, random.between(2.0, 6.0 + 40.0 * size), peak_mw, random);
        self.buildings.push(Building { node, peak_mw, return_min_c: random.between(30.0, 52.0).round() });
        peak_mw
    }

    /// Joins some neighbouring crossings, and at least one pair where there is any.
    fn close_loops(&mut self, parents: &[usize], beyond_mw: &[f64], random: &mut Random) {
        let cells: Vec<[i32; 2]> = self.positions_m[..parents.len()]
            .iter()
            .map(|at| at.map(|m| (m / BLOCK_M).round() as i32))
            .collect();
        let crossings: HashMap<[i32; 2], usize> = cells.iter().copied().zip(0..).collect();
        let beside = |(a, &[x, y]): (usize, &[i32; 2])| {
            [[x + 1, y], [x, y + 1]].map(|cell| crossings.get(&cell).map(|&b| [a, b]))
        };
        let gaps = cells.iter().enumerate().flat_map(beside).flatten();
        let mut gaps: Vec<[usize; 2]> = gaps.filter(|&[a, b]| parents[a] != b && parents[b] != a).collect();
        for _ in 0..(CLOSED_GAPS * gaps.len() as f64).ceil() as usize {
            let ends = gaps.swap_remove(random.below(gaps.len()));
            let bore_m = standard_bore_m(f64::midpoint(beyond_mw[ends[0]], beyond_mw[ends[1]]));
            self.pipes.push(Pipe { ends, length_m: random.between(0.8, 1.5) * BLOCK_M, bore_m });
        }
    }

    /// The main plant at the centre, and the others on the larger mains.
    fn add_plants(&mut self, count: usize, beyond_mw: &[f64], random: &mut Random) {
        let mut mains: Vec<usize> = (1..beyond_mw.len()).collect();
        mains.sort_by(|&a, &b| beyond_mw[b].total_cmp(&beyond_mw[a]));
        mains.truncate((mains.len() / 8).max(count));
        for k in 0..count {
            let crossing = if k == 0 { 0 } else { mains.swap_remove(random.below(mains.len())) };
            let peak_mw = beyond_mw[crossing] * if k == 0 { 1.0 } else { random.between(0.5, 1.0) };
            let node = self.add_spur(crossing, random.between(20.0, 60.0), peak_mw, random);
            let supply_c = if k == 0 { 88.0 } else { random.between(78.0, 90.0).round() };
            let heat_price = if k == 0 { 40.0 } else { random.between(10.0, 55.0).round() };
            self.plants.push(Plant { node, peak_mw, supply_c, heat_price });
        }
    }

    /// Cuts a pipe in two, often within a metre of its end, and draws the new part either way round.
    fn add_bend(&mut self, random: &mut Random) {
        let (k, node) = (random.below(self.pipes.len()), self.positions_m.len());
        let Pipe { ends: [from, to], length_m, bore_m } = self.pipes[k];
        let share = 0.005 + 0.9 * random.unit().powi(3);
        let [start, end] = [from, to].map(|end| self.positions_m[end]);
        self.positions_m.push([0, 1].map(|axis| start[axis] + share * (end[axis] - start[axis])));
        self.pipes[k] = Pipe { ends: [node, to], length_m: (1.0 - share) * length_m, bore_m };
        let ends = if random.unit() < 0.8 { [from, node] } else { [node, from] };
        self.pipes.push(Pipe { ends, length_m: share * length_m, bore_m });
    }

    /// The tables of its case file, which use the profiles `heat` and `price`.
    pub fn write(&self, out: &mut impl Write) -> fmt::Result {
        let head = 2.0 + 2.0 * self.reach_m * DESIGN_PA_PER_M / 1e5;
        writeln!(
            out,
            "\n[power]\nbus = [{{ id = \"grid\" }}]\n\n[heat]\nambient_c = 8.0\nreversible = true"
        )?;
        writeln!(out, "supply_min_c = 58.0\nsupply_max_c = 100.0\nreturn_min_c = 12.0\nreturn_max_c = 80.0")?;
        writeln!(out, "hydraulics = {{ roughness_mm = 0.05, dp_min_bar = 0.5, head_max_bar = {head:.1} }}")?;
        self.write_network(out)?;
        self.write_terminals(out)?;
        self.write_units(out)
    }

    fn write_network(&self, out: &mut impl Write) -> fmt::Result {
        writeln!(out, "node = [")?;
        for (i, [x, y]) in self.positions_m.iter().enumerate() {
            writeln!(out, "  {{ id = \"n{i}\", x = {x:.1}, y = {y:.1} }},")?;
        }
        writeln!(out, "]\npipe = [")?;
        for (i, &Pipe { ends: [from, to], length_m, bore_m }) in self.pipes.iter().enumerate() {
            // The greatest flow is that at 3 m/s.
            let (length, loss, most) = (length_m.max(0.05), 0.11 + 0.8 * bore_m, 2317.0 * bore_m * bore_m);
            write!(out, "  {{ id = \"p{i}\", from = \"n{from}\", to = \"n{to}\", length_m = {length:.2}, ")?;
            writeln!(
                out,
                "diameter_m = {bore_m:.4}, loss_w_per_m_k = {loss:.3}, flow_max_kg_s = {most:.2} }},"
            )?;
        }
        writeln!(out, "]")
    }

    fn write_terminals(&self, out: &mut impl Write) -> fmt::Result {
        writeln!(out, "consumer = [")?;
        for &Building { node, peak_mw, return_min_c } in &self.buildings {
            let (load, most) =
                (format!("{{ profile = \"heat\", scale = {peak_mw} }}"), 2.0 * design_kg_s(peak_mw));
            write!(out, "  {{ id = \"c{node}\", node = \"n{node}\", load_mw = {load}, ")?;
            writeln!(out, "flow_max_kg_s = {:.3}, return_min_c = {return_min_c:.1} }},", most.max(0.1))?;
        }
        writeln!(out, "]\nplant = [")?;
        for (k, &Plant { node, peak_mw, supply_c, .. }) in self.plants.iter().enumerate() {
            let (most, pump) = (1.5 * design_kg_s(peak_mw) + 0.1, "{ bus = \"grid\", efficiency = 0.75 }");
            write!(out, "  {{ id = \"plant{k}\", node = \"n{node}\", supply_c = {supply_c:.1}, ")?;
            writeln!(out, "flow_max_kg_s = {most:.3}, pump = {pump} }},")?;
        }
        writeln!(out, "]")
    }

    /// A boiler at every plant, and an engine at the first.
    fn write_units(&self, out: &mut impl Write) -> fmt::Result {
        let peak = self.plants[0].peak_mw + 0.02;
        writeln!(
            out,
            "\n[[market]]\nid = \"spot\"\nbus = \"grid\"\np_min_mw = {:.4}\np_max_mw = {peak:.4}",
            -peak
        )?;
        writeln!(out, "cost = {{ p = {{ profile = \"price\" }} }}")?;
        writeln!(out, "\n[[chp]]\nid = \"engine\"\nbus = \"grid\"\nplant = \"plant0\"")?;
        writeln!(
            out,
            "corners = [[0.0, 0.0], [{:.5}, {:.5}]]\ncost = {{ p = 70.0 }}",
            0.2 * peak,
            0.25 * peak
        )?;
        for (k, plant) in self.plants.iter().enumerate() {
            let most = if k == 0 { peak } else { 0.6 * plant.peak_mw };
            writeln!(out, "\n[[boiler]]\nid = \"boiler{k}\"\nplant = \"plant{k}\"\nh_max_mw = {most:.5}")?;
            writeln!(out, "cost = {{ h = {:.1} }}", plant.heat_price)?;
        }
        Ok(())
    }
}
