//! A script's variables, and the work that it may still do.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Matrix, Problem};

pub(super) type Evaluated<T> = Result<T, Problem>;

/// A file may compute this many numbers, and `WORK_PER_BYTE` more for each byte of its length.
const BASE_WORK: usize = 2_000_000;
const WORK_PER_BYTE: usize = 8;

pub(crate) enum Value {
    Matrix(Rc<Matrix>),
    Text(String),
    /// What kept it from being computed.
    Unknown(Problem),
}

/// Variables by path: a struct is there as its fields, such as `mpc.bus`.
pub(crate) struct Workspace {
    pub(super) variables: BTreeMap<String, Value>,
    pub(super) work_left: Cell<usize>,
    /// The line of the statement that is running.
    pub(super) line: usize,
}

impl Workspace {
    pub(super) fn new(file_bytes: usize) -> Self {
        let work_left = Cell::new(BASE_WORK + WORK_PER_BYTE * file_bytes);
        Self { variables: BTreeMap::new(), work_left, line: 1 }
    }

    /// The value at `path`. A field of an unknown struct is unknown, even if it was set afterwards.
    pub fn get(&self, path: &str) -> Option<&Value> {
        let owner = path.split_once('.').and_then(|(owner, _)| self.variables.get(owner));
        owner.filter(|value| matches!(value, Value::Unknown(_))).or_else(|| self.variables.get(path))
    }

    /// The paths below `path`.
    pub fn fields(&self, path: &str) -> impl Iterator<Item = &String> {
        self.variables.range(format!("{path}.")..format!("{path}/")).map(|(field, _)| field)
    }

    pub(super) fn mistake(&self, text: impl Into<String>) -> Problem {
        Problem::mistake(self.line, text)
    }

    pub(super) fn unsupported(&self, what: impl std::fmt::Display) -> Problem {
        Problem::unsupported(self.line, what)
    }

    /// Accounts for a matrix before it is made, which bounds both time and memory.
    pub(super) fn spend(&self, rows: usize, columns: usize) -> Evaluated<()> {
        let left = self.work_left.get().saturating_sub(rows.max(1).saturating_mul(columns.max(1)));
        self.work_left.set(left);
        if left == 0 { Err(self.unsupported("a computation this large")) } else { Ok(()) }
    }
}
