//! Where a unit may work: the region (14b) of a CHP unit, and the range of a unit that is switched.

use heatwatt_network::{Output, Unit};
use heatwatt_solver::{Interval, Var};

use super::Builder;
use crate::model::UnitVars;
use crate::outputs::{corner_range, running_range};
use crate::{Item, LabelKind, Switch};

impl Builder<'_> {
    pub(super) fn operating_region(&mut self, item: Item, unit: &Unit, vars: &UnitVars) {
        match (vars.power.zip(vars.heat).filter(|_| !unit.region.is_empty()), vars.output(unit.main_output()))
        {
            (Some(outputs), _) if unit.pieces.is_empty() => {
                self.convex_region(item, &unit.region, outputs, vars.on())
            }
            (Some(outputs), _) => self.pieces(item, unit, outputs, vars.on()),
            (None, Some(output)) if vars.on().is_some() => {
                let range = running_range(self.network, unit, unit.main_output(), self.period);
                let kinds = [LabelKind::LeastOutput, LabelKind::GreatestOutput];
                // At zero the variable's own bound says as much.
                let [lo, hi] = [(range.lo, f64::NEG_INFINITY), (range.hi, f64::INFINITY)]
                    .map(|(end, none)| if end == 0.0 { none } else { end });
                self.switched_rows(kinds, item, &[(output, 1.0)], Interval::new(lo, hi), vars.on());
            }
            _ => {}
        }
        if let (Some(cop), Some(power), Some(heat)) = (&unit.cop, vars.power, vars.heat) {
            self.row(LabelKind::Cop, item, [(power, self.at(cop)), (heat, 1.0)], Interval::ZERO);
        }
    }

    /// Opposite edges are one row.
    fn convex_region(&mut self, item: Item, edges: &[[f64; 3]], (power, heat): (Var, Var), on: Option<Var>) {
        let mut rows: Vec<([f64; 2], Interval)> = Vec::new();
        for &[a, b, d] in edges {
            match rows.iter_mut().find(|([e, f], _)| (a + e).abs() + (b + f).abs() < 1e-14) {
                Some((_, range)) if (range.hi + d).abs() <= 1e-12 * (1.0 + d.abs()) => range.lo = range.hi,
                Some((_, range)) => range.lo = range.lo.max(-d),
                None => rows.push(([a, b], Interval::at_most(d))),
            }
        }
        for ([a, b], range) in rows {
            self.switched_rows([LabelKind::Region; 2], item, &[(power, a), (heat, b)], range, on);
        }
    }

    /// Each convex piece has a switch and outputs of its own, which add up to the unit's (Balas, 1985).
    fn pieces(&mut self, item: Item, unit: &Unit, (power, heat): (Var, Var), on: Option<Var>) {
        let mut sums = [vec![(power, -1.0)], vec![(heat, -1.0)], Vec::new()];
        for piece in &unit.pieces {
            let chosen = self.var(LabelKind::Piece, item, Interval::new(0.0, 1.0));
            let [power, heat] = [Output::Power, Output::Heat].map(|output| {
                self.var(
                    LabelKind::PieceOutput,
                    item,
                    corner_range(&piece.corners, output).hull(Interval::ZERO),
                )
            });
            self.convex_region(item, &piece.region, (power, heat), Some(chosen));
            self.model.switches.push(Switch { on: chosen, gated: vec![power, heat] });
            sums.iter_mut().zip([power, heat, chosen]).for_each(|(sum, var)| sum.push((var, 1.0)));
        }
        let [powers, heats, chosen] = sums;
        self.row(LabelKind::Piece, item, powers, Interval::ZERO);
        self.row(LabelKind::Piece, item, heats, Interval::ZERO);
        self.switched_rows([LabelKind::Piece; 2], item, &chosen, Interval::point(1.0), on);
    }
}
