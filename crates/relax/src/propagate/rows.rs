//! Propagation through the linear rows of units and pressures, friction, and either-or choices.

use heatwatt_model::{LabelKind, Law, Model};
use heatwatt_solver::{Curve, Definition, Interval, Row, Var};

use super::State;

pub(super) struct Rows<'a> {
    model: &'a Model<'a>,
    rows: Vec<Row>,
    /// The clock when the last sweep began.
    swept: u32,
}

impl<'a> Rows<'a> {
    pub fn new(model: &'a Model<'a>, state: &mut State) -> Self {
        let useful = |&row: &Row| {
            use LabelKind::*;
            let Some(kind) = model.row_label(row).map(|label| label.kind) else { return false };
            let of_units =
                matches!(kind, Region | Cop | NetOutput | Storage | Ramp | Origin | Intake | SupplyRamp);
            let of_states =
                matches!(kind, LeastOutput | GreatestOutput | Switching | MinUp | MinDown | MustRun | Piece);
            (of_units || of_states || matches!(kind, LeastFlow | PressureDrop))
                && model.program().range(row) != Interval::ALL
        };
        for friction in frictions(model) {
            state.bounds[friction.value] = super::loosen(drops(friction, state));
        }
        Self { model, rows: model.program().rows().filter(useful).collect(), swept: 1 }
    }

    pub fn sweep(&mut self, state: &mut State) -> Option<()> {
        state.clock += 1;
        let since = std::mem::replace(&mut self.swept, state.clock);
        let is_fresh = |state: &State, var: Var| state.changed[var.index()] >= since;
        self.choices(state)?;
        for friction in frictions(self.model) {
            if is_fresh(state, friction.argument) {
                state.narrow(friction.value, drops(friction, state))?;
                state.changed[friction.value.index()] = state.clock - 1;
            }
        }
        for &row in self.rows.iter().chain(self.rows.iter().rev()) {
            if self.model.program().terms(row).iter().any(|term| is_fresh(state, term.0)) {
                self.row(row, state)?;
            }
        }
        for friction in frictions(self.model) {
            if state.changed[friction.value.index()] == state.clock {
                let (drop, flow) = (state.bounds[friction.value], state.bounds[friction.argument]);
                state.narrow(friction.argument, flows_with(friction.curve, flow, drop))?;
            }
        }
        Some(())
    }

    /// Settles the choices once more, and frees the defined variables again.
    pub fn finish(&self, state: &mut State) -> Option<()> {
        self.model.hydraulics().iter().for_each(|relation| state.bounds[relation.value] = Interval::ALL);
        self.choices(state)
    }

    /// A side that cannot be zero leaves nothing to the others.
    fn choices(&self, state: &mut State) -> Option<()> {
        for choice in self.model.disjunctions() {
            for (k, side) in choice.sides.iter().enumerate() {
                if side.vars().any(|var| state.bounds[var].lo > 0.0) {
                    choice.all_but(k).try_for_each(|var| state.narrow(var, Interval::ZERO))?;
                }
            }
        }
        Some(())
    }

    /// Each term is the row's range less the others, whose sum gives way by a share of their sizes.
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

fn frictions<'a>(model: &'a Model<'_>) -> impl Iterator<Item = &'a Definition<Law>> {
    model.hydraulics().iter().filter(|relation| relation.factor.is_none())
}

/// Friction rises with the flow, so its range is that of the flow's ends.
fn drops(friction: &Definition<Law>, state: &State) -> Interval {
    let flow = state.bounds[friction.argument];
    Interval::new(friction.curve.at(flow.lo)[0], friction.curve.at(flow.hi)[0])
}

/// The part of `flow` in which the friction can lie in `drop`.
///
/// Friction is convex, so Newton's steps from above stay above the root. It grows no faster than
/// the square of the flow, so scaling down by the root of the ratio of drops does too, and scaling up stays below.
fn flows_with(law: Law, flow: Interval, drop: Interval) -> Interval {
    let mut hi = flow.hi;
    for _ in 0..3 {
        let [value, slope, _] = law.at(hi);
        if value <= drop.hi {
            break;
        }
        hi = (hi - (value - drop.hi) / slope).min(hi * (drop.hi.max(0.0) / value).sqrt());
    }
    let mut lo = flow.lo;
    if drop.lo > 0.0 {
        // Under the chord from the origin, the root is no lower than where the chord reaches the drop.
        lo = lo.max(flow.hi * (drop.lo / law.at(flow.hi)[0]).min(1.0));
        lo *= (drop.lo / law.at(lo)[0]).sqrt().max(1.0);
    }
    Interval::new(lo.min(flow.hi), hi.max(flow.lo))
}
