//! Tanks and markets that will not do what their author meant.

use super::checker::Checker;
use crate::Place;
use crate::case::Layout;

impl Checker<'_> {
    /// The case must be free of errors.
    pub(super) fn tanks(&mut self) {
        let case = self.case;
        let Some(heat) = case.heat.as_ref().filter(|heat| heat.layout == Layout::Twin) else { return };
        for (i, plant) in heat.plant.iter().enumerate() {
            let own = || case.unit_rows().map(|(.., row)| row).filter(|row| row.plant() == Some(&plant.id));
            let place = Place::item("heat.plant", i, &plant.id);
            match own().find(|row| row.is_store()) {
                Some(tank) if !plant.reversible && own().all(|row| row.is_store()) => self.warn(
                    &place,
                    format!("its tank \"{}\" can never charge, as no unit makes heat there", tank.id()),
                    "set reversible = true on the plant, so that the tank charges from the network",
                ),
                None if plant.reversible => self.warn(
                    &place.key("reversible"),
                    "it may take water from the supply side, but has no tank to charge",
                    "add a [[heat_storage]] there, or remove the key",
                ),
                _ => {}
            }
        }
    }

    /// Warns once for each bus at which one market sells for less than another pays.
    pub(super) fn markets(&mut self) {
        let (case, mut warned) = (self.case, Vec::new());
        let pairs =
            case.market.iter().enumerate().flat_map(|(i, a)| case.market.iter().map(move |b| (i, a, b)));
        for (i, cheap, dear) in pairs.filter(|(_, a, b)| a.bus == b.bus && a.id != b.id) {
            let trades = |&t: &usize| {
                let co2_price = case.prices.co2_per_t.as_ref().map_or(0.0, |price| case.at(price, t));
                let [asked, paid] = [cheap, dear].map(|market| {
                    case.at(&market.cost.p, t) + co2_price * case.at(&market.co2_t_per_mwh.p, t)
                });
                let is_open = [cheap, dear]
                    .iter()
                    .all(|market| market.available.iter().all(|on| case.at(on, t) != 0.0));
                is_open
                    && asked < paid
                    && case.at(&cheap.p_max_mw, t) > 0.0
                    && case.at(&dear.p_min_mw, t) < 0.0
            };
            if let Some(t) = (0..case.horizon.periods).find(trades).filter(|_| !warned.contains(&&cheap.bus))
            {
                warned.push(&cheap.bus);
                let problem = format!(
                    "two markets trade with each other: in {}, power bought here sells for more to \"{}\"",
                    self.period(t),
                    dear.id
                );
                let remedy = "if they share one meter, make them one market, or keep the selling price at or below the buying price";
                self.warn(&Place::item("market", i, &cheap.id).key("cost.p"), problem, remedy);
            }
        }
    }
}
