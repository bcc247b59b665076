//! Finding a column by its header, or by the start of it.

use std::collections::HashSet;

use crate::table::{Row, Section, key};

/// How many names a message lists.
const MOST_LISTED: usize = 12;

/// For each column of a table, the keys that it goes by: its whole header, and each row of that.
pub(super) struct Names(Vec<Vec<String>>);

impl Names {
    pub fn of(section: &Section<'_>) -> Self {
        let keys = |column: usize| {
            let parts =
                section.head.iter().map(|row| key(row.cell(column))).filter(|_| section.head.len() > 1);
            parts.chain([key(&section.name(column))]).collect()
        };
        Self((0..section.width()).map(keys).collect())
    }

    /// The columns that have this key or, unless `is_exact`, begin with it.
    pub fn matching(&self, key: &str, is_exact: bool) -> Vec<usize> {
        let fits = |own: &String| own == key || (!is_exact && !key.is_empty() && own.starts_with(key));
        (0..self.0.len()).filter(|&column| self.0[column].iter().any(fits)).collect()
    }

    /// Those with this name, or else those that begin with it.
    pub fn find(&self, name: &str) -> Vec<usize> {
        let (key, exact) = (key(name), self.matching(&key(name), true));
        if exact.is_empty() { self.matching(&key, false) } else { exact }
    }
}

/// Whether two cells of a row are the same.
pub(super) fn repeats(row: &Row) -> bool {
    let mut seen = HashSet::new();
    row.cells().any(|cell| !cell.is_empty() && !seen.insert(cell))
}

/// The first few different names, in quotes.
pub(super) fn listed(names: impl Iterator<Item = impl AsRef<str>>) -> String {
    let mut shown: Vec<String> = Vec::new();
    for name in names.filter(|name| !name.as_ref().is_empty()).map(|name| format!("\"{}\"", name.as_ref())) {
        if shown.contains(&name) {
            continue;
        }
        if shown.len() == MOST_LISTED {
            return shown.join(", ") + " and more";
        }
        shown.push(name);
    }
    shown.join(", ")
}
