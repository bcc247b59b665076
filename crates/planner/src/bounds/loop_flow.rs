//! How much power can circle through negative reactances. Proofs need a range for every angle, and this gives one.
//!
//! Let D be what all buses together feed in, and S the sum of the flows on the negative lines. On the other
//! lines power runs downhill, so no line carries more than D + S. A negative line's flow is zᵀp + rᵀθ, for
//! any estimate z of its distribution factors, with residual r and injections p. Here |zᵀp| ≤ 2·max|z|·D, and no
//! angle is beyond (D + S)·Σ|1/b|. So if Σ|r|·Σ|1/b| ≤ ½ over all negative lines, D + S ≤ 2·(1 + 2·Σ max|z|)·D.

use heatwatt_network::{DisjointSets, Network};
use heatwatt_solver::{Goal, Interval, Native, Program, Solver, Var};

/// Negative lines times buses: each such line costs a solve of the grid.
const MOST_WORK: usize = 2_000_000;
/// The rounding error of a residual, as a share of its terms.
const ROUNDING: f64 = 1e-14;

/// A line's ends, and its MW per radian.
type Branch = ([usize; 2], f64);

/// No line carries more than this many times what all buses feed in. Infinite if unknown, or not needed.
pub(crate) fn loop_flow_factor(network: &Network) -> f64 {
    let base_mva = network.case().power.as_ref().map_or(0.0, |power| power.base_mva);
    let lines = network.lines().iter().zip(network.line_ends());
    let branches: Vec<Branch> =
        lines.map(|(line, (from, to))| ([from.index(), to.index()], base_mva / line.reactance_pu)).collect();
    let negatives: Vec<&Branch> = branches.iter().filter(|branch| branch.1 < 0.0).collect();
    if negatives.is_empty() {
        return 1.0;
    }
    if ratings_reach_every_bus(network) || negatives.len() * network.buses().len() > MOST_WORK {
        return f64::INFINITY;
    }
    let (mut factors, mut residuals) = (0.0, 0.0);
    for negative in negatives {
        let Some((factor, residual)) = distribution(network, &branches, negative) else {
            return f64::INFINITY;
        };
        factors += factor;
        residuals += residual;
    }
    let slackness: f64 = branches.iter().map(|branch| 1.0 / branch.1.abs()).sum();
    if residuals * slackness <= 0.5 { 2.0 * (1.0 + 2.0 * factors) } else { f64::INFINITY }
}

fn ratings_reach_every_bus(network: &Network) -> bool {
    let mut joined = DisjointSets::default();
    for (line, (from, to)) in network.lines().iter().zip(network.line_ends()) {
        if line.limit_mw.is_some() || line.angle_min_deg.and(line.angle_max_deg).is_some() {
            joined.join(from.index(), to.index());
        }
    }
    let mut references = network.reference_buses().iter().enumerate();
    references.all(|(bus, reference)| joined.root(bus) == joined.root(reference.index()))
}

/// max|z| and Σ|r| for one line.
fn distribution(network: &Network, branches: &[Branch], &([from, to], own): &Branch) -> Option<(f64, f64)> {
    let is_free = |bus: usize| network.reference_buses()[bus].index() != bus;
    let (mut program, buses) = (Program::default(), 0..network.buses().len());
    let factors: Vec<Var> = buses
        .clone()
        .map(|bus| program.add_var(if is_free(bus) { Interval::ALL } else { Interval::ZERO }))
        .collect();
    let mut rows = vec![Vec::new(); factors.len()];
    for &([a, b], weight) in branches {
        rows[a].extend([(factors[a], weight), (factors[b], -weight)]);
        rows[b].extend([(factors[b], weight), (factors[a], -weight)]);
    }
    let target = |bus: usize| own * (f64::from(bus == from) - f64::from(bus == to));
    let free = buses.filter(|&bus| is_free(bus));
    for bus in free.clone() {
        program.add_row(rows[bus].iter().copied(), Interval::point(target(bus)));
    }
    let mut goal = Goal::default();
    goal.tolerance = 1e-12;
    let solution = Some(Native.solve(&program, &goal)).filter(|solution| solution.is_solved())?;
    let residual = |bus: usize| {
        let terms = rows[bus].iter().map(|&(var, weight)| weight * solution.value(var)).chain([-target(bus)]);
        terms.clone().sum::<f64>().abs() + ROUNDING * terms.map(f64::abs).sum::<f64>()
    };
    Some((solution.values.iter().fold(0.0, |most, z| z.abs().max(most)), free.map(residual).sum()))
}
