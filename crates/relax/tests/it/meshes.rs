//! The bounds on a mesh, held against simulated states of a real one.

use heatwatt_model::{Blueprint, Form, Span};
use heatwatt_network::case::Case;
use heatwatt_network::{Losses, Network, Regulation};
use heatwatt_physics::{Settings, simulate};
use heatwatt_relax::{McCormick, Relaxation, Relaxed, Strengthened, propagate};
use heatwatt_solver::Native;

use crate::holds::assert_holds;
use crate::random::Dice;

fn verbier() -> Case {
    toml::from_str(heatwatt_fixtures::find("verbier-hour").unwrap().toml).unwrap()
}

/// Consumers that draw anything from the least to nearly the most that they may, and any share for the second plant.
fn random_settings(network: &Network, dice: &mut Dice) -> Settings {
    let mut settings = Settings::default();
    settings.plants.entry("HS1".into()).or_default().load_share = Some(dice.between(0.15, 0.8).into());
    let wasteful = dice.pick(&[0.0, 0.1, 0.6]);
    for consumer in network.consumers() {
        let most = consumer.flow_max_kg_s.unwrap();
        if network.at(&consumer.load_mw, 0) < 3e-3 || dice.chance(wasteful) {
            settings.consumers.entry(consumer.id.clone()).or_default().flow_kg_s =
                Some((most * dice.between(0.5, 0.9)).into());
        }
    }
    settings
}

#[test]
fn every_simulated_state_of_verbier_lies_in_its_relaxation() {
    let mut states = 0;
    for seed in 0..16 {
        let (mut case, mut dice) = (verbier(), Dice::new(seed));
        let heat = case.heat.as_mut().unwrap();
        // A low limit lets the water be as cold as it comes, and leaves the bounds nothing else to rest on.
        heat.supply_min_c = Some(dice.pick(&[62.0, 20.0]));
        heat.plant[1].supply_c = Some(dice.pick(&[81.81, 74.0]).into());
        let network = Network::new(case).unwrap();
        let plan = simulate(&network, &random_settings(&network, &mut dice));
        let Some(plan) = plan.ok().filter(|plan| plan.feasible) else { continue };
        let form = dice.pick(&[Form::Skeleton, Form::Skeleton, Form::Reduced]);
        let blueprint = Blueprint::new(&network, Regulation::Quantity, Losses::Exact, form);
        let model = blueprint.model(&Span::new(0..1));
        let mut point = vec![0.0; model.program().vars().len()];
        model.read_plan(&plan, &mut point);
        let bounds = propagate(&model, model.bounds()).unwrap();
        assert_holds(&format!("seed {seed}"), &model, &Strengthened.relax(&model, &bounds), &point, 1e-7);
        states += 1;
    }
    assert!(states >= 8, "{states}");
}

#[test]
fn the_pipes_of_a_ring_lose_their_heat_whichever_way_they_run() {
    // Three houses on a ring of four pipes, each of 100 W/K. One pipe may be still, and the others lose
    // about 100 W/K on 70 K out and 30 K back: 30 kW beside 3 MW of load.
    let pipe = |(from, to)| {
        format!(
            "{{ id = '{from}{to}', from = '{from}', to = '{to}', length_m = 500, loss_w_per_m_k = 0.2, flow_max_kg_s = 500 }}"
        )
    };
    let house =
        |at| format!("{{ id = '{at}', node = '{at}', load_mw = 1, flow_max_kg_s = 20, return_min_c = 40 }}");
    let case = format!(
        "format = 1
        name = 'ring'
        horizon.periods = 1
        boiler = [{{ id = 'boiler', plant = 'works', h_max_mw = 9, cost.h = 1000 }}]
        [heat]
        ambient_c = 10
        supply_min_c = 50
        supply_max_c = 100
        return_min_c = 15
        return_max_c = 80
        reversible = true
        node = [{{ id = 'w' }}, {{ id = 'a' }}, {{ id = 'b' }}, {{ id = 'c' }}]
        pipe = [{}]
        consumer = [{}]
        plant = [{{ id = 'works', node = 'w', supply_c = 80, flow_max_kg_s = 60 }}]",
        [("w", "a"), ("a", "b"), ("b", "c"), ("c", "w")].map(pipe).join(","),
        ["a", "b", "c"].map(house).join(","),
    );
    let network = Network::new(toml::from_str(&case).unwrap()).unwrap();
    let blueprint = Blueprint::new(&network, Regulation::Quantity, Losses::Exact, Form::Skeleton);
    let model = blueprint.model(&Span::new(0..1));
    let bounds = propagate(&model, model.bounds()).unwrap();
    let [plain_kw, strengthened_kw] = [&McCormick as &dyn Relaxation, &Strengthened].map(|relaxation| {
        Relaxed::of(&relaxation.relax(&model, &bounds), &Native).unwrap().lower_bound - 3000.0
    });
    assert!(plain_kw < 3.0 && (28.0..30.0).contains(&strengthened_kw), "{plain_kw}, {strengthened_kw}");
}
