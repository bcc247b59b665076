//! The rules of a CHP unit's operating region.

use super::checker::{Checker, Rule};
use crate::case::Chp;
use crate::{Place, unit};

/// More corners or limits than any real unit has. Finding the corners takes cubic time.
const MOST_EDGES: usize = 100;

impl Checker<'_> {
    pub(super) fn region(&mut self, place: &Place, chp: &Chp) {
        let key = if chp.corners.is_empty() { "limits" } else { "corners" };
        let mut numbers = chp.corners.iter().flatten().chain(chp.limits.iter().flatten());
        if !numbers.all(|&number| self.number(place, key, number, Rule::Any)) {
            return;
        }
        let fault = if chp.corners.is_empty() == chp.limits.is_empty() {
            Some((
                "it needs exactly one of corners and limits".into(),
                "give its region as corners = [[P, H], ...], or as limits = [[A, B, D], ...]",
            ))
        } else if chp.corners.len().max(chp.limits.len()) > MOST_EDGES {
            Some((format!("its region has more than {MOST_EDGES} edges"), "simplify it"))
        } else if chp.limits.is_empty() {
            corners_fault(chp)
        } else {
            limits_fault(chp)
        };
        if let Some((problem, remedy)) = fault {
            self.error(&place.key(key), problem, remedy);
        }
    }
}

fn corners_fault(chp: &Chp) -> Option<(String, &'static str)> {
    let (corners, rows) = (&chp.corners, unit::half_planes(chp));
    let size = corners.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
    let depth = |row: &[f64; 3], corner: &[f64; 2]| row[2] - row[0] * corner[0] - row[1] * corner[1];
    if rows.is_empty() {
        return Some(("its corners are one point".into(), "give at least two different corners"));
    }
    if rows.iter().any(|row| corners.iter().any(|corner| depth(row, corner) < -1e-9 * size)) {
        return Some((
            "its corners do not go round a convex region".into(),
            "list them in order round the region, and leave out any that lies inside it",
        ));
    }
    let is_flat = corners.iter().all(|corner| depth(&rows[0], corner) <= 1e-9 * size);
    (corners.len() > 2 && is_flat)
        .then(|| ("its corners lie on one line".into(), "for a back-pressure line, give only its two ends"))
}

fn limits_fault(chp: &Chp) -> Option<(String, &'static str)> {
    if let Some(k) = chp.limits.iter().position(|row| row[0].hypot(row[1]) < 1e-12) {
        return Some((format!("limit {} has A = B = 0", k + 1), "remove that row"));
    }
    let rows = unit::half_planes(chp);
    // If the region is open, it is so along one of its edges.
    let mut directions = rows.iter().flat_map(|&[a, b, _]| [[b, -a], [-b, a]]);
    if directions.any(|[p, h]| rows.iter().all(|row| row[0] * p + row[1] * h <= 1e-12)) {
        return Some((
            "its limits leave the region open".into(),
            "add the missing limits, such as [0, -1, 0] for H ≥ 0 and [-1, 0, 0] for P ≥ 0",
        ));
    }
    unit::corners(chp)
        .is_empty()
        .then(|| ("no point meets all of its limits".into(), "check the signs: each row means A·P + B·H ≤ D"))
}
