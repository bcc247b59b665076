//! Cases, solves and comparisons that the tests share.

use heatwatt_network::case::{Case, Heat, Series};
use heatwatt_network::plan::Plan;
use heatwatt_network::{Losses, Network, Regulation};
use heatwatt_physics::audit;
use heatwatt_planner::{Method, Options, SolveError, solve};
use serde_json::Value;

/// A case from its tables.
pub fn case(periods: usize, tables: &str) -> Case {
    toml::from_str(&format!("format = 1\nname = 'test'\nhorizon.periods = {periods}\n{tables}")).unwrap()
}

/// A case in which the plant `works` serves the consumer `town` on the spot, without loss.
pub fn lossless(load_mw: &[f64], tables: &str) -> Case {
    let heat = format!(
        "[heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 100
        return_min_c = 40
        return_max_c = 40
        node = [{{ id = 'n' }}]
        consumer = [{{ id = 'town', node = 'n', load_mw = {load_mw:?}, flow_max_kg_s = 100 }}]
        plant = [{{ id = 'works', node = 'n', supply_c = 90, flow_max_kg_s = 100 }}]"
    );
    case(load_mw.len(), &format!("{tables}\n{heat}"))
}

pub fn example(name: &str) -> Case {
    toml::from_str(heatwatt_fixtures::find(name).unwrap().toml).unwrap()
}

pub fn heat(case: &mut Case) -> &mut Heat {
    case.heat.as_mut().unwrap()
}

/// The case with only these of its periods, which may repeat.
pub fn resampled(case: &Case, periods: impl IntoIterator<Item = usize>, step_hours: f64) -> Case {
    fn pick(value: &mut Value, length: usize, periods: &[usize]) {
        match value {
            Value::Array(items) if items.len() == length && items.iter().all(Value::is_number) => {
                *items = periods.iter().map(|&period| items[period].clone()).collect();
            }
            Value::Array(items) => items.iter_mut().for_each(|item| pick(item, length, periods)),
            Value::Object(table) => (table.iter_mut())
                .filter(|(key, _)| !matches!(key.as_str(), "corners" | "limits" | "piecewise"))
                .for_each(|(_, item)| pick(item, length, periods)),
            _ => {}
        }
    }
    let (mut tree, periods) = (serde_json::to_value(case).unwrap(), Vec::from_iter(periods));
    pick(&mut tree, case.horizon.periods, &periods);
    let mut case: Case = serde_json::from_value(tree).unwrap();
    (case.horizon.periods, case.horizon.step_hours) = (periods.len(), step_hours);
    case.horizon.time.clear();
    case
}

/// A series of the case, with `change` added in one period.
pub fn nudged(network: &Network, series: &Series, period: usize, change: f64) -> Series {
    let values =
        (0..network.periods()).map(|t| network.at(series, t) + if t == period { change } else { 0.0 });
    values.collect::<Vec<f64>>().into()
}

pub fn network(case: &Case) -> Network {
    Network::new(case.clone()).unwrap_or_else(|faults| panic!("{faults}"))
}

/// A method with its own loss model, under quantity regulation.
pub fn using(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

/// A method with exact losses.
pub fn exact(method: Method, regulation: Regulation) -> Options {
    let mut options = using(method);
    (options.regulation, options.losses) = (regulation, Some(Losses::Exact));
    options
}

/// Solves, and checks what holds of every result.
pub fn attempt(case: &Case, options: &Options) -> Result<Plan, SolveError> {
    let network = network(case);
    let plan = solve(&network, options, &())?;
    let context = format!("{}, {}, {}", case.name, options.method, options.regulation);
    let verdict = audit(&network, &plan).unwrap();
    assert_eq!(plan.feasible, verdict.feasible(), "{context}: {:?}", verdict.misses);
    assert!(!plan.notes.iter().any(|note| note.contains("a defect")), "{context}: {:?}", plan.notes);
    // JSON writes a number that is not finite as null.
    let mut whole = plan.clone();
    (whole.lower_bound, whole.gap) = (plan.lower_bound.or(Some(0.0)), plan.gap.or(Some(0.0)));
    assert!(!serde_json::to_string(&whole).unwrap().contains("null"), "{context}: {plan:?}");
    Ok(plan)
}

#[track_caller]
pub fn plan_with(case: &Case, options: &Options) -> Plan {
    match attempt(case, options) {
        Ok(plan) => plan,
        Err(error) => panic!("{}, {}, {}: {error}", case.name, options.method, options.regulation),
    }
}

/// The default method's plan, which must be one that can be operated.
#[track_caller]
pub fn plan(case: &Case) -> Plan {
    let plan = plan_with(case, &Options::default());
    assert!(plan.feasible, "{}", case.name);
    plan
}

/// Each method's plan. A failing test prints the method that it had come to.
pub fn by_every_method(case: &Case) -> impl Iterator<Item = Plan> + '_ {
    Method::ALL
        .iter()
        .inspect(|method| println!("by {method}"))
        .map(|&method| plan_with(case, &using(method)))
}

/// Equal to within this share of `expected`, or of 1 if that is more.
#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance * expected.abs().max(1.0), "{actual} is not {expected}");
}

#[track_caller]
pub fn assert_all_near(actual: &[f64], expected: &[f64], tolerance: f64) {
    let near = |(a, e): (&f64, &f64)| (a - e).abs() <= tolerance * e.abs().max(1.0);
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(near),
        "{actual:?} is not {expected:?}"
    );
}

/// Whether `low ≤ high`, to the accuracy of the solvers.
pub fn at_most(low: f64, high: f64) -> bool {
    low <= high + 1e-6 * high.abs().max(1.0)
}

/// Where a rising function passes zero.
pub fn root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..80 {
        let middle = (low + high) / 2.0;
        *(if function(middle) < 0.0 { &mut low } else { &mut high }) = middle;
    }
    low
}
