//! The curves in the model's nonlinear relations.

use std::f64::consts::{LN_10, PI};

use heatwatt_network::Network;
use heatwatt_network::case::{Hydraulics, Line, Pipe, Pump};
use heatwatt_solver::Curve;

/// Below this Reynolds number the Colebrook law gives way to a parabola through the origin.
const TURBULENT_REYNOLDS: f64 = 4000.0;

/// A function of one variable, which is 0 at 0 and never falls.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Law {
    /// This slope times the variable.
    Line(f64),
    /// The exact heat loss per kelvin (7), which is concave in the flow: c·m·(1 − e^(−k/m)).
    #[non_exhaustive]
    Loss {
        /// c, in MW per kg/s and kelvin.
        specific_heat: f64,
        /// k = υL/c.
        decay_kg_s: f64,
    },
    /// The fall in differential pressure along a twin pipe, which is odd, and convex for positive flows.
    Friction(Friction),
    /// How much more power a heat pump draws for each MW at a supply temperature τ than at ambient, which is concave.
    #[non_exhaustive]
    Lift {
        /// The source's absolute temperature, over the share of Carnot's COP.
        source_k: f64,
        /// The absolute temperature from which τ counts.
        ambient_k: f64,
    },
}

impl Law {
    /// The exact heat loss per kelvin.
    pub fn loss(specific_heat: f64, decay_kg_s: f64) -> Self {
        Self::Loss { specific_heat, decay_kg_s }
    }
}

impl Curve for Law {
    #[inline]
    fn at(&self, x: f64) -> [f64; 3] {
        match *self {
            Self::Line(slope) => [slope * x, slope, 0.0],
            Self::Loss { specific_heat: c, decay_kg_s: k } if x * 500.0 <= k => [c * x, c, 0.0],
            Self::Loss { specific_heat: c, decay_kg_s: k } => {
                let ratio = k / x;
                let lost = -(-ratio).exp_m1();
                let kept = 1.0 - lost;
                [c * x * lost, c * (lost - ratio * kept), -c * ratio * ratio * kept / x]
            }
            Self::Lift { source_k, ambient_k } => {
                let supply_k = ambient_k + x;
                let slope = source_k / (supply_k * supply_k);
                [source_k * x / (ambient_k * supply_k), slope, -2.0 * slope / supply_k]
            }
            Self::Friction(friction) => {
                let [drop, slope, curvature] = friction.at(x.abs());
                [drop * x.signum(), slope, curvature * x.signum()]
            }
        }
    }
}

/// The Darcy–Weisbach drop in bar over the supply and the return pipe together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Friction {
    /// The drop is `scale · f · m²`, where 1/√f = −2·log₁₀(`rough` + `viscous` / (m·√f)).
    scale: f64,
    rough: f64,
    viscous: f64,
    turbulent_kg_s: f64,
    /// Below that flow, the drop is a·m + b·m².
    parabola: [f64; 2],
}

impl Friction {
    pub(crate) fn new(pipe: &Pipe, water: &Hydraulics) -> Self {
        let diameter = pipe.diameter_m.unwrap_or(f64::NAN);
        let area = 0.25 * PI * diameter * diameter;
        let flow_per_reynolds = 0.25 * PI * diameter * water.viscosity_pa_s;
        let friction = Self {
            scale: 1e-5 * pipe.length_m / (diameter * water.density_kg_m3 * area * area),
            rough: 1e-3 * pipe.roughness_mm.unwrap_or(water.roughness_mm) / (3.7 * diameter),
            viscous: 2.51 * flow_per_reynolds,
            turbulent_kg_s: TURBULENT_REYNOLDS * flow_per_reynolds,
            parabola: [0.0; 2],
        };
        let edge = friction.turbulent_kg_s;
        let [drop, slope, _] = friction.colebrook(edge);
        Self { parabola: [2.0 * drop / edge - slope, (slope - drop / edge) / edge], ..friction }
    }

    /// The friction of both pipes in series, if they have the same bore and wall.
    pub(crate) fn joined(self, other: Self) -> Option<Self> {
        let parabola = [0, 1].map(|k| self.parabola[k] + other.parabola[k]);
        let is_alike = (self.rough, self.viscous) == (other.rough, other.viscous);
        is_alike.then_some(Self { scale: self.scale + other.scale, parabola, ..self })
    }

    fn at(&self, flow: f64) -> [f64; 3] {
        let [a, b] = self.parabola;
        if flow >= self.turbulent_kg_s {
            self.colebrook(flow)
        } else {
            [flow * (a + b * flow), a + 2.0 * b * flow, 2.0 * b]
        }
    }

    /// Solves for x = 1/√f by Newton's method, and differentiates through the equation.
    fn colebrook(&self, flow: f64) -> [f64; 3] {
        let Self { scale, rough, viscous, .. } = *self;
        let (per_log, mut x) = (2.0 / LN_10, 6.0);
        let stiffness = |x: f64| per_log * viscous / (rough * flow + viscous * x);
        for _ in 0..30 {
            let change = (x + per_log * (rough + viscous * x / flow).ln()) / (1.0 + stiffness(x));
            x = (x - change).max(0.1 * x);
            // Convergence is quadratic, so what is left after such a step is below 1e-12.
            if change.abs() < 1e-5 {
                break;
            }
        }
        let s = stiffness(x);
        let x_slope = x / flow * s / (1.0 + s);
        let s_slope = -s * (rough + viscous * x_slope) / (rough * flow + viscous * x);
        let (w, w_slope) = (flow / x, 1.0 / (x * (1.0 + s)));
        let w_curvature = -w_slope * (x_slope / x + s_slope / (1.0 + s));
        [scale * w * w, 2.0 * scale * w * w_slope, 2.0 * scale * (w_slope * w_slope + w * w_curvature)]
    }
}

/// A pump's electric power per unit of flow and head.
pub(crate) fn pump_mw_per_bar_kg_s(water: &Hydraulics, pump: &Pump) -> f64 {
    0.1 / (water.density_kg_m3 * pump.efficiency)
}

/// MW per radian.
pub(crate) fn susceptance(network: &Network, line: &Line) -> f64 {
    network.case().power.as_ref().map_or(0.0, |power| power.base_mva) / line.reactance_pu
}
