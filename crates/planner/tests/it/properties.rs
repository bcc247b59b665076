//! What must hold on any network.

use heatwatt_network::Regulation;
use heatwatt_network::case::Case;
use heatwatt_network::plan::Plan;
use heatwatt_physics::{PlantSettings, Settings, simulate};
use heatwatt_planner::{Method, Options, SolveError};

use crate::random::{Dice, Recipe, Sample, features};
use crate::support::{assert_near, at_most, attempt, exact, network, plan, plan_with, using};

/// The result of a solve, or none for a case that is proven infeasible and not known to be feasible.
fn outcome(sample: &Sample, options: &Options) -> Option<Plan> {
    match attempt(&sample.case, options) {
        Ok(plan) => Some(plan),
        Err(SolveError::Infeasible(_)) if !sample.feasible_under.contains(&options.regulation) => None,
        Err(error) => panic!("{}, {}, {}: {error}", sample.case.name, options.method, options.regulation),
    }
}

/// Samples that are known to be feasible.
fn feasible(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Sample> {
    seeds.map(|seed| Recipe::new(seed).sample()).filter(|sample| !sample.feasible_under.is_empty())
}

#[track_caller]
fn assert_bounds(proof: &Plan, point: &Plan) {
    let bound = proof.lower_bound.unwrap_or_else(|| panic!("{}: {} has no bound", proof.case, proof.method));
    assert!(
        at_most(bound, point.cost),
        "{}: {} under {} proves {bound}, but {} under {} costs {}",
        proof.case,
        proof.method,
        proof.regulation,
        point.method,
        point.regulation,
        point.cost
    );
}

#[test]
fn every_case_gets_an_audited_plan_or_a_proof_that_there_is_none() {
    let mut plans = 0;
    for sample in (0..150).map(|seed| Recipe::new(seed).sample()) {
        let [quantity, quality, both] =
            [Regulation::Quantity, Regulation::Quality, Regulation::QualityQuantity]
                .map(|regulation| outcome(&sample, &exact(Method::Certified, regulation)));
        for plan in [&quantity, &quality, &both].into_iter().flatten() {
            // A bound above the cost would have left a note and no bound, and a simulated plan has no prices.
            assert!(
                plan.feasible && plan.lower_bound.is_some() && plan.method == "certified",
                "{}",
                plan.case
            );
            // Whatever one mode can do, the mode that frees everything can do too.
            assert_bounds(both.as_ref().expect("the freest mode has a plan if any has"), plan);
            plans += 1;
        }
    }
    assert!(plans > 380, "{plans}");
}

#[test]
fn no_method_finds_a_plan_below_the_bound_of_another() {
    let methods =
        [Method::None, Method::McCormick, Method::Strengthened, Method::Tightened, Method::Certified];
    for sample in feasible(150..200) {
        for regulation in [Regulation::Quantity, Regulation::QualityQuantity] {
            let plans = methods.map(|method| plan_with(&sample.case, &exact(method, regulation)));
            for point in plans.iter().filter(|plan| plan.feasible) {
                plans.iter().for_each(|proof| assert_bounds(proof, point));
            }
        }
    }
}

#[test]
fn the_envelopes_only_raise_the_optimum() {
    for seed in 200..260 {
        // Without batteries, a relaxation's cost is its optimum.
        let case = Recipe { tied: false, strained: false, ..Recipe::new(seed) }.sample().case;
        let [none, mccormick] = [Method::None, Method::McCormick]
            .map(|method| plan_with(&case, &exact(method, Regulation::Quantity)).cost);
        assert!(at_most(none, mccormick), "{seed}: {none} > {mccormick}");
    }
}

/// Settings that an operator might try: one temperature drop, and a share of the load for each plant.
fn random_settings(case: &Case, dice: &mut Dice) -> Settings {
    let heat = case.heat.as_ref().unwrap();
    let mut settings = Settings::default();
    settings.drop_k = Some(dice.between(12.0, 45.0).into());
    settings.slack = heat.plant.last().map(|plant| plant.id.clone());
    for plant in heat.plant.iter().rev().skip(1) {
        let mut own = PlantSettings::default();
        own.load_share = Some(dice.pick(&[0.0, 0.1, 0.2, 0.3]).into());
        settings.plants.insert(plant.id.clone(), own);
    }
    settings
}

#[test]
fn no_simulated_operation_beats_a_bound() {
    let mut operable = 0;
    for seed in 300..400 {
        let sample = Recipe { circuit: false, ..Recipe::new(seed) }.sample();
        let (network, mut dice) = (network(&sample.case), Dice::new(seed));
        let proof = outcome(&sample, &using(Method::Certified));
        let points =
            (0..8).filter_map(|_| simulate(&network, &random_settings(&sample.case, &mut dice)).ok());
        for point in points.filter(|point| point.feasible && point.regulation == Regulation::Quantity) {
            assert_bounds(proof.as_ref().expect("a case that can be operated is not infeasible"), &point);
            operable += 1;
        }
    }
    assert!(operable > 50, "{operable}");
}

#[test]
fn no_plan_with_its_flows_held_beats_a_bound() {
    // With every flow fixed the problem is convex, so this plan owes nothing to the local method.
    for sample in feasible(400..500).filter(|sample| sample.flow_shares.iter().all(|&share| share == 1.0)) {
        let point = plan_with(&sample.case, &exact(Method::McCormick, Regulation::Quality));
        let proof = plan_with(&sample.case, &exact(Method::Certified, Regulation::QualityQuantity));
        assert_bounds(&proof, &point);
    }
}

#[test]
fn one_part_is_mccormick_and_finer_parts_raise_the_bound() {
    let mut risen = 0;
    for seed in 500..520 {
        let recipe =
            Recipe { periods: 1, nodes: 2, tied: false, lazy: false, strained: false, ..Recipe::new(seed) };
        let case = recipe.sample().case;
        let [one, two, four] = [1, 2, 4].map(|partitions| {
            let mut options = exact(Method::Piecewise, Regulation::QualityQuantity);
            options.partitions = partitions;
            plan_with(&case, &options)
        });
        let mccormick = plan_with(&case, &exact(Method::McCormick, Regulation::QualityQuantity));
        let bounds = [&one, &two, &four].map(|plan| plan.lower_bound.unwrap());
        assert_near(bounds[0], mccormick.lower_bound.unwrap(), 1e-6);
        assert!(at_most(bounds[0], bounds[1]), "{seed}: {bounds:?}");
        assert!(at_most(bounds[1], bounds[2]) || !four.notes.is_empty(), "{seed}: {bounds:?}");
        assert_bounds(&four, &plan_with(&case, &exact(Method::Local, Regulation::QualityQuantity)));
        risen += usize::from(!at_most(bounds[2], bounds[0]));
    }
    assert!(risen > 0, "{risen}");
}

/// Each sample that has a plan, with that plan.
fn planned(seeds: std::ops::Range<u64>, options: &Options) -> impl Iterator<Item = (Case, Plan, Dice)> {
    let solved = |seed| {
        let case = Recipe { periods: 3, lazy: false, ..Recipe::new(seed) }.sample().case;
        attempt(&case, options).ok().map(|plan| (case, plan, Dice::new(seed)))
    };
    seeds.filter_map(solved)
}

#[test]
fn the_freedom_to_switch_units_and_reverse_plants_costs_nothing() {
    for (case, always_on, mut dice) in planned(0..16, &Options::default()) {
        let switched = plan(&features::with_switches(&case, &mut dice));
        assert!(at_most(switched.lower_bound.unwrap(), always_on.cost), "{}", case.name);
        assert!(switched.cost <= always_on.cost + 3e-3 * always_on.cost.abs(), "{}", case.name);
    }
}

#[test]
fn efficiencies_and_dynamics_give_audited_plans_with_bounds() {
    let options = exact(Method::Certified, Regulation::QualityQuantity);
    for (case, _, mut dice) in planned(0..12, &options) {
        for changed in
            [features::with_efficiencies(&case, &mut dice), features::with_dynamics(&case, &mut dice)]
        {
            let plan = plan_with(&changed, &options);
            assert!(plan.feasible && plan.gap.is_some(), "{}", case.name);
        }
    }
}
