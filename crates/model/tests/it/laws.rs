//! The curves, and the shapes that the cuts and the propagation rely on.

use std::f64::consts::PI;

use heatwatt_model::{Blueprint, Form, Law, Span};
use heatwatt_network::{Losses, Regulation};
use heatwatt_solver::Curve;

use crate::network;

/// The fall in differential pressure along 1 km of twin pipe, with water of 1000 kg/m³ and 0.001 Pa·s.
fn friction(diameter_m: f64, roughness_mm: f64) -> Law {
    let tables = format!(
        "boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 9 }}]
        [heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 100
        return_min_c = 40
        return_max_c = 60
        hydraulics = {{ density_kg_m3 = 1000, viscosity_pa_s = 0.001, roughness_mm = {roughness_mm} }}
        node = [{{ id = 'a' }}, {{ id = 'b' }}]
        consumer = [{{ id = 'town', node = 'b', load_mw = 1, flow_max_kg_s = 50 }}]
        plant = [{{ id = 'works', node = 'a', supply_c = 90, flow_max_kg_s = 50 }}]
        [[heat.pipe]]
        id = 'main'
        from = 'a'
        to = 'b'
        length_m = 1000
        loss_w_per_m_k = 0.3
        flow_max_kg_s = 50
        diameter_m = {diameter_m}"
    );
    let network = network(1, &tables);
    let blueprint = Blueprint::new(&network, Regulation::Quantity, Losses::Exact, Form::Full);
    blueprint.model(&Span::new(0..1)).hydraulics()[0].curve
}

fn frictions() -> impl Iterator<Item = Law> {
    [0.02, 0.1, 1.0]
        .into_iter()
        .flat_map(|diameter| [0.0, 0.1, 1.0].map(|roughness| friction(diameter, roughness)))
}

/// From a drip to a river.
fn flows() -> impl Iterator<Item = f64> {
    (-80..80).map(|step| 1.13_f64.powi(step))
}

#[test]
fn friction_solves_colebrooks_equation() {
    for (reynolds, roughness_mm) in [(4e3, 0.1), (1e5, 0.0), (1e5, 0.1), (1e7, 1.0)] {
        let flow = reynolds * PI * 0.1 * 0.001 / 4.0;
        let speed = flow / (1000.0 * PI * 0.05 * 0.05);
        let one_pipe_pa = friction(0.1, roughness_mm).at(flow)[0] * 1e5 / 2.0;
        let root = (one_pipe_pa / (1000.0 / 0.1 * 1000.0 * speed * speed / 2.0)).sqrt();
        let miss = 1.0 / root + 2.0 * (roughness_mm / 370.0 + 2.51 / (reynolds * root)).log10();
        assert!(miss.abs() < 1e-9, "{reynolds}, {roughness_mm}: {miss}");
    }
}

#[test]
fn friction_is_odd_and_convex_and_grows_no_faster_than_the_square() {
    for law in frictions() {
        assert_eq!(law.at(0.0)[0], 0.0);
        for flow in flows() {
            let ([drop, slope, _], [next, next_slope, _]) = (law.at(flow), law.at(1.13 * flow));
            assert_eq!(law.at(-flow)[0], -drop);
            assert!(0.0 < slope && slope < next_slope, "{law:?} at {flow}");
            assert!(drop + 0.13 * flow * slope < next && next < drop * 1.13 * 1.13, "{law:?} at {flow}");
        }
    }
}

#[test]
fn the_loss_is_concave_and_stays_under_its_taylor_line() {
    let law = Law::loss(0.004, 0.07);
    assert_eq!(law.at(0.0), [0.0, 0.004, 0.0]);
    for flow in flows() {
        let [loss, slope, curvature] = law.at(flow);
        assert!((loss - 0.004 * flow * (1.0 - (-0.07 / flow).exp())).abs() <= 1e-9 * loss, "{flow}");
        assert!(loss < 0.004 * 0.07 && slope > 0.0 && curvature <= 0.0, "{flow}");
    }
}

#[test]
fn slopes_and_curvatures_are_the_derivatives() {
    for law in frictions().chain([Law::loss(0.004, 0.07), Law::Line(3.0)]) {
        for flow in flows() {
            let ([before, after], at) = ([0.9999, 1.0001].map(|factor| law.at(factor * flow)), law.at(flow));
            for order in 0..2 {
                let difference = (after[order] - before[order]) / (2e-4 * flow);
                let allowed = 1e-5 * difference.abs() + 1e-6 * at[order].abs() / flow;
                assert!((at[order + 1] - difference).abs() <= allowed, "{law:?} at {flow}, order {order}");
            }
        }
    }
}
