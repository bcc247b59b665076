//! MATPOWER's buses, branches and generators as those of a case.

use std::collections::HashMap;

use heatwatt_network::DisjointSets;
use heatwatt_network::case::{Bus, Case, Generator, Line, Power};
use heatwatt_network::{Fault, Place};

use super::cost::cost;
use super::data::Data;
use super::row::{Column, Row, rows};

const BUS_I: Column = Column(1, "BUS_I");
const BUS_TYPE: Column = Column(2, "BUS_TYPE");
const PD: Column = Column(3, "PD");
const GS: Column = Column(5, "GS");

const F_BUS: Column = Column(1, "F_BUS");
const T_BUS: Column = Column(2, "T_BUS");
const BR_X: Column = Column(4, "BR_X");
const RATE_A: Column = Column(6, "RATE_A");
const TAP: Column = Column(9, "TAP");
const SHIFT: Column = Column(10, "SHIFT");
const BR_STATUS: Column = Column(11, "BR_STATUS");
const ANGMIN: Column = Column(12, "ANGMIN");
const ANGMAX: Column = Column(13, "ANGMAX");

const GEN_BUS: Column = Column(1, "GEN_BUS");
const GEN_STATUS: Column = Column(8, "GEN_STATUS");
const PMAX: Column = Column(9, "PMAX");
const PMIN: Column = Column(10, "PMIN");

const REFERENCE: usize = 3;
const ISOLATED: usize = 4;
/// MATPOWER takes a rating from here up as no limit.
const UNLIMITED_MW: f64 = 1e10;

/// Whatever has a fault is missing from the case.
pub(super) fn case(name: &str, data: &Data, faults: &mut Vec<Fault>) -> Case {
    let mut grid =
        Grid { data, buses: HashMap::new(), parallels: HashMap::new(), islands: DisjointSets::default() };
    let mut power = Power::default();
    power.base_mva = data.base_mva;
    let mut buses = gather(rows("bus", &data.bus).map(|row| grid.bus(&row)), faults);
    buses.sort_by_key(|(is_reference, _)| !is_reference);
    power.bus = buses.into_iter().map(|(_, bus)| bus).collect();
    power.line = gather(rows("branch", &data.branch).map(|row| grid.line(&row)), faults);
    faults.extend(grid.second_references());
    let mut case = Case::new(name, 1);
    case.power = Some(power);
    match missing_costs(data) {
        Some(fault) => faults.push(fault),
        None => {
            let units = rows("gen", &data.generator).zip(rows("gencost", &data.cost));
            case.thermal = gather(units.map(|(row, cost_row)| grid.unit(&row, &cost_row)), faults);
        }
    }
    case
}

fn gather<T>(items: impl Iterator<Item = Result<Option<T>, Fault>>, faults: &mut Vec<Fault>) -> Vec<T> {
    items.filter_map(|item| item.map_err(|fault| faults.push(fault)).ok().flatten()).collect()
}

/// Rows past the number of generators are costs of reactive power.
fn missing_costs(data: &Data) -> Option<Fault> {
    let (units, costs) = (data.generator.rows().count(), data.cost.rows().count());
    let problem = match costs {
        _ if costs >= units => return None,
        0 => "the file has no gencost, so its generators have no costs to minimise".to_owned(),
        _ => format!("gencost has {costs} rows for {units} generators"),
    };
    let remedy = "give mpc.gencost a row for each generator, such as `2 0 0 2 30 0` for 30 per MWh";
    Some(Fault::error(Place::file("", data.cost.rows().last().map(|row| row.1)), problem, remedy))
}

struct Grid<'a> {
    data: &'a Data,
    /// Each bus's type and line in the file, by its number.
    buses: HashMap<usize, (usize, usize)>,
    /// How many branches so far run from one bus to another.
    parallels: HashMap<(usize, usize), usize>,
    islands: DisjointSets,
}

impl Grid<'_> {
    /// The bus, and whether it is a reference.
    fn bus(&mut self, row: &Row) -> Result<Option<(bool, Bus)>, Fault> {
        let (number, kind) = (row.whole(BUS_I)?, row.whole(BUS_TYPE));
        if let Some((_, line)) = self.buses.insert(number, (*kind.as_ref().unwrap_or(&1), row.line)) {
            return Err(row.wrong(BUS_I, &format!(", as on line {line}"), "give each bus its own number"));
        }
        match kind? {
            ISOLATED => Ok(None),
            kind @ 1..=REFERENCE => {
                let mut bus = Bus::default();
                (bus.id, bus.load_mw, bus.shunt_mw) =
                    (number.to_string(), row.finite(PD)?.into(), row.finite(GS)?);
                Ok(Some((kind == REFERENCE, bus)))
            }
            _ => Err(row.wrong(BUS_TYPE, "", "give 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)")),
        }
    }

    /// The bus that a column names, and whether it is in service.
    fn bus_in(&self, row: &Row, column: Column) -> Result<(usize, bool), Fault> {
        let number = row.whole(column)?;
        match self.buses.get(&number) {
            Some((kind, _)) => Ok((number, *kind != ISOLATED)),
            None => Err(row.wrong(column, ", and there is no such bus", "give a number from the bus matrix")),
        }
    }

    fn line(&mut self, row: &Row) -> Result<Option<Line>, Fault> {
        let ((from, from_is_on), (to, to_is_on)) = (self.bus_in(row, F_BUS)?, self.bus_in(row, T_BUS)?);
        let parallel = *self.parallels.entry((from, to)).and_modify(|count| *count += 1).or_insert(1);
        if row.finite(BR_STATUS)? == 0.0 || !from_is_on || !to_is_on {
            return Ok(None);
        }
        if from == to {
            return Err(row.wrong(T_BUS, ", the same as F_BUS", "correct one end, or set BR_STATUS to 0"));
        }
        self.islands.join(from, to);
        let mut line = Line::default();
        line.id = if parallel == 1 { format!("{from}-{to}") } else { format!("{from}-{to}_{parallel}") };
        (line.from, line.to) = (from.to_string(), to.to_string());
        line.reactance_pu = reactance(row)?;
        line.limit_mw = rating(row)?;
        line.shift_deg = row.finite(SHIFT)?;
        if !self.data.is_version_1 {
            (line.angle_min_deg, line.angle_max_deg) = angle_limits(row)?;
        }
        Ok(Some(line))
    }

    fn unit(&self, row: &Row, cost_row: &Row) -> Result<Option<Generator>, Fault> {
        let (bus, bus_is_on) = self.bus_in(row, GEN_BUS)?;
        if row.finite(GEN_STATUS)? <= 0.0 || !bus_is_on {
            return Ok(None);
        }
        let (least, most) = (row.finite(PMIN)?, row.finite(PMAX)?);
        if least > most {
            return Err(row.wrong(PMIN, &format!(", above PMAX of {most}"), "lower PMIN or raise PMAX"));
        }
        let mut unit = Generator::default();
        (unit.id, unit.bus) = (format!("gen{}", row.number), bus.to_string());
        (unit.p_min_mw, unit.p_max_mw, unit.cost) = (least.into(), most.into(), cost(cost_row)?);
        Ok(Some(unit))
    }

    /// MATPOWER fixes the angle of every reference bus, so a second one in an island is a constraint.
    fn second_references(&mut self) -> Vec<Fault> {
        let mut firsts = HashMap::new();
        let references = rows("bus", &self.data.bus).filter(|row| row.whole(BUS_TYPE) == Ok(REFERENCE));
        let check = |row: Row| {
            let number = row.whole(BUS_I).ok()?;
            let first = *firsts.entry(self.islands.root(number)).or_insert(number);
            let problem = format!(
                "buses {first} and {number} are both references of one island, which fixes the angle between them"
            );
            (first != number)
                .then(|| row.fault(&problem, "keep BUS_TYPE 3 at one of them, and give the other 2"))
        };
        references.filter_map(check).collect()
    }
}

fn reactance(row: &Row) -> Result<f64, Fault> {
    let (reactance, tap) = (row.finite(BR_X)?, row.finite(TAP)?);
    if reactance == 0.0 {
        let why = ": DC power flow divides by the reactance";
        return Err(row.wrong(BR_X, why, "give a small reactance such as 1e-5, or merge the two buses"));
    }
    Ok(if tap == 0.0 { reactance } else { reactance * tap })
}

fn rating(row: &Row) -> Result<Option<f64>, Fault> {
    let rating = row.limit(RATE_A)?;
    if rating < 0.0 {
        return Err(row.wrong(RATE_A, "", "give a positive rating, or 0 for none"));
    }
    Ok((rating > 0.0 && rating < UNLIMITED_MW).then_some(rating))
}

/// Two zeros mean no limits, and so does a full turn; a single zero is a limit.
fn angle_limits(row: &Row) -> Result<(Option<f64>, Option<f64>), Fault> {
    let (least, most) = (row.limit(ANGMIN)?, row.limit(ANGMAX)?);
    if least > most {
        return Err(row.wrong(
            ANGMIN,
            &format!(", above ANGMAX of {most}"),
            "swap them, or give 0 and 0 for none",
        ));
    }
    let is_limited = least != 0.0 || most != 0.0;
    Ok(((is_limited && least > -360.0).then_some(least), (is_limited && most < 360.0).then_some(most)))
}
