//! Bound propagation.

use heatwatt_model::{Blueprint, Bounds, Form, Span};
use heatwatt_network::{Losses, Network, Regulation};
use heatwatt_relax::{propagate, propagate_within};
use heatwatt_solver::Interval;

use crate::holds::meaningless;
use crate::points::{Trial, for_each_trial};

/// Every value of the point is in the box, but for the temperatures of still water, which mean nothing.
fn assert_holds(trial: &Trial<'_>, bounds: Option<Bounds>) {
    let bounds = bounds.unwrap_or_else(|| panic!("{}: a box with a true point is called empty", trial.name));
    let (model, point) = (trial.model, trial.point);
    let meaningless = meaningless(model, point);
    for var in model.program().vars().filter(|var| !meaningless.contains(var)) {
        let (value, range) = (point[var.index()], bounds[var]);
        assert!(
            range.widen(1e-6 * value.abs().max(1.0)).covers(Interval::point(value)),
            "{}: {:?} is {value}, outside {range:?}",
            trial.name,
            model.var_label(var)
        );
    }
}

#[test]
fn propagation_never_cuts_off_a_true_point() {
    for_each_trial(1000..1250, |trial| {
        assert_holds(&trial, propagate(trial.model, trial.bounds.clone()));
        let settled = propagate(trial.model, trial.model.bounds()).unwrap();
        // A still junction's temperature may lie in one box and not in the other.
        if trial.model.flows().all(|flow| trial.point[flow.index()] > 0.0) {
            assert_holds(&trial, propagate_within(trial.model, &settled, &trial.bounds));
        }
    });
}

/// The propagated range of the one flow in a network whose water can cool by 30 K to 50 K.
fn flow_for(load_mw: f64) -> Option<Interval> {
    let case = format!(
        "format = 1
        name = 'test'
        horizon.periods = 1
        boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 50 }}]
        [heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 100
        return_min_c = 40
        return_max_c = 60
        node = [{{ id = 'n' }}]
        consumer = [{{ id = 'town', node = 'n', load_mw = {load_mw}, flow_max_kg_s = 100 }}]
        plant = [{{ id = 'works', node = 'n', supply_c = 90, flow_max_kg_s = 100 }}]"
    );
    let network = Network::new(toml::from_str(&case).unwrap()).unwrap();
    let blueprint = Blueprint::new(&network, Regulation::Quantity, Losses::Exact, Form::Reduced);
    let model = blueprint.model(&Span::new(0..1));
    let flow = model.flows().next().unwrap();
    propagate(&model, model.bounds()).map(|bounds| bounds[flow])
}

#[test]
fn a_load_pins_its_flow_between_the_greatest_and_the_least_cooling() {
    let flow = flow_for(2.0).unwrap();
    assert!((flow.lo - 2e6 / (4182.0 * 50.0)).abs() < 1e-5, "{flow:?}");
    assert!((flow.hi - 2e6 / (4182.0 * 30.0)).abs() < 1e-5, "{flow:?}");
    assert_eq!(flow_for(0.0), Some(Interval::ZERO));
}

#[test]
fn a_load_is_ruled_out_only_beyond_what_the_water_can_carry() {
    // 100 kg/s cooled by 50 K carry 20.91 MW.
    assert!(flow_for(20.91).is_some());
    assert!(flow_for(20.911).is_none());
}

#[test]
fn a_load_of_any_size_leaves_its_flow_a_range() {
    for load_mw in [1e-300, 5.5e-17, 2e-6, 1e-3] {
        let least = if load_mw > 1e-6 { load_mw / (4182e-6 * 50.0) } else { 0.0 };
        let flow = flow_for(load_mw).unwrap();
        assert!(flow.lo <= least && least <= flow.hi && flow.hi <= 2.0 * least, "{load_mw}: {flow:?}");
    }
}
