//! A sheet's rows, among which a header is yet to be found.

use super::Row;

pub(crate) struct Sheet {
    pub name: Option<String>,
    pub is_hidden: bool,
    pub rows: Vec<Row>,
}

/// How good a header is: how many wanted columns it has, then how many cells.
pub(super) type Score = (usize, usize);
