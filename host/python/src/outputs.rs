//! Results as arrays, and in the file that `output` names.

use std::io::Write;
use std::path::{Path, PathBuf};

use bluetile::files::{Image, Output, PointFormat, Samples, WriteOptions, write_points_with};
use bluetile::{ColumnValues, PointSet, Progress, Result, Shortfall};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{exception, refusal, with_keywords};
use crate::job::Job;
use crate::keywords::Keywords;

/// The coordinates, the attributes, and why the target was missed if it was.
pub(crate) type PointArrays<'py> = (Bound<'py, PyAny>, Bound<'py, PyDict>, Option<String>);

pub(crate) fn array<'py, T: Element>(
    py: Python<'py>,
    values: Vec<T>,
    shape: &[usize],
) -> PyResult<Bound<'py, PyAny>> {
    Ok(PyArray1::from_vec(py, values).reshape(shape)?.into_any())
}

pub(crate) fn point_arrays<'py>(
    py: Python<'py>,
    points: &PointSet,
    shortfall: Option<&Shortfall>,
) -> PyResult<PointArrays<'py>> {
    let coordinates = match points.z() {
        None => points.xy().as_flattened().into(),
        Some(z) => points.xy().iter().zip(z).flat_map(|(&[x, y], &z)| [x, y, z]).collect(),
    };
    let attributes = PyDict::new(py);
    if let Some(classes) = points.classes() {
        attributes
            .set_item("class", (classes.names(), PyArray1::from_slice(py, classes.indices())))?;
    }
    for column in points.columns() {
        let values = match column.values() {
            ColumnValues::Numbers(numbers) => PyArray1::from_slice(py, numbers).into_any(),
            ColumnValues::Indices(indices) => PyArray1::from_slice(py, indices).into_any(),
            ColumnValues::Ids(ids) => PyArray1::from_slice(py, ids).into_any(),
            ColumnValues::Text(text) => text.into_pyobject(py)?,
            _ => return Err(refusal(&format!("the column {} has no array type", column.name()))),
        };
        attributes.set_item(column.name(), values)?;
    }
    let shape = [points.len(), 2 + usize::from(points.z().is_some())];
    let missed = shortfall.map(|shortfall| with_keywords(&shortfall.to_string()));
    Ok((array(py, coordinates, &shape)?, attributes, missed))
}

/// Height × width, and × channels if there are several.
pub(crate) fn image_array<'py>(py: Python<'py>, image: &Image) -> PyResult<Bound<'py, PyAny>> {
    let ([width, height], channels) = (image.size(), image.channels().count());
    let shape = [height as usize, width as usize, channels];
    let shape = &shape[..if channels == 1 { 2 } else { 3 }];
    match image.samples() {
        Samples::Eight(samples) => array(py, samples.clone(), shape),
        Samples::Sixteen(samples) => array(py, samples.clone(), shape),
        _ => Err(refusal("the image has samples of no array type")),
    }
}

/// A file that appears whole or not at all, and its format.
pub(crate) struct Destination<F> {
    file: Output,
    pub(crate) format: F,
}

impl<F: Sync> Destination<F> {
    pub(crate) fn write(
        self,
        job: &Job<'_>,
        write: impl FnOnce(&mut dyn Write, &F, &dyn Progress) -> Result<()> + Send,
    ) -> PyResult<()> {
        let Self { mut file, format } = self;
        job.run(|progress| write(&mut file, &format, progress))?;
        file.commit().map_err(exception)
    }

    pub(crate) fn with_format<G>(self, change: impl FnOnce(F) -> G) -> Destination<G> {
        Destination { file: self.file, format: change(self.format) }
    }
}

impl Keywords<'_> {
    /// Opens the file that argument `name` gives, before the work, so that a wrong path fails at
    /// once. Its extension, one of those `known`, picks the format.
    pub(crate) fn destination<F>(
        &self,
        name: &str,
        from_path: fn(&Path) -> Option<F>,
        known: &str,
    ) -> PyResult<Option<Destination<F>>> {
        let Some(path) = self.get::<PathBuf>(name)? else { return Ok(None) };
        let unknown = || refusal(&format!("`{name}` must end in {known}, not {}", path.display()));
        let format = from_path(&path).ok_or_else(unknown)?;
        Ok(Some(Destination { file: Output::create(&path).map_err(exception)?, format }))
    }

    /// `output`, for points.
    pub(crate) fn point_destination(&self) -> PyResult<Option<Destination<WriteOptions>>> {
        let from_path = |path: &Path| PointFormat::from_path(path).map(WriteOptions::from);
        self.destination("output", from_path, PointFormat::EXTENSIONS)
    }
}

/// `format` with these sizes, which only a picture takes.
pub(crate) fn size_picture(
    format: Option<&mut WriteOptions>,
    pixels: Option<u32>,
    dot_size: Option<f64>,
) -> PyResult<Option<&mut WriteOptions>> {
    match format {
        Some(options) if matches!(options.format, PointFormat::Svg | PointFormat::Png) => {
            (options.picture.pixels, options.picture.dot_size) = (pixels, dot_size);
            Ok(Some(options))
        }
        format if pixels.is_none() && dot_size.is_none() => Ok(format),
        _ => Err(refusal("`pixels` and `dot_size` are for pictures; write an .svg or a .png")),
    }
}

/// Writes `points` to any `destination`, and gives them to Python.
pub(crate) fn deliver<'py>(
    job: &Job<'py>,
    points: &PointSet,
    shortfall: Option<&Shortfall>,
    destination: Option<Destination<WriteOptions>>,
) -> PyResult<PointArrays<'py>> {
    if let Some(destination) = destination {
        destination.write(job, |out, options, progress| {
            write_points_with(points, out, options, progress)
        })?;
    }
    point_arrays(job.py, points, shortfall)
}
