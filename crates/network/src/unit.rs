//! Every kind of unit in one form: a unit is the capabilities that it has.
//!
//! The model and the audit read this form alone, so a new kind of unit needs only its table and
//! its entry in [`lower`].

use crate::case::{Case, Chp, Cost, Emissions, Series};
use crate::{BusId, PlantId, named_choices};

/// The table that a unit comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum UnitKind {
    Thermal,
    Renewable,
    Market,
    Chp,
    Boiler,
    HeatPump,
    HeatStorage,
    Battery,
}

named_choices!(UnitKind, "kind of unit", {
    Thermal => "thermal",
    Renewable => "renewable",
    Market => "market",
    Chp => "chp",
    Boiler => "boiler",
    HeatPump => "heat_pump",
    HeatStorage => "heat_storage",
    Battery => "battery",
});

/// One of a unit's two outputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// P, fed to its bus.
    Power,
    /// H, fed to its plant.
    Heat,
}

/// A limit on how fast an output changes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ramp {
    /// The output that is limited.
    pub output: Output,
    /// The fastest change.
    pub mw_per_h: f64,
    /// The output before the first period, if known.
    pub initial_mw: Option<f64>,
}

/// A unit's store of energy, which its one output charges (negative) or discharges (positive).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Store {
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// The level at the start, and the least at the end.
    pub initial_mwh: f64,
    /// The share of the level lost each hour.
    pub loss_per_h: f64,
    /// The share of what is drawn that is stored.
    pub charge_efficiency: f64,
    /// The share of what is taken out that is delivered.
    pub discharge_efficiency: f64,
}

/// A unit of any kind. It has a power output if it has a bus, and a heat output if it has a plant.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// Its name.
    pub id: String,
    /// The table that it comes from.
    pub kind: UnitKind,
    /// The bus that it feeds.
    pub bus: Option<BusId>,
    /// The plant that it feeds.
    pub plant: Option<PlantId>,
    /// The least and greatest P, where they are given as such.
    pub power_mw: Option<(Series, Series)>,
    /// The least and greatest H, where they are given as such.
    pub heat_mw: Option<(Series, Series)>,
    /// Rows `[A, B, D]` for A·P + B·H ≤ D, scaled so that a miss is in MW.
    pub region: Vec<[f64; 3]>,
    /// The corners `[P, H]` of that region, in order round it.
    pub corners: Vec<[f64; 2]>,
    /// If present, P = −H / COP.
    pub cop: Option<Series>,
    /// Its store of energy.
    pub store: Option<Store>,
    /// Its ramp limit.
    pub ramp: Option<Ramp>,
    /// Its cost per hour, without CO2.
    pub cost: Cost,
    /// Its emissions.
    pub co2_t_per_mwh: Emissions,
}

impl Unit {
    fn bare(id: &str, kind: UnitKind, bus: Option<BusId>, plant: Option<PlantId>) -> Self {
        Self {
            id: id.to_owned(),
            kind,
            bus,
            plant,
            power_mw: None,
            heat_mw: None,
            region: Vec::new(),
            corners: Vec::new(),
            cop: None,
            store: None,
            ramp: None,
            cost: Cost::default(),
            co2_t_per_mwh: Emissions::default(),
        }
    }
}

/// The units of a valid case, table by table.
pub(crate) fn lower(case: &Case, bus: impl Fn(&str) -> BusId, plant: impl Fn(&str) -> PlantId) -> Vec<Unit> {
    macro_rules! producer {
        ($item:ident, $kind:expr, $bus:expr, $plant:expr, $output:expr) => {
            Unit {
                cost: $item.cost.clone(),
                co2_t_per_mwh: $item.co2_t_per_mwh.clone(),
                ramp: $item.ramp_mw_per_h.map(|mw_per_h| Ramp {
                    output: $output,
                    mw_per_h,
                    initial_mw: $item.initial_mw,
                }),
                ..Unit::bare(&$item.id, $kind, $bus, $plant)
            }
        };
    }
    let mut units = Vec::new();
    let generators = [
        (UnitKind::Thermal, &case.thermal),
        (UnitKind::Renewable, &case.renewable),
        (UnitKind::Market, &case.market),
    ];
    for (kind, table) in generators {
        units.extend(table.iter().map(|u| Unit {
            power_mw: Some((u.p_min_mw.clone(), u.p_max_mw.clone())),
            ..producer!(u, kind, Some(bus(&u.bus)), None, Output::Power)
        }));
    }
    units.extend(case.chp.iter().map(|u| Unit {
        region: half_planes(u),
        corners: corners(u),
        ..producer!(u, UnitKind::Chp, Some(bus(&u.bus)), Some(plant(&u.plant)), Output::Power)
    }));
    units.extend(case.boiler.iter().map(|u| Unit {
        heat_mw: Some((u.h_min_mw.clone(), u.h_max_mw.clone())),
        ..producer!(u, UnitKind::Boiler, None, Some(plant(&u.plant)), Output::Heat)
    }));
    units.extend(case.heat_pump.iter().map(|u| Unit {
        heat_mw: Some((u.h_min_mw.clone(), u.h_max_mw.clone())),
        cop: Some(u.cop.clone()),
        ..producer!(u, UnitKind::HeatPump, Some(bus(&u.bus)), Some(plant(&u.plant)), Output::Heat)
    }));
    units.extend(case.heat_storage.iter().map(|u| Unit {
        heat_mw: Some(((-u.charge_max_mw).into(), u.discharge_max_mw.into())),
        store: Some(Store {
            capacity_mwh: u.capacity_mwh,
            initial_mwh: u.initial_mwh,
            loss_per_h: u.loss_per_h,
            charge_efficiency: 1.0,
            discharge_efficiency: 1.0,
        }),
        ..Unit::bare(&u.id, UnitKind::HeatStorage, None, Some(plant(&u.plant)))
    }));
    units.extend(case.battery.iter().map(|u| Unit {
        power_mw: Some(((-u.charge_max_mw).into(), u.discharge_max_mw.into())),
        store: Some(Store {
            capacity_mwh: u.capacity_mwh,
            initial_mwh: u.initial_mwh,
            loss_per_h: u.loss_per_h,
            charge_efficiency: u.charge_efficiency,
            discharge_efficiency: u.discharge_efficiency,
        }),
        ..Unit::bare(&u.id, UnitKind::Battery, Some(bus(&u.bus)), None)
    }));
    units
}

/// The region (14b) as unit-length rows. A region without area is closed at its two ends.
pub(crate) fn half_planes(chp: &Chp) -> Vec<[f64; 3]> {
    let mut rows = chp.limits.clone();
    let points = &chp.corners;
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
    let scaled = rows.into_iter().map(|row| row.map(|value| value / row[0].hypot(row[1])));
    scaled.filter(|row| row[0].is_finite()).collect()
}

/// The corners of the region: as given, or where its limits meet. Empty if the region is.
pub(crate) fn corners(chp: &Chp) -> Vec<[f64; 2]> {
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
