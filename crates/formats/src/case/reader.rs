//! From the tree to a validated network, with a file and a line for every fault.

use std::path::{Path, PathBuf};

use heatwatt_network::case::{Case, FORMAT};
use heatwatt_network::plan::Stretch;
use heatwatt_network::{Fault, Faults, Network, Place, Severity};

use super::Reading;
use super::conform::Spot;
use super::schema::CASE;
use super::stand_ins::StandIns;
use super::tree::{Node, Origin, Value};

/// How many faults are listed. One slip in a large table can repeat in every row.
const MOST_FAULTS: usize = 100;

pub(super) struct Reader {
    folder: PathBuf,
    files: Vec<String>,
    pub faults: Vec<Fault>,
    /// Whether a whole part of the case is missing, so that validating the rest would only mislead.
    pub is_partial: bool,
    /// The tables that begin with rows from a MATPOWER file: how many, and that file.
    pub imported: Vec<(&'static str, usize, usize)>,
    /// What is to be planned in place of the case's own horizon.
    pub stretch: Stretch,
    /// For each profile from a file, what was read.
    pub accounts: Vec<(String, String)>,
}

/// A case that has been read but not validated.
pub(super) struct Draft {
    reader: Reader,
    root: Node,
    case: Option<Case>,
}

impl Reader {
    pub fn new(name: &str, folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            files: vec![name.to_owned()],
            faults: Vec::new(),
            is_partial: false,
            imported: Vec::new(),
            stretch: Stretch::default(),
            accounts: Vec::new(),
        }
    }

    /// A file that the case names at `place`, with either kind of slash.
    pub fn named_path(&self, name: &str, place: Place) -> Result<PathBuf, Fault> {
        if name.trim().is_empty() {
            return Err(Fault::error(place, "the file's name is empty", "name a file, relative to the case"));
        }
        Ok(self.folder.join(name.replace('\\', "/")))
    }

    /// Gives a file its number, for origins.
    pub fn open(&mut self, path: &Path) -> usize {
        self.files.push(path.display().to_string());
        self.files.len() - 1
    }

    fn pin(&self, place: &mut Place, origin: Origin) {
        (place.file, place.line) =
            (Some(self.files[origin.file].clone()), (origin.line > 0).then_some(origin.line));
    }

    pub fn error(&mut self, origin: Origin, mut place: Place, problem: String, remedy: impl Into<String>) {
        self.pin(&mut place, origin);
        self.faults.push(Fault::error(place, problem, remedy));
    }

    /// Records that a file which the case names could not be used.
    pub fn unreadable(&mut self, faults: impl Into<Faults>) {
        self.faults.extend(faults.into().list);
        self.is_partial = true;
    }

    /// A case that another reader made.
    pub fn adopt(self, case: Case, faults: Vec<Fault>) -> Draft {
        Draft {
            reader: Self { faults, ..self },
            root: Node { value: Value::Table(Vec::new()), origin: Origin::default() },
            case: Some(case),
        }
    }

    pub fn read(mut self, mut root: Node) -> Draft {
        // The keys of a later format would all be unknown, so its version alone is worth reporting.
        if let Some(format) = root
            .get("format")
            .and_then(|node| node.text()?.parse::<u32>().ok())
            .filter(|&format| format > FORMAT)
        {
            let mut case = Case::default();
            case.format = format;
            return Draft { reader: self, root, case: Some(case) };
        }
        self.read_tables(&mut root, &CASE);
        let json = self.conform(&root, &CASE, Spot::default());
        let case = self.assemble(&root, json).filter(|_| !self.is_partial);
        Draft { reader: self, root, case }
    }
}

impl Draft {
    /// Adds the file and line of a fault's item and key, or of the nearest thing round them that exists.
    pub fn locate(&self, fault: &mut Fault) {
        let place = &mut fault.place;
        if place.file.is_some() {
            return;
        }
        let (skipped, file) = self
            .reader
            .imported
            .iter()
            .find(|entry| entry.0 == place.table)
            .map_or((0, 0), |entry| (entry.1, entry.2));
        if place.index.is_some_and(|index| index < skipped) {
            return self.reader.pin(place, Origin { file, line: 0 });
        }
        fn descend<'a>(node: &'a Node, path: &str) -> &'a Node {
            node.get(path)
                .unwrap_or_else(|| path.split('.').fold(node, |node, key| node.get(key).unwrap_or(node)))
        }
        let mut node = descend(&self.root, &place.table);
        if let (Value::List(items), Some(index)) = (&node.value, place.index) {
            node = items.get(index - skipped).unwrap_or(node);
        }
        let origin = descend(node, place.key.as_deref().unwrap_or("")).origin;
        self.reader.pin(place, origin);
    }

    pub fn finish(self) -> Result<Network, Faults> {
        self.reading().map(|reading| reading.network)
    }

    pub fn reading(mut self) -> Result<Reading, Faults> {
        let result = self.case.take().map(Network::new);
        let found = result.as_ref().map_or(&[][..], |result| {
            result.as_ref().map_or_else(|faults| &faults.list[..], Network::warnings)
        });
        let mut faults = std::mem::take(&mut self.reader.faults);
        let stand_ins = StandIns::of(&faults);
        faults.extend(found.iter().filter(|fault| !stand_ins.explain(fault)).cloned());
        faults.iter_mut().for_each(|fault| self.locate(fault));
        faults.sort_by_key(|fault| {
            (
                fault.severity != Severity::Error,
                self.reader.files.iter().position(|file| Some(file) == fault.place.file.as_ref()),
                fault.place.line,
            )
        });
        // Profiles of one file share its faults.
        faults.dedup();
        let is_sound = faults.first().is_none_or(|fault| fault.severity != Severity::Error);
        if faults.len() > MOST_FAULTS {
            let problem = format!("{} more faults are not listed", faults.len() - MOST_FAULTS);
            faults.truncate(MOST_FAULTS);
            faults.push(Fault::warning(
                Place::file(&self.reader.files[0], None),
                problem,
                "mend these first",
            ));
        }
        match result {
            Some(Ok(network)) if is_sound => {
                let Reader { stretch, accounts: profiles, .. } = self.reader;
                Ok(Reading { network: network.with_warnings(faults), stretch, profiles })
            }
            _ => Err(faults.into()),
        }
    }
}
