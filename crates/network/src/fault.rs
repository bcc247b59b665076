//! What is wrong with a case, where, and how to mend it.

use std::fmt;

/// Whether a fault stops the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The case cannot be used.
    Error,
    /// The case can be used, but is probably not what was meant.
    Warning,
}

/// Where a fault is. Validation fills in the item; a reader adds the file and line.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file, as the user named it.
    pub file: Option<String>,
    /// The line in that file, from 1.
    pub line: Option<usize>,
    /// The table, such as `heat.pipe`; empty at the top level.
    pub table: String,
    /// The item's position in the table, from 0.
    pub index: Option<usize>,
    /// The item's id.
    pub id: Option<String>,
    /// The key at fault.
    pub key: Option<String>,
}

impl Place {
    /// A whole table.
    pub fn table(table: &str) -> Self {
        Self { table: table.to_owned(), ..Self::default() }
    }

    /// One item of a table.
    pub fn item(table: &str, index: usize, id: &str) -> Self {
        Self { index: Some(index), id: Some(id.to_owned()), ..Self::table(table) }
    }

    /// A file, and a line in it where one is known.
    pub fn file(file: &str, line: Option<usize>) -> Self {
        Self { file: Some(file.to_owned()), line, ..Self::default() }
    }

    /// The same place, narrowed to one key.
    pub fn key(&self, key: &str) -> Self {
        Self { key: Some(key.to_owned()), ..self.clone() }
    }
}

/// One thing wrong with the input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Whether it stops the work.
    pub severity: Severity,
    /// Where it is.
    pub place: Place,
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub remedy: String,
}

impl Fault {
    /// A fault that stops the work.
    pub fn error(place: Place, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { severity: Severity::Error, place, problem: problem.into(), remedy: remedy.into() }
    }

    /// A fault that does not.
    pub fn warning(place: Place, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(place, problem, remedy) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Place { file, line, table, id, .. } = &self.place;
        match (file, line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            _ => {}
        }
        match id {
            Some(id) => write!(f, "{table} \"{id}\": ")?,
            None if !table.is_empty() => write!(f, "{table}: ")?,
            None => {}
        }
        write!(f, "{}\n  remedy: {}", self.problem, self.remedy)
    }
}

/// Everything wrong with an input, of which at least one thing is an error.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Faults {
    /// The errors and warnings.
    pub list: Vec<Fault>,
}

impl From<Vec<Fault>> for Faults {
    fn from(list: Vec<Fault>) -> Self {
        Self { list }
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        vec![fault].into()
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.list.iter().map(Fault::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Faults {}

/// The known word that `word` is most likely a slip for.
#[doc(hidden)]
pub fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.trim().to_lowercase().chars().take(64).collect();
    let scored = known.filter(|other| other.len() <= 64).filter_map(|other| {
        let lower = other.to_lowercase();
        let distance = strsim::osa_distance(&word, &lower);
        let shares_stem =
            word.len().min(lower.len()) >= 3 && (lower.starts_with(&word) || word.starts_with(&lower));
        (3 * distance <= word.chars().count().max(lower.chars().count()) || shares_stem)
            .then_some((distance, other))
    });
    scored.min().map(|(_, other)| other)
}
