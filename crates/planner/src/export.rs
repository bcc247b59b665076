//! Models as LP files.

use std::ops::Range;

use heatwatt_network::Network;

use crate::{Options, SolveError};

/// The model that `options.method` solves, over `periods`, as the text of an LP file.
pub fn export_lp(
    _network: &Network,
    _options: &Options,
    _periods: Range<usize>,
) -> Result<String, SolveError> {
    Err(SolveError::NoPlan("export is not built yet".into()))
}
