//! From a case that fits the schema to a typed one, with the files that it names read in.

use std::path::PathBuf;

use heatwatt_network::case::{Case, Horizon, Series};
use heatwatt_network::{Axis, Fault, Place, Severity, limits};
use serde::Deserialize;
use serde_json::Value as Json;

use super::downloads;
use super::profiles::ProfilesFile;
use super::reader::Reader;
use super::schema::CASE;
use super::stretch::Move;
use super::tree::Node;
use crate::table::{self, Sequence};

fn take(json: &mut Json, table: &str, key: &str) -> Option<Json> {
    json.get_mut(table)?.as_object_mut()?.remove(key)
}

impl Reader {
    /// Takes out the keys that name other files, and reads those into the case.
    pub(super) fn assemble(&mut self, root: &Node, mut json: Json) -> Option<Case> {
        let (path, grid) = (
            self.take_path(&mut json, "horizon", "profiles_file"),
            self.take_path(&mut json, "power", "matpower"),
        );
        let downloads = downloads::take(&mut json);
        // A faulty key would send the search for its file astray.
        self.is_partial |= self.faults.iter().any(|fault| fault.place.table.starts_with("profiles."));
        let own = Horizon::deserialize(&json["horizon"]).ok().filter(|own| {
            !self.is_partial
                && own.step_hours > 0.0
                && (1..=limits::PERIODS).contains(&self.stretch.periods.unwrap_or(own.periods))
        });
        let file =
            path.filter(|_| own.is_some()).and_then(|path| self.or_report(ProfilesFile::read(&path, root)));
        let mut sequence = file.as_ref().and_then(|file| self.or_report(file.sequence()));
        let is_sized = own.is_some();
        if let Some(own) = own {
            let placed = self.place_in_time(&mut json, own, sequence.as_mut(), !downloads.is_empty());
            self.or_report(placed)?;
        } else if let Some(periods) = self.stretch.periods {
            json["horizon"]["periods"] = periods.into();
        }
        let load_scale: Option<Series> =
            take(&mut json, "power", "load_scale").and_then(|scale| serde_json::from_value(scale).ok());
        let typed = serde_json::from_value(json).map_err(|error| {
            Fault::error(Place::default(), error.to_string(), "compare the case with an example")
        });
        let mut case: Case = self.or_report(typed)?;
        if is_sized {
            let read = self.read_series(&mut case, file.as_ref().zip(sequence), &downloads);
            self.or_report(read);
        } else {
            // Validation says what is wrong with the horizon, and should not miss these too.
            case.profiles.extend(
                downloads
                    .into_iter()
                    .map(|(name, _)| (name, vec![1.0; case.horizon.periods.min(limits::PERIODS)])),
            );
        }
        let power = |key: &str| root.get("power").and_then(|power| power.get(key));
        if let Some(path) = grid {
            self.read_grid(&mut case, &path, load_scale.as_ref(), power("base_mva").is_some())
                .unwrap_or_else(|faults| self.unreadable(faults));
        } else if let Some(node) = power("load_scale").filter(|_| power("matpower").is_none()) {
            self.error(
                node.origin,
                Place::table("power"),
                "load_scale has no meaning without matpower".into(),
                "remove it, or scale each bus's load_mw",
            );
        }
        Some(case)
    }

    fn or_report<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.unreadable(fault)).ok()
    }

    /// The file that a key names. A key that has been reported as no text names none.
    fn take_path(&mut self, json: &mut Json, table: &str, key: &str) -> Option<PathBuf> {
        let (name, place) = (take(json, table, key)?, Place::table(table).key(key));
        if let Some(reported) =
            self.faults.iter_mut().find(|fault| fault.place.table == table && fault.place.key == place.key)
        {
            if key == "profiles_file" {
                reported.remedy =
                    "name one file, in quotes; for several, write NAME = { file, column } under [profiles]"
                        .into();
            }
            self.is_partial = true;
            return None;
        }
        let path = self.named_path(name.as_str()?, place);
        self.or_report(path)
    }

    /// Gives the case the start that it needs, and moves it to the stretch that is asked for.
    fn place_in_time(
        &mut self,
        json: &mut Json,
        mut own: Horizon,
        sequence: Option<&mut Sequence<'_>>,
        has_downloads: bool,
    ) -> Result<(), Fault> {
        self.faults.extend(table::check_listed(&own.time, own.step_hours));
        if own.start.is_none() && (has_downloads || own.timezone.is_some() || self.stretch.start.is_some()) {
            own.start = table::listed_start(&own.time).or_else(|| sequence.as_ref()?.start());
        }
        let moved = Move::new(&own, &self.stretch)?;
        if let Some(sequence) = sequence.filter(|sequence| !sequence.has_dates()) {
            let skipped = moved.skipped.ok_or_else(Move::unplaced)?;
            sequence.rows.drain(..skipped.min(sequence.rows.len()));
        }
        if let Some(start) = &mut self.stretch.start {
            Axis::of(&moved.horizon)?.into_iter().for_each(|axis| *start = axis.stamp(axis.start));
        }
        match moved.apply(json, &CASE) {
            Some(fault) if fault.severity == Severity::Error => return Err(fault),
            warning => self.faults.extend(warning),
        }
        Ok(())
    }

    fn read_series(
        &mut self,
        case: &mut Case,
        file: Option<(&ProfilesFile, Sequence<'_>)>,
        downloads: &[downloads::Named],
    ) -> Result<(), Fault> {
        let axis = if file.is_none() && downloads.is_empty() { None } else { Axis::of(&case.horizon)? };
        if let Some((file, sequence)) = file {
            let read = match axis.as_ref().filter(|_| sequence.has_dates()) {
                Some(axis) => self.align_profiles(case, file, axis),
                None => self.read_profiles(case, file, &sequence, axis.as_ref()),
            };
            self.or_report(read);
        }
        self.read_downloads(case, downloads, axis.as_ref())
    }
}
