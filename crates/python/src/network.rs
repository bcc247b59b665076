//! A validated case.

use std::path::Path;

use heatwatt_fixtures::EXAMPLES;
use heatwatt_network::case::Horizon;
use heatwatt_network::plan::{Plan, Stretch};
use heatwatt_network::state::State;
use heatwatt_network::{Axis, Faults, Network, UnknownChoice};
use pyo3::prelude::*;

use crate::errors;

#[pyclass(name = "Network", module = "heatwatt._native", frozen)]
pub struct PyNetwork(pub Network, Stretch);

impl PyNetwork {
    /// Records in a plan of this network which stretch of the case's files it is for.
    pub fn mark(&self, mut plan: Plan) -> Plan {
        plan.stretch = self.1.clone();
        plan
    }

    pub fn starting_in(&self, state: State) -> Result<Self, Faults> {
        Ok(Self(self.0.starting_in(state)?, self.1.clone()))
    }
}

fn load(py: Python<'_>, read: impl FnOnce() -> Result<Network, Faults> + Send) -> PyResult<PyNetwork> {
    py.detach(read).map(|network| PyNetwork(network, Stretch::default())).map_err(errors::faults)
}

#[pymethods]
impl PyNetwork {
    /// `beginning` is the state and the stretch as JSON, which no case file holds.
    #[new]
    #[pyo3(signature = (text, beginning=None))]
    fn from_toml(py: Python<'_>, text: &str, beginning: Option<&str>) -> PyResult<Self> {
        let read = load(py, || heatwatt_formats::parse_case(text, Path::new(".")))?;
        let Some(json) = beginning else { return Ok(read) };
        let (state, stretch) = serde_json::from_str(json).map_err(errors::input)?;
        Self(read.0, stretch).starting_in(state).map_err(errors::faults)
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        let value = serde_json::from_str(text).map_err(errors::input)?;
        load(py, || heatwatt_formats::case_from_json(&value, Path::new(".")))
    }

    #[staticmethod]
    #[pyo3(signature = (spec, start=None, periods=None))]
    fn read(py: Python<'_>, spec: &str, start: Option<String>, periods: Option<usize>) -> PyResult<Self> {
        let mut stretch = Stretch::default();
        (stretch.start, stretch.periods) = (start, periods);
        let reading = py.detach(|| heatwatt_formats::read_stretch(spec, &stretch)).map_err(errors::faults)?;
        Ok(Self(reading.network, reading.stretch))
    }

    #[staticmethod]
    fn example(py: Python<'_>, name: &str) -> PyResult<Self> {
        let unknown =
            || UnknownChoice::new("example", name, EXAMPLES.iter().map(|known| known.name).collect());
        Self::from_toml(py, heatwatt_fixtures::find(name).ok_or_else(|| errors::input(unknown()))?.toml, None)
    }

    #[getter]
    fn name(&self) -> &str {
        &self.0.case().name
    }

    #[getter]
    fn periods(&self) -> usize {
        self.0.periods()
    }

    /// As JSON.
    #[getter]
    fn horizon(&self) -> PyResult<String> {
        serde_json::to_string(&self.0.case().horizon).map_err(errors::input)
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn to_toml(&self) -> String {
        heatwatt_formats::case_to_toml(self.0.case())
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(self.0.case()).map_err(errors::input)
    }

    fn __getnewargs__(&self) -> PyResult<(String, String)> {
        let beginning = serde_json::to_string(&(&self.0.case().initial, &self.1)).map_err(errors::input)?;
        Ok((self.to_toml(), beginning))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0.case() == other.0.case()
    }
}

/// The values of a series of stamps and values, in the periods of a horizon given as JSON.
#[pyfunction]
pub fn align(py: Python<'_>, name: &str, series: Vec<(String, f64)>, horizon: &str) -> PyResult<Vec<f64>> {
    let horizon = serde_json::from_str(horizon).map_err(errors::input)?;
    py.detach(|| heatwatt_formats::align(name, &series, &horizon)).map_err(errors::faults)
}

/// A time as `horizon.start` takes it, in seconds since 1970.
#[pyfunction]
pub fn instant(stamp: String, timezone: Option<String>) -> PyResult<Option<i64>> {
    let mut horizon = Horizon::default();
    (horizon.start, horizon.timezone) = (Some(stamp), timezone);
    Ok(Axis::of(&horizon).map_err(|fault| errors::faults(fault.into()))?.map(|axis| axis.start))
}

#[pyfunction]
pub fn examples() -> Vec<(&'static str, &'static str)> {
    EXAMPLES.iter().map(|example| (example.name, example.summary)).collect()
}
