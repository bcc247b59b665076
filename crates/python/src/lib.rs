//! `heatwatt._native`: the planner for Python. The package in `python/` adds pandas to it.

mod errors;
mod network;
mod options;
mod plan;
mod solve;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        network::{PyNetwork, align, examples, instant},
        options::check_options,
        plan::{PyPlan, PyRuns},
        solve::{Stop, compare, simulate, solve},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// Writes a file whole or not at all.
    #[pyfunction]
    fn write(path: PathBuf, text: &str) -> std::io::Result<()> {
        let written = heatwatt_formats::write_atomic(&path, text.as_bytes());
        written.map_err(|error| std::io::Error::new(error.kind(), format!("{}: {error}", path.display())))
    }
}
