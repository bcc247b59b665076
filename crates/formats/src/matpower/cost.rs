//! A row of `gencost` as a cost.

use heatwatt_network::Fault;
use heatwatt_network::case::Cost;

use super::row::{Column, Row};

const MODEL: Column = Column(1, "MODEL");
const NCOST: Column = Column(4, "NCOST");

pub(super) fn cost(row: &Row) -> Result<Cost, Fault> {
    let count = row.whole(NCOST)?;
    match row.whole(MODEL)? {
        1 => piecewise(row, &parameters(row, 2 * count)?),
        2 => polynomial(row, &parameters(row, count)?),
        _ => Err(row.wrong(MODEL, "", "give 1 for a piecewise linear cost or 2 for a polynomial")),
    }
}

fn parameters(row: &Row, count: usize) -> Result<Vec<f64>, Fault> {
    let present = row.values.len() - NCOST.0;
    if count > present {
        let why = format!(", which needs {count} values after it, but there are {present}");
        return Err(row.wrong(NCOST, &why, "correct NCOST, or add the missing values"));
    }
    (1..=count).map(|i| row.finite(Column(NCOST.0 + i, "COST"))).collect()
}

/// The coefficients run from the highest order down to the constant.
fn polynomial(row: &Row, coefficients: &[f64]) -> Result<Cost, Fault> {
    let degree = coefficients.iter().skip_while(|&&factor| factor == 0.0).count().saturating_sub(1);
    if degree > 2 {
        let problem = format!("the cost is a polynomial of degree {degree}, and the most is 2 (quadratic)");
        return Err(row.fault(&problem, "fit a quadratic, or give points of the curve with MODEL 1"));
    }
    let factor = |order| coefficients.iter().rev().nth(order).copied().unwrap_or(0.0);
    if factor(2) < 0.0 {
        let problem = format!("the cost is not convex: its factor on P² is {}", factor(2));
        return Err(row.fault(&problem, "make that factor 0 or more"));
    }
    let mut cost = Cost::default();
    (cost.constant, cost.p, cost.pp) = (factor(0).into(), factor(1).into(), factor(2));
    Ok(cost)
}

fn piecewise(row: &Row, values: &[f64]) -> Result<Cost, Fault> {
    let mut cost = Cost::default();
    cost.piecewise = values.chunks(2).map(|point| [point[0], point[1]]).collect();
    cost.piecewise.dedup();
    if cost.piecewise.len() < 2 || cost.piecewise.windows(2).any(|pair| pair[1][0] <= pair[0][0]) {
        let problem = "a piecewise cost needs two or more points, each at a higher output than the last";
        return Err(row.fault(problem, "list the points as output, cost, output, cost, … by rising output"));
    }
    Ok(cost)
}
