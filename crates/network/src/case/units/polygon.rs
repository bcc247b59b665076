//! Regions that are not convex: their hull, and their cutting into convex pieces.

type Point = [f64; 2];

/// Twice the signed area of a triangle: positive if it turns left.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// An area that is rounding, at the size of these corners.
fn no_area(corners: &[Point]) -> f64 {
    1e-12 * corners.iter().flatten().fold(0.0, |most: f64, value| most.max(value * value))
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> + Clone + '_ {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// The corners anticlockwise, without any that repeats the one before it.
fn anticlockwise(corners: &[Point]) -> Vec<Point> {
    let mut ring: Vec<Point> = sides(corners).filter(|(a, b)| a != b).map(|side| side.0).collect();
    if sides(&ring).map(|(a, b)| turn([0.0; 2], a, b)).sum::<f64>() < 0.0 {
        ring.reverse();
    }
    ring
}

/// Whether no corner lies outside any edge, by more than a billionth of their size.
pub(super) fn is_convex(corners: &[Point]) -> bool {
    let ring = anticlockwise(corners);
    let give = 1e-9 * ring.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
    sides(&ring).all(|(a, b)| ring.iter().all(|&c| turn(a, b, c) >= -give * (b[0] - a[0]).hypot(b[1] - a[1])))
}

/// Whether edges meet only where one ends and the next begins.
pub(super) fn is_simple(corners: &[Point]) -> bool {
    let (ring, flat) = (anticlockwise(corners), no_area(corners));
    let lies_on = |(a, b): (Point, Point), c: Point| {
        turn(a, b, c).abs() <= flat && (c[0] - a[0]) * (c[0] - b[0]) + (c[1] - a[1]) * (c[1] - b[1]) <= 0.0
    };
    let parts = |(a, b): (Point, Point), (c, d): (Point, Point)| turn(a, b, c) * turn(a, b, d) < 0.0;
    sides(&ring).enumerate().all(|(i, own)| {
        sides(&ring).enumerate().filter(|&(j, _)| j != i).all(|(j, other)| {
            let is_next = j == (i + 1) % ring.len();
            (is_next || !lies_on(own, other.0)) && !(parts(own, other) && parts(other, own))
        })
    })
}

/// The convex hull, by Andrew's monotone chain.
pub(super) fn hull(corners: &[Point]) -> Vec<Point> {
    let (mut points, mut hull) = (corners.to_vec(), Vec::new());
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    for _ in 0..2 {
        let start = hull.len();
        for &point in &points {
            while matches!(hull[start..], [.., a, b] if turn(a, b, point) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

/// Convex polygons that together are a simple one; none if it is convex itself.
///
/// Ears are clipped, and neighbours are joined while that leaves them convex (Hertel and Mehlhorn, 1983).
pub(super) fn convex_pieces(corners: &[Point]) -> Vec<Vec<Point>> {
    if is_convex(corners) {
        return Vec::new();
    }
    let mut pieces = triangles(anticlockwise(corners), no_area(corners));
    loop {
        let mut pairs = (0..pieces.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let Some((i, j, both)) = pairs.find_map(|(i, j)| Some((i, j, joined(&pieces[i], &pieces[j])?)))
        else {
            return pieces;
        };
        pieces[i] = both;
        pieces.remove(j);
    }
}

fn triangles(mut ring: Vec<Point>, flat: f64) -> Vec<Vec<Point>> {
    let mut triangles = Vec::new();
    while ring.len() > 2 {
        let round = |i: usize| [ring.len() - 1, 0, 1].map(|step| ring[(i + step) % ring.len()]);
        let is_flat = |[a, b, c]: [Point; 3]| turn(a, b, c).abs() <= flat;
        let is_ear = |ear @ [a, b, c]: [Point; 3]| {
            let holds = |&point: &Point| sides(&ear).all(|(from, to)| turn(from, to, point) >= -flat);
            turn(a, b, c) > 0.0 && !ring.iter().filter(|point| !ear.contains(point)).any(holds)
        };
        let find = |test: &dyn Fn([Point; 3]) -> bool| (0..ring.len()).find(|&i| test(round(i)));
        // Every simple polygon has an ear, so the last choice is only for one that rounding has spoilt.
        let tip = find(&is_flat).or_else(|| find(&is_ear)).unwrap_or(0);
        triangles.extend((!is_flat(round(tip))).then(|| round(tip).to_vec()));
        ring.remove(tip);
    }
    triangles
}

/// Two pieces as one, if they share an edge and are convex together.
fn joined(first: &[Point], second: &[Point]) -> Option<Vec<Point>> {
    let shared = |(i, (a, b))| Some((i, sides(second).position(|side| side == (b, a))?));
    let (i, j) = sides(first).enumerate().find_map(shared)?;
    let after = |ring: &[Point], edge: usize| -> Vec<Point> {
        ring.iter().copied().cycle().skip(edge + 1).take(ring.len() - 1).collect()
    };
    Some([after(first, i), after(second, j)].concat()).filter(|both| is_convex(both))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn area(ring: &[Point]) -> f64 {
        0.5 * sides(ring).map(|(a, b)| turn([0.0; 2], a, b)).sum::<f64>().abs()
    }

    #[test]
    fn the_pieces_of_a_star_are_convex_and_have_its_area() {
        for tips in 2..12 {
            let corner = |k: usize| {
                let (angle, radius) =
                    (std::f64::consts::PI * k as f64 / tips as f64, [9.0, 2.0, 7.0, 3.0][k % 4]);
                [20.0 + radius * angle.cos(), 20.0 + radius * angle.sin()]
            };
            let star: Vec<Point> = (0..2 * tips).map(corner).collect();
            let pieces = convex_pieces(&star);
            assert!(is_simple(&star) && pieces.iter().all(|piece| is_convex(piece)));
            let total: f64 = pieces.iter().map(|piece| area(piece)).sum();
            assert!(is_convex(&star) || (total - area(&star)).abs() < 1e-9, "{tips} tips");
        }
    }

    #[test]
    fn an_l_has_two_pieces_and_a_bow_tie_is_refused() {
        let l = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
        assert_eq!(convex_pieces(&l).len(), 2);
        assert_eq!(area(&hull(&l)), 3.5);
        assert!(!is_simple(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 3.0]]));
    }
}
