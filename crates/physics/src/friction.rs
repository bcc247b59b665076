//! Darcy–Weisbach friction with Colebrook's factor, and the power of pumps.

use std::f64::consts::{LN_10, PI};

use heatwatt_network::case::{Hydraulics, Pipe, Pump};

use crate::{PA_PER_BAR, W_PER_MW};

/// Colebrook's law holds from this Reynolds number up.
const TURBULENT: f64 = 4000.0;

/// The pressure drop along one pipe as a function of its mass flow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Friction {
    /// The drop over f·m².
    bar_per_flow_squared: f64,
    /// ε / (3.7·D).
    roughness: f64,
    reynolds_per_flow: f64,
    /// `a` and `b` of the drop a·m + b·m² below the turbulent range.
    slow: (f64, f64),
}

impl Friction {
    pub fn new(pipe: &Pipe, water: &Hydraulics) -> Self {
        let diameter = pipe.diameter_m.unwrap_or(f64::NAN);
        let area = PI * diameter * diameter / 4.0;
        let pascal = pipe.length_m / diameter / (2.0 * water.density_kg_m3 * area * area);
        let mut law = Self {
            bar_per_flow_squared: pascal / PA_PER_BAR,
            roughness: pipe.roughness_mm.unwrap_or(water.roughness_mm) * 1e-3 / (3.7 * diameter),
            reynolds_per_flow: 4.0 / (PI * diameter * water.viscosity_pa_s),
            slow: (0.0, 0.0),
        };
        let edge = TURBULENT / law.reynolds_per_flow;
        let (drop, slope) = law.turbulent(edge);
        law.slow = (2.0 * drop / edge - slope, (slope - drop / edge) / edge);
        law
    }

    /// The drop, signed as the flow.
    pub fn drop_bar(&self, flow_kg_s: f64) -> f64 {
        self.drop_and_slope(flow_kg_s).0
    }

    /// The drop and its derivative by the flow, which is positive even at rest.
    pub fn drop_and_slope(&self, flow_kg_s: f64) -> (f64, f64) {
        let size = flow_kg_s.abs();
        let (a, b) = self.slow;
        let (drop, slope) = if size * self.reynolds_per_flow >= TURBULENT {
            self.turbulent(size)
        } else {
            (size * (a + b * size), a + 2.0 * b * size)
        };
        (drop.copysign(flow_kg_s), slope)
    }

    /// Newton's method on x = 1/√f. The equation is concave and rising in x, so it converges.
    fn turbulent(&self, flow_kg_s: f64) -> (f64, f64) {
        let viscous = 2.51 / (self.reynolds_per_flow * flow_kg_s);
        let bend = |x: f64| 2.0 / LN_10 * viscous / (self.roughness + viscous * x);
        let mut x = 7.0;
        for _ in 0..30 {
            let step = (x + 2.0 / LN_10 * (self.roughness + viscous * x).ln()) / (1.0 + bend(x));
            x -= step;
            if step.abs() < 1e-7 {
                break;
            }
        }
        let drop = self.bar_per_flow_squared * (flow_kg_s / x).powi(2);
        (drop, 2.0 * drop / (flow_kg_s * (1.0 + bend(x))))
    }
}

/// What a pump draws for each kg/s that it lifts by one bar.
pub(crate) fn pump_mw_per_kg_s_bar(pump: &Pump, water: &Hydraulics) -> f64 {
    PA_PER_BAR / (water.density_kg_m3 * pump.efficiency * W_PER_MW)
}
