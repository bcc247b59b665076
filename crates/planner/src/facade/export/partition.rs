//! The piecewise McCormick relaxation in its mixed-integer form.

use heatwatt_model::{Junction, Model};
use heatwatt_solver::{Interval, Var};

use super::lp::File;

/// A binary picks the part that the junction's temperature lies in. The temperature and each outflow
/// get a copy per part, which is zero unless that part is picked, and the envelopes are summed over the copies.
pub(super) fn add(file: &mut File<'_>, model: &Model<'_>, junction: &Junction, count: usize) {
    let (temperature, whole) = (junction.temperature, model.program().bounds(junction.temperature));
    if whole.is_point() || count == 1 {
        return;
    }
    let edge = |k: usize| whole.lo + whole.width() * k as f64 / count as f64;
    let parts: Vec<(Var, Interval)> = (0..count)
        .map(|k| {
            (file.binary(temperature, &format!("in_part{}", k + 1)), Interval::new(edge(k), edge(k + 1)))
        })
        .collect();
    file.row(temperature, parts.iter().map(|part| (part.0, 1.0)), Interval::point(1.0));
    let temperatures = copies(file, temperature, parts.iter().copied());
    for arc in junction.outflows.iter().map(|&i| &model.arcs()[i]) {
        let (flow, c) = (model.program().bounds(arc.flow), model.blueprint().specific_heat());
        let flows = copies(file, arc.flow, parts.iter().map(|part| (part.0, flow)));
        let (above, below) = (Interval::at_least(0.0), Interval::at_most(0.0));
        for (m, is_low, side) in
            [(flow.lo, true, above), (flow.hi, false, above), (flow.hi, true, below), (flow.lo, false, below)]
        {
            let planes = parts.iter().enumerate().flat_map(|(k, &(picked, part))| {
                let t = if is_low { part.lo } else { part.hi };
                [(temperatures[k], -c * m), (flows[k], -c * t), (picked, c * m * t)]
            });
            file.row(arc.heat, planes.chain([(arc.heat, 1.0)]), side);
        }
    }
}

fn copies(file: &mut File<'_>, var: Var, parts: impl Iterator<Item = (Var, Interval)>) -> Vec<Var> {
    let mut copies = Vec::new();
    for (picked, range) in parts {
        let copy = file.var(var, &format!("part{}", copies.len() + 1), range.hull(Interval::ZERO));
        file.row(copy, copy - range.lo * picked, Interval::at_least(0.0));
        file.row(copy, copy - range.hi * picked, Interval::at_most(0.0));
        copies.push(copy);
    }
    file.row(var, copies.iter().map(|&copy| (copy, 1.0)).chain([(var, -1.0)]), Interval::ZERO);
    copies
}
