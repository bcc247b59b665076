//! The examples against independent solves.
//!
//! The figures come from a separate statement of the problem in Python: Clarabel's optima for the
//! two convex relaxations, and IPOPT's local optima for the rest. No true bound can exceed those.

use heatwatt_network::{Losses, Regulation};
use heatwatt_planner::Method;

use crate::support::{assert_near, at_most, exact, example, heat, plan, plan_with, resampled, using};

const SMALL: &str = "bus6-node8";
const LARGE: &str = "bus118-node33";
const PEAK: &str = "barry-island-peak";
const DAY: &str = "barry-island-day";
const WEEK: &str = "barry-island-week";

#[test]
fn the_papers_relaxations_match_clarabel() {
    let references = [
        (SMALL, 58437.8983, 58448.9163),
        (LARGE, 2309566.9940, 2309619.0688),
        (PEAK, 170.3088, 170.3103),
        (DAY, 1387.9258, 1389.4522),
        (WEEK, 6715.6329, 6733.9601),
    ];
    for (name, none, mccormick) in references {
        for (method, optimum) in [(Method::None, none), (Method::McCormick, mccormick)] {
            let plan = plan_with(&example(name), &using(method));
            assert_near(plan.cost, optimum, 1e-6);
            assert_near(plan.lower_bound.unwrap(), optimum, 1e-6);
            assert!(!plan.feasible && plan.gap.is_none(), "{name}: a relaxed point claims to be a plan");
        }
    }
}

#[test]
fn quality_regulation_is_convex_and_matches_ipopt() {
    for (name, optimum) in [(SMALL, 58482.4331), (LARGE, 2313175.6048), (DAY, 1421.5749), (WEEK, 6999.3890)] {
        for method in [Method::McCormick, Method::Certified] {
            let plan = plan_with(&example(name), &exact(method, Regulation::Quality));
            assert_near(plan.cost, optimum, 1e-6);
            assert!(plan.feasible && plan.gap.unwrap() <= 1e-6, "{name}, {method}: {:?}", plan.gap);
        }
    }
}

#[test]
fn the_default_method_is_as_good_as_ipopt_and_proves_it() {
    let references = [
        (SMALL, 58459.4544, 1e-5, 1e-4),
        (LARGE, 2309976.1729, 1e-5, 1e-4),
        (PEAK, 170.3156, 1e-5, 1e-4),
        (DAY, 1402.5496, 1e-5, 5e-3),
        (WEEK, 6815.6170, 1e-4, 1e-2),
    ];
    for (name, ipopt, excess, gap) in references {
        let plan = plan(&example(name));
        let bound = plan.lower_bound.unwrap();
        assert!(plan.cost <= ipopt * (1.0 + excess), "{name}: {}", plan.cost);
        assert!(bound <= ipopt + 5e-5, "{name}: {bound}");
        assert!(plan.gap.unwrap() <= gap, "{name}: {:?}", plan.gap);
        assert_near(plan.gap.unwrap(), (plan.cost - bound) / plan.cost, 1e-12);
    }
}

#[test]
fn free_temperatures_and_flows_are_as_good_as_ipopt() {
    for (name, ipopt) in [(SMALL, 58422.2297), (LARGE, 2309631.9801), (DAY, 1395.3713)] {
        let plan = plan_with(&example(name), &exact(Method::Certified, Regulation::QualityQuantity));
        assert!(plan.feasible && plan.cost <= ipopt * (1.0 + 1e-4), "{name}: {}", plan.cost);
        assert!(plan.lower_bound.unwrap() <= ipopt + 5e-5, "{name}: {:?}", plan.lower_bound);
    }
}

#[test]
fn taylor_losses_give_the_optimum_of_the_reformulated_model() {
    for (name, ipopt) in [(SMALL, 58460.3433), (PEAK, 170.3165), (DAY, 1407.6848)] {
        let mut options = using(Method::Certified);
        options.losses = Some(Losses::Taylor);
        let plan = plan_with(&example(name), &options);
        assert_near(plan.cost, ipopt, 1e-5);
        assert!(at_most(plan.lower_bound.unwrap(), ipopt), "{name}: {:?}", plan.lower_bound);
    }
}

#[test]
fn the_local_method_claims_no_bound() {
    let plan = plan_with(&example(SMALL), &using(Method::Local));
    assert_near(plan.cost, 58459.4544, 1e-5);
    assert!(plan.feasible && plan.lower_bound.is_none() && plan.gap.is_none());
}

#[test]
fn tightening_ends_within_a_thousandth_and_keeps_the_first_bound() {
    for (name, mccormick) in [(SMALL, 58448.9163), (LARGE, 2309619.0688), (PEAK, 170.3103), (DAY, 1389.4522)]
    {
        let plan = plan_with(&example(name), &using(Method::Tightened));
        assert!(plan.bilinear_error.max <= 1e-3, "{name}: {:?}", plan.bilinear_error);
        assert_near(plan.lower_bound.unwrap(), mccormick, 1e-6);
        assert_near(plan.trace[0].cost, mccormick, 1e-6);
        assert_near(plan.trace.last().unwrap().cost, plan.cost, 1e-9);
    }
}

#[test]
fn the_printed_algorithm_says_where_it_stopped() {
    let mut options = using(Method::Tightened);
    options.tightened.recover = false;
    let plan = plan_with(&example(DAY), &options);
    assert!(plan.bilinear_error.max > 1e-3 && !plan.feasible);
    let stop = |note: &String| ["period", "iteration", "infeasible"].iter().all(|word| note.contains(word));
    assert!(plan.notes.iter().any(stop), "{:?}", plan.notes);
    assert!(plan.trace.iter().all(|iteration| iteration.recoveries == 0));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let cases = [resampled(&example(SMALL), 5..11, 1.0), resampled(&example(WEEK), 5..8, 1.0)];
    for (case, &method) in cases.iter().flat_map(|case| Method::ALL.iter().map(move |method| (case, method)))
    {
        if method == Method::Piecewise && case.name == WEEK {
            continue;
        }
        let [one, three] = [1, 3].map(|threads| {
            let mut options = using(method);
            (options.threads, options.gap) = (Some(threads), if case.name == WEEK { 2e-3 } else { 1e-6 });
            plan_with(case, &options)
        });
        assert!(one == three, "{}, {method}", case.name);
    }
}

#[test]
fn hours_that_start_from_each_other_come_out_as_they_do_alone() {
    let [one, three] = [1, 3].map(|threads| {
        let mut options = using(Method::Certified);
        options.threads = Some(threads);
        plan_with(&example(DAY), &options)
    });
    assert!(one == three);
    let alone = Vec::from_iter((0..24).map(|hour| plan(&resampled(&example(DAY), [hour], 1.0))));
    assert_near(one.cost, alone.iter().map(|hour| hour.cost).sum(), 1e-6);
    assert_near(one.lower_bound.unwrap(), alone.iter().map(|hour| hour.lower_bound.unwrap()).sum(), 1e-4);
}

/// The nearest local optimum is 4.6 % above the bound.
#[test]
fn a_summer_hour_far_from_its_bound_is_tried_again() {
    let mut case = resampled(&example(WEEK), [18], 1.0);
    case.profiles.get_mut("heat").unwrap()[0] *= 0.25;
    heat(&mut case).return_max_c = 70.0.into();
    let plan = plan_with(&case, &exact(Method::Certified, Regulation::QualityQuantity));
    assert!(plan.feasible && plan.gap.unwrap() < 0.02, "{:?}", plan.gap);
}

#[test]
fn a_summer_week_has_a_plan_though_its_cost_is_nearly_flat() {
    let mut case = example(WEEK);
    case.profiles.get_mut("heat").unwrap().iter_mut().for_each(|share| *share *= 0.05);
    let [fixed, free] = [Regulation::Quantity, Regulation::QualityQuantity]
        .map(|regulation| plan_with(&case, &exact(Method::Local, regulation)));
    assert!(fixed.feasible && free.feasible && free.cost < fixed.cost, "{} and {}", fixed.cost, free.cost);
}
