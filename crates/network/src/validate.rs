//! The rules that a case must keep.

use crate::case::Case;
use crate::{Fault, Network, Regulation};

pub(crate) fn case(_case: &Case) -> Vec<Fault> {
    Vec::new()
}

pub(crate) fn regulation(_network: &Network, _regulation: Regulation) -> Vec<Fault> {
    Vec::new()
}
