//! Combined heat and power units, and their operating regions.

use serde::{Deserialize, Serialize};

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::polygon;
use super::rules::{Rule, Rules};
use super::table::{Running, UnitRow};
use super::unit::{Piece, PowerLoss, Unit};
use crate::case::{Series, is_default};

/// More corners or limits than any real unit has. Finding the corners takes cubic time.
const MOST_EDGES: usize = 100;

/// A combined heat and power unit. Give `corners` or `limits`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Chp {
    /// Its name.
    pub id: String,
    /// The bus that it is connected to.
    pub bus: String,
    /// The plant that it feeds.
    pub plant: String,
    /// Points `[P, H]` in order round its region, convex or not; two make a back-pressure line.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corners: Vec<[f64; 2]>,
    /// Rows `[A, B, D]` for A·P + B·H ≤ D.
    #[serde(default, skip_serializing_if = "is_default")]
    pub limits: Vec<[f64; 3]>,
    /// The power lost per MW of heat and per kelvin of supply temperature above `rated_supply_c`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p_loss_per_k: Option<f64>,
    /// The supply temperature at which its region holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rated_supply_c: Option<f64>,
    /// Its cost per hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Cost,
    /// Its emissions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub co2_t_per_mwh: Emissions,
    /// The fastest change of its power output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ramp_mw_per_h: Option<f64>,
    /// Its power output before the first period, from which it ramps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_mw: Option<f64>,
    /// 1 while it can run, and 0 for an outage.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Series>,
    /// Lets the planner switch it on and off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commitment: Option<Commitment>,
}

impl UnitRow for Chp {
    fn id(&self) -> &str {
        &self.id
    }

    fn bus(&self) -> Option<&str> {
        Some(&self.bus)
    }

    fn plant(&self) -> Option<&str> {
        Some(&self.plant)
    }

    fn available(&self) -> Option<&Series> {
        self.available.as_ref()
    }

    fn running(&self) -> Running<'_> {
        Running {
            commitment: self.commitment.as_ref(),
            ramp_mw_per_h: self.ramp_mw_per_h,
            initial_mw: self.initial_mw,
        }
    }

    fn check(&self, rules: &mut dyn Rules) {
        check_region(self, rules);
        check_power_loss(self, rules);
        rules.cost(&self.cost, &self.co2_t_per_mwh);
    }

    fn lower(&self, bare: Unit) -> Unit {
        let pieces = polygon::convex_pieces(&self.corners);
        let loss = self.p_loss_per_k.zip(self.rated_supply_c);
        Unit {
            region: if pieces.is_empty() { half_planes(self) } else { edges(&polygon::hull(&self.corners)) },
            corners: corners(self),
            pieces: pieces.into_iter().map(|corners| Piece { region: edges(&corners), corners }).collect(),
            power_loss: loss.map(|(per_k, rated_supply_c)| PowerLoss { per_k, rated_supply_c }),
            cost: self.cost.clone(),
            co2_t_per_mwh: self.co2_t_per_mwh.clone(),
            ..bare
        }
    }
}

fn check_power_loss(chp: &Chp, rules: &mut dyn Rules) {
    const BOTH: &str = "give both p_loss_per_k and rated_supply_c, or neither";
    match (chp.p_loss_per_k, chp.rated_supply_c) {
        (Some(per_k), Some(rated_c)) => {
            if rules.number("p_loss_per_k", per_k, Rule::NotNegative) && per_k > 0.05 {
                let problem = format!("p_loss_per_k = {per_k} looks like per cent");
                rules.error(
                    "p_loss_per_k",
                    problem,
                    "give MW of power per MW of heat and kelvin, such as 0.002",
                );
            }
            rules.temperature("rated_supply_c", &rated_c.into());
        }
        (Some(_), None) => rules.error("rated_supply_c", "rated_supply_c is missing".into(), BOTH),
        (None, Some(_)) => rules.error("p_loss_per_k", "p_loss_per_k is missing".into(), BOTH),
        (None, None) => {}
    }
}

fn check_region(chp: &Chp, rules: &mut dyn Rules) {
    let key = if chp.corners.is_empty() { "limits" } else { "corners" };
    let mut numbers = chp.corners.iter().flatten().chain(chp.limits.iter().flatten());
    if !numbers.all(|&number| rules.number(key, number, Rule::Any)) {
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
        rules.error(key, problem, remedy);
    }
}

fn corners_fault(chp: &Chp) -> Option<(String, &'static str)> {
    let (corners, rows) = (&chp.corners, half_planes(chp));
    let size = corners.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
    let depth = |row: &[f64; 3], corner: &[f64; 2]| row[2] - row[0] * corner[0] - row[1] * corner[1];
    if rows.is_empty() {
        return Some(("its corners are one point".into(), "give at least two different corners"));
    }
    if corners.len() > 2 && corners.iter().all(|corner| depth(&rows[0], corner).abs() <= 1e-9 * size) {
        return Some((
            "its corners lie on one line".into(),
            "for a back-pressure line, give only its two ends",
        ));
    }
    (!polygon::is_convex(corners) && !polygon::is_simple(corners))
        .then(|| ("its edges cross or touch each other".into(), "list the corners in order round the region"))
}

fn limits_fault(chp: &Chp) -> Option<(String, &'static str)> {
    if let Some(k) = chp.limits.iter().position(|row| row[0].hypot(row[1]) < 1e-12) {
        return Some((format!("limit {} has A = B = 0", k + 1), "remove that row"));
    }
    let rows = half_planes(chp);
    // If the region is open, it is so along one of its edges.
    let mut directions = rows.iter().flat_map(|&[a, b, _]| [[b, -a], [-b, a]]);
    if directions.any(|[p, h]| rows.iter().all(|row| row[0] * p + row[1] * h <= 1e-12)) {
        return Some((
            "its limits leave the region open".into(),
            "add the missing limits, such as [0, -1, 0] for H ≥ 0 and [-1, 0, 0] for P ≥ 0",
        ));
    }
    corners(chp)
        .is_empty()
        .then(|| ("no point meets all of its limits".into(), "check the signs: each row means A·P + B·H ≤ D"))
}

/// A convex region (14b) as unit-length rows.
fn half_planes(chp: &Chp) -> Vec<[f64; 3]> {
    if chp.corners.is_empty() { unit_length(chp.limits.clone()) } else { edges(&chp.corners) }
}

fn unit_length(rows: Vec<[f64; 3]>) -> Vec<[f64; 3]> {
    let scaled = rows.into_iter().map(|row| row.map(|value| value / row[0].hypot(row[1])));
    scaled.filter(|row| row[0].is_finite()).collect()
}

/// The rows of a convex polygon. One without area is closed at its two ends.
fn edges(points: &[[f64; 2]]) -> Vec<[f64; 3]> {
    let mut rows = Vec::new();
    let edges = || points.iter().zip(points.iter().cycle().skip(1));
    let area: f64 = edges().map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
    let turn = if area < 0.0 { -1.0 } else { 1.0 };
    for (&[p0, h0], &[p1, h1]) in edges() {
        let (a, b) = (turn * (h1 - h0), turn * (p0 - p1));
        rows.push([a, b, a * p0 + b * h0]);
        if points.len() == 2 {
            rows.push([p1 - p0, h1 - h0, (p1 - p0) * p1 + (h1 - h0) * h1]);
        }
    }
    unit_length(rows)
}

/// The corners of the region: as given, or where its limits meet. Empty if the region is.
fn corners(chp: &Chp) -> Vec<[f64; 2]> {
    if !chp.corners.is_empty() {
        return chp.corners.clone();
    }
    let rows = half_planes(chp);
    let mut points: Vec<[f64; 2]> = Vec::new();
    for (i, &[a, b, d]) in rows.iter().enumerate() {
        for &[e, f, g] in &rows[..i] {
            let determinant = a * f - b * e;
            let [p, h] = [(d * f - b * g) / determinant, (a * g - d * e) / determinant];
            let slack = 1e-9 * (1.0 + p.abs() + h.abs());
            let inside = rows.iter().all(|row| row[0] * p + row[1] * h <= row[2] + slack);
            let known = points.iter().any(|q| (q[0] - p).hypot(q[1] - h) <= slack);
            if determinant.abs() > 1e-12 && inside && !known {
                points.push([p, h]);
            }
        }
    }
    let centre = [0, 1].map(|axis| points.iter().map(|q| q[axis]).sum::<f64>() / points.len() as f64);
    let bearing = |q: &[f64; 2]| (q[1] - centre[1]).atan2(q[0] - centre[0]);
    points.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
    points
}
