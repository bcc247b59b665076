//! The merit order as a limit: a plan that is no dearer than a known one must use the cheap heat.
//!
//! The heat network is replaced by the sum of its balances, which makes a small program. Its reduced costs narrow
//! the units' ranges, and from those propagation learns which way the water leaves the plants.

use heatwatt_model::{Bounds, Item, Junction};
use heatwatt_relax::{Attempt, attempt, propagate_within};
use heatwatt_solver::{Goal, Interval, Program, Var};

use super::Bounder;

/// The share of its terms that a sum gives way, for rounding.
const GIVE: f64 = 1e-9;

/// The heat sources of one period, and what they must make together.
struct Demand {
    sources: Vec<Var>,
    total: Interval,
}

impl Bounder<'_> {
    /// A propagated box, without the outputs that cost more than the ceiling. None proves that all do.
    pub fn by_merit_order(self, bounds: Bounds) -> Option<Bounds> {
        let (model, whole) = (self.model, self.model.program_on(&bounds));
        let periods = model.periods().map(|period| model.junctions_in(period));
        let demands: Vec<Demand> = periods.map(|junctions| self.demand(&whole, junctions)).collect();
        let (program, vars) = self.copper_plate(&whole, &demands);
        let Attempt::Solved(_, proof) = attempt(self.job.solver.as_ref(), &program, &Goal::default()) else {
            return Some(bounds);
        };
        let mut cut = bounds.clone();
        for var in vars.into_iter().filter(|&var| bounds[var].width().is_finite()) {
            cut[var] = proof.narrow(var, program.domain(var), self.ceiling);
        }
        // Each source makes at least what the others cannot.
        for Demand { sources, total } in &demands {
            let most: f64 = sources.iter().map(|&source| cut[source].hi).sum();
            let doubt = GIVE * sources.iter().map(|&source| cut[source].magnitude()).sum::<f64>();
            for &source in sources {
                cut[source] =
                    cut[source].intersect(Interval::at_least(total.lo - (most - cut[source].hi) - doubt));
            }
        }
        (proof.bound() <= self.ceiling).then(|| propagate_within(model, &bounds, &cut))?
    }

    fn demand(self, whole: &Program, junctions: &[Junction]) -> Demand {
        let inflows = junctions.iter().flat_map(|junction| &junction.inflows);
        let losses = inflows.filter_map(|&arc| Some(whole.domain(self.model.arcs()[arc].loss?)));
        let parts = losses.chain(junctions.iter().map(|junction| Interval::point(junction.load_mw)));
        let size: f64 = parts.clone().map(Interval::magnitude).sum();
        let sources = junctions.iter().flat_map(|junction| &junction.sources).copied().collect();
        Demand { sources, total: parts.sum::<Interval>().widen(GIVE * size) }
    }

    /// The rows of the units and the grid, and one heat balance for each period; with the variables that they hold.
    fn copper_plate(self, whole: &Program, demands: &[Demand]) -> (Program, Vec<Var>) {
        let mut program = whole.without_rows();
        for row in whole.rows() {
            let item = self.model.row_label(row).map(|label| label.item);
            if matches!(item, Some(Item::Unit(_) | Item::Bus(_) | Item::Line(_))) {
                program.add_row(whole.terms(row).iter().copied(), whole.range(row));
            }
        }
        for demand in demands {
            program.add_row(demand.sources.iter().map(|&source| (source, 1.0)), demand.total);
        }
        let mut is_held: Vec<bool> = whole.vars().map(|var| whole.linear_cost(var) != 0.0).collect();
        program.rows().flat_map(|row| program.terms(row)).for_each(|term| is_held[term.0.index()] = true);
        for pump in self.model.hydraulics().iter().map(|relation| relation.value) {
            program.set_bounds(pump, whole.domain(pump));
        }
        let (held, idle): (Vec<Var>, Vec<Var>) = whole.vars().partition(|var| is_held[var.index()]);
        for var in idle {
            program.set_bounds(var, Interval::ZERO);
            program.imply(var, Interval::ALL);
        }
        (program, held)
    }
}
