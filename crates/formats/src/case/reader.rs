//! What the steps of reading a case share: its files, and the faults found so far.

use std::path::{Path, PathBuf};

use heatwatt_network::plan::Stretch;
use heatwatt_network::{Fault, Faults, Place};

use super::tree::Origin;

pub(super) struct Reader {
    folder: PathBuf,
    pub files: Vec<String>,
    /// Every file that the case names.
    pub named: Vec<PathBuf>,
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

impl Reader {
    pub fn new(name: &str, folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            files: vec![name.to_owned()],
            named: Vec::new(),
            faults: Vec::new(),
            is_partial: false,
            imported: Vec::new(),
            stretch: Stretch::default(),
            accounts: Vec::new(),
        }
    }

    /// A file that the case names at `place`, with either kind of slash.
    pub fn named_path(&mut self, name: &str, place: Place) -> Result<PathBuf, Fault> {
        if name.trim().is_empty() {
            return Err(Fault::error(place, "the file's name is empty", "name a file, relative to the case"));
        }
        let path = self.folder.join(name.replace('\\', "/"));
        self.named.push(path.clone());
        Ok(path)
    }

    /// Gives a file its number, for origins.
    pub fn open(&mut self, path: &Path) -> usize {
        self.files.push(path.display().to_string());
        self.files.len() - 1
    }

    pub fn pin(&self, place: &mut Place, origin: Origin) {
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
}
