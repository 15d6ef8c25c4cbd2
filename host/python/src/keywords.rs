//! The arguments of a call, read by name.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use bluetile::tiling::Colors;
use bluetile::{Amount, Backend, Boundary, Window};
use clap::ValueEnum;
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyString};

use crate::errors::{exception, refusal};

/// A value that an argument can have.
pub(crate) trait Value: Sized {
    /// What to say if it is something else.
    fn expected() -> String;

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self>;
}

macro_rules! plain_values {
    ($($type:ty: $expected:literal),*) => {$(
        impl Value for $type {
            fn expected() -> String {
                $expected.into()
            }

            fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
                object.extract()
            }
        }
    )*};
}
plain_values!(bool: "True or False", String: "a string", PathBuf: "a path");

/// Python takes `True` for 1, which is never what someone means here.
fn number<'a, 'py>(object: &'a Bound<'py, PyAny>) -> PyResult<&'a Bound<'py, PyAny>> {
    if object.is_instance_of::<PyBool>() { Err(PyTypeError::new_err(())) } else { Ok(object) }
}

impl Value for f64 {
    fn expected() -> String {
        "a number".into()
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        number(object)?.extract()
    }
}

macro_rules! whole_values {
    ($($type:ty),*) => {$(
        impl Value for $type {
            fn expected() -> String {
                format!("a whole number from {} to {}", Self::MIN, Self::MAX)
            }

            fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
                // People write a million as 1e6.
                let is_whole = |float: &Bound<'_, PyFloat>| float.value().fract() == 0.0;
                if object.cast().is_ok_and(is_whole) {
                    return object.call_method0("__int__")?.extract();
                }
                number(object)?.extract()
            }
        }
    )*};
}
whole_values!(u8, u32, u64, usize, i32, i64);

impl<T: Value> Value for Vec<T> {
    fn expected() -> String {
        format!("a list in which each is {}", T::expected())
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let items: Vec<Bound<'_, PyAny>> = object.extract()?;
        items.iter().map(T::read).collect()
    }
}

impl<T: Value, const N: usize> Value for [T; N] {
    fn expected() -> String {
        format!("{N} values, each {}", T::expected())
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Vec::read(object)?.try_into().map_err(|_| PyValueError::new_err(()))
    }
}

/// `True`, or a value that says more.
pub(crate) struct Switch<T>(pub(crate) Option<T>);

impl<T: Value> Value for Switch<T> {
    fn expected() -> String {
        format!("True or {}", T::expected())
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(if object.is_instance_of::<PyBool>() { None } else { Some(T::read(object)?) }))
    }
}

/// The arguments that have not been read yet. One that is `None` or `False` is not given.
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'a, 'py> FromPyObject<'a, 'py> for Keywords<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.cast::<PyDict>()?.copy()?))
    }
}

impl<'py> Keywords<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        self.0.py()
    }

    fn peek(&self, name: &str) -> Option<Bound<'py, PyAny>> {
        let object = self.0.get_item(name).ok()??;
        (!object.is_none() && !matches!(object.extract(), Ok(false))).then_some(object)
    }

    /// Whether the function has this argument at all.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.contains(name).unwrap_or(false)
    }

    pub(crate) fn is_given(&self, name: &str) -> bool {
        self.peek(name).is_some()
    }

    /// Refuses `name` together with any of the `others`.
    pub(crate) fn keep_apart(&self, name: &str, others: &[&str]) -> PyResult<()> {
        match others.iter().find(|other| self.is_given(name) && self.is_given(other)) {
            Some(other) => Err(refusal(&format!("`{name}` does not go with `{other}`"))),
            None => Ok(()),
        }
    }

    /// Refuses each of `names` unless one of `needed` is given.
    pub(crate) fn require(&self, names: &[&str], needed: &[&str]) -> PyResult<()> {
        let is_met = needed.iter().any(|other| self.is_given(other));
        match names.iter().find(|name| !is_met && self.is_given(name)) {
            Some(name) => Err(refusal(&format!("`{name}` needs `{}`", needed.join("` or `")))),
            None => Ok(()),
        }
    }

    pub(crate) fn take(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let object = self.peek(name);
        self.0.del_item(name)?;
        Ok(object)
    }

    pub(crate) fn get<T: Value>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(object) = self.take(name)? else { return Ok(None) };
        T::read(&object).map(Some).map_err(|cause| wrong(name, &T::expected(), &object, &cause))
    }

    pub(crate) fn required<T: Value>(&self, name: &str) -> PyResult<T> {
        let missing = || PyTypeError::new_err(format!("`{name}` must be {}", T::expected()));
        self.get(name)?.ok_or_else(missing)
    }

    pub(crate) fn or_default<T: Value + Default>(&self, name: &str) -> PyResult<T> {
        self.get(name).map(Option::unwrap_or_default)
    }

    /// Leaves `slot` as it is unless the argument is given.
    pub(crate) fn set<T: Value>(&self, name: &str, slot: &mut T) -> PyResult<()> {
        self.get(name)?.into_iter().for_each(|value| *slot = value);
        Ok(())
    }

    /// One of the words that the command's flag takes.
    pub(crate) fn choice<T: ValueEnum>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(word) = self.get::<String>(name)? else { return Ok(None) };
        T::from_str(&word.replace('_', "-"), true).map(Some).map_err(|_| {
            let values = T::value_variants().iter().filter_map(T::to_possible_value);
            let known: Vec<_> = values.map(|value| format!("'{}'", value.get_name())).collect();
            let known = known.join(", ");
            PyValueError::new_err(format!("`{name}` must be one of {known}, not '{word}'"))
        })
    }

    /// Text in the form that the command's flag takes.
    pub(crate) fn parsed<T>(&self, name: &str) -> PyResult<Option<T>>
    where
        T: FromStr<Err = bluetile::Error>,
    {
        self.get::<String>(name)?.map(|text| text.parse().map_err(exception)).transpose()
    }

    /// Fails if the package has an argument that nothing here has read.
    pub(crate) fn finish(&self) -> PyResult<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        Err(PyRuntimeError::new_err(format!("the arguments {} were not read", self.0.keys())))
    }
}

/// The arguments that jobs share.
impl Keywords<'_> {
    pub(crate) fn seed(&self) -> PyResult<u64> {
        self.or_default("seed")
    }

    pub(crate) fn backend(&self) -> PyResult<Backend> {
        self.choice("backend").map(Option::unwrap_or_default)
    }

    /// `n` or `spacing`.
    pub(crate) fn total(&self) -> PyResult<Option<Amount>> {
        self.keep_apart("n", &["spacing"])?;
        let (count, spacing) = (self.get("n")?, self.get("spacing")?);
        Ok(count.map(Amount::Count).or(spacing.map(Amount::Spacing)))
    }

    /// `window` or `size`.
    pub(crate) fn window(&self) -> PyResult<Option<Window>> {
        self.keep_apart("window", &["size"])?;
        let size = self.get("size")?.map(|[width, height]: [f64; 2]| [0.0, 0.0, width, height]);
        self.get("window")?.or(size).map(window).transpose()
    }

    /// `bounded` and `torus`, for a job that makes points.
    pub(crate) fn boundary(&self) -> PyResult<Boundary> {
        self.keep_apart("torus", &["bounded", "region", "mesh"])?;
        self.get::<bool>("torus")?;
        Ok(if self.or_default("bounded")? { Boundary::Bounded } else { Boundary::Torus })
    }

    pub(crate) fn dimensions(&self) -> PyResult<Option<u8>> {
        match self.get::<i64>("dimensions")? {
            None => Ok(None),
            Some(dimensions @ (2 | 3)) => Ok(Some(dimensions as u8)),
            Some(other) => Err(refusal(&format!("`dimensions` must be 2 or 3, not {other}"))),
        }
    }

    pub(crate) fn colors(&self) -> PyResult<Option<Colors>> {
        self.get("colors")?.map(|count| Colors::new(count).map_err(exception)).transpose()
    }

    pub(crate) fn time_limit(&self) -> PyResult<Option<Duration>> {
        /// Longer than any job, and short enough for every clock.
        const LONGEST_SECONDS: f64 = 1e9;
        match self.get::<f64>("time_limit")? {
            None => Ok(None),
            Some(seconds) if seconds > 0.0 => {
                Ok(Some(Duration::from_secs_f64(seconds.min(LONGEST_SECONDS))))
            }
            Some(_) => Err(refusal("`time_limit` must be a number of seconds above 0")),
        }
    }
}

pub(crate) fn window([x0, y0, x1, y1]: [f64; 4]) -> PyResult<Window> {
    Window::new([x0, y0], [x1, y1]).map_err(exception)
}

fn wrong(name: &str, expected: &str, object: &Bound<'_, PyAny>, cause: &PyErr) -> PyErr {
    /// A longer value is named by its type.
    const LONGEST: usize = 60;
    let shown = object.repr().ok().filter(|text| text.len().is_ok_and(|length| length <= LONGEST));
    let shown = shown.or_else(|| object.get_type().name().ok());
    let shown = shown.unwrap_or_else(|| PyString::new(object.py(), "that"));
    let message = format!("`{name}` must be {expected}, not {shown}");
    if cause.is_instance_of::<PyTypeError>(object.py()) {
        PyTypeError::new_err(message)
    } else {
        PyValueError::new_err(message)
    }
}
