//! Propagation through the linear rows of units and pressures, friction, and either-or choices.

use heatwatt_model::{Law, Model};
use heatwatt_solver::{Curve, Interval, Row};

use super::State;

pub(super) struct Rows<'a> {
    model: &'a Model<'a>,
    rows: Vec<Row>,
}

impl<'a> Rows<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let useful = |&row: &Row| {
            let what = model.row_label(row).map_or("", |label| label.what);
            matches!(
                what,
                "region" | "cop" | "net_output" | "storage" | "ramp" | "least_flow" | "pressure_drop"
            )
        };
        Self { model, rows: model.program().rows().filter(useful).collect() }
    }

    pub fn sweep(&self, state: &mut State) -> Option<()> {
        self.choices(state)?;
        let frictions = || self.model.hydraulics().iter().filter(|relation| relation.factor.is_none());
        let mut drops = Vec::new();
        for friction in frictions() {
            let flow = state.bounds[friction.argument];
            drops.push(Interval::new(friction.curve.at(flow.lo)[0], friction.curve.at(flow.hi)[0]));
            state.narrow(friction.value, drops[drops.len() - 1])?;
        }
        self.rows.iter().chain(self.rows.iter().rev()).try_for_each(|&row| self.row(row, state))?;
        for (friction, before) in frictions().zip(drops) {
            let (drop, flow) = (state.bounds[friction.value], state.bounds[friction.argument]);
            if drop.width() < 0.95 * before.width() {
                state.narrow(
                    friction.argument,
                    Interval::new(
                        bracket(friction.curve, flow, drop.lo).lo,
                        bracket(friction.curve, flow, drop.hi).hi,
                    ),
                )?;
            }
        }
        Some(())
    }

    /// Settles the choices once more, and frees the defined variables again.
    pub fn finish(&self, state: &mut State) -> Option<()> {
        self.model.hydraulics().iter().for_each(|relation| state.bounds[relation.value] = Interval::ALL);
        self.choices(state)
    }

    fn choices(&self, state: &mut State) -> Option<()> {
        for choice in self.model.choices() {
            for (side, other) in [(0, 1), (1, 0)] {
                if choice.sides[side].iter().any(|&var| state.bounds[var].lo > 0.0) {
                    choice.sides[other].iter().try_for_each(|&var| state.narrow(var, Interval::ZERO))?;
                }
            }
        }
        Some(())
    }

    fn row(&self, row: Row, state: &mut State) -> Option<()> {
        let (terms, range) = (self.model.program().terms(row), self.model.program().range(row));
        for &(var, weight) in terms {
            let others = || {
                terms.iter().filter(|term| term.0 != var).map(|&(other, weight)| state.bounds[other] * weight)
            };
            let (sum, size) = others()
                .fold((Interval::ZERO, 0.0), |(sum, size), term| (sum + term, size + term.magnitude()));
            state.narrow(var, (range - sum.widen(1e-12 * size)) * (1.0 / weight))?;
        }
        Some(())
    }
}

/// A narrow part of `range` in which a rising law reaches `value`, or the end of it nearest to that.
fn bracket(law: Law, mut range: Interval, value: f64) -> Interval {
    for _ in 0..12 {
        let middle = range.middle();
        *(if law.at(middle)[0] < value { &mut range.lo } else { &mut range.hi }) = middle;
    }
    range
}
