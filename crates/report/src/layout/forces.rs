//! Springs and repulsion, with far groups of nodes taken as one (Barnes and Hut).

use super::Point;

/// A group acts as one node when its size is under this share of its distance.
const FAR: f64 = 0.9;
const LAST_STEP: f64 = 0.02;

/// A group of nodes. The groups within it follow it in the list, up to `end`.
struct Group {
    centre: Point,
    weight: f64,
    size: f64,
    end: usize,
}

pub(super) fn centre(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

pub(super) fn bounds(points: &[Point]) -> (Point, Point) {
    let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
    for &[x, y] in points {
        (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
    }
    (low, high)
}

/// Moves each free node along the force on it, in ever shorter steps. Edges settle near length 1.
pub(super) fn spread(points: &mut [Point], neighbours: &[Vec<usize>], pinned: &[bool], first_step: f64) {
    let rounds = (400_000 / points.len()).clamp(20, 100 + points.len().min(150));
    let mut groups = Vec::new();
    for round in 0..rounds {
        let step = first_step * (LAST_STEP / first_step).powf(round as f64 / rounds as f64);
        groups.clear();
        divide(&mut points.to_vec(), &mut groups);
        for node in (0..points.len()).filter(|&node| !pinned[node]) {
            let [x, y] = points[node];
            let [mut fx, mut fy] = repulsion(&groups, x, y);
            for &other in &neighbours[node] {
                let (dx, dy) = (points[other][0] - x, points[other][1] - y);
                let length = (dx * dx + dy * dy).sqrt();
                (fx, fy) = (fx + dx * length, fy + dy * length);
            }
            let scale = step / (fx * fx + fy * fy).sqrt().max(1e-12);
            points[node] = [x + fx * scale, y + fy * scale];
        }
    }
}

fn divide(points: &mut [Point], groups: &mut Vec<Group>) {
    let (low, high) = bounds(points);
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    let (own, size) = (groups.len(), high[axis] - low[axis]);
    groups.push(Group { centre: centre(points), weight: points.len() as f64, size, end: 0 });
    if points.len() > 1 {
        let half = points.len() / 2;
        points.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
        let (first, second) = points.split_at_mut(half);
        divide(first, groups);
        divide(second, groups);
    }
    groups[own].end = groups.len();
}

/// The push of all other nodes, which falls with the square of the distance.
fn repulsion(groups: &[Group], x: f64, y: f64) -> Point {
    let (mut force, mut next) = ([0.0; 2], 0);
    while next < groups.len() {
        let group = &groups[next];
        let (dx, dy) = (x - group.centre[0], y - group.centre[1]);
        let distance = (dx * dx + dy * dy).sqrt();
        if group.size > FAR * distance {
            next += 1;
            continue;
        }
        if distance > 1e-9 {
            let push = 0.6 * group.weight / (distance * distance * distance);
            force = [force[0] + dx * push, force[1] + dy * push];
        }
        next = group.end;
    }
    force
}
