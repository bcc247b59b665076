//! Long calls, which release the GIL and give way to Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use heatwatt_planner::{Observer, SolveError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::network::PyNetwork;
use crate::plan::{PyPlan, PyRuns};
use crate::{errors, options};

const SIGNAL_POLL: Duration = Duration::from_millis(50);

/// Stops the solves that it was given to, from any thread.
#[pyclass(module = "heatwatt._native", frozen)]
#[derive(Default)]
pub struct Stop(AtomicBool);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Observer for Stop {
    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Runs `work` on a thread of its own, as Python handles signals only on the thread that waits here.
fn interruptible<T: Send>(
    py: Python<'_>,
    stop: &Stop,
    work: impl FnOnce() -> Result<T, SolveError> + Send,
) -> PyResult<T> {
    py.detach(|| {
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = scope.spawn(move || {
                let _running = running;
                work()
            });
            while ended.recv_timeout(SIGNAL_POLL) == Err(RecvTimeoutError::Timeout) {
                Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(())).inspect_err(|_| stop.set())?;
            }
            // PyO3's own exception for a panic is no `Exception`, and would end a whole sweep.
            let failed = |_| PyRuntimeError::new_err("heatwatt failed with an internal error");
            worker.join().map_err(failed)?.map_err(errors::solve)
        })
    })
}

#[pyfunction]
pub fn solve(network: &PyNetwork, keywords: &Bound<'_, PyDict>, stop: Option<&Stop>) -> PyResult<PyPlan> {
    let (options, own) = (options::for_solve(keywords)?, Stop::default());
    let stop = stop.unwrap_or(&own);
    let plan = interruptible(keywords.py(), stop, || heatwatt_planner::solve(&network.0, &options, stop))?;
    Ok(PyPlan(network.mark(plan)))
}

#[pyfunction]
pub fn compare(network: &PyNetwork, keywords: &Bound<'_, PyDict>) -> PyResult<PyRuns> {
    let (options, stop) = (options::for_compare(keywords)?, Stop::default());
    let mut runs =
        interruptible(keywords.py(), &stop, || heatwatt_planner::compare(&network.0, &options, &stop))?;
    runs.iter_mut().for_each(|run| run.plan = run.plan.take().map(|plan| network.mark(plan)));
    Ok(PyRuns(runs))
}

#[pyfunction]
pub fn simulate(py: Python<'_>, network: &PyNetwork, settings: &str) -> PyResult<PyPlan> {
    let value: serde_json::Value = serde_json::from_str(settings).map_err(errors::input)?;
    let settings =
        serde_json::from_value(value).map_err(|error| errors::input(format!("settings: {error}")))?;
    let plan = py.detach(|| heatwatt_physics::simulate(&network.0, &settings)).map_err(errors::faults)?;
    Ok(PyPlan(network.mark(plan)))
}
