//! The CSV files of a DHNx folder, and which of them were read.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use heatwatt_network::Fault;

use crate::import::refusal;

/// `sequences/consumers/heat_flow.csv` is the deepest file that DHNx has written.
const DEPTH: usize = 2;

#[derive(Default)]
pub(super) struct Folder {
    /// By their paths inside the folder, in lower case and without `.csv`.
    unread: BTreeMap<String, PathBuf>,
}

impl Folder {
    pub fn list(path: &Path) -> Result<Self, Fault> {
        let mut folder = Self::default();
        folder.add(path, "", DEPTH)?;
        Ok(folder)
    }

    fn add(&mut self, dir: &Path, prefix: &str, depth: usize) -> Result<(), Fault> {
        let unreadable = |error| refusal(dir, format!("it cannot be read: {error}"), "check the permissions");
        for entry in fs::read_dir(dir).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy().to_lowercase());
            if let Some(stem) = name.strip_suffix(".csv") {
                self.unread.insert(stem.to_owned(), entry.path());
            } else if depth > 0 && name.starts_with("sequences") && entry.path().is_dir() {
                self.add(&entry.path(), &format!("{name}/"), depth - 1)?;
            }
        }
        Ok(())
    }

    /// The file of this name, which now counts as read.
    pub fn take(&mut self, name: &str) -> Option<PathBuf> {
        self.unread.remove(name)
    }

    pub fn unread(&self) -> impl Iterator<Item = String> {
        self.unread.keys().map(|name| format!("{name}.csv"))
    }
}
