//! Where a result goes, checked before the work that makes it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use crate::console;
use crate::failure::{Failure, Result};

/// A file, or standard output for `-`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Destination {
    Stdout,
    File(PathBuf),
}

impl From<OsString> for Destination {
    fn from(word: OsString) -> Self {
        if word == "-" { Self::Stdout } else { Self::File(word.into()) }
    }
}

impl Destination {
    /// The path, unless it is a stream's.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) if !is_stream(path) => Some(path),
            _ => None,
        }
    }

    pub fn write(&self, text: &str) -> Result {
        match self {
            Self::Stdout => console::print(text),
            Self::File(path) => write_file(path, text),
        }
    }

    /// Refuses a file that exists, unless `force` is set: its owner may have edited it.
    pub fn vacant(&self, force: bool) -> Result {
        if let Some(path) = self.path().filter(|path| !force && path.exists()) {
            let problem = format!("{} already exists", path.display());
            return Err(Failure::usage(
                problem,
                "choose another name with --output, or replace it with --force",
            ));
        }
        Ok(())
    }
}

pub fn write_file(path: &Path, text: &str) -> Result {
    let written = if is_stream(path) {
        fs::write(path, text)
    } else {
        heatwatt_formats::write_atomic(path, text.as_bytes())
    };
    written.map_err(|source| Failure::write(path, source))
}

/// `plan.json` and `.old` give `plan.json.old`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Whether `path` is a device or a pipe, which must be written to and not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The files that a command reads and will write, so that no output lands on another or on an input.
pub struct Claims {
    taken: Vec<(Destination, String)>,
}

impl Claims {
    pub fn reading(inputs: &[&Path]) -> Self {
        let files = inputs.iter().filter_map(|input| fs::canonicalize(input).ok());
        Self { taken: files.map(|file| (Destination::File(file), "an input".to_owned())).collect() }
    }

    /// The same for a case, with the files that it names.
    pub fn reading_case(inputs: &[&Path], named: &[PathBuf]) -> Self {
        Self::reading(&Vec::from_iter(inputs.iter().copied().chain(named.iter().map(PathBuf::as_path))))
    }

    /// Makes sure that the file given to `flag`, if any, can be written.
    pub fn file(&mut self, flag: &str, destination: Option<&Destination>) -> Result {
        let (resolved, name) = match destination {
            None => return Ok(()),
            Some(Destination::Stdout) => (Destination::Stdout, "standard output".to_owned()),
            Some(Destination::File(path)) if is_stream(path) => return Ok(()),
            Some(Destination::File(path)) => {
                (Destination::File(writable(flag, path)?), path.display().to_string())
            }
        };
        self.take(flag, resolved, &name)
    }

    /// Makes sure that the folder given to `flag`, if any, can be created and filled.
    pub fn folder(&mut self, flag: &str, folder: Option<&Path>) -> Result {
        let Some(folder) = folder else { return Ok(()) };
        if folder == Path::new("-") {
            return Err(Failure::usage(format!("{flag} writes a folder of files"), "give a folder, not -"));
        }
        let absolute = std::path::absolute(folder).map_err(|error| unwritable(flag, folder, error))?;
        let existing = absolute.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(&absolute);
        if !existing.is_dir() {
            return Err(unwritable(flag, folder, format_args!("{} is not a folder", existing.display())));
        }
        probe(flag, folder, existing)?;
        self.take(flag, Destination::File(absolute), &folder.display().to_string())
    }

    pub fn has_stdout(&self) -> bool {
        self.taken.iter().any(|(destination, _)| *destination == Destination::Stdout)
    }

    /// Writes files, given as name and text, into the folder of `flag`; none, if one of them is taken.
    pub fn fill(&self, flag: &str, folder: &Path, files: &[(String, String)]) -> Result {
        for path in files.iter().map(|(name, _)| folder.join(name)) {
            if let Ok(resolved) = fs::canonicalize(&path) {
                self.check_free(flag, &Destination::File(resolved), &path.display().to_string())?;
            }
        }
        fs::create_dir_all(folder).map_err(|source| Failure::write(folder, source))?;
        files.iter().try_for_each(|(name, text)| write_file(&folder.join(name), text))
    }

    fn check_free(&self, flag: &str, resolved: &Destination, name: &str) -> Result {
        let Some((_, owner)) = self.taken.iter().find(|(taken, _)| taken == resolved) else { return Ok(()) };
        let problem = format!("{flag} would write to {name}, which is {owner}");
        Err(Failure::usage(problem, format!("give {flag} another name")))
    }

    fn take(&mut self, flag: &str, resolved: Destination, name: &str) -> Result {
        self.check_free(flag, &resolved, name)?;
        self.taken.push((resolved, format!("taken by {flag}")));
        Ok(())
    }
}

/// The full name of a file that can be written.
fn writable(flag: &str, path: &Path) -> Result<PathBuf> {
    let names_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let Some(name) = path.file_name().filter(|_| !names_folder) else {
        return Err(Failure::usage(
            format!("{flag} {} is a folder", path.display()),
            "give the name of a file",
        ));
    };
    let folder = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let Ok(resolved) = fs::canonicalize(folder) else {
        let problem = format!("{flag} {}: there is no folder {}", path.display(), folder.display());
        return Err(Failure::usage(problem, "create the folder, or choose another"));
    };
    probe(flag, path, &resolved)?;
    Ok(fs::canonicalize(path).unwrap_or_else(|_| resolved.join(name)))
}

/// Creates a nameless file in `folder`: the only sure test of the right to write there.
fn probe(flag: &str, path: &Path, folder: &Path) -> Result {
    tempfile::tempfile_in(folder).map(drop).map_err(|error| unwritable(flag, path, error.kind()))
}

fn unwritable(flag: &str, path: &Path, why: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("{flag} {} cannot be written: {why}", path.display()), "choose another place")
}
