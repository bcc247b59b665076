//! The rules of the `power` tables.

use super::checker::{Checker, Ids, Rule};
use crate::Place;
use crate::case::Line;

impl<'a> Checker<'a> {
    /// Returns the buses.
    pub(super) fn power(&mut self) -> Ids<'a> {
        let (mut buses, mut lines) = (Ids::new(), Ids::new());
        let Some(power) = &self.case.power else { return buses };
        self.number(&Place::table("power"), "base_mva", power.base_mva, Rule::Positive);
        if let Some(reserve) = &power.reserve_mw {
            let place = Place::table("power");
            let most =
                self.series(&place, "reserve_mw", reserve, Rule::NotNegative).map_or(0.0, |span| span.1);
            if most > 0.0 && self.case.thermal.is_empty() {
                let remedy = "add a [[thermal]] unit, or remove the key";
                self.error(
                    &place.key("reserve_mw"),
                    "only thermal units hold reserve, and there are none",
                    remedy,
                );
            }
        }
        for (i, bus) in power.bus.iter().enumerate() {
            let place = self.item(&mut buses, "power.bus", i, &bus.id);
            let peak = self.series(&place, "load_mw", &bus.load_mw, Rule::Any).map(|span| span.1);
            self.slip(&place, "load_mw", peak, 50_000.0, ("kW", "MW"));
            self.number(&place, "shunt_mw", bus.shunt_mw, Rule::Any);
        }
        for (i, line) in power.line.iter().enumerate() {
            let place = self.item(&mut lines, "power.line", i, &line.id);
            self.ends(&place, [&line.from, &line.to], "power.bus", &buses);
            self.line(&place, line);
        }
        buses
    }

    /// The positions of the two ends of a line or a pipe.
    pub(super) fn ends(
        &mut self,
        place: &Place,
        [from, to]: [&str; 2],
        table: &str,
        ids: &Ids<'_>,
    ) -> Option<(usize, usize)> {
        let ends = self
            .reference(place, "from", from, table, ids)
            .zip(self.reference(place, "to", to, table, ids))?;
        if from == to {
            self.error(
                &place.key("to"),
                format!("it runs from \"{from}\" to itself"),
                "correct one end, or remove it",
            );
        }
        Some(ends)
    }

    fn line(&mut self, place: &Place, line: &Line) {
        if self.number(place, "reactance_pu", line.reactance_pu, Rule::Any) && line.reactance_pu.abs() < 1e-12
        {
            self.error(
                &place.key("reactance_pu"),
                "reactance_pu is zero",
                "give a small reactance such as 1e-4, or merge the two buses",
            );
        }
        self.number(place, "limit_mw", line.limit_mw, Rule::NotNegative);
        if line.limit_mw == Some(0.0) {
            self.warn(
                &place.key("limit_mw"),
                "limit_mw = 0 lets the line carry nothing",
                "for no limit, leave the key out",
            );
        }
        for (key, value) in [
            ("shift_deg", Some(line.shift_deg)),
            ("angle_min_deg", line.angle_min_deg),
            ("angle_max_deg", line.angle_max_deg),
        ] {
            self.number(place, key, value, Rule::Any);
        }
        if let Some((low, high)) = line.angle_min_deg.zip(line.angle_max_deg) {
            self.ordered(place, ("angle_min_deg", low), ("angle_max_deg", high), "");
        }
    }
}
