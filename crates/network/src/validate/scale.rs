//! Loads that dwarf all units together, as they do when they are given in kW.

use super::checker::Checker;
use crate::case::Series;
use crate::{BusId, Place, PlantId};

/// No shortage is this deep, while a load in kW usually is.
const TIMES_CAPACITY: f64 = 50.0;

impl Checker<'_> {
    /// The case must be free of errors.
    pub(super) fn demand_scale(&mut self) {
        let case = self.case;
        let (mut power, mut heat) = (0.0, 0.0);
        for unit in case.units(|_| BusId::new(0), |_| PlantId::new(0)) {
            for (axis, (total, range)) in
                [(&mut power, &unit.power_mw), (&mut heat, &unit.heat_mw)].into_iter().enumerate()
            {
                let most = range.as_ref().map_or(0.0, |range| self.peak(&range.1));
                *total += unit.corners.iter().map(|corner| corner[axis]).fold(most.max(0.0), f64::max);
            }
        }

        let buses = case.power.iter().flat_map(|power| &power.bus);
        self.loads("power.bus", buses.map(|bus| (&bus.id, &bus.load_mw)), power);
        let consumers = case.heat.iter().flat_map(|heat| &heat.consumer);
        self.loads("heat.consumer", consumers.map(|consumer| (&consumer.id, &consumer.load_mw)), heat);
    }

    /// Warns once, at the largest load, unless the table's loads have had a warning.
    fn loads<'s>(
        &mut self,
        table: &str,
        loads: impl Iterator<Item = (&'s String, &'s Series)>,
        capacity: f64,
    ) {
        let is_load = |place: &Place| place.table == table && place.key.as_deref() == Some("load_mw");
        if capacity <= 0.0 || self.faults.iter().any(|fault| is_load(&fault.place)) {
            return;
        }
        let peaks: Vec<_> = loads.enumerate().map(|(i, (id, load))| (i, id, self.peak(load))).collect();
        let demand: f64 = peaks.iter().map(|load| load.2).sum();
        let largest = peaks.iter().max_by(|a, b| a.2.total_cmp(&b.2));
        if let Some(&(i, id, peak)) = largest.filter(|_| demand > TIMES_CAPACITY * capacity) {
            let problem = format!(
                "load_mw = {peak} looks like kW: the peak loads add up to {demand:.0} MW, and all units to {capacity:.3} MW"
            );
            self.warn(&Place::item(table, i, id).key("load_mw"), problem, "give loads in MW");
        }
    }
}
