//! The library's errors and notes in Python's words.

use bluetile::Error;
use bluetile::request::with_settings;
use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

/// What the library calls by another name than the package does.
const OTHER_NAMES: [(&str, &str); 7] = [
    ("count", "n"),
    ("image_range", "spectrum_range"),
    ("ReadOptions::format", "input_format"),
    ("Correlation::levelled", "even=True"),
    ("PointSet::on_sphere", "sphere=True"),
    ("arrange::rank", "points.rank"),
    ("force", "force=True"),
];

/// `message` with each setting as a keyword argument.
pub(crate) fn with_keywords(message: &str) -> String {
    with_settings(message, &|name, value| {
        let name = OTHER_NAMES.iter().find(|(own, _)| *own == name).map_or(name, |names| names.1);
        let Some(value) = value else { return Some(format!("`{name}`")) };
        let values: Vec<_> = value.split(" or ").map(literal).collect();
        Some(format!("`{name}={}`", values.join(" or ")))
    })
}

fn literal(value: &str) -> String {
    let numbers: Vec<_> = value.split(['x', ',']).collect();
    match numbers.iter().all(|number| number.parse::<f64>().is_ok()) {
        true if numbers.len() == 1 => value.into(),
        true => format!("({})", numbers.join(", ")),
        false => format!("{value:?}"),
    }
}

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Io(error) => error.into(),
        error @ (Error::Argument(_) | Error::Limit(_) | Error::Input { .. }) => {
            refusal(&error.to_string())
        }
        error => PyRuntimeError::new_err(with_keywords(&error.to_string())),
    }
}

pub(crate) fn refusal(message: &str) -> PyErr {
    PyValueError::new_err(with_keywords(message))
}
