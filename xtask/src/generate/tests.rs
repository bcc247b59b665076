//! The towns are valid and can be run, and the planner does better on them than any simulated operation.

use heatwatt_network::{Network, Regulation};
use heatwatt_physics::{Settings, audit, simulate};
use heatwatt_planner::{Options, solve};

use super::town::Random;
use super::{CaseFile, Kind};

fn network(kind: Kind, nodes: usize, seed: u64, hours: impl IntoIterator<Item = u8>) -> Network {
    let file = CaseFile { kind, nodes, seed, hours: hours.into_iter().collect() };
    let network = Network::new(toml::from_str(&file.to_string()).unwrap()).unwrap();
    assert_eq!((network.nodes().len(), network.warnings()), (nodes, &[][..]), "{}", file.name());
    network
}

#[test]
fn radial_towns_are_valid_and_can_be_operated() {
    for (nodes, seeds) in [(10, 40), (11, 10), (40, 10), (300, 2)] {
        for seed in 0..seeds {
            let network = network(Kind::Radial { hydraulics: seed % 2 == 1 }, nodes, seed, 0..24);
            network.supports(Regulation::Quality).unwrap();
            let plan = simulate(&network, &Settings::default()).unwrap();
            assert_eq!(audit(&network, &plan).unwrap().misses, [], "{nodes} nodes, seed {seed}");
        }
    }
}

#[test]
fn the_seed_decides_the_town() {
    for kind in [Kind::Radial { hydraulics: false }, Kind::Meshed] {
        let pipes = |seed| network(kind, 50, seed, 0..1).pipes().to_vec();
        assert_eq!(pipes(7), pipes(7));
        assert_ne!(pipes(7), pipes(8));
    }
}

#[test]
fn meshed_towns_have_what_surveyed_networks_have() {
    (0..20).for_each(|seed| drop(network(Kind::Meshed, 10, seed, 0..1)));
    let town = network(Kind::Meshed, 1000, 1, 0..1);
    let loops = town.pipes().len() + 1 - town.nodes().len();
    assert!(loops >= 10 && town.plants().len() >= 2, "{loops} loops");
    assert!(town.pipes().iter().any(|pipe| pipe.length_m < 1.0));
    let loads: Vec<f64> = town.consumers().iter().map(|consumer| town.at(&consumer.load_mw, 0)).collect();
    assert!(loads.iter().any(|&load| load < 2e-3) && loads.iter().any(|&load| load > 0.08));
}

/// Settings that an operator might try, which are not those that the planner starts from.
fn random_settings(network: &Network, random: &mut Random) -> Settings {
    let mut settings = Settings::default();
    for plant in &network.plants()[1..] {
        let share = random.between(-0.05, 0.2).max(0.0);
        settings.plants.entry(plant.id.clone()).or_default().load_share = Some(share.into());
    }
    settings
}

#[test]
fn an_operable_meshed_town_gets_a_plan_no_dearer_than_its_simulation_and_a_bound_below_both() {
    let operable = (0..).filter_map(|seed| {
        let mut random = Random(seed);
        let network = network(Kind::Meshed, 30 + random.below(70), seed, [random.below(24) as u8]);
        let tries = (0..4).filter_map(|_| simulate(&network, &random_settings(&network, &mut random)).ok());
        let cost = tries.filter(|plan| plan.feasible).map(|plan| plan.cost).reduce(f64::min)?;
        (network.pipes().len() >= network.nodes().len()).then_some((network, cost))
    });
    for (network, simulated) in operable.take(200) {
        let name = &network.case().name;
        let plan =
            solve(&network, &Options::default(), &()).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(plan.feasible && plan.notes.is_empty(), "{name}: {:?}", plan.notes);
        assert!(plan.cost <= simulated * (1.0 + 1e-6), "{name}: {} against {simulated}", plan.cost);
        let bound = plan.lower_bound.unwrap();
        assert!(bound <= simulated && bound > 0.8 * plan.cost, "{name}: {bound} for {}", plan.cost);
    }
}
