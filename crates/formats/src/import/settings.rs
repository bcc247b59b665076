//! The source's operating point, as settings for a simulation.

use toml::{Table, Value};

use super::rounding::tidy;
use super::sketch::{Consumer, Sketch, Values};
use super::tree::Tree;

const HEADING: &str = "# How the source runs its network, for `heatwatt simulate --settings`.\n";
/// The least drop that a simulation takes.
const LEAST_DROP_K: f64 = 0.01;

/// None if the source sets nothing. Plants that are roots of the `routes` close the balance.
pub(super) fn of(sketch: &Sketch, routes: &Tree) -> Option<String> {
    let entry = |id: &String, (key, values): (&str, Values)| {
        let numbers = Vec::from_iter(values.0.iter().map(|&value| Value::from(tidy(value))));
        let series = if values.least() == values.most() { numbers[0].clone() } else { numbers.into() };
        (id.clone(), Value::from(Table::from_iter([(key.to_owned(), series)])))
    };
    let followers = sketch.plants.iter().enumerate().filter(|(index, _)| !routes.is_root(sketch, *index));
    let plants =
        followers.filter_map(|(_, plant)| Some(entry(&plant.id, ("flow_kg_s", plant.flow_kg_s?.into()))));
    let periods = sketch.horizon.periods;
    let consumers =
        sketch.consumers.iter().filter_map(|consumer| Some(entry(&consumer.id, control(consumer, periods)?)));
    let tables = [("plants", Table::from_iter(plants)), ("consumers", Table::from_iter(consumers))];
    let tables = tables.into_iter().filter(|(_, table)| !table.is_empty());
    let settings = Table::from_iter(tables.map(|(name, table)| (name.to_owned(), table.into())));
    (!settings.is_empty()).then(|| format!("{HEADING}\n{settings}"))
}

fn control(consumer: &Consumer, periods: usize) -> Option<(&'static str, Values)> {
    let is_loaded = |t| consumer.load_mw.as_ref().is_some_and(|load| load.at(t) > 0.0);
    let flow =
        consumer.flow_kg_s.clone().filter(|flow| (0..periods).all(|t| flow.at(t) > 0.0 || !is_loaded(t)));
    let drop_k = consumer.drop_k.clone().filter(|drop_k| drop_k.least() >= LEAST_DROP_K);
    (flow.map(|flow| ("flow_kg_s", flow)))
        .or(drop_k.map(|drop_k| ("drop_k", drop_k)))
        .or(consumer.return_c.map(|return_c| ("return_c", return_c.into())))
}
