//! From the planner's errors to the exceptions in `_errors.py`.

use std::fmt::Display;

use heatwatt_network::{Fault, Faults, Place, Severity};
use heatwatt_planner::SolveError;
use pyo3::{PyErr, import_exception};

import_exception!(heatwatt._errors, CaseError);
import_exception!(heatwatt._errors, InfeasibleError);
import_exception!(heatwatt._errors, NoPlanError);
import_exception!(heatwatt._errors, OptionsError);

pub fn faults(faults: Faults) -> PyErr {
    let message = faults.to_string();
    let errors = faults.list.into_iter().filter(|fault| fault.severity == Severity::Error);
    let fields = |Fault { problem, remedy, place: Place { file, line, table, id, key, .. }, .. }| {
        (problem, remedy, file, line, table, id, key)
    };
    CaseError::new_err((message, Vec::from_iter(errors.map(fields))))
}

pub fn input(problem: impl Display) -> PyErr {
    CaseError::new_err(problem.to_string())
}

pub fn options(problem: impl Display) -> PyErr {
    OptionsError::new_err(problem.to_string())
}

pub fn solve(error: SolveError) -> PyErr {
    let message = error.to_string();
    match error {
        SolveError::Invalid(list) => faults(list),
        SolveError::Options(_) => options(message),
        SolveError::Infeasible(reasons) => InfeasibleError::new_err((message, reasons)),
        _ => NoPlanError::new_err(message),
    }
}
