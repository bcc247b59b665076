//! An earlier plan, read without the case that it was made for.

use heatwatt_network::case::Layout;
use heatwatt_network::plan::Plan;
use heatwatt_network::{Fault, Network, Place};
use indexmap::IndexMap;

use super::moment::Moment;

const REMEDY: &str = "begin from a plan file as heatwatt wrote it";

pub(super) struct Earlier<'a> {
    /// The new horizon.
    pub network: &'a Network,
    pub plan: &'a Plan,
    /// How many the plan has.
    pub periods: usize,
    pub moment: Moment,
}

impl<'a> Earlier<'a> {
    pub fn new(network: &'a Network, plan: &'a Plan) -> Result<Self, Fault> {
        let of_units = plan.units.values().map(|unit| unit.p_mw.len().max(unit.h_mw.len()));
        let of_nodes = plan.nodes.values().map(|node| node.supply_c.len().max(node.temp_c.len()));
        let periods = of_units.chain(of_nodes).fold(plan.time.len(), usize::max);
        if periods == 0 {
            return Err(Fault::error(Place::default(), "the earlier plan has no periods", REMEDY));
        }
        if !plan.time.is_empty() && plan.time.len() != periods {
            let problem =
                format!("the earlier plan has {} time stamps for {periods} periods", plan.time.len());
            return Err(Fault::error(Place::default().key("time"), problem, REMEDY));
        }
        Ok(Self { network, plan, periods, moment: Moment::of(network, &plan.time, periods)? })
    }

    /// The period that ends when the new horizon begins; none if both begin together.
    pub fn last(&self) -> Option<usize> {
        self.moment.elapsed.checked_sub(1)
    }

    /// One array of one item; none if the plan lacks either.
    pub fn column<T>(
        &self,
        (table, rows): (&str, &'a IndexMap<String, T>),
        (id, key): (&str, &str),
        pick: impl Fn(&'a T) -> &'a Vec<f64>,
    ) -> Result<Option<&'a [f64]>, Fault> {
        let Some((index, _, row)) = rows.get_full(id) else { return Ok(None) };
        self.checked(|| Place::item(table, index, id), key, pick(row))
    }

    /// None if it is empty.
    pub fn checked(
        &self,
        place: impl Fn() -> Place,
        key: &str,
        values: &'a [f64],
    ) -> Result<Option<&'a [f64]>, Fault> {
        self.check_length(&place, key, values.len())?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(t) => {
                let problem =
                    format!("the earlier plan's `{key}` is not a finite number in period {}", t + 1);
                Err(Fault::error(place().key(key), problem, REMEDY))
            }
            None => Ok(Some(values).filter(|values| !values.is_empty())),
        }
    }

    pub fn check_length(&self, place: impl Fn() -> Place, key: &str, found: usize) -> Result<(), Fault> {
        if found == 0 || found == self.periods {
            return Ok(());
        }
        let problem = format!("the earlier plan's `{key}` has {found} values for {} periods", self.periods);
        Err(Fault::error(place().key(key), problem, REMEDY))
    }

    pub fn supply_c(&self, plant: usize) -> Result<Option<&'a [f64]>, Fault> {
        let (plan, own) = (self.plan, &self.network.plants()[plant]);
        if self.network.case().heat.as_ref().is_some_and(|heat| heat.layout == Layout::Twin) {
            self.column(("plants", &plan.plants), (&own.id, "supply_c"), |row| &row.supply_c)
        } else {
            self.column(("nodes", &plan.nodes), (&own.node, "temp_c"), |row| &row.temp_c)
        }
    }
}
