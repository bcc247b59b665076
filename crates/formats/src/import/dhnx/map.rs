//! Where the nodes lie. DHNx keeps degrees in `lat` and `lon`, and people keep plain coordinates there too.

use crate::import::notes::Notes;
use crate::import::sketch::Node;

const METRES_PER_DEGREE: f64 = 111_195.0;
/// No heat network spans this many degrees of latitude, or as far in longitude.
const WIDEST_DEGREES: f64 = 1.0;

/// Turns degrees into metres from the first node, and tells whether they were degrees.
pub(super) fn project(nodes: &mut [Node], notes: &mut Notes) -> bool {
    let mut points: Vec<_> = nodes.iter_mut().flat_map(|node| &mut node.position).collect();
    let Some(&&mut (first_lon, first_lat)) = points.first() else { return false };
    let east = |lon: f64| (lon - first_lon) * first_lat.to_radians().cos();
    let is_near = |(lon, lat): (f64, f64)| {
        lon.abs() <= 180.0
            && lat.abs() < 85.0
            && east(lon).abs().max((lat - first_lat).abs()) < WIDEST_DEGREES
    };
    if !points.iter().all(|point| is_near(**point)) {
        notes.assume(
            "`lat` and `lon` are plain coordinates in metres: as degrees, they would be too far apart.",
        );
        return false;
    }
    let metres = |degrees: f64| (10.0 * METRES_PER_DEGREE * degrees).round() / 10.0;
    for (lon, lat) in &mut points {
        (*lon, *lat) = (metres(east(*lon)), metres(*lat - first_lat));
    }
    true
}
