//! The grid of `power.matpower`, joined to the case's own.

use std::path::Path;

use heatwatt_network::Faults;
use heatwatt_network::case::{Case, Series};

use super::reader::Reader;

impl Reader {
    /// Puts the file's buses, lines and thermal units before the case's own.
    pub(super) fn read_grid(
        &mut self,
        case: &mut Case,
        path: &Path,
        load_scale: Option<&Series>,
        own_base: bool,
    ) -> Result<(), Faults> {
        let (mut grid, warnings) = crate::matpower::read(path)?;
        self.faults.extend(warnings);
        let (mut imported, own) = (grid.power.unwrap_or_default(), case.power.take().unwrap_or_default());
        if own_base {
            imported.line.iter_mut().for_each(|line| line.reactance_pu *= own.base_mva / imported.base_mva);
            imported.base_mva = own.base_mva;
        }
        for bus in &mut imported.bus {
            if let (Series::Constant(load), Some(scale)) = (&bus.load_mw, load_scale) {
                bus.load_mw = scaled(case, scale, *load);
            }
        }
        let file = self.open(path);
        self.imported = [
            ("power.bus", imported.bus.len()),
            ("power.line", imported.line.len()),
            ("thermal", grid.thermal.len()),
        ]
        .map(|(table, count)| (table, count, file))
        .into();
        imported.bus.extend(own.bus);
        imported.line.extend(own.line);
        grid.thermal.append(&mut case.thermal);
        (case.power, case.thermal) = (Some(imported), grid.thermal);
        Ok(())
    }
}

/// A list of factors becomes one profile that all the buses share.
fn scaled(case: &mut Case, scale: &Series, load: f64) -> Series {
    match scale {
        _ if load == 0.0 => 0.0.into(),
        Series::Constant(factor) => (factor * load).into(),
        Series::Profile(named) => {
            let mut named = named.clone();
            (named.scale, named.offset) = (named.scale * load, named.offset * load);
            Series::Profile(named)
        }
        Series::Values(factors) => {
            case.profiles.entry("power.load_scale".into()).or_insert_with(|| factors.clone());
            Series::profile("power.load_scale", load)
        }
        _ => load.into(),
    }
}
