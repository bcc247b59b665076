//! From keyword arguments to the planner's [`Options`].

use std::time::Duration;

use heatwatt_planner::{Method, Options, Rolling, solver_named};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors;

/// The keywords that only some methods read.
const READERS: &[(&[&str], &[Method])] = &[
    (&["gap"], &[Method::Global, Method::Piecewise]),
    (&["partitions"], &[Method::Piecewise]),
    (&["delta", "iterations", "epsilons", "as_printed"], &[Method::Tightened]),
];

/// Raises what `solve` would, for options that no case can mend.
#[pyfunction]
pub fn check_options(keywords: &Bound<'_, PyDict>) -> PyResult<()> {
    for_solve(keywords).map(drop)
}

/// Refuses the keywords that the method would ignore.
pub fn for_solve(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let (options, given) = read(keywords)?;
    let method = options.method;
    for (names, readers) in READERS.iter().filter(|(_, readers)| !readers.contains(&method)) {
        if let Some(name) = given.iter().find(|name| names.contains(&name.as_str())) {
            let readers = Vec::from_iter(readers.iter().map(|reader| reader.name())).join(" and ");
            return Err(errors::options(format!(
                "{name} does not apply to the method {method}, only to {readers}"
            )));
        }
    }
    Ok(options)
}

pub fn for_compare(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let (options, given) = read(keywords)?;
    if given.iter().any(|name| name == "method") {
        return Err(errors::options("compare runs every method: leave out method"));
    }
    Ok(options)
}

/// The options, and the keywords that set them. None and False leave a default.
fn read(keywords: &Bound<'_, PyDict>) -> PyResult<(Options, Vec<String>)> {
    let (mut options, mut given) = (Options::default(), Vec::new());
    for (name, value) in keywords {
        let name: String = name.extract()?;
        if !value.is_none() && !matches!(value.extract(), Ok(false)) {
            set(&mut options, &name, &value)
                .map_err(|error| errors::options(format!("{name}: {}", error.value(value.py()))))?;
            given.push(name);
        }
    }
    if options.rolling.is_some_and(|rolling| rolling.window == 0) {
        return Err(errors::options("a rolling horizon needs a window of at least 1 period"));
    }
    Ok((options, given))
}

fn set(options: &mut Options, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    let word = || value.extract::<String>();
    match name {
        "method" => options.method = word()?.parse().map_err(errors::options)?,
        "regulation" => options.regulation = word()?.parse().map_err(errors::options)?,
        "losses" => options.losses = Some(word()?.parse().map_err(errors::options)?),
        "gap" => options.gap = value.extract()?,
        "partitions" => options.partitions = value.extract()?,
        "time_limit" => {
            options.time_limit =
                Some(Duration::try_from_secs_f64(value.extract()?).map_err(errors::options)?);
        }
        "threads" => options.threads = Some(value.extract()?),
        "solver" => options.solver = Some(solver_named(&word()?).map_err(errors::options)?),
        "delta" => options.tightened.delta = value.extract()?,
        "iterations" => options.tightened.iterations = value.extract()?,
        "epsilons" => {
            let listed = |list: Vec<f64>| Vec::from_iter(list.iter().map(f64::to_string)).join(",");
            let text = word().or_else(|_| value.extract().map(listed))?;
            options.tightened.epsilons = text.parse().map_err(errors::options)?;
        }
        "as_printed" => options.tightened.recover = !value.extract::<bool>()?,
        "window" => options.rolling.get_or_insert(Rolling::new(0, 0)).window = value.extract()?,
        "overlap" => options.rolling.get_or_insert(Rolling::new(0, 0)).overlap = value.extract()?,
        _ => return Err(errors::options("there is no such option; heatwatt.Options lists them")),
    }
    Ok(())
}
