//! What can be checked without a browser. The tests in `browser/` check the rest.

use heatwatt_report::html;

use crate::{solved, with_boiler};

#[test]
fn the_verdict_comes_first_and_needs_no_script() {
    let (network, plan) = solved();
    let page = html(&network, &plan).unwrap();
    let verdict = page.split("<section").nth(1).unwrap();
    assert!(verdict.contains("<h2>Feasible</h2>") && verdict.contains(">772.00<"), "{verdict}");
}

#[test]
fn an_id_adds_no_markup() {
    let tags = |id: &str| {
        let (network, plan) = with_boiler(id);
        html(&network, &plan).unwrap().matches('<').count()
    };
    assert_eq!(tags("</script><!--<img src=x>"), tags("gas"));
}

#[test]
fn values_that_are_not_finite_and_prices_of_the_wrong_length_still_give_a_page() {
    let (network, mut plan) = solved();
    plan.pipes["main"].flow_kg_s[0] = f64::NAN;
    plan.units["cheap"].p_mw[1] = f64::INFINITY;
    plan.buses["a"].price.pop();
    assert!(html(&network, &plan).unwrap().contains("<h2>Not feasible</h2>"));
}
