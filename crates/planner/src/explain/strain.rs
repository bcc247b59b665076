//! Infeasibility as strain: with all demand served, which limits must give way least, and which others force them to.

use heatwatt_model::Model;
use heatwatt_solver::{Interval, Limits, Row, Var, solve_elastically};

use super::Reason;
use super::limit::{Limit, cause, listed, weightiest};
use crate::job::Job;
use crate::local::middle;

/// A limit is broken if it is missed by this share of its size.
const BROKEN: f64 = 1e-6;

pub(super) fn explain(job: &Job<'_>, model: &Model<'_>) -> Option<Reason> {
    let (mut program, start) = (model.program_on(&model.bounds()), middle(model, &model.bounds()));
    program.clear_cost();
    // Each limit on a variable becomes a row, which may be missed.
    let mut moved: Vec<Var> = Vec::new();
    for var in model.program().vars().filter(|&var| Limit::of_var(model, var, true, &start, 0.0).is_some()) {
        let (bounds, size) = (program.bounds(var), program.typical(var));
        let what = model.var_label(var).map_or("", |label| label.what);
        // That a pipe cannot run backwards, or a boiler cool, is no limit to loosen.
        let is_one_way = what.ends_with("flow") || (what == "heat" && bounds.lo >= 0.0);
        program.set_typical(var, size);
        program.set_bounds(
            var,
            bounds.widen(20.0 * size).intersect(if is_one_way {
                Interval::at_least(0.0)
            } else {
                Interval::ALL
            }),
        );
        program.add_row([(var, 1.0)], bounds);
        moved.push(var);
    }
    let own_rows = model.program().rows().len();
    let limit =
        |row: Row, is_upper: bool, values: &[f64], weight: f64| match row.index().checked_sub(own_rows) {
            Some(k) => Limit::of_var(model, moved[k], is_upper, values, weight),
            None => Limit::of_row(model, row, is_upper, values, weight),
        };
    let is_soft =
        |row: Row| [true, false].iter().any(|&is_upper| limit(row, is_upper, &start, 0.0).is_some());
    let (mut limits, stop) = (Limits::default(), || job.must_stop());
    limits.stop = &stop;
    let (solution, misses) = solve_elastically(&program, model.definitions(), &is_soft, &start, limits);
    let is_sound = !misses.is_empty()
        && program.rows().all(|row| is_soft(row) || program.relative_miss(row, &solution.values) < 1e-5);
    if is_sound && misses.iter().all(|&(row, miss)| miss.abs() <= BROKEN * program.row_size(row)) {
        let text = without_a_broken_limit(model, &solution.values).into();
        return Some(Reason { size: 0.0, cause: Vec::new(), text, is_shortage: false });
    }
    let (mut broken, mut held) = (Vec::new(), Vec::new());
    for (row, miss) in misses.into_iter().filter(|_| is_sound) {
        let (size, dual) = (program.row_size(row), solution.dual(row));
        if miss.abs() > BROKEN * size {
            broken.extend(limit(row, miss < 0.0, &solution.values, miss.abs() / size));
        } else if dual.abs() * size > 1.0 {
            held.extend(limit(row, dual < 0.0, &solution.values, dual.abs() * size));
        }
    }
    let (broken, held) = (weightiest(broken), weightiest(held));
    let breaks: Vec<String> = broken
        .iter()
        .take(3)
        .map(|limit| {
            format!("{}, but meeting the demand takes {} (off by {})", limit.words, limit.value, limit.excess)
        })
        .collect();
    let given = listed(&held.iter().map(|limit| limit.words.clone()).collect::<Vec<_>>());
    let text = format!("{}{}{given}", breaks.join("; "), if held.is_empty() { "" } else { ", given that " });
    Some(Reason { size: broken.first()?.weight, cause: cause(&broken), text, is_shortage: false })
}

/// The reason, if the point breaks no limit. It was free to take both sides of an either-or choice.
fn without_a_broken_limit(model: &Model<'_>, values: &[f64]) -> &'static str {
    let is_used = |var: Var| values[var.index()] > BROKEN * model.program().typical(var);
    let broken = model.choices().iter().find(|choice| choice.sides.iter().all(|side| is_used(side[0])));
    match broken.map(|choice| choice.is_direction) {
        Some(true) => {
            "the limits could be met if pipes ran both ways at once, but not with one direction each; look for \
             least flows or outputs that the load cannot take"
        }
        Some(false) => {
            "the limits could be met if a battery charged and discharged at once; look for least outputs that the \
             load cannot take"
        }
        None => {
            "the limits conflict by a millionth of their size or less; look for fixed flows or outputs that balance \
             only to their rounding, and give one of them some room"
        }
    }
}
