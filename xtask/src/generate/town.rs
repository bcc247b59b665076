//! A random tree of streets, grown outwards from the main plant on a square grid.

use std::collections::HashSet;
use std::f64::consts::PI;

pub const BLOCK_M: f64 = 70.0;
const SPECIFIC_HEAT: f64 = 4182.0;
const DENSITY: f64 = 983.2;
/// Nominal flows carry the peak load with this fall in temperature.
const DESIGN_DROP_K: f64 = 40.0;
/// Pipes are sized to stay under this speed and this pressure gradient at their design flow.
const DESIGN_SPEED_M_S: f64 = 2.0;
pub const DESIGN_PA_PER_M: f64 = 120.0;
/// The second plant stands where about this share of the load lies downstream.
const SECOND_SHARE: f64 = 0.35;

/// SplitMix64, so that a seed gives the same town on every machine and in every release.
pub struct Random(pub u64);

impl Random {
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }
}

/// Flows are whole grams per second, so that the nominal flows balance exactly as written.
pub struct Building {
    pub peak_mw: f64,
    pub flow_g_s: u64,
    pub return_min_c: f64,
}

/// A node, with the pipe that feeds it.
#[derive(Default)]
pub struct Site {
    pub parent: usize,
    pub position_m: [f64; 2],
    pub length_m: f64,
    pub building: Option<Building>,
    /// The flow of all buildings here and downstream.
    pub design_g_s: u64,
    /// The same, less what the second plant feeds in downstream.
    pub nominal_g_s: u64,
}

pub struct Town {
    /// The main plant's site comes first, and each site after its parent.
    pub sites: Vec<Site>,
    pub second: usize,
    pub second_g_s: u64,
}

impl Town {
    pub fn grow(nodes: usize, seed: u64) -> Self {
        let mut random = Random(seed);
        let mut sites = streets(nodes, &mut random);
        for i in (1..nodes).rev() {
            let is_end = sites[i].design_g_s == 0;
            let building = (is_end || random.unit() < 0.22).then(|| Building::new(&mut random));
            sites[i].design_g_s += building.as_ref().map_or(0, |building| building.flow_g_s);
            sites[i].nominal_g_s = sites[i].design_g_s;
            sites[i].building = building;
            let parent = sites[i].parent;
            sites[parent].design_g_s += sites[i].design_g_s;
        }
        sites[0].nominal_g_s = sites[0].design_g_s;
        let wanted = (SECOND_SHARE * sites[0].design_g_s as f64) as u64;
        let second = (1..nodes).min_by_key(|&i| sites[i].design_g_s.abs_diff(wanted)).unwrap_or(0);
        let second_g_s = sites[second].design_g_s * 2 / 5;
        for i in
            std::iter::successors(Some(second), |&i| (i > 0).then(|| sites[i].parent)).collect::<Vec<_>>()
        {
            sites[i].nominal_g_s -= second_g_s;
        }
        Self { sites, second, second_g_s }
    }

    /// The length of pipe from the main plant to the farthest node.
    pub fn reach_m(&self) -> f64 {
        let mut distances = vec![0.0];
        for site in &self.sites[1..] {
            distances.push(distances[site.parent] + site.length_m);
        }
        distances.into_iter().fold(0.0, f64::max)
    }
}

/// A tree of crossings, each after the one that feeds it.
pub fn streets(nodes: usize, random: &mut Random) -> Vec<Site> {
    let (mut sites, mut taken) = (Vec::<Site>::new(), HashSet::new());
    let mut frontier = vec![(0, [0i32, 0])];
    while sites.len() < nodes {
        let (parent, cell) = frontier.swap_remove(random.below(frontier.len()));
        if !taken.insert(cell) {
            continue;
        }
        let position_m = cell.map(|index| BLOCK_M * (f64::from(index) + random.between(-0.3, 0.3)));
        let from = sites.get(parent).map_or(position_m, |site| site.position_m);
        let length_m = ((position_m[0] - from[0]).powi(2) + (position_m[1] - from[1]).powi(2)).sqrt();
        let steps = [[1, 0], [0, 1], [-1, 0], [0, -1]];
        frontier.extend(steps.map(|[east, north]| (sites.len(), [cell[0] + east, cell[1] + north])));
        sites.push(Site { parent, position_m, length_m, ..Site::default() });
    }
    sites
}

impl Building {
    fn new(random: &mut Random) -> Self {
        let peak_kw = random.between(50.0, 240.0).round();
        Self {
            peak_mw: peak_kw / 1e3,
            flow_g_s: (peak_kw * 1e6 / (SPECIFIC_HEAT * DESIGN_DROP_K)) as u64,
            return_min_c: [35.0, 40.0, 45.0][random.below(3)],
        }
    }
}

impl Site {
    pub fn design_kg_s(&self) -> f64 {
        self.design_g_s as f64 / 1e3
    }

    /// The peak load here and downstream.
    pub fn design_mw(&self) -> f64 {
        self.design_kg_s() * SPECIFIC_HEAT * DESIGN_DROP_K / 1e6
    }

    /// The smallest bore in steps of 5 mm.
    pub fn diameter_m(&self) -> f64 {
        (bore_m(self.design_kg_s()) / 0.005).ceil() * 0.005
    }
}

/// The flow that carries a peak load.
pub fn design_kg_s(peak_mw: f64) -> f64 {
    peak_mw * 1e6 / (SPECIFIC_HEAT * DESIGN_DROP_K)
}

/// The smallest bore that keeps a flow to the design speed and gradient.
pub fn bore_m(flow_kg_s: f64) -> f64 {
    const FRICTION_FACTOR: f64 = 0.025;
    let by_speed = (4.0 * flow_kg_s / (PI * DENSITY * DESIGN_SPEED_M_S)).sqrt();
    let by_gradient =
        (8.0 * FRICTION_FACTOR * flow_kg_s * flow_kg_s / (PI * PI * DENSITY * DESIGN_PA_PER_M)).powf(0.2);
    by_speed.max(by_gradient)
}
