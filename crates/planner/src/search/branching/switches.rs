//! Branching on a switch: a unit is off or on, or works in a piece of its region or not.

use heatwatt_model::Model;
use heatwatt_relax::tree::{Branching, Node, Split};
use heatwatt_solver::{Interval, Var};

/// A switch this near to 0 or 1 is decided.
const WHOLE: f64 = 1e-6;

/// The switches that the relaxed point leaves nearest to a half.
pub(super) struct Switches;

impl Branching for Switches {
    fn splits(&self, model: &Model<'_>, node: &Node, most: usize) -> Vec<Split> {
        let doubt = |on: Var| node.relaxed.as_ref().map_or(0.5, |point| 0.5 - (point.value(on) - 0.5).abs());
        let mut open: Vec<_> =
            model.switches().iter().filter(|switch| !node.bounds[switch.on].is_point()).collect();
        open.retain(|switch| doubt(switch.on) > WHOLE);
        open.sort_by(|a, b| doubt(b.on).total_cmp(&doubt(a.on)));
        let part = |on: Var, state: f64| {
            let mut part = node.bounds.clone();
            part[on] = part[on].intersect(Interval::point(state));
            part
        };
        open.into_iter().take(most).map(|switch| vec![part(switch.on, 0.0), part(switch.on, 1.0)]).collect()
    }
}
