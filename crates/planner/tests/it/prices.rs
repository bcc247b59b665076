//! Prices against finite differences of the optimal cost.

use heatwatt_network::case::{Boiler, Case};
use heatwatt_network::{Network, Regulation};
use heatwatt_planner::{Method, Options};

use crate::random::Recipe;
use crate::support::{exact, example, heat, network, nudged, plan_with, resampled};

/// Counts the prices that were checked, and those at a kink, where no one price is right.
struct Differences<'a> {
    case: &'a Case,
    options: Options,
    cost: f64,
    step_mw: f64,
    checked: usize,
    kinks: usize,
}

impl Differences<'_> {
    /// Holds a price against the cost of `demand` more MW and of that much less.
    fn check(&mut self, what: &str, price: f64, demand: impl Fn(&mut Case, f64)) {
        let [less, more] = [-self.step_mw, self.step_mw].map(|change| {
            let mut case = self.case.clone();
            demand(&mut case, change);
            (plan_with(&case, &self.options).cost - self.cost) / (change * case.horizon.step_hours)
        });
        if (more - less).abs() > 0.02 * price.abs() {
            self.kinks += 1;
        } else {
            self.checked += 1;
            let slope = (less + more) / 2.0;
            assert!(
                (price - slope).abs() <= 0.01 * slope.abs(),
                "{what}: {price}, but the cost rises by {slope}"
            );
        }
    }
}

/// A free unit with a fixed output of heat at each plant. Less of it is more demand there.
fn with_gifts(mut case: Case, gift_mw: f64) -> Case {
    for plant in heat(&mut case).plant.clone() {
        let mut gift = Boiler::default();
        (gift.id, gift.plant) = (format!("gift at {}", plant.id), plant.id);
        (gift.h_min_mw, gift.h_max_mw) = (gift_mw.into(), gift_mw.into());
        case.boiler.push(gift);
    }
    case
}

fn check_prices(case: Case, regulation: Regulation, period: usize, step_mw: f64) {
    let case = &with_gifts(case, step_mw);
    let (options, base): (_, &Network) = (exact(Method::Local, regulation), &network(case));
    let plan = plan_with(case, &exact(Method::Certified, regulation));
    let mut test = Differences { case, options, cost: plan.cost, step_mw, checked: 0, kinks: 0 };
    for (i, bus) in base.buses().iter().enumerate().step_by(base.buses().len().div_ceil(6)) {
        let own = &plan.buses[&bus.id];
        assert!((own.energy_price[period] + own.congestion_price[period] - own.price[period]).abs() < 1e-9);
        test.check(&bus.id, own.price[period], |case, change| {
            case.power.as_mut().unwrap().bus[i].load_mw = nudged(base, &bus.load_mw, period, change);
        });
    }
    for (i, consumer) in base.consumers().iter().enumerate().step_by(base.consumers().len().div_ceil(4)) {
        test.check(&consumer.id, plan.consumers[&consumer.id].price[period], |case, change| {
            heat(case).consumer[i].load_mw = nudged(base, &consumer.load_mw, period, change);
        });
    }
    for (i, plant) in base.plants().iter().rev().enumerate() {
        let own = &plan.plants[&plant.id];
        if own.flow_kg_s.get(period) == Some(&0.0) {
            continue;
        }
        test.check(&plant.id, own.price[period], |case, change| {
            let gift = case.boiler.iter_mut().nth_back(i).unwrap();
            gift.h_max_mw = nudged(base, &gift.h_max_mw, period, -change);
            gift.h_min_mw = gift.h_max_mw.clone();
        });
    }
    assert!(test.checked > 4 * test.kinks, "{} checked, {} at a kink", test.checked, test.kinks);
}

#[test]
fn prices_are_slopes_in_every_regulation_mode_and_at_any_step() {
    for (&regulation, step_hours) in Regulation::ALL.iter().flat_map(|mode| [(mode, 1.0), (mode, 0.25)]) {
        check_prices(resampled(&example("bus6-node8"), [18], step_hours), regulation, 0, 0.05);
    }
}

#[test]
fn prices_are_slopes_on_a_large_congested_grid() {
    check_prices(resampled(&example("bus118-node33"), [18], 1.0), Regulation::Quantity, 0, 0.1);
}

#[test]
fn prices_are_slopes_in_a_real_network() {
    for (hour, step_hours) in [(7, 1.0), (14, 0.25)] {
        check_prices(
            resampled(&example("barry-island-day"), [hour], step_hours),
            Regulation::Quantity,
            0,
            1e-3,
        );
    }
}

#[test]
fn prices_are_slopes_with_pumps_and_reversal() {
    check_prices(resampled(&example("barry-island-hydraulic"), [7], 1.0), Regulation::Quantity, 0, 1e-3);
}

#[test]
fn prices_are_slopes_across_a_tank_and_ramps() {
    check_prices(resampled(&example("barry-island-week"), [4, 8, 18], 0.25), Regulation::Quantity, 1, 1e-3);
}

#[test]
fn prices_are_slopes_where_the_limits_leave_no_choice_of_flow() {
    let mut case = resampled(&example("bus6-node8"), [18], 1.0);
    for pipe in &mut heat(&mut case).pipe {
        (pipe.flow_min_kg_s, pipe.flow_max_kg_s) = (pipe.flow_nominal_kg_s, pipe.flow_nominal_kg_s);
    }
    check_prices(case, Regulation::QualityQuantity, 0, 0.05);
    // The heat given to each plant for its difference needs water to carry it off.
    let runs = |plant: &heatwatt_network::case::Plant| plant.flow_nominal_kg_s != Some(0.0);
    let samples = (0..).map(|seed| Recipe { lazy: false, ..Recipe::new(seed) }.sample());
    let suitable = samples.filter(|sample| {
        sample.feasible_under.contains(&Regulation::Quality)
            && sample.case.heat.iter().all(|heat| heat.plant.iter().all(runs))
    });
    for mut case in suitable.map(|sample| sample.case).take(4) {
        macro_rules! pin {
            ($($table:ident),*) => {$(for item in &mut heat(&mut case).$table {
                let flow = item.flow_nominal_kg_s.map(f64::abs);
                (item.flow_min_kg_s, item.flow_max_kg_s) = (flow, flow);
            })*};
        }
        pin!(pipe, consumer, plant);
        let last = case.horizon.periods - 1;
        check_prices(case, Regulation::QualityQuantity, last, 1e-3);
    }
}
