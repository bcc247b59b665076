//! Networks as they are surveyed: Verbier, and pipes cut into many pieces.

use heatwatt_network::Regulation;
use heatwatt_network::case::Case;
use heatwatt_planner::{Method, SolveError};

use crate::random::{Dice, Recipe};
use crate::support::{assert_near, at_most, attempt, exact, example, heat, network, plan, plan_with};

/// The cost of `verbier-hour` with every direction fixed as a simulation has it, by heatwatt 0.1.0.
const WITH_FIXED_DIRECTIONS: f64 = 96.2780;

fn verbier_at(share: f64) -> Case {
    let mut case = example("verbier-hour");
    let network = network(&case);
    for consumer in &mut heat(&mut case).consumer {
        consumer.load_mw = (share * network.at(&consumer.load_mw, 0)).into();
    }
    case
}

#[test]
fn verbier_is_planned_for_less_than_with_its_directions_fixed() {
    let [quantity, both] = [Regulation::Quantity, Regulation::QualityQuantity]
        .map(|regulation| plan_with(&example("verbier-hour"), &exact(Method::Certified, regulation)));
    assert!(quantity.feasible && both.feasible && quantity.notes.is_empty() && both.notes.is_empty());
    assert!(quantity.cost < WITH_FIXED_DIRECTIONS && both.cost < quantity.cost);
    // The load alone costs 83.2, so these bounds account for more than two thirds of the loss.
    assert!(quantity.lower_bound.unwrap() > 94.0 && both.lower_bound.unwrap() > 92.0);
}

#[test]
fn verbier_is_planned_from_summer_to_beyond_its_peak() {
    let costs = [0.2, 0.35, 0.5, 1.3].map(|share| {
        let plan = plan(&verbier_at(share));
        assert!(plan.notes.is_empty() && plan.lower_bound.is_some(), "{share}: {:?}", plan.notes);
        plan
    });
    // While the wood lasts, no oil is needed to keep the far end warm.
    assert!(costs[..3].iter().all(|plan| plan.units["oil"].h_mw[0] < 1e-3));
    assert!(costs.is_sorted_by_key(|plan| plan.cost));
    assert!(matches!(attempt(&verbier_at(2.0), &Default::default()), Err(SolveError::Infeasible(_))));
}

/// The case with each plain pipe cut in three, of which the middle is drawn backwards where it may run either way.
fn cut_in_pieces(case: &Case, dice: &mut Dice) -> Case {
    let mut case = case.clone();
    let heat = heat(&mut case);
    for whole in std::mem::take(&mut heat.pipe) {
        if whole.valve {
            heat.pipe.push(whole);
            continue;
        }
        let first = dice.pick(&[1e-4, 0.3]);
        let ids = [whole.from.clone(), format!("{}a", whole.id), format!("{}b", whole.id), whole.to.clone()];
        for id in &ids[1..3] {
            heat.node.push(heat.node[0].clone());
            heat.node.last_mut().unwrap().id.clone_from(id);
        }
        for (k, share) in [first, 0.5, 0.5 - first].into_iter().enumerate() {
            let mut piece = whole.clone();
            (piece.id, piece.length_m) = (format!("{}-{k}", whole.id), share * whole.length_m);
            (piece.from, piece.to) = (ids[k].clone(), ids[k + 1].clone());
            if k == 1 && whole.reversible.unwrap_or(heat.reversible) {
                (piece.from, piece.to) = (piece.to, piece.from);
                piece.flow_nominal_kg_s = piece.flow_nominal_kg_s.map(|flow| -flow);
            }
            heat.pipe.push(piece);
        }
    }
    case
}

#[test]
fn cutting_pipes_into_pieces_changes_no_optimum() {
    let mut compared = 0;
    for seed in 700..760 {
        let mut sample =
            Recipe { circuit: false, strained: false, summer: false, ..Recipe::new(seed) }.sample();
        if sample.feasible_under.is_empty() {
            continue;
        }
        // Only the consumers keep a lowest return temperature, which would otherwise hold before streams mix too.
        let heat = heat(&mut sample.case);
        let lowest = heat.return_min_c.replace(1.0);
        heat.consumer.iter_mut().for_each(|consumer| consumer.return_min_c = lowest);
        // The limits at the new nodes may only take plans away, and the audit holds the plan to each of them.
        let (whole, cut) = (plan(&sample.case), plan(&cut_in_pieces(&sample.case, &mut Dice::new(seed))));
        assert!(at_most(whole.lower_bound.unwrap(), cut.cost), "{seed}");
        if sample
            .case
            .heat
            .as_ref()
            .is_some_and(|heat| heat.plant.len() == 1 && heat.pipe.len() < heat.node.len())
        {
            // Where no two supply streams meet, the ends of each pipe imply them.
            assert_near(cut.cost, whole.cost, 1e-6);
            compared += 1;
        }
    }
    assert!(compared >= 5, "{compared}");
}
