//! Plans and comparisons, with the views that `heatwatt-report` has of them.

use std::path::PathBuf;

use heatwatt_network::Faults;
use heatwatt_network::plan::{Plan, Run};
use heatwatt_network::state::State;
use heatwatt_report::{Comparison, Table, Values};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::errors;
use crate::network::PyNetwork;

type Columns<'py> = Vec<(&'static str, Bound<'py, PyList>)>;

fn columns(py: Python<'_>, table: Table) -> PyResult<Columns<'_>> {
    let list = |values| match values {
        // An id comes once in every period; one object serves all its rows.
        Values::Text(words) => PyList::new(py, words.iter().map(|word| PyString::intern(py, word))),
        Values::Integer(numbers) => PyList::new(py, numbers),
        Values::Number(numbers) => PyList::new(py, numbers),
        Values::Flag(flags) => PyList::new(py, flags),
        _ => Err(pyo3::exceptions::PyNotImplementedError::new_err("a column of an unknown type")),
    };
    table.columns.into_iter().map(|column| Ok((column.name, list(column.values)?))).collect()
}

fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Faults> + Send) -> PyResult<T> {
    py.detach(work).map_err(errors::faults)
}

#[pyclass(name = "Plan", module = "heatwatt._native", frozen, eq)]
#[derive(PartialEq)]
pub struct PyPlan(pub Plan);

#[pymethods]
impl PyPlan {
    #[new]
    fn from_json(py: Python<'_>, json: &str) -> PyResult<Self> {
        detached(py, || heatwatt_formats::parse_plan(json)).map(Self)
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        detached(py, || heatwatt_formats::read_plan(&path)).map(Self)
    }

    #[getter]
    fn method(&self) -> &str {
        &self.0.method
    }

    #[getter]
    fn physics(&self) -> &str {
        self.0.physics.name()
    }

    #[getter]
    fn bound_basis(&self) -> Option<&str> {
        self.0.bound_basis.as_deref()
    }

    #[getter]
    fn feasible(&self) -> bool {
        self.0.feasible
    }

    #[getter]
    fn cost(&self) -> f64 {
        self.0.cost
    }

    #[getter]
    fn lower_bound(&self) -> Option<f64> {
        self.0.lower_bound
    }

    #[getter]
    fn gap(&self) -> Option<f64> {
        self.0.gap
    }

    #[getter]
    fn stretch(&self) -> (Option<&str>, Option<usize>) {
        (self.0.stretch.start.as_deref(), self.0.stretch.periods)
    }

    #[getter]
    fn notes(&self) -> &[String] {
        &self.0.notes
    }

    fn to_json(&self) -> String {
        heatwatt_formats::plan_to_json(&self.0)
    }

    fn audit(&self, py: Python<'_>, network: &PyNetwork) -> PyResult<(bool, f64, Vec<String>, String)> {
        let audit = detached(py, || heatwatt_physics::audit(&network.0, &self.0))?;
        let misses = audit.misses.iter().map(ToString::to_string).collect();
        let text = detached(py, || heatwatt_report::check_text(&network.0, &self.0))?;
        Ok((audit.feasible(), audit.cost, misses, text))
    }

    /// The same plan, with the audit's verdict in place of its own.
    fn audited(&self, py: Python<'_>, network: &PyNetwork) -> PyResult<Self> {
        let mut plan = self.0.clone();
        plan.feasible = detached(py, || heatwatt_physics::audit(&network.0, &self.0))?.feasible();
        Ok(Self(plan))
    }

    /// The network, in the state that this plan has reached at its start.
    fn hand_over(&self, py: Python<'_>, network: &PyNetwork) -> PyResult<PyNetwork> {
        detached(py, || network.starting_in(heatwatt_physics::state_after(&network.0, &self.0)?))
    }

    /// What this plan could not hand over to a network that begins in its state.
    fn gaps(&self, network: &PyNetwork) -> Vec<String> {
        heatwatt_physics::state_gaps(&network.0, &self.0).iter().map(ToString::to_string).collect()
    }

    /// The plan's own network, in the state that the plan begins in.
    fn beginning(&self, network: &PyNetwork) -> PyResult<PyNetwork> {
        let own = Some(&self.0.initial).filter(|&state| *state != State::default());
        network.starting_in(own.unwrap_or(&network.0.case().initial).clone()).map_err(errors::faults)
    }

    fn summary(&self, network: &PyNetwork) -> String {
        heatwatt_report::summary(&network.0, &self.0)
    }

    fn html(&self, py: Python<'_>, network: &PyNetwork) -> PyResult<String> {
        detached(py, || heatwatt_report::html(&network.0, &self.0))
    }

    fn csv_files(&self, py: Python<'_>, network: &PyNetwork) -> PyResult<Vec<(String, String)>> {
        detached(py, || heatwatt_report::csv_files(&network.0, &self.0))
    }

    fn tables<'py>(
        &self,
        py: Python<'py>,
        network: &PyNetwork,
    ) -> PyResult<Vec<(&'static str, Columns<'py>)>> {
        let tables = detached(py, || heatwatt_report::tables(&network.0, &self.0))?;
        tables.into_iter().map(|table| Ok((table.name, columns(py, table)?))).collect()
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.to_json(),)
    }
}

#[pyclass(name = "Runs", module = "heatwatt._native", frozen)]
pub struct PyRuns(pub Vec<Run>);

#[pymethods]
impl PyRuns {
    #[new]
    fn from_json(json: &str) -> PyResult<Self> {
        serde_json::from_str(json).map(Self).map_err(errors::input)
    }

    fn plans(&self) -> Vec<Option<PyPlan>> {
        self.0.iter().map(|run| run.plan.clone().map(PyPlan)).collect()
    }

    fn table<'py>(&self, py: Python<'py>) -> PyResult<Columns<'py>> {
        columns(py, Comparison::new(&self.0).table())
    }

    fn summary(&self) -> String {
        Comparison::new(&self.0).text()
    }

    fn html(&self, py: Python<'_>, network: &PyNetwork) -> PyResult<String> {
        detached(py, || heatwatt_report::comparison_html(&network.0, &self.0))
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((serde_json::to_string(&self.0).map_err(errors::input)?,))
    }
}
