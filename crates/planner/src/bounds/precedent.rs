//! A start for one period's certificate, from the certificate of a similar period.

use std::collections::HashMap;
use std::sync::Arc;

use heatwatt_model::Model;
use heatwatt_solver::{Program, Row, Solution, Status};

/// How many rows are compared in turn before all are looked up.
const LOOK_AHEAD: usize = 16;
/// The share of its rows that a relaxation with other variables may have new.
const MOST_NEW: f64 = 0.03;

/// What a certificate leaves for the next.
#[derive(Clone, Default)]
pub(crate) struct Precedent(Option<Arc<Solved>>);

struct Solved {
    rows: Vec<Signature>,
    /// By how much the relaxation's duals differed from the plan's, as a share of the plan's heat prices.
    shifts: Vec<f64>,
    values: Vec<f64>,
}

/// What tells a row from most others in any period: its first and last variable, its length, and which ends it has.
/// A relaxation has more rows on some boxes than on others, so positions do not.
type Signature = (u32, u32, u32);

fn signature(program: &Program, row: Row) -> Signature {
    let (terms, range) = (program.terms(row), program.range(row));
    let [first, last] =
        [terms.first(), terms.last()].map(|term| term.map_or(0, |term| term.0.index() as u32));
    (
        first,
        last,
        4 * terms.len() as u32 + 2 * u32::from(range.lo.is_finite()) + u32::from(range.hi.is_finite()),
    )
}

fn heat_prices(model: &Model<'_>, plan: &Solution) -> f64 {
    let prices = model.junctions().iter().filter_map(|junction| plan.duals.get(junction.balance.index()));
    prices.map(|price| price.abs()).sum()
}

impl Precedent {
    /// `relaxed` solves `program`, which relaxes the model that `plan` solves.
    pub fn new(model: &Model<'_>, plan: &Solution, program: &Program, relaxed: Solution) -> Self {
        let (prices, mut shifts) = (heat_prices(model, plan), relaxed.duals);
        shifts.iter_mut().zip(&plan.duals).for_each(|(shift, dual)| *shift -= dual);
        shifts.iter_mut().for_each(|shift| *shift /= prices);
        let is_usable = prices > 0.0 && shifts.len() == program.rows().len();
        let rows = program.rows().map(|row| signature(program, row)).collect();
        Self(is_usable.then(|| Arc::new(Solved { rows, shifts, values: relaxed.values })))
    }

    /// The point of the last relaxation that was solved.
    pub fn point(&self) -> Option<&[f64]> {
        Some(&self.0.as_ref()?.values)
    }

    /// The plan's own point and duals, shifted as the precedent's were. None where the two relaxations differ so much
    /// that a cold start is quicker.
    pub fn start(&self, model: &Model<'_>, plan: &Solution, program: &Program) -> Option<Solution> {
        let (solved, prices) = (self.0.as_ref()?, heat_prices(model, plan));
        let (mut values, mut new_rows) = (plan.values.clone(), 0);
        let shifts = solved.shifts_for(program).inspect(|shift| new_rows += usize::from(shift.is_none()));
        let mut duals: Vec<f64> = shifts.map(|shift| prices * shift.unwrap_or(0.0)).collect();
        if solved.values.len() == program.vars().len() {
            values.extend(&solved.values[values.len()..]);
        } else if new_rows as f64 > MOST_NEW * duals.len() as f64 {
            return None;
        }
        duals.iter_mut().zip(&plan.duals).for_each(|(shift, dual)| *shift += dual);
        Some(Solution::new(Status::Optimal, values, duals))
    }
}

impl Solved {
    /// The shift of each row's like. The rows come in the same order, so the next one is tried first.
    fn shifts_for(&self, program: &Program) -> impl Iterator<Item = Option<f64>> {
        let (mut next, mut places) = (0, None);
        program.rows().map(move |row| {
            let wanted = signature(program, row);
            let near = self.rows[next..].iter().take(LOOK_AHEAD).position(|&own| own == wanted);
            let place = near.map(|ahead| next + ahead).or_else(|| {
                let all = || HashMap::<_, _>::from_iter(self.rows.iter().zip(0..self.rows.len()).rev());
                places.get_or_insert_with(all).get(&wanted).copied()
            });
            place.inspect(|place| next = place + 1).map(|place| self.shifts[place])
        })
    }
}
